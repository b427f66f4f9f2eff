"""How much speed is lost by using one annealing loop for every problem.

The engine calls a move's four kernels by address. Here the same loop is written again with the
line's kernels called directly, so that the compiler inlines them. Both loops start from the same
plan and random seed, and must end at the same plan: only the time may differ.
"""

import argparse
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import metaseq
from benchmarks.annealers import fresh_annealer
from metaseq.algorithms import metropolis
from metaseq.algorithms.archive import offer
from metaseq.algorithms.metropolis import (
    BURST,
    EXPONENTIAL,
    LONG_PLAN,
    PATIENCE,
    Chain,
    _energy,
    _keep_if_best,
    draw_move,
)
from metaseq.core.problem import Move
from metaseq.jit import below, entry

Tally = tuple[int, int, float]
"""The moves made so far, the move count at which a plan may next be copied, and the energy."""
Burst = Callable[..., Tally]


def inlined_burst(move: Move) -> Burst:
    """The inner loop of `metropolis.anneal`, for one move."""
    propose, pricing = move.propose, move.pricing
    price, commit, undo = pricing.price, pricing.commit, pricing.undo

    @entry
    def burst(chain: Chain, state: Any, move: int, moves: int, heat: float, tally: Tally) -> Tally:
        rng, step, values, trial = chain.rng, chain.step, chain.values, chain.trial
        (made, copy_from, energy), warmth = tally, heat * chain.warmth[move]
        rest = len(chain.plan) // 16 if len(chain.plan) > LONG_PLAN else 0
        for _ in range(BURST):
            if made == moves or chain.halt[0]:
                break
            step.allowance = warmth * EXPONENTIAL[below(rng, len(EXPONENTIAL))]
            if not propose(state, rng):
                continue
            step.others = 0
            priced = price(state, step)
            made = min(made + 1 + step.others, moves)
            if priced:
                for o in range(len(values)):
                    trial[o] = values[o] + step.delta[o]
                may_copy = made >= copy_from
                if may_copy and offer(chain.archive, trial, chain.plan):
                    copy_from = made + rest
                change = _energy(chain, step.delta)
                if change <= step.allowance:
                    commit(state)
                    for o in range(len(values)):
                        values[o] = trial[o]
                    energy += change
                    if may_copy and _keep_if_best(chain, energy):
                        copy_from = made + rest
                    continue
            undo(state)
        return made, copy_from, energy

    return burst


def inlined_choice(moves: Sequence[Move]) -> Burst:
    """A chain of `if`s that runs the burst of the move with a given number."""
    first = inlined_burst(moves[0])
    if len(moves) == 1:
        return first
    rest = inlined_choice(moves[1:])

    @entry
    def choice(chain: Chain, state: Any, move: int, count: int, heat: float, tally: Tally) -> Tally:
        if move == 0:
            return first(chain, state, move, count, heat, tally)
        return rest(chain, state, move - 1, count, heat, tally)

    return choice


def inlined_anneal(moves: Sequence[Move]) -> Callable[..., int]:
    burst = inlined_choice(moves)

    @entry
    def anneal(chain: Chain, state: Any, count: int, hot: float, cold: float) -> int:
        energy, energy_sum = _energy(chain, chain.values), 0.0
        _keep_if_best(chain, energy)
        cooling = (cold / hot) ** (1 / max(count, 1)) - 1
        heat, made, copy_from, misses = hot, 0, 0, 0
        while made < count and misses < PATIENCE:
            tally = made, copy_from, energy
            made, copy_from, energy = burst(chain, state, draw_move(chain), count, heat, tally)
            new = made - tally[0]
            misses = 0 if new else misses + 1
            energy_sum += energy * new
            heat /= 1 - cooling * new
        chain.mean_energy = energy_sum / made if made else energy
        return made

    return anneal


def moves_per_second(anneal: Callable[..., int], *arguments: Any) -> float:
    began = time.thread_time()
    return anneal(*arguments) / (time.thread_time() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="+", type=Path, help="instance files, or folders of them")
    parser.add_argument("--moves", type=int, default=1_000_000, help="in each cooling")
    parser.add_argument("--seeds", type=int, default=7)
    flags = parser.parse_args()
    files = [f for p in flags.lines for f in (sorted(p.glob("*.json")) if p.is_dir() else [p])]
    loops: dict[tuple[str, ...], Callable[..., int]] = {}
    print("| line | by address, M moves/s | inlined, M moves/s | ratio |\n|---|---|---|---|")
    for path in (path for path in files if not path.name.endswith(".reference.json")):
        line, rates = metaseq.read(path), []
        for seed in range(flags.seeds):
            (one, *cooling), (other, *_) = (fresh_annealer(line, ["adw"], seed) for _ in range(2))
            names = tuple(move.name for move in one.moves)
            inlined = loops.setdefault(names, inlined_anneal(one.moves))
            inlined(other.chain, other.state, 0, *cooling)
            by_address = moves_per_second(metropolis.anneal, one.chain, flags.moves, *cooling)
            by_name = moves_per_second(inlined, other.chain, other.state, flags.moves, *cooling)
            if not np.array_equal(one.plan, other.plan):
                raise SystemExit("the two loops differ: update this copy of metropolis.anneal")
            rates.append((by_address / 1e6, by_name / 1e6, by_address / by_name))
        medians = (f"{statistics.median(column):.2f}" for column in zip(*rates, strict=True))
        print(f"| {path.stem} | {' | '.join(medians)} |", flush=True)


if __name__ == "__main__":
    main()
