"""`mosa` for `plan`, which wants one good plan more than it wants the whole Pareto front.

After a first look at the front, all the time goes into the plan that would be recommended. Under
a tight takt nearly every move breaks the limit, and a search that refuses those stays where it is.
So these coolings may pass the takt, at a price that rises until the plan keeps it again.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from metaseq.algorithms.ensemble import SearchThread
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.jit import Floats
from metaseq.problems.line.floor import ladder
from metaseq.problems.line.floor.rules import BREACH
from metaseq.problems.line.model import Line
from metaseq.problems.line.patterns import resequenced
from metaseq.problems.line.recommending import floor_choice, floor_weights

FIRST_LOOK = 0.25
LAST_WORD = 0.03
"""Shares of the budget: for the whole front, and for levelling a long sequence at the end."""
STEPS = 30
MOVES_PER_TASK = 5000
HOT, COLD = 0.06, 0.008
"""Temperatures. Under `floor_weights`, a change of 0.01 is one of 1% in an objective."""
FIRST_PRICES, LAST_PRICE = (0.7, 3.0), 20.0
"""What it costs to overload a station by one mean task time. The first is drawn from a range."""
USUAL_TASKS = 100
"""On a line with more tasks each move changes less, so temperatures and prices are lower."""


def _best(search: Search, line: Line) -> tuple[Floats, Vector]:
    values, plans = search.found()
    best = floor_choice(line, search.objectives, values)
    return values[best], plans[best]


def _level(search: Search, line: Line) -> None:
    """Build the best plan's long sequence anew, which levels it far sooner than annealing."""
    if line.is_unrounded and not search.done:
        search.offer(resequenced(line, _best(search, line)[1], search, search.accounts[0]))


def _cool(
    line: Line, values: Floats, plan: Vector, until: float, thread: SearchThread
) -> list[Vector]:
    """Anneal from a plan with these values. Gives the plans on the way, feasible or not."""
    annealer, rules, names = thread.annealer, thread.annealer.state.rules, thread.search.objectives
    weights, scale = floor_weights(line, names, values), min(USUAL_TASKS / len(line.tasks), 1)
    if "moved" in names:
        rules.max_moved = round(values[names.index("moved")])
    prices = np.geomspace(thread.rng.uniform(*FIRST_PRICES), LAST_PRICE, STEPS) * scale
    temperatures = np.geomspace(HOT, COLD, STEPS + 1) * scale
    plans = []
    annealer.load(plan)
    for step, (price, (hot, cold)) in enumerate(zip(prices, pairwise(temperatures), strict=True)):
        thread.aim(np.append(weights, price))
        moves = thread.moves_until(until) / (STEPS - step)
        thread.anneal(max(min(moves, MOVES_PER_TASK * len(line.tasks) / STEPS), 1), hot, cold)
        plans.append(annealer.chain.best_plan.copy())
        annealer.load(annealer.plan)  # The next step has other weights, so its best starts afresh.
        if thread.search.halt[0]:
            break
    return plans


def run(search: Search) -> None:
    line, names = search.problem, search.objectives
    assert isinstance(line, Line)
    if search.weights is not None:
        ladder.run(search)
        return
    ladder.run(search, search.spent + FIRST_LOOK * (1 - search.spent))
    threads = [SearchThread(search, [*names, BREACH], account) for account in search.accounts]
    until = 1 - LAST_WORD * line.is_unrounded
    while search.spent < until and not search.halt[0]:
        _level(search, line)
        for plans in search.parallel(partial(_cool, line, *_best(search, line), until), threads):
            for plan in plans:
                search.offer(plan)
    _level(search, line)
