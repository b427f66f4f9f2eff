"""One thread's annealing of an objective, while the objectives that rank before it stay as good.

These count as penalties, so that the walk can cross short stretches of plans that are worse in
them. A penalty falls while the walk is not worse, and rises while it is. If that does not bring the
walk back soon, it returns to the last plan that was not worse.
"""

import numpy as np

from metaseq.algorithms.ensemble import SearchThread
from metaseq.core.problem import Vector
from metaseq.jit import Floats

SLICE = 10_000
"""The moves between two looks at the walk."""
PENALTY_RANGE = (0.2, 1e5)
"""In temperatures. At 1, an objective is as cold as at the end of its own stage."""
RISE, FALL = 1.2, 1.05
LONGEST_DETOUR, AFTER_DETOUR = 12, 2.0
"""After so many slices the walk returns, with its penalties so many times what they were then."""

Rank = tuple[float, ...]


def rank_of(values: Floats) -> Rank:
    """Values for comparing plans, without the rounding errors of sums."""
    return tuple(np.round(values, 6).tolist())


class Walk:
    def __init__(self, thread: SearchThread, coldest: Floats, penalty: float) -> None:
        """`coldest` is the last temperature of each earlier objective's stage."""
        self.thread, self.annealer, self.coldest = thread, thread.annealer, coldest
        self.penalties = np.full(len(coldest), penalty)
        self.reached: Rank = ()
        self.found: Vector | None = None
        """The rank to beat, and the plan with which this walk last did."""
        self.has_moved = False
        """Until then, the thread can only guess how many moves a time is worth."""

    def start(self, plan: Vector) -> None:
        self.annealer.load(plan)
        self._note_footing()

    def _note_footing(self) -> None:
        self.footing, self.rank = self.annealer.plan.copy(), rank_of(self.annealer.values)
        self._penalties_then, self._detour = self.penalties.copy(), 0

    def _steer(self) -> None:
        now = rank_of(self.annealer.values[:-1])
        if now <= self.reached[:-1]:
            self.penalties /= FALL
            self._note_footing()
            return
        worse = np.greater(now, self.reached[:-1])
        self._detour += 1
        self.penalties[worse.argmax()] *= RISE
        if self._detour == LONGEST_DETOUR:
            self.penalties = self._penalties_then * AFTER_DETOUR**worse
            self.start(self.footing)

    def _slice(self, moves: float, temperature: float) -> None:
        """Anneal, and keep the best plan on the way if it ranks before `reached`."""
        archive, limits = self.annealer.archive, np.multiply(PENALTY_RANGE, temperature)
        self.penalties = self.penalties.clip(*limits)
        self.thread.aim(np.append(self.penalties / self.coldest, 1))
        archive.size = 0
        self.thread.anneal(moves, temperature, temperature)
        self.has_moved = True
        ranks = np.round(archive.points(), 6).tolist()
        if ranks and tuple(first := min(ranks)) < self.reached:
            self.reached, self.found = tuple(first), archive.plans[ranks.index(first)].copy()

    def go(
        self, moves: float, until: float, temperature: float, reached: Rank, bound: float
    ) -> Vector | None:
        """Make some moves, but not beyond the share `until` of the budget, nor once the objective
        is down to `bound`. Gives the best plan on the way, if it ranks before `reached`."""
        thread, self.reached, self.found = self.thread, reached, None
        while (left := min(moves, thread.moves_until(until))) > 0 and not thread.search.halt[0]:
            self._slice(min(left, SLICE), temperature)
            if self.found is not None and self.reached[:-1] < self.rank[:-1]:
                self.start(self.found)
            self._steer()
            moves -= SLICE
            if self.reached[-1] <= bound or left <= SLICE:
                break
        return self.found
