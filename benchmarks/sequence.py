"""`metaseq sequence` on one balance and several mixes, against a random and the most level order.

    python -m benchmarks.sequence FILE PLAN A=181,B=149 [A=2161,B=1771 ...] [--time S | --moves N]

Each mix is run by the real program in a process of its own, so its time and memory are a user's.
The most level order is the one with the least `prv` on the result's Pareto front.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import metaseq
from metaseq.problems.line.verdict import verdict

SHUFFLES = 20
COLUMNS = ["units", "random", "level", "its prv", "found", "its prv", "bound", "seconds", "MB"]


def run(arguments: list[str]) -> tuple[metaseq.Result, float, float]:
    """The result, the wall time and the peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        output, began = Path(folder, "result.json"), time.perf_counter()
        command = [sys.executable, "-m", "metaseq", "sequence", *arguments, "--output", str(output)]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if status:
            sys.exit(f"{' '.join(command)} failed")
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return metaseq.read_result(output), seconds, megabytes


def figures(result: metaseq.Result) -> list[float]:
    """Stoppages are for the whole day."""
    line, found, rng = result.instance, result.recommended, np.random.default_rng(0)
    assert isinstance(line, metaseq.Line)
    level, order = result.front[result.values[:, 1].argmin()], found.to_dict()["sequence"]
    shuffled = [found.replace(sequence=rng.permutation(order).tolist()) for _ in range(SHUFFLES)]
    *random, of_level = (verdict(line, p).daily_stoppage for p in [*shuffled, level])
    return [
        result.answer["units"],
        float(np.mean(random)),
        of_level,
        level.values["prv"],
        result.answer["daily_stoppage"],
        found.values["prv"],
        result.answer.get("least_stoppage", 0),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("plan")
    parser.add_argument("mixes", nargs="+", metavar="DEMAND")
    given, flags = parser.parse_known_args()
    common = [given.file, "--plan", given.plan]
    run([*common, "--demand", given.mixes[0], "--moves", "1000"])  # It compiles the kernels.
    print(*(f"{name:>9}" for name in COLUMNS))
    for mix in given.mixes:
        result, *costs = run([*common, "--demand", mix, *flags])
        print(*(f"{value:9,.1f}" for value in [*figures(result), *costs]), mix, flush=True)


if __name__ == "__main__":
    main()
