"""The stations that `plan` finds for lines with take rates, and whether they run fresh days.

    python -m benchmarks.options FILE... [--seeds 5] [--days 20]

`plan` runs with its default budget. Each fresh day is drawn from the take rates with a seed that
`plan` never sees, and `solve` gets a second to sequence it.
"""

import argparse
import logging
from pathlib import Path

import numpy as np

import metaseq
from metaseq.problems.line.model.options import draw_units


def stoppage(line: metaseq.Line, stations: object, rng: np.random.Generator) -> float:
    units = draw_units(line, sum(line.demand.values()), rng)
    orders = [{"id": n, "model": m, "options": sorted(own)} for n, (m, own) in enumerate(units)]
    day = metaseq.Day.from_dict(
        {"orders": orders, "line": line, "balance": {"stations": stations}, "rank": ["stoppage"]}
    )
    return metaseq.solve(day, time=1).recommended.values["stoppage"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--days", type=int, default=20)
    flags = parser.parse_args()
    logging.getLogger("metaseq").setLevel(logging.ERROR)
    for path in flags.files:
        line, rng = metaseq.read(path), np.random.default_rng(2**40)
        for seed in range(flags.seeds):
            result = metaseq.plan(line, seed=seed)
            lost = [stoppage(line, result.recommended.stations, rng) for _ in range(flags.days)]
            print(
                f"{path.stem}, seed {seed}: {result.answer['stations']} stations (bound "
                f"{result.answer['lower_bound']}), {lost.count(0)} of {len(lost)} fresh days "
                f"without a stop, at most {max(lost):g} lost",
                flush=True,
            )


if __name__ == "__main__":
    main()
