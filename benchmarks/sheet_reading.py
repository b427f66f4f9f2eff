"""How the time to read a spreadsheet grows with its rows."""

import argparse
import logging
import random
import tempfile
import time
from pathlib import Path
from typing import Any

import metaseq
from metaseq.io.sheets.grids import csv_text
from metaseq.io.sheets.writing import tables_of, workbook_of

MODELS = "ABCD"


def made_up_line(size: int) -> dict[str, Any]:
    draw = random.Random(size)
    tasks = [
        {
            "id": str(n),
            "time": {model: draw.randrange(10, 600) / 10 for model in MODELS},
            "after": [str(other) for other in range(max(n - 9, 1), n) if draw.random() < 0.2],
        }
        for n in range(1, size + 1)
    ]
    return metaseq.Line.from_dict({"demand": dict.fromkeys(MODELS, 1), "tasks": tasks}).to_dict()


def seconds_to_read(path: Path, size: int, long: bool, repeats: int) -> float:
    tables = tables_of(made_up_line(size), plain=long)
    if path.suffix == ".xlsx":
        path.write_bytes(workbook_of(tables))
    else:
        path.write_text("\n".join(map(csv_text, tables.values())), encoding="utf-8")
    times = []
    for _ in range(repeats):
        start = time.process_time()
        metaseq.read(path)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=1000, help="and ten times as many")
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args()
    logging.getLogger("metaseq").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        for name in ("wide.csv", "wide.xlsx", "long.csv", "long.xlsx"):
            small, large = (
                seconds_to_read(Path(folder, name), size, "long" in name, options.repeats)
                for size in (options.tasks, 10 * options.tasks)
            )
            print(f"{name:10} {small:6.2f} s {large:6.2f} s   ratio {large / small:.1f}")


if __name__ == "__main__":
    main()
