"""The fewest stations for a takt, by the search over station loads."""

import numpy as np

from metaseq.problems.line.search.drafts import Layout
from metaseq.problems.line.search.finder import Finder
from metaseq.problems.line.sizing.packer import Goal, Packer, packings_for
from metaseq.problems.line.sizing.packing import Packing
from metaseq.problems.line.sizing.rigid import RigidLine, rigid_lines


class StationsGoal(Goal):
    def __init__(self, packing: Packing, share: float, capacity: float, most: int) -> None:
        super().__init__(packing, share, 1, most + 1)
        self.capacity, self.lower = capacity, self.scale(capacity).lower

    def ask(self, rng: np.random.Generator, for_proof: bool) -> tuple[float, int]:
        # A proof for the lower bound itself is the easiest, and raises it.
        low = for_proof and rng.random() < 0.5
        return self.capacity, int(self.lower if low else self.upper - 1)

    def is_moot(self, capacity: float, stations: int) -> bool:
        # A run for more stations than are needed by now may still end with fewer.
        return stations < self.lower or not self.is_open

    def found(self, capacity: float, layout: Layout) -> None:
        self.upper = min(self.upper, layout.stations)

    def failed(self, capacity: float, stations: int, proven: bool) -> None:
        self.lower = max(self.lower, (stations + 1) * proven)


def pack(finder: Finder, until: float) -> None:
    """Give a finder layouts and raise its bound, until the two meet or the time is up."""
    lines, spent = rigid_lines(finder.line), finder.search.spent
    for end, rigid in zip(np.linspace(spent, until, len(lines) + 1)[1:], lines, strict=True):
        _pack(finder, rigid, end)


def _pack(finder: Finder, rigid: RigidLine, until: float) -> None:
    line = rigid.line
    packings = packings_for(line, finder.most, line.capacity)
    goals = [StationsGoal(*pair, line.capacity, finder.ceiling) for pair in packings]
    packer = Packer(line, finder.search, goals)
    while True:
        if rigid.proves:
            finder.bound = max(finder.bound, int(min(packer.bound, len(line.tasks) + 1)))
        if finder.settled or not packer.goes_on(until, has_plan=finder.best is not None):
            return
        for layout in packer.step():
            finder.consider(layout)
        for goal in goals:
            goal.upper = min(goal.upper, finder.ceiling + 1)
