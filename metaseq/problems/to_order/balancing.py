"""Anneal a balance for a low burden on sequencing; see `unsequenced.py`."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from metaseq.algorithms.budget import Account
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.jit import address_of
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search.annealing import Cooling, PenaltyAnnealer
from metaseq.problems.line.search.drafts import Windows
from metaseq.problems.line.search.penalties import RISK, UNSEQUENCED
from metaseq.problems.to_order.days import Days
from metaseq.problems.to_order.unsequenced import measure_burden, measure_unmendable

HEAVY_DAY = 3.0
"""A heavy day's mean lies so many of its standard deviations above the usual one."""
STEPS = 20
HOT, COLD = 0.1, 0.002
BURDEN, SCATTER, MOVED = 0.4, 0.02, (0.02, 0.3)
"""The temperatures and the objectives' prices, in faults. That of `moved` is drawn from a range."""


class Draft(NamedTuple):
    """Drafts sort from the best."""

    faults: float
    moved: int
    cost: float
    """The burden, with a little for scattered groups."""
    zones: tuple[int, ...]


class Balancer(PenaltyAnnealer):
    """One thread's annealer for a number of stations."""

    def __init__(
        self, search: Search, days: Days, stations: int, account: Account, rng: np.random.Generator
    ) -> None:
        line = days.sample.but(stations=stations)
        super().__init__(search, line, [RISK, "scatter", "moved"], account, rng, p1=1.0)
        self.windows, self.thread.guessed_rate = Windows(line), 1e5
        self.penalties.measure = address_of(measure_unmendable, self.annealer.state, 0)
        self.penalties.measure_risk = address_of(measure_burden, self.annealer.state, 0)
        self.penalties.day_spread = HEAVY_DAY / days.count**0.5 * days.drawn
        self.order = rng.permutation(np.repeat(range(len(line.models)), line.part_set))

    def limit_to(self, line: LineData) -> None:
        super().limit_to(line)
        self.penalties.of_units, self.penalties.limit = self.penalties.limit, UNSEQUENCED

    def _judged(self, plan: Vector) -> Draft:
        is_whole = self.annealer.load(plan)
        burden, scatter, moved, faults = self.annealer.values.tolist()
        zones = tuple(plan[: len(self.line.tasks)].tolist())
        cost = burden + SCATTER / BURDEN * scatter
        return Draft(faults if is_whole else np.inf, round(moved), cost, zones)

    def anneal(self, limits: LineData, zones: Vector, moves: float, heat: float) -> Draft:
        """The best draft on the way, under the takt and `max_moved` of `limits`."""
        self.limit_to(self.line.but(takt=limits.takt, max_moved=limits.max_moved))
        plan = self.windows.fitted(np.concatenate([zones, self.order]).astype(np.int32))
        weights = np.array([BURDEN, SCATTER, np.exp(self.rng.uniform(*np.log(MOVED)))])
        cooling = Cooling(weights, COLD * (HOT / COLD) ** heat, COLD, STEPS, moves, np.inf, 2.0)
        return min(map(self._judged, chain([plan], *(self.cool(plan, cooling) if moves else ()))))
