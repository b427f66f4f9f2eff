"""Repair: anneal a draft until it breaks no rule."""

from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from metaseq.algorithms.budget import Account
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search.annealing import Cooling, PenaltyAnnealer
from metaseq.problems.line.search.drafts import Windows, level_sequence
from metaseq.problems.line.search.patterns import lengthened, patterns
from metaseq.problems.line.search.resequencing import resequenced

STEPS = 12
HOT, COLD = 0.1, 0.004
"""Temperatures, in faults."""
ON_A_PATTERN = 0.8
"""The share of the attempts on a long sequence that begin with a short pattern."""
MENDING = 3
"""Mending the long sequence then gets this many times fewer moves, as each takes longer."""


class Attempt(NamedTuple):
    limits: dict[str, Any]
    """Limits to keep in place of the line's own, such as a shorter `takt`."""
    moves: float
    until: float
    """It ends after `moves`, or once this share of the budget is spent."""
    thrifty: bool = False
    """Whether to go on after the first feasible plan, for one that reassigns fewer tasks."""
    heat: float = 1.0
    """Where the cooling starts, from 0 for `COLD` to 1 for `HOT`."""


class Outcome(NamedTuple):
    plan: Vector
    feasible: bool
    """If not, the plan is the one that came nearest."""


class Repairer(PenaltyAnnealer):
    def __init__(
        self, search: Search, line: LineData, account: Account, rng: np.random.Generator
    ) -> None:
        super().__init__(search, line, ["moved"] if line.current else [], account, rng)
        self.windows, self._excess_cost = Windows(line), self.penalties.excess_cost

    @cached_property
    def _on_patterns(self) -> list["Repairer"]:
        if not self.line.order_matters:
            return []
        account = self.thread.account
        return [Repairer(self.search, short, account, self.rng) for short in patterns(self.line)]

    def random_draft(self) -> Vector:
        self.annealer.load(None)
        return self.windows.fitted(self.annealer.plan)

    def _anneal(self, draft: Vector, attempt: Attempt) -> Outcome:
        self.limit_to(self.line.but(**attempt.limits))
        # What suits a line is not known, so attempts differ in what a reassigned task and an
        # overload cost. The first falls with the temperature, and so counts ever less.
        thrift = self.rng.uniform(2, 9) * attempt.thrifty
        self.penalties.excess_cost = self._excess_cost * 2 ** self.rng.uniform(-2, 1)
        weights, hot = np.zeros(int(bool(self.line.current))), COLD * (HOT / COLD) ** attempt.heat
        cooling = Cooling(weights, hot, COLD, STEPS, attempt.moves, attempt.until, thrift=thrift)
        best, fewest_moved = draft, np.inf
        for plans in chain([[draft]], self.cool(draft, cooling)):
            best = plans[0] if fewest_moved == np.inf else best
            for plan in plans:
                values = self.values_if_feasible(plan)
                if values is not None and values.sum() < fewest_moved:
                    best, fewest_moved = plan, values.sum()
            if fewest_moved < (1 if attempt.thrifty else np.inf):
                break
        self.thread.account.charge(1, 0)  # Never free, so that a loop of them uses up its budget.
        return Outcome(best, fewest_moved < np.inf)

    def repair(self, draft: Vector, attempt: Attempt) -> Outcome:
        """A long sequence is first replaced by a short pattern, which is then repeated."""
        if not self._on_patterns or self.rng.random() > ON_A_PATTERN:
            return self._anneal(draft, attempt)
        short = self._on_patterns[self.rng.integers(len(self._on_patterns))]
        zones = draft[: len(self.line.tasks)]
        found = short.repair(np.concatenate([zones, level_sequence(short.line)]), attempt)
        plan, line = lengthened(self.line, found.plan), self.line.but(**attempt.limits)
        if not found.feasible or self.search.halt[0]:
            return Outcome(plan, False)
        if Workloads(line, plan, line.station_count).stops.any():
            plan = resequenced(line, plan, self.search, self.thread.account)
        return self._anneal(plan, attempt._replace(heat=0.0, moves=attempt.moves / MENDING))
