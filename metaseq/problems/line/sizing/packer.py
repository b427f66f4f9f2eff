"""Beam searches, one on each thread, that lower the best plan's stations or takt and raise the
lower bound, until the two meet.

Most searches look for a better plan, each with settings of its own. The others try to prove that
there is none: they are ever wider, and give up as soon as they would have to drop a partial plan.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from metaseq.jit import Floats, Ints, address_of, ints
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search.drafts import Layout, level_sequence
from metaseq.problems.line.sizing.beam import (
    FOUND,
    RUNNING,
    Beam,
    bytes_per_width,
    new_beam,
    placement,
)
from metaseq.problems.line.sizing.levels import MOST_EFFORT, advance
from metaseq.problems.line.sizing.packing import Kind, Packing, deciding_times, sequence_matters
from metaseq.problems.line.sizing.rigid import drift_matters
from metaseq.problems.line.sizing.scale import Scale
from metaseq.problems.line.sizing.styles import ENDS, SettingsSearch, effort_of, new_style

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

MEMORY = 400e6
"""The bytes that the nodes of all threads may take together. It limits the width."""
WORK_PER_MOVE = 40
"""So much of a run's work takes about as long as a move of the annealer."""
SLICE = 200_000
"""The moves between two looks at the budget."""
SETTING_UP = 300_000
"""Starting a beam search takes about as long as this much work."""
RUN_SHARES = (0.008, 0.12)
"""The work for a new search, as a share of all that failed ones have taken: the least and most."""
PROOF_SHARE = 0.3
PROOF_GROWTH = 1.6
"""The share of the work that goes to proofs, and how much wider each is than the last."""
SHARPEN_AFTER = 2e7
"""After so much work at one takt, the bound that takes a linear program is worth its time."""


def is_exact(line: LineData) -> bool:
    """Whether the search over station loads sees all that decides if a plan holds the takt."""
    unseen = sequence_matters(line) or drift_matters(line) or line.max_moved is not None
    return not (unseen or line.constraints)


def share_of_time(line: LineData) -> float:
    """The share of the time that the beam searches get, before annealing takes over.

    They do best where a station's load is one sum. They cannot see the sequence, the drift or
    today's plan.
    """
    if sequence_matters(line) or drift_matters(line) or line.max_moved is not None:
        return 0.15
    times, variances = deciding_times(line)
    walking = line.layout == "u" and line.walk
    return 0.5 if line.constraints or times.shape[1] > 1 or variances.any() or walking else 1.0


def packings_for(line: LineData, most: int, capacity: float) -> list[tuple[Packing, float]]:
    """The packings worth searching, each with its share of the work."""
    if line.layout == "straight":
        return [(Packing(line, "straight", most, capacity), 1.0)]
    found = [(Packing(line, "u", most, capacity), 1.0)]
    others: list[Kind] = [] if found[0][0].proves else ["relaxed"]
    # A plan for a straight line is one for the U, and some are easier to find that way.
    if "back" not in line.constraints.sides.values():
        others.append("straight")
    return found + [(Packing(line, kind, most, capacity), 0.3) for kind in others]


class Goal(ABC):
    """The stations or the takt to minimise for one packing. `lower` is a proven bound, and `upper`
    is the value of the best layout so far."""

    def __init__(self, packing: Packing, share: float, lower: float, upper: float) -> None:
        self.packing, self.share, self.lower, self.upper = packing, share, lower, upper
        self.scale = lru_cache(maxsize=16)(partial(Scale, packing))
        self.work = self.failed_work = self.proof_work = self.proofs = 0
        self.settings = SettingsSearch()

    @property
    def is_open(self) -> bool:
        return self.lower < self.upper

    @abstractmethod
    def ask(self, rng: np.random.Generator, for_proof: bool) -> tuple[float, int]:
        """The capacity and the stations for the next run."""

    @abstractmethod
    def is_moot(self, capacity: float, stations: int) -> bool:
        """Whether other searches have already shown if these stations can hold this capacity."""

    @abstractmethod
    def found(self, capacity: float, layout: Layout) -> None: ...

    @abstractmethod
    def failed(self, capacity: float, stations: int, proven: bool) -> None: ...


class Run(NamedTuple):
    goal: Goal
    scale: Scale
    settings: Floats
    beam: Beam


