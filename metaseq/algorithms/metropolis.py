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


class Chain(State):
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
def draw_move(chain: Chain) -> int:
    u, move = uniform(chain.rng), 0
    for threshold in chain.thresholds:
        move += u >= threshold
    return move


@kernel
def _energy(chain: Chain, values: Floats) -> float:
    energy = 0.0
    for o in range(len(values)):
        energy += chain.step.weights[o] * values[o]
    return energy


@entry
def load(chain: Chain, randomize: bool) -> bool:
    """Start from `chain.plan`, or from a random plan. False if it is infeasible."""
    if randomize:
        call(chain.randomize, (chain.state, chain.rng))
    feasible = call(chain.load, (chain.state, chain.values))
    chain.best_energy = np.inf
    if feasible:
        offer(chain.archive, chain.values, chain.plan)
    return feasible


@kernel
def _keep_if_best(chain: Chain, energy: float) -> bool:
    better = energy < chain.best_energy
    if better:
        chain.best_energy = energy
        copy_plan(chain.plan, chain.best_plan)
    return better


@entry
def anneal(chain: Chain, moves: int, hot: float, cold: float) -> int:
    """Make `moves` moves while the temperature falls geometrically from `hot` to `cold`.

    A neighbour is taken with probability min(1, exp(-(weights @ delta) / T)), and every neighbour
    that is priced is offered to the archive. Returns the number of moves made.
    """
    state, rng, step, values, trial = chain.state, chain.rng, chain.step, chain.values, chain.trial
    energy, energy_sum = _energy(chain, values), 0.0
    _keep_if_best(chain, energy)
    # Early on, most steps give a new best. A long plan is slow to copy, so some moves must pass
    # between two copies.
    rest, copy_from = len(chain.plan) // 16 if len(chain.plan) > LONG_PLAN else 0, 0
    cooling = (cold / hot) ** (1 / max(moves, 1)) - 1 if hot > 0 else 0.0
    temperature, made, misses = hot, 0, 0
    while made < moves and misses < PATIENCE:
        move, made_before = draw_move(chain), made
        propose, price = chain.moves[move, PROPOSE], chain.moves[move, PRICE]
        warmth = temperature * chain.warmth[move]
        for _ in range(BURST):
            if made == moves or chain.halt[0]:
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
                if may_copy and offer(chain.archive, trial, chain.plan):
                    copy_from = made + rest
                change = _energy(chain, step.delta)
                if change <= step.allowance:
                    call(chain.moves[move, COMMIT], (state,))
                    for o in range(len(values)):
                        values[o] = trial[o]
                    energy += change
                    if may_copy and _keep_if_best(chain, energy):
                        copy_from = made + rest
                    continue
            call(chain.moves[move, UNDO], (state,))
        misses = 0 if made > made_before else misses + 1
        energy_sum += energy * (made - made_before)
        temperature /= 1 - cooling * (made - made_before)
    if made:
        offer(chain.archive, values, chain.plan)
    _keep_if_best(chain, energy)
    chain.mean_energy = energy_sum / made if made else energy
    return made


@entry
def sample(chain: Chain, deltas: Floats) -> int:
    """Fill `deltas` with the changes of random neighbours, taking none. Returns how many."""
    count, chain.step.allowance = 0, np.inf
    for _ in range(8 * len(deltas)):
        move = draw_move(chain)
        if count == len(deltas) or chain.halt[0]:
            break
        if call(chain.moves[move, PROPOSE], (chain.state, chain.rng)):
            if call(chain.moves[move, PRICE], (chain.state, chain.step)):
                for o in range(len(chain.values)):
                    deltas[count, o] = chain.step.delta[o]
                count += 1
            call(chain.moves[move, UNDO], (chain.state,))
    return count
