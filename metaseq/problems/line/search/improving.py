"""The algorithm `plan`, which wants one good plan more than it wants the whole Pareto front.

After a first look at the front by `mosa`, all the time goes into the plan that would be
recommended.
"""

from functools import partial

import numpy as np

from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.jit import Floats
from metaseq.problems.line.costs.recommending import floor_choice, floor_ranking, floor_weights
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search import ladder
from metaseq.problems.line.search.annealing import Cooling, PenaltyAnnealer
from metaseq.problems.line.search.drafts import level_sequence
from metaseq.problems.line.search.patterns import patterns
from metaseq.problems.line.search.penalties import RISK
from metaseq.problems.line.search.resequencing import resequenced

FIRST_LOOK = 0.25
"""The share of the time for the whole front."""
STEPS = 30
MOVES_PER_TASK = 5000
HOT, COLD = 0.06, 0.008
"""Temperatures. Under `floor_weights`, a change of 0.01 is one of 1% in an objective."""
FIRST_PRICES = 0.7, 3.0
"""The range from which the first price of a fault is drawn."""
USUAL_TASKS = 100
"""On a line with more tasks each move changes less, so temperatures and prices are lower."""
ON_A_PATTERN = 0.7
LAST_LOOK = 0.06
"""The share of a long sequence's coolings that use a short pattern, and the share of the budget at
the end in which none does."""
FRAGILE = (
    "Plans that look better in the objectives, but were judged to lose more time on a bad day, are "
    "left out; naming --objectives keeps them."
)


def best_so_far(line: LineData, search: Search) -> tuple[Floats, Vector]:
    """The values and the vector of the plan that would be recommended."""
    values, plans = search.found()
    best = floor_choice(line, search.objectives, values)
    return values[best], plans[best]


def level(line: LineData, search: Search) -> None:
    """Build the best plan's long sequence anew, which levels it far sooner than annealing.

    That knows nothing of bad days. Where they count, `Improver` has tried it and judged the result.
    """
    if line.is_unrounded and not search.done and not minds_bad_days(line, search):
        search.offer(resequenced(line, best_so_far(line, search)[1], search, search.accounts[0]))


def minds_bad_days(line: LineData, search: Search) -> bool:
    """Whether the question asks for a plan that bears late units and varying times, and these can
    stop the line under a plan that holds its takt."""
    is_asked = getattr(search.request.question, "for_bad_days", False)
    if not is_asked or search.algorithm != "plan" or search.weights is not None or not line.size_on:
        return False
    by_order = (line.size_on == "mean" or line.order_matters) and len(line.models) > 1
    return by_order or bool(line.tables.variances.any())


class Improver:
    """Anneals the best plan again and again. With `RISK` among the `names`, that need not be the
    plan that the search's own objectives put first."""

    def __init__(self, line: LineData, search: Search, names: list[str]) -> None:
        self.line, self.search, self.names = line, search, names
        self.annealers = [
            PenaltyAnnealer(search, line, names, account, search.rng.spawn(1)[0])
            for account in search.accounts
        ]
        self.patterns = list(patterns(line)) if line.order_matters else []
        self.best: list[tuple[Floats, Vector]] = []
        """The best plan with its values, once there is one."""
        self.consider(list(search.found()[1]))

    def consider(self, plans: list[Vector]) -> None:
        for plan in plans:
            if self.search.offer(plan) is not None:
                values = self.annealers[0].values_if_feasible(plan)
                self.best += [] if values is None else [(values, plan)]
        choice = floor_choice(self.line, self.names, np.array([values for values, _ in self.best]))
        self.best = [self.best[choice]]

    def _cool(self, annealer: PenaltyAnnealer, plan: Vector, until: float) -> list[Vector]:
        """Gives the plans on the way, feasible or not."""
        line, names = annealer.line, self.names
        if "moved" in names:
            annealer.limit_to(line.but(max_moved=round(self.best[0][0][names.index("moved")])))
        annealer.annealer.load(plan)
        weights = floor_weights(line, names, annealer.annealer.values[:-1])
        scale = min(USUAL_TASKS / len(line.tasks), 1)
        price, moves = annealer.rng.uniform(*FIRST_PRICES) * scale, MOVES_PER_TASK * len(line.tasks)
        cooling = Cooling(weights, HOT * scale, COLD * scale, STEPS, moves, until, price)
        return [best for best, _ in annealer.cool(plan, cooling)]

    def _on_a_pattern(self, own: PenaltyAnnealer, until: float) -> list[Vector]:
        """A long sequence holds the balance in place, so anneal that under a short pattern."""
        short, account = self.patterns[own.rng.integers(len(self.patterns))], own.thread.account
        annealer = PenaltyAnnealer(self.search, short, self.names, account, own.rng)
        zones = self.best[0][1][: len(short.tasks)]
        plans = self._cool(annealer, np.concatenate([zones, level_sequence(short)]), until)
        held = [plan for plan in plans if annealer.values_if_feasible(plan) is not None]
        return [resequenced(self.line, plan, self.search, account) for plan in held[-1:]]

    def _attempt(self, until: float, annealer: PenaltyAnnealer) -> list[Vector]:
        is_early = annealer.thread.account.spent < until - LAST_LOOK
        if self.patterns and is_early and annealer.rng.random() < ON_A_PATTERN:
            return self._on_a_pattern(annealer, until - LAST_LOOK / 2)
        return self._cool(annealer, self.best[0][1], until)

    def step(self, until: float) -> None:
        line, search = self.line, self.search
        if line.is_unrounded and not search.done:
            self.consider([resequenced(line, self.best[0][1], search, search.accounts[0])])
        for plans in search.parallel(partial(self._attempt, until), self.annealers):
            self.consider(plans)

    def drop_fragile(self) -> None:
        """Take the plans off the Pareto front that would be recommended before the best one."""
        search, (values, plan) = self.search, self.best[0]
        points, plans = search.found()
        points, plans = np.vstack([values[:-1], points]), np.vstack([plan, plans])
        ranking = floor_ranking(self.line, search.objectives, points)
        kept = ranking[ranking.index(0) :]
        search.forget()
        search.offer_all(points[kept], plans[kept])
        if any(not np.allclose(points[row], points[0]) for row in ranking[: ranking.index(0)]):
            search.notes.append(FRAGILE)


def run(line: LineData, search: Search, end: float = 1.0) -> None:
    """Search until the share `end` of the budget is spent."""
    if search.weights is not None:  # The user's weights choose among the whole front.
        ladder.run(search, end)
        return
    wary = minds_bad_days(line, search)
    ladder.run(search, search.spent + FIRST_LOOK * (end - search.spent))
    improver = Improver(line, search, [*search.objectives, *[RISK] * wary])
    while search.has_time(end):
        improver.step(end)
    if wary:
        improver.drop_fragile()
