"""Wu's comparison of level scheduling rules, with our default beside them.

    python -m benchmarks.level_wu FOLDER

FOLDER holds `wu-design.json`: lists of units under `demand_patterns`, and tables with a row for
each model under `part_structures`. Each pattern meets each structure with as many models. As in
the thesis, a station fits one kind of part and takes one unit of time for each.
"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import metaseq
from metaseq.problems.level import Level
from metaseq.problems.level.rules import RULES

MEASURES = ["parts", "weighted_parts", "time_spread", "prv"]


def cases(folder: Path) -> Iterator[Level]:
    """Patterns of a single model are left out: they have only one sequence."""
    design = json.loads((folder / "wu-design.json").read_text(encoding="utf-8"))
    for demand in design["demand_patterns"].values():
        for rows in design["part_structures"].values():
            if len(rows) == len(demand) and np.count_nonzero(demand) > 1:
                table = {model: dict(enumerate(row)) for model, row in enumerate(rows)}
                yield Level.from_dict(
                    {"demand": dict(enumerate(demand)), "parts": table, "times": table}
                )


def measured(level: Level, algorithm: str | None) -> list[float]:
    values = metaseq.evaluate(level, metaseq.solve(level, algorithm=algorithm)).values
    return [values[name] for name in MEASURES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    levels = list(cases(parser.parse_args().folder))
    aimed = [[metaseq.solve(level, objectives=name) for name in MEASURES] for level in levels]
    best = np.array([[result.values[0, 0] for result in row] for row in aimed])
    proven = sum(result.optimal for row in aimed for result in row)
    print(f"{len(levels)} cases. The default, given each measure, proves {proven} of {best.size}.")
    print("Mean excess over those values (and the cases in which there is none):\n")
    print("| algorithm |", " | ".join(f"`{name}`" for name in MEASURES), "|")
    print("|---|" + "--:|" * len(MEASURES))
    for algorithm in [*RULES, None]:
        excess = np.array([measured(level, algorithm) for level in levels]) / best - 1
        excess[np.abs(excess) < 1e-9] = 0
        cells = (f"{column.mean():,.1%} ({np.sum(column <= 0)})" for column in excess.T)
        print(f"| {f'`{algorithm}`' if algorithm else 'default'} |", " | ".join(cells), "|")
    bounds = np.array([level.prv_bound() for level in levels]) / best[:, MEASURES.index("prv")]
    print(f"\nMiltenburg's bound is {1 - bounds.mean():.1%} below the least prv on average.")


if __name__ == "__main__":
    main()
