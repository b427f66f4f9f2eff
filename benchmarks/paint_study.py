"""The study of Yoo, Moriyama and Shimizu: 30 periods on each of 100 random data sets.

The intervals are over the data sets. All runs have a budget of moves, so the figures are the same
every time.
"""

import argparse

import metaseq
from metaseq.problems.estimates import Estimate
from metaseq.problems.paint.generate import generate
from metaseq.problems.paint.simulation import MEASURES

PUBLISHED = {"stock": (28.7, 37.5), "stoppage": (43.7, 31.2), "idle": (4.2, 4.1)}
"""The paper's table 2: its proposed and its previous sequencing."""


def interval(estimates: list[Estimate]) -> str:
    overall = Estimate.of([estimate.mean for estimate in estimates])
    half = "" if overall.high is None else f" ± {overall.high - overall.mean:.1f}"
    return f"{overall.mean:z,.1f}{half}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=100)
    parser.add_argument("--periods", type=int, default=30)
    parser.add_argument("--moves", type=int, help="for each sequence")
    flags = parser.parse_args()
    runs = [
        metaseq.simulate(
            generate(seed=seed), periods=flags.periods, replications=1, seed=seed, moves=flags.moves
        )
        for seed in range(flags.data_sets)
    ]
    aware, blind = [run.policies["aware"] for run in runs], [run.policies["blind"] for run in runs]
    print("| | aware | blind | difference | paper, proposed | paper, previous |")
    print("|---|---|---|---|---|---|")
    for measure in MEASURES:
        columns = aware, blind, [run.difference for run in runs]
        cells = [interval([getattr(item, measure) for item in column]) for column in columns]
        print("|", " | ".join([measure, *cells, *map(str, PUBLISHED.get(measure, "--"))]), "|")
    fewer = sum(run.difference.stock.mean < 0 for run in runs)
    print(f"\naware has less stock on {fewer} of {len(runs)} data sets\n")
    print("| stock in period | aware | blind |\n|---|---|---|")
    for period in range(flags.periods):
        cells = [interval([p.stock_by_period[period] for p in side]) for side in (aware, blind)]
        print(f"| {period + 1} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
