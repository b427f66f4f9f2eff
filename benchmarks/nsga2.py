"""NSGA-II's share of the reference front's hypervolume, with and without local improvement."""

import argparse
import statistics
import time
from pathlib import Path

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

import metaseq
from benchmarks.line.instances import Instance, from_folders
from benchmarks.line.scores import share
from metaseq.pymoo import PymooProblem

VARIANTS = {"default": {}, "textbook": {"improvement": 0}}


def quality(instance: Instance, variant: str, flags: argparse.Namespace) -> float:
    known, line = instance.reference(), instance.read()
    if known.keys() != {"front", "best_adw"}:
        raise SystemExit(f"{instance.path}: no reference front stands beside it")
    results = [
        metaseq.solve(
            line,
            algorithm="nsga2",
            params=VARIANTS[variant],
            time=flags.time,
            threads=flags.threads,
            seed=seed,
        )
        for seed in range(flags.seeds)
    ]
    mean = statistics.fmean(share(result.values.tolist(), known["front"]) for result in results)
    adw = statistics.fmean(result.values[:, 0].min() for result in results) / known["best_adw"]
    rate = statistics.fmean(result.run.moves / result.run.seconds for result in results) / 1e6
    print(f"| {instance.name} | {variant} | {mean:.2f} | {adw:.2f} | {rate:.2f} |", flush=True)
    return mean


def overhead(instance: Instance) -> None:
    """Time plain NSGA-II on one thread, in `solve` and on pymoo's own individuals."""
    line, params = instance.read(), VARIANTS["textbook"]
    problem = PymooProblem(line, params=params, threads=1)
    began = time.perf_counter()
    outcome = minimize(problem, NSGA2(200, **problem.operators()), ("n_gen", 50), seed=0)
    plain = problem.result(outcome).run.moves / (time.perf_counter() - began)
    run = metaseq.solve(line, algorithm="nsga2", params=params, time=1, threads=1).run
    ours = run.moves / run.seconds
    print(f"{instance.name}: {ours:,.0f} moves/s, and {plain:,.0f} on pymoo's own individuals")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="lines, each with its NAME.reference.json")
    parser.add_argument("--instances", nargs="+", default=[], help="names; all by default")
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--overhead", action="store_true", help=overhead.__doc__)
    flags = parser.parse_args()
    instances = from_folders([flags.folder], flags.instances)
    if flags.overhead:
        for instance in instances:
            overhead(instance)
        return
    print("| line | variant | share | ADW over the best known | M moves/s |\n|---|---|---|---|---|")
    for variant in flags.variants:
        mean = statistics.fmean(quality(instance, variant, flags) for instance in instances)
        print(f"| mean | {variant} | {mean:.2f} | | |")


if __name__ == "__main__":
    main()
