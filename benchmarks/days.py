"""Days of orders with the default settings, against known values and CP-SAT.

    python -m benchmarks.days FOLDER [--only 'pb_*'] [--time 10] [--known FILE] [--cpsat]
    python -m benchmarks.days --large [--time 30]

FOLDER holds CSPLib's files, ROADEF 2005's folders or days as JSON. FILE, by default the folder's
`best.csv`, has the columns `instance` and `value`; several values, in the day's rank, are separated
by spaces. `--large` makes up 3,000 orders with 30 options on 50 stations.

A time is the wall time of `solve` on a day that is read already, once the kernels are compiled.
"""

import argparse
import csv
import resource
import time
from pathlib import Path

import metaseq
from benchmarks.days_cpsat import solve_with_cpsat
from metaseq import Day


def known_values(path: Path) -> dict[str, list[float]]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8") as file:
        return {
            row["instance"]: [*map(float, row["value"].split())] for row in csv.DictReader(file)
        }


def shown(values: list[float] | None) -> str:
    return "-" if values is None else " ".join(f"{value:.10g}" for value in values)


def measure(day: Day, given: argparse.Namespace) -> tuple[list[float] | None, float]:
    """The plan's values by `evaluate`, in the day's rank, and the seconds that it took."""
    if given.cpsat:
        plan, seconds = solve_with_cpsat(day, given.time, given.threads, given.seed)
    else:
        began = time.perf_counter()
        plan = metaseq.solve(day, time=given.time, threads=given.threads, seed=given.seed)
        seconds = time.perf_counter() - began
    if plan is None:
        return None, seconds
    values = metaseq.evaluate(day, plan).values
    return [values[name] for name in day.default_objectives()], seconds


def run_folder(given: argparse.Namespace) -> None:
    known = known_values(given.known or given.folder / "best.csv")
    paths = sorted({path for pattern in given.only for path in given.folder.glob(pattern)})
    met, times = [], []
    for path in (path for path in paths if path.suffix != ".csv"):
        values, seconds = measure(metaseq.read(path), given)
        reference = known.get(path.stem)
        times.append(seconds)
        met += [values is not None and values <= reference] if reference else []
        line = f"{path.stem:38} {shown(values):16} known {shown(reference):16} {seconds:6.2f} s"
        print(line, flush=True)
    print(f"No worse than known on {sum(met)} of {len(met)}; the longest took {max(times):.2f} s.")


def run_large(given: argparse.Namespace) -> None:
    day = metaseq.generate("day", units=3000, parts=30, stations=50, seed=given.seed)
    listed = day.tables.values(day.as_listed)
    values, seconds = measure(day, given)
    for name, value in zip(day.default_objectives(), values or (), strict=False):
        print(f"{name:10} {value:14,.0f}   as listed {listed[name]:14,.0f}")
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # As Linux counts it.
    print(f"{seconds:.1f} s, {megabytes:.0f} MB at the most")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    days = parser.add_mutually_exclusive_group(required=True)
    days.add_argument("folder", type=Path, nargs="?")
    days.add_argument("--large", action="store_true")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="PATTERN")
    parser.add_argument("--known", type=Path, metavar="FILE")
    parser.add_argument("--cpsat", action="store_true", help="run it instead of metaseq")
    parser.add_argument("--time", type=float, default=10.0)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    metaseq.solve(metaseq.generate("day"), moves=10_000)  # Compiles the kernels.
    (run_large if given.large else run_folder)(given)


if __name__ == "__main__":
    main()
