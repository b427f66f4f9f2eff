"""How the rules' time and memory grow with the units, on made-up days of 50 models.

    python -m benchmarks.level_rules [UNITS...]

The time is that of a whole `solve`, once compiled: the rule, its value and the plan's names.
"""

import argparse
import time
import tracemalloc

import numpy as np

import metaseq
from metaseq.problems.level import Level
from metaseq.problems.level.rules import RULES

MODELS, COLUMNS = 50, 20


def made_up_day(units: int) -> Level:
    """A few runners and many rare models; 20 parts, and 20 stations with times in hundredths."""
    rng = np.random.default_rng(0)
    shares = 1 / np.arange(1, MODELS + 1)
    demand = 1 + rng.multinomial(units - MODELS, shares / shares.sum())
    tables = {
        "parts": rng.integers(4, size=(MODELS, COLUMNS)),
        "times": rng.integers(100, 900, size=(MODELS, COLUMNS)) / 100,
    }
    fields = {
        name: {model: dict(enumerate(row)) for model, row in enumerate(table.tolist())}
        for name, table in tables.items()
    }
    return Level.from_dict({"demand": dict(enumerate(demand.tolist())), **fields})


def cost(level: Level, rule: str) -> str:
    began = time.perf_counter()
    metaseq.solve(level, algorithm=rule, objectives=RULES[rule].aim)
    seconds = time.perf_counter() - began
    tracemalloc.start()
    metaseq.solve(level, algorithm=rule, objectives=RULES[rule].aim)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{seconds:.3f} s, {peak / 1e6:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("units", type=int, nargs="*", default=[10_000, 100_000, 1_000_000])
    sizes = parser.parse_args().units
    print("| rule |", " | ".join(f"{units:,} units" for units in sizes), "|")
    print("|---|" + "--:|" * len(sizes))
    for rule in RULES:
        cost(made_up_day(100), rule)
        print(f"| `{rule}` |", " | ".join(cost(made_up_day(n), rule) for n in sizes), "|")


if __name__ == "__main__":
    main()
