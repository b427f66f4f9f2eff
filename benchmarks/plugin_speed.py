"""Two built-in moves against the same moves written as plug-ins, each alone in the annealer."""

import argparse
import statistics
import time
from pathlib import Path
from typing import Any

from benchmarks.annealers import fresh_annealer
from benchmarks.line.instances import from_folders
from metaseq import plugins
from metaseq.core.problem import Problem

TRIES = 16


@plugins.kernel
def model_swap(state: Any, rng: plugins.Random) -> bool:
    for _ in range(TRIES):
        one, other = plugins.two_places(state, rng)
        if state.before[one] != state.before[other]:
            state.sequence[one], state.sequence[other] = state.before[other], state.before[one]
            return plugins.mark(state, min(one, other), max(one, other))
    return False


@plugins.kernel
def task_insert(state: Any, rng: plugins.Random) -> bool:
    for _ in range(TRIES):
        task = plugins.below(rng, len(state.zone))
        low, high = state.earliest[task], state.latest[task]
        if low < high:
            zone = low + plugins.below(rng, high - low)
            plugins.stage(state, task, zone + (zone >= state.zone[task]))
            return True
    return False


# The cheaper the objective, the more of the time is the move's own.
CASES = [
    (plugins.ExtraMove("model_swap", model_swap, part="sequence", share=1), "prv", {"p1": 0.0}),
    (plugins.ExtraMove("task_insert", task_insert, part="tasks", share=1), "adw", {"p1": 1.0}),
]
BUILT_IN_ALONE = {"p2": 0.0, "p3": 1.0, "further_moves": 0.0}


def rate(
    problem: Problem, objective: str, seed: int, moves: int, params: dict[str, float]
) -> float:
    annealer, hot, cold = fresh_annealer(problem, [objective], seed, **params, **BUILT_IN_ALONE)
    assert len(annealer.moves) == 1
    began = time.thread_time()
    return annealer.anneal(moves, hot, cold) / (time.thread_time() - began) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of lines")
    parser.add_argument("--instances", nargs="+", default=[], help="names; all by default")
    parser.add_argument("--moves", type=int, default=1_000_000, help="in each cooling")
    parser.add_argument("--seeds", type=int, default=7)
    flags = parser.parse_args()
    print("| line | move | built in, M moves/s | plug-in | ratio |\n|---|---|---|---|---|")
    for instance in from_folders([flags.folder], flags.instances):
        line = instance.read()
        for move, objective, params in CASES:
            both, rows = (line, plugins.extend(line, moves=[move])), []
            for seed in range(flags.seeds):
                own, added = (rate(p, objective, seed, flags.moves, params) for p in both)
                rows.append((own, added, added / own))
            medians = (f"{statistics.median(column):.2f}" for column in zip(*rows, strict=True))
            print(f"| {instance.name} | {move.name} | {' | '.join(medians)} |", flush=True)


if __name__ == "__main__":
    main()
