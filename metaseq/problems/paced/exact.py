"""`exact`: the annealer's best plan, proven or improved by branch and bound."""

import math

import numpy as np

from metaseq.algorithms.ensemble import Ensemble
from metaseq.algorithms.population import Population
from metaseq.algorithms.search import Search
from metaseq.jit import lanes
from metaseq.problems.paced.bounds import fill_bounds
from metaseq.problems.paced.branching import MARGIN, Tree, branch, new_tree
from metaseq.problems.paced.state import new_state
from metaseq.problems.paced.tables import Tables

MOST_NUMBERS = 2**25
"""The most floats in the table of bounds, and in that of earlier prefixes: 256 MB each."""
MOST_STEPS = 2**31
"""The most steps that filling the table of bounds may take."""
MOST_SLOTS = 64
SLICE = 100_000
MOVES_PER_PAIR = 200
MOVES_PER_SECOND = 3e6


def _slots(tables: Tables) -> int:
    """How many earlier prefixes can be kept for each mix. 0 if the line is too large to prove."""
    mixes, models = math.prod((tables.units + 1).tolist()), len(tables.units)
    width = lanes.padded(len(tables.lengths))
    if 2 * mixes * models > MOST_NUMBERS or mixes * models**2 * width > MOST_STEPS * lanes.WIDTH:
        return 0
    return min(MOST_NUMBERS // (mixes * (width + 1)), MOST_SLOTS)


def _annealing_share(tables: Tables, search: Search) -> float:
    """The share of the budget for the annealer, whose plan is the first upper bound."""
    if search.seconds is None:
        budget = float(sum(account.moves or 0 for account in search.accounts))
    else:
        budget = search.seconds * MOVES_PER_SECOND
    return min(MOVES_PER_PAIR * int(tables.units.sum()) ** 2 / budget, 0.4)


def _explore(search: Search, tree: Tree) -> None:
    """Run the branch and bound on one thread, with the move budgets of all. A prefix is a move."""
    fill_bounds(tree.bounds, tree.line, search.halt)
    for account in search.accounts:
        while tree.depth >= 0 and not search.halt[0]:
            nodes = SLICE if account.moves is None else min(SLICE, account.moves - account.charged)
            if nodes <= 0:
                break
            visited = branch(tree, nodes, search.halt)
            account.made += visited
            account.charged += visited
            search.offer(tree.best_path)


def run(tables: Tables, search: Search) -> None:
    slots, ensemble = _slots(tables), Ensemble(search, search.objectives)
    search.offer(
        Population(ensemble, np.ones(1)).minimise(
            _annealing_share(tables, search) if slots else 1.0
        )
    )
    values, plans = search.found()
    best, work = float(values[0, 0]), tables.units @ tables.times
    overload = tables.least_overload(np.zeros_like(work), work, len(plans[0]))
    if overload * tables.weights(search.objectives)[0, 2] >= best * (1 - MARGIN):
        search.optimal = True
    elif not slots:
        search.notes.append(
            "This demand is too large for a proof, so the annealer had the whole budget."
        )
    else:
        tree = new_tree(tables, new_state(tables, search.objectives), slots, plans[0], best)
        _explore(search, tree)
        search.optimal = tree.depth < 0
        if not search.optimal:
            search.notes.append("The proof was not finished; a larger budget may finish it.")
