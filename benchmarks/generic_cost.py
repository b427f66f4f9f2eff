"""What it costs that one annealing loop serves every problem.

The engine calls a move's four kernels by address. Here the same loop is written again with the
line's kernels named outright, so that the compiler inlines them. Both start from one plan and one
random stream, and must end at the same plan: only the time may differ.
"""

import argparse
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import metaseq
from metaseq.algorithms import metropolis
from metaseq.algorithms.archive import copy_plan, offer
from metaseq.algorithms.metropolis import BURST, EXPONENTIAL, PATIENCE, Walk, _energy, draw_move
from metaseq.algorithms.search import Search
from metaseq.algorithms.team import Team
from metaseq.algorithms.walker import Walker
from metaseq.jit import below, entry
from metaseq.problem import Move

Burst = Callable[..., tuple[int, int, float]]


def inlined_burst(move: Move) -> Burst:
    """The inner loop of `metropolis.anneal`, for one move."""
    propose, pricing = move.propose, move.pricing
    price, commit, undo = pricing.price, pricing.commit, pricing.undo

    @entry
    def burst(
        walk: Walk, state: Any, _: int, tries: int, temperature: float, energy: float
    ) -> tuple[int, int, float]:
        rng, step, values, trial, made, taken = walk.rng, walk.step, walk.values, walk.trial, 0, 0
        while made < tries and not walk.halt[0] and propose(state, rng):
            made += 1
            step.allowance = temperature * EXPONENTIAL[below(rng, len(EXPONENTIAL))]
            if price(state, step):
                for o in range(len(values)):
                    trial[o] = values[o] + step.delta[o]
                offer(walk.archive, trial, walk.plan)
                change = _energy(walk, step.delta)
                if change <= step.allowance:
                    commit(state)
                    for o in range(len(values)):
                        values[o] = trial[o]
                    energy += change
                    taken += abs(change) > 1e-6 * temperature
                    if energy < walk.best_energy:
                        walk.best_energy = energy
                        copy_plan(walk.plan, walk.best_plan)
                    continue
            undo(state)
        return made, taken, energy

    return burst


def inlined_choice(moves: Sequence[Move]) -> Burst:
    """A chain of `if`s that runs the burst of the move with a given number."""
    first = inlined_burst(moves[0])
    if len(moves) == 1:
        return first
    rest = inlined_choice(moves[1:])

    @entry
    def choice(
        walk: Walk, state: Any, move: int, tries: int, temperature: float, energy: float
    ) -> tuple[int, int, float]:
        if move == 0:
            return first(walk, state, move, tries, temperature, energy)
        return rest(walk, state, move - 1, tries, temperature, energy)

    return choice


def inlined_anneal(moves: Sequence[Move]) -> Callable[..., int]:
    burst = inlined_choice(moves)

    @entry
    def anneal(walk: Walk, state: Any, count: int, hot: float, cold: float) -> int:
        energy, energy_sum = _energy(walk, walk.values), 0.0
        cooling = (cold / hot) ** (1 / max(count, 1)) - 1
        temperature, made, taken, misses = hot, 0, 0, 0
        while made < count and misses < PATIENCE:
            tries = min(BURST, count - made)
            new, took, energy = burst(walk, state, draw_move(walk), tries, temperature, energy)
            made, taken, misses = made + new, taken + took, 0 if new else misses + 1
            energy_sum += energy * new
            temperature /= 1 - cooling * new
        walk.taken, walk.mean_energy = taken, energy_sum / made if made else energy
        return made

    return anneal


def fresh_walker(line: metaseq.Line, seed: int) -> tuple[Walker, float, float]:
    """A walker on ADW at a random plan, and the temperatures between which to cool it."""
    search = Search(line, ["adw"], params=metaseq.Params(), moves=1, seed=seed)
    teams: list[Team] = []
    search.run(lambda search: teams.append(Team(search, ["adw"])))
    search.halt[0] = 0
    worker = teams[0].workers[0]
    worker.fresh_plan()
    worker.aim(np.ones(1))
    return worker.walker, *teams[0].temperatures(np.ones(1))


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
            (one, *cooling), (other, *_) = fresh_walker(line, seed), fresh_walker(line, seed)
            names = tuple(move.name for move in one.moves)
            inlined = loops.setdefault(names, inlined_anneal(one.moves))
            inlined(other.walk, other.state, 0, *cooling)
            by_address = moves_per_second(metropolis.anneal, one.walk, flags.moves, *cooling)
            by_name = moves_per_second(inlined, other.walk, other.state, flags.moves, *cooling)
            if not np.array_equal(one.plan, other.plan):
                raise SystemExit("the two loops differ: bring this one up to metropolis.anneal")
            rates.append((by_address / 1e6, by_name / 1e6, by_address / by_name))
        medians = (f"{statistics.median(column):.2f}" for column in zip(*rates, strict=True))
        print(f"| {path.stem} | {' | '.join(medians)} |", flush=True)


if __name__ == "__main__":
    main()
