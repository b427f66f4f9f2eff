"""NSGA-II's compiled loops. Each works on many plans, one to a row, and serves every problem."""

import numpy as np
from numpy.typing import NDArray

from metaseq.algorithms.archive import copy_plan
from metaseq.algorithms.metropolis import Chain, anneal, load
from metaseq.jit import Floats, Ints, State, call, entry

TRIES = 4
"""How many attempts at a feasible plan are made for a row, before it is left as it is."""


class Recipes(State):
    """Settings for short anneals. A recipe has objective weights and a list of cooling stages."""

    weights: Floats
    """[recipe, objective]"""
    thresholds: Floats
    warmth: Floats
    """[recipe, stage, move]: as in a `Walk`."""
    moves: NDArray[np.int64]
    hot: Floats
    cold: Floats
    """[recipe, stage]"""


@entry
def sample_all(chain: Chain, plans: Ints) -> None:
    """Replace each row with a random feasible plan. A row for which none is found stays."""
    for row in range(len(plans)):
        for _ in range(TRIES):
            if not chain.halt[0] and load(chain, True):
                copy_plan(chain.plan, plans[row])
                break


@entry
def cross_all(chain: Chain, crossover: int, plans: Ints, others: Ints) -> None:
    """Replace each row of `plans` with its child by the same row of `others`, if it is feasible."""
    for row in range(len(plans)):
        for _ in range(TRIES):
            if chain.halt[0]:
                return
            copy_plan(plans[row], chain.plan)
            call(crossover, (chain.state, others[row], chain.rng))
            if call(chain.load, (chain.state, chain.values)):
                copy_plan(chain.plan, plans[row])
                break


@entry
def walk_all(chain: Chain, recipes: Recipes, plans: Ints, chosen: Ints) -> int:
    """Anneal each row in place, by the recipe `chosen[row]`. Return the number of moves made."""
    made = 0
    for row in range(len(plans)):
        recipe = chosen[row]
        copy_plan(plans[row], chain.plan)
        if chain.halt[0] or not load(chain, False):
            continue
        for o in range(len(chain.values)):
            chain.step.weights[o] = recipes.weights[recipe, o]
        for stage in range(recipes.moves.shape[1]):
            for move in range(len(chain.thresholds)):
                chain.thresholds[move] = recipes.thresholds[recipe, stage, move]
            for move in range(len(chain.warmth)):
                chain.warmth[move] = recipes.warmth[recipe, stage, move]
            hot, cold = recipes.hot[recipe, stage], recipes.cold[recipe, stage]
            made += anneal(chain, recipes.moves[recipe, stage], hot, cold)
        copy_plan(chain.plan, plans[row])
    return made


@entry
def evaluate_all(chain: Chain, plans: Ints, values: Floats) -> None:
    """Evaluate each row from scratch, and offer it to the archive. An infeasible one gets inf."""
    for row in range(len(plans)):
        copy_plan(plans[row], chain.plan)
        feasible = not chain.halt[0] and load(chain, False)
        for o in range(len(chain.values)):
            values[row, o] = chain.values[o] if feasible else np.inf


@entry
def fingerprint_all(plans: Ints, prints: NDArray[np.uint64]) -> None:
    """Write a 64-bit hash of each row. A collision only drops a child as a false duplicate."""
    for row in range(len(plans)):
        mixed = np.uint64(0)
        for place in range(plans.shape[1]):
            mixed = (mixed + np.uint64(plans[row, place] + 1)) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
        prints[row] = mixed
