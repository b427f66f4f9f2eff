"""The algorithm `plan`, which wants one good plan more than it wants the whole Pareto front.

After a first look at the front by `mosa`, all the time goes into the plan that would be
recommended.
"""

from functools import partial

from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.jit import Floats
from metaseq.problems.line.costs.recommending import floor_choice, floor_weights
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search import ladder
from metaseq.problems.line.search.annealing import Cooling, PenaltyAnnealer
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


def best_so_far(line: LineData, search: Search) -> tuple[Floats, Vector]:
    """The values and the vector of the plan that would be recommended."""
    values, plans = search.found()
    best = floor_choice(line, search.objectives, values)
    return values[best], plans[best]


def level(line: LineData, search: Search) -> None:
    """Build the best plan's long sequence anew, which levels it far sooner than annealing."""
    if line.is_unrounded and not search.done:
        search.offer(resequenced(line, best_so_far(line, search)[1], search, search.accounts[0]))


def _cool(values: Floats, plan: Vector, until: float, annealer: PenaltyAnnealer) -> list[Vector]:
    """Anneal from a plan with these values. Gives the plans on the way, feasible or not."""
    line, names = annealer.line, annealer.search.objectives
    if "moved" in names:
        annealer.limit_to(line.but(max_moved=round(values[names.index("moved")])))
    scale = min(USUAL_TASKS / len(line.tasks), 1)
    price = annealer.rng.uniform(*FIRST_PRICES) * scale
    weights, moves = floor_weights(line, names, values), MOVES_PER_TASK * len(line.tasks)
    cooling = Cooling(weights, HOT * scale, COLD * scale, STEPS, moves, until, price)
    return [best for best, _ in annealer.cool(plan, cooling)]


def run(line: LineData, search: Search, end: float = 1.0) -> None:
    """Search until the share `end` of the budget is spent."""
    if search.weights is not None:  # The user's weights choose among the whole front.
        ladder.run(search, end)
        return
    ladder.run(search, search.spent + FIRST_LOOK * (end - search.spent))
    annealers = [
        PenaltyAnnealer(search, line, search.objectives, account, search.rng.spawn(1)[0])
        for account in search.accounts
    ]
    while search.spent < end and not search.halt[0]:
        level(line, search)
        for plans in search.parallel(partial(_cool, *best_so_far(line, search), end), annealers):
            for plan in plans:
                search.offer(plan)
