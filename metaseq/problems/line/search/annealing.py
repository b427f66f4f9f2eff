"""The annealer with penalties, which repairs, tightens and improves a line's plans.

Under a tight takt nearly every move breaks a rule, and a search that refuses those stays where it
is. So this one may break the rules, at a price for each fault. The price rises after a step that
ends with a rule broken, and falls after one that does not.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.budget import Account
from metaseq.algorithms.cooling import new_schedule
from metaseq.algorithms.ensemble import SearchThread
from metaseq.algorithms.search import Search
from metaseq.core.params import Params
from metaseq.core.problem import Vector
from metaseq.jit import Floats
from metaseq.problems.line.costs.compiled_drift import set_drifts
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search.penalties import BREACH, set_limits

PRICE_STEP = 1.3
FROZEN = 0.25
"""The last step of a cooling ends at this share of the last temperature."""


class Cooling(NamedTuple):
    """One run of the annealer. It minimises `weights @ objectives + price * faults`."""

    weights: Floats
    hot: float
    cold: float
    """The first and the last temperature, before `Params` scale them."""
    steps: int
    moves: float
    until: float
    """It ends after `moves`, or once this share of the budget is spent. Past 1, it may overdraw."""
    price: float = 1.0
    """Of a fault, in the first step."""
    thrift: float = 0.0
    """How many temperatures a reassigned task costs on top, if `moved` is the last objective."""


class PenaltyAnnealer:
    """One thread's annealer for a line whose stations are settled."""

    def __init__(
        self,
        search: Search,
        line: LineData,
        objectives: Sequence[str],
        account: Account,
        rng: np.random.Generator,
        **settings: float,
    ) -> None:
        """`settings` replace those of the search's `Params`."""
        self.search, self.line, self.rng = search, line, rng
        # The settings given to `solve` are for its algorithm, and not for preparing its line.
        is_own = search.request.question or search.algorithm == "plan"
        self.params = (search.params if is_own else Params()).model_copy(update=settings)
        with search.clock.paused():
            kernels = line.kernels([*objectives, BREACH], self.params)
        self.annealer = Annealer(
            kernels, len(objectives) + 1, int(rng.integers(2**63)), 8, search.halt
        )
        self.thread = SearchThread(search, account, self.annealer, rng)
        self.thread.guessed_rate = 2e6
        self.penalties = self.annealer.state.penalties

    def limit_to(self, line: LineData) -> None:
        """Hold plans to the limits of a line that differs in nothing else."""
        set_limits(self.penalties, line, line.station_count)
        set_drifts(self.annealer.state.drifts, line)

    def values_if_feasible(self, plan: Vector) -> Floats | None:
        values = self.annealer.values_of(plan)
        return None if values is None or values[-1] else values[:-1]

    def cool(self, plan: Vector, cooling: Cooling) -> Iterator[tuple[Vector, Vector]]:
        """After each step, give its best plan and its last one. Either may break rules."""
        thread, annealer, steps = self.thread, self.annealer, cooling.steps
        hot = cooling.hot * self.params.hot
        cold = min(cooling.cold * self.params.cold, hot)
        schedule = new_schedule(self.params, hot, cold)
        thread.account.charge(1, 0)  # It is never free, so that a loop of them uses up its budget.
        price = cooling.price
        for step in range(steps):
            left = thread.moves_until(cooling.until) if cooling.until <= 1 else np.inf
            if left <= 0 or self.search.halt[0]:
                return
            progress, is_last = step / (steps - 1), step == steps - 1
            first = schedule.temperature(progress)
            last = cold * FROZEN if is_last else schedule.temperature((step + 1) / (steps - 1))
            weights = np.append(cooling.weights, price)
            weights[-2:-1] += cooling.thrift * first
            annealer.load(plan)
            thread.aim(weights)
            moves = max(min(cooling.moves / steps, left / (steps - step)), 1)
            thread.anneal(moves, first, last, overdraw=True)
            schedule.observe(progress, annealer.chain.mean_energy)
            if cooling.weights.any():  # With no objective to trade against, the price has no say.
                price *= PRICE_STEP if annealer.values[-1] > 1e-9 else 1 / PRICE_STEP
            plan = annealer.plan.copy()
            yield annealer.chain.best_plan.copy(), plan
