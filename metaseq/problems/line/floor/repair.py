"""Repair: anneal a draft until it breaks no rule."""

import time
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.budget import Account
from metaseq.core.params import Params
from metaseq.core.problem import Vector
from metaseq.problems.line.floor.drafts import Windows, level_sequence
from metaseq.problems.line.floor.rules import BREACH
from metaseq.problems.line.patterns import lengthened, resequenced, rounded_lines
from metaseq.problems.line.workload import Workloads

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search
    from metaseq.problems.line.model import Line

STEPS = 12
HOT, COLD, FROZEN = 0.1, 0.004, 0.001
"""Temperatures, in faults or in overloads of one mean task time. The last step freezes."""
ON_A_PATTERN = 0.8
"""The share of the attempts on a long sequence that begin with a short pattern."""
MENDING = 3
"""Mending the long sequence then gets this many times fewer moves, as each takes longer."""


class Attempt(NamedTuple):
    moves: int
    until: float
    """It ends after `moves`, or once this share of the budget is spent."""
    heat: float = 1.0
    """Where the cooling starts, from 0 for `COLD` to 1 for `HOT`."""
    thrifty: bool = False
    """Whether to go on after the first feasible plan, for one that reassigns fewer tasks."""
    takt: float | None = None
    max_moved: int | None = None
    """Tighter limits than the line's own."""


class Repairer:
    """One thread's annealer for a line with a given number of stations."""

    def __init__(self, search: "Search", line: "Line", account: Account, seed: int) -> None:
        self.search, self.line, self.account = search, line, account
        self.rng, self.windows = np.random.default_rng(seed), Windows(line)
        self.objectives = [BREACH, "moved"] if line.current else [BREACH]
        with search.clock.paused():
            kernels = line.kernels(self.objectives, Params())
        self.annealer = Annealer(kernels, len(self.objectives), seed, 8, search.halt)
        self.rules = self.annealer.state.rules
        self._excess_cost, self._max_moved = self.rules.excess_cost, self.rules.max_moved
        self._rate = 2e6
        self.closest = self.annealer.plan
        """The plan of the last attempt that came nearest to keeping the rules."""

    @cached_property
    def _on_patterns(self) -> list["Repairer"]:
        line = self.line
        if line.size_on != "peak" or line.layout != "u":
            return []  # The sequence has no say in what is feasible.
        seeds = iter(self.rng.integers(2**63, size=100).tolist())
        return [
            Repairer(self.search, short, self.account, next(seeds)) for short in rounded_lines(line)
        ]

    def random_draft(self) -> Vector:
        self.annealer.load(None)
        return self.windows.fitted(self.annealer.plan)

    def _anneal(self, moves: int, hot: float, cold: float) -> None:
        began = time.perf_counter()
        made = self.annealer.anneal(moves, hot, cold)
        self._rate = max(made, 1) / max(time.perf_counter() - began, 1e-6)
        self.account.charge(moves, made)

    def _feasible(self, plans: Sequence[Vector]) -> list[tuple[float, Vector]]:
        """Those that keep every rule, each with its last objective."""
        pairs = ((self.annealer.values_of(plan), plan) for plan in plans)
        return [(row[-1], plan) for row, plan in pairs if row is not None and row[0] == 0]

    def _limited(self, attempt: Attempt) -> "Line":
        return self.line.model_copy(update={"takt": attempt.takt or self.line.takt})

    def _cool(self, draft: Vector, attempt: Attempt) -> Vector | None:
        annealer, account, rules = self.annealer, self.account, self.rules
        rules.capacity = self._limited(attempt).capacity
        rules.max_moved = self._max_moved if attempt.max_moved is None else attempt.max_moved
        plan = self.closest = draft
        account.charge(1, 0)  # An attempt is never free, so a loop of them uses up its budget.
        found, moves = self._feasible([draft]), attempt.moves
        temperatures = [*np.geomspace(COLD * (HOT / COLD) ** attempt.heat, COLD, STEPS), FROZEN]
        # Reassigning a task costs a few temperatures. That keeps most tasks where they are, and
        # counts ever less against an overload. What suits a line is not known, so attempts differ.
        thrift = self.rng.uniform(2, 9) * attempt.thrifty
        rules.excess_cost = self._excess_cost * 2 ** self.rng.uniform(-2, 1)
        for step, (hot, cold) in enumerate(pairwise(temperatures)):
            if self.search.halt[0] or (found and not (attempt.thrifty and found[-1][0])):
                break
            left = moves
            if attempt.until <= 1:
                left = account.moves_for(attempt.until - account.spent, self._rate)
            if left <= 0:
                break
            annealer.load(plan)
            annealer.aim(np.array([1.0, thrift * hot])[: len(self.objectives)])
            self._anneal(max(min(moves // STEPS, left // (STEPS - step)), 1), hot, cold)
            plan, self.closest = annealer.plan.copy(), annealer.chain.best_plan.copy()
            found += self._feasible([self.closest, plan])
        return min(found, key=lambda pair: pair[0])[1] if found else None

    def repair(self, draft: Vector, attempt: Attempt) -> Vector | None:
        """Anneal from a draft to a feasible plan. None if the attempt meets none."""
        if not self._on_patterns or self.rng.random() > ON_A_PATTERN:
            return self._cool(draft, attempt)
        short = self._on_patterns[self.rng.integers(len(self._on_patterns))]
        zones = draft[: len(self.line.tasks)]
        found = short.repair(np.concatenate([zones, level_sequence(short.line)]), attempt)
        self.closest = lengthened(self.line, short.closest if found is None else found)
        if found is None or self.search.halt[0]:
            return None
        limited = self._limited(attempt)
        if Workloads(limited, self.closest, self.annealer.state.stations).over_takt.any():
            self.closest = resequenced(limited, self.closest, self.search, self.account)
        return self._cool(self.closest, attempt._replace(heat=0.0, moves=attempt.moves // MENDING))