class Packer:
    def __init__(self, line: LineData, search: "Search", goals: Sequence[Goal]) -> None:
        self.search, self.goals, self.rng = search, goals, search.rng.spawn(1)[0]
        self._sequence = level_sequence(line)
        self._runs: dict[int, Run] = {}
        self._ended = 0

    @property
    def bound(self) -> float:
        """No plan has fewer stations, or a shorter takt."""
        return max(goal.lower for goal in self.goals if goal.packing.proves)

    def goes_on(self, until: float, has_plan: bool) -> bool:
        """Whether to take another step. The first, greedy run is finished whatever the budget."""
        over = self.search.spent >= until or self.search.halt[0]
        return any(goal.is_open for goal in self.goals) and not (over and (has_plan or self._ended))

    def _width(self, goal: Goal, scale: Scale, settings: Floats, for_proof: bool) -> float:
        if for_proof:
            return 30 * PROOF_GROWTH ** min(goal.proofs, 40)
        low, high = RUN_SHARES
        work = goal.failed_work * low * math.pow(high / low, self.rng.random())
        return 2 * bool(goal.work) + work / scale.lower / (
            effort_of(settings) + 8 * len(scale.size)
        )

    def _start(self) -> Run | None:
        """A search for the goal that is furthest behind its share of the work. None if the lower
        bound alone shows that it would fail."""
        if not (goals := [goal for goal in self.goals if goal.is_open]):
            return None
        goal, rng = min(goals, key=lambda goal: goal.work / goal.share), self.rng
        proving = any(run.goal is goal and run.beam.for_proof for run in self._runs.values())
        due = goal.proof_work < PROOF_SHARE * (goal.failed_work - SETTING_UP)
        for_proof = due and not proving and goal.upper < math.inf
        capacity, stations = goal.ask(rng, for_proof)
        scale = goal.scale(capacity)
        if scale.work > SHARPEN_AFTER:
            scale.sharpen()
        if scale.lower > stations:
            goal.failed(capacity, scale.lower - 1, proven=True)
            return None
        if for_proof:
            settings = np.append(goal.settings.best[:-1], goal.proofs % len(ENDS))
            goal.proofs += 1
        else:
            settings = goal.settings.draw(rng)
        widest = MEMORY / self.search.threads / bytes_per_width(scale, stations)
        width = max(int(min(self._width(goal, scale, settings, for_proof), widest)), 1)
        style = new_style(
            scale, settings, width, MOST_EFFORT if for_proof else effort_of(settings), rng
        )
        goal.work += SETTING_UP
        return Run(goal, scale, settings, new_beam(scale, stations, style, for_proof, rng))

    def _advance(self, pause: Ints, thread: int) -> None:
        account, moves = self.search.accounts[thread], SLICE
        if account.moves is not None:
            # Under a budget of moves no thread cuts another short, so that the search repeats.
            left, pause = account.moves - account.charged, ints(1)
            moves = min(moves, left) if left > 0 else moves
        if run := self._runs.get(thread):
            before = run.beam.work
            advance(run.beam, WORK_PER_MOVE * moves, pause)
            moves = (run.beam.work - before) // WORK_PER_MOVE + len(run.beam.size)
        else:
            moves = 1
        account.charge(moves, moves)

    def _end(self, run: Run) -> Layout | None:
        goal, beam, packing = run.goal, run.beam, run.goal.packing
        goal.work += beam.work
        run.scale.work += beam.work
        goal.proof_work += beam.for_proof * (beam.work + SETTING_UP)
        if beam.status == RUNNING:
            return None
        self._ended += 1
        if not beam.for_proof:
            goal.settings.note(
                run.settings, 1.0 if beam.status == FOUND else beam.station / beam.target
            )
        if beam.status != FOUND:
            goal.failed_work += beam.work + SETTING_UP
            if beam.complete or not beam.for_proof:
                goal.failed(run.scale.capacity, beam.target, bool(beam.complete))
            return None
        station, back = placement(beam)
        count = int(np.max(station + 1 + packing.closed[0]))
        layout = Layout(count, station[packing.item], back[packing.item], self._sequence)
        goal.found(run.scale.capacity, layout)
        return layout

    def step(self) -> list[Layout]:
        """Search for a moment, and give the layouts that were found."""
        threads = range(self.search.threads)
        for thread in threads:
            if thread not in self._runs and (run := self._start()):
                self._runs[thread] = run
                address_of(advance, run.beam, 0, ints(1))  # Compile it on this thread alone.
        self.search.parallel(partial(self._advance, ints(1)), threads)
        layouts = []
        for thread in list(self._runs):
            run = self._runs[thread]
            if run.beam.status != RUNNING or run.goal.is_moot(run.scale.capacity, run.beam.target):
                layouts.append(self._end(self._runs.pop(thread)))
        found = [layout for layout in layouts if layout is not None]
        bound, upper = self.bound, min(g.upper for g in self.goals if g.packing.kind != "relaxed")
        for goal in self.goals:
            goal.lower, goal.upper = max(goal.lower, bound), min(goal.upper, upper)
        return found
