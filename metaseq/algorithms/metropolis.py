"""The annealer's inner loop: one compiled function for every problem."""

import numpy as np
from numpy.typing import NDArray

from metaseq.algorithms.archive import Archive, copy_plan, offer
from metaseq.algorithms.step import Step
from metaseq.jit import Floats, Ints, Random, State, below, call, entry, kernel, uniform

PROPOSE, PRICE, COMMIT, UNDO = range(4)
BURST = 8
"""A drawn move is tried this many times in a row, so that the processor predicts its calls."""
PATIENCE = 128
"""After this many bursts without a neighbour, the plan is taken to have none."""
LONG_PLAN = 2048
EXPONENTIAL = -np.log((np.arange(2048) + 0.5) / 2048)
"""Quantiles of -ln(u). A change is taken with probability exp(-change / T) if it is at most T
times one of them, and a look-up is several times cheaper than a logarithm."""


class Walk(State):
    """One thread's random walk through a problem's plans."""

    state: int
    load: int
    randomize: int
    moves: NDArray[np.int64]
    """Addresses: of the problem's state, of its kernels, and of the four kernels of each move."""
    thresholds: Floats
    """The moves' cumulative probabilities."""
    warmth: Floats
    """Each move's temperature, as a share of the walk's."""
    plan: Ints
    values: Floats
    trial: Floats
    step: Step
    rng: Random
    archive: Archive
    halt: Ints
    """Another thread sets its one entry to stop the walk."""
    mean_energy: float = 0.0
    best_energy: float = 0.0
    best_plan: Ints
    """The least energy (`weights @ values`) since the plan was loaded, and the plan that had it."""


@kernel
def draw_move(walk: Walk) -> int:
    u, move = uniform(walk.rng), 0
    for threshold in walk.thresholds:
        move += u >= threshold
    return move


@kernel
def _energy(walk: Walk, values: Floats) -> float:
    energy = 0.0
    for o in range(len(values)):
        energy += walk.step.weights[o] * values[o]
    return energy


@entry
def load(walk: Walk, randomize: bool) -> bool:
    """Start from `walk.plan`, or from a random plan. False if it is infeasible."""
    if randomize:
        call(walk.randomize, (walk.state, walk.rng))
    feasible = call(walk.load, (walk.state, walk.values))
    walk.best_energy = np.inf
    if feasible:
        offer(walk.archive, walk.values, walk.plan)
    return feasible


@kernel
def _keep_if_best(walk: Walk, energy: float) -> bool:
    better = energy < walk.best_energy
    if better:
        walk.best_energy = energy
        copy_plan(walk.plan, walk.best_plan)
    return better


@entry
def anneal(walk: Walk, moves: int, hot: float, cold: float) -> int:
    """Make `moves` moves while the temperature falls geometrically from `hot` to `cold`.

    A neighbour is taken with probability min(1, exp(-(weights @ delta) / T)), and every neighbour
    that is priced is offered to the archive. Returns the number of moves made.
    """
    state, rng, step, values, trial = walk.state, walk.rng, walk.step, walk.values, walk.trial
    energy, energy_sum = _energy(walk, values), 0.0
    _keep_if_best(walk, energy)
    # Early on, most steps give a new best. A long plan is slow to copy, so some moves must pass
    # between two copies.
    rest, copy_from = len(walk.plan) // 16 if len(walk.plan) > LONG_PLAN else 0, 0
    cooling = (cold / hot) ** (1 / max(moves, 1)) - 1 if hot > 0 else 0.0
    temperature, made, misses = hot, 0, 0
    while made < moves and misses < PATIENCE:
        move, made_before = draw_move(walk), made
        propose, price = walk.moves[move, PROPOSE], walk.moves[move, PRICE]
        warmth = temperature * walk.warmth[move]
        for _ in range(BURST):
            if made == moves or walk.halt[0]:
                break
            step.allowance = warmth * EXPONENTIAL[below(rng, len(EXPONENTIAL))]
            if not call(propose, (state, rng)):
                continue
            step.others = 0
            priced = call(price, (state, step))
            made = min(made + 1 + step.others, moves)
            if priced:
                for o in range(len(values)):
                    trial[o] = values[o] + step.delta[o]
                may_copy = made >= copy_from
                if may_copy and offer(walk.archive, trial, walk.plan):
                    copy_from = made + rest
                change = _energy(walk, step.delta)
                if change <= step.allowance:
                    call(walk.moves[move, COMMIT], (state,))
                    for o in range(len(values)):
                        values[o] = trial[o]
                    energy += change
                    if may_copy and _keep_if_best(walk, energy):
                        copy_from = made + rest
                    continue
            call(walk.moves[move, UNDO], (state,))
        misses = 0 if made > made_before else misses + 1
        energy_sum += energy * (made - made_before)
        temperature /= 1 - cooling * (made - made_before)
    if made:
        offer(walk.archive, values, walk.plan)
    _keep_if_best(walk, energy)
    walk.mean_energy = energy_sum / made if made else energy
    return made


@entry
def sample(walk: Walk, deltas: Floats) -> int:
    """Fill `deltas` with the changes of random neighbours, taking none. Returns how many."""
    count, walk.step.allowance = 0, np.inf
    for _ in range(8 * len(deltas)):
        move = draw_move(walk)
        if count == len(deltas) or walk.halt[0]:
            break
        if call(walk.moves[move, PROPOSE], (walk.state, walk.rng)):
            if call(walk.moves[move, PRICE], (walk.state, walk.step)):
                for o in range(len(walk.values)):
                    deltas[count, o] = walk.step.delta[o]
                count += 1
            call(walk.moves[move, UNDO], (walk.state,))
    return count
