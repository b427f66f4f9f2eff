"""Sizing under drift, what plans lose on a bad day, and the speed of the simulation.

    python -m benchmarks.drift sizing FILE...
    python -m benchmarks.drift bad-days FILE... [--baseline PROGRAM] [--find stations] [--late 5]
    python -m benchmarks.drift speed FILE

`plan` runs with its default budget. PROGRAM is the `metaseq` command of another installation. Both
programs' plans are simulated by this one, on a day of about 420 units.
"""

import argparse
import json
import logging
import statistics
import subprocess
import sys
import time
from pathlib import Path

import metaseq

DAY = 420


def sizing(path: Path, flags: argparse.Namespace) -> str:
    answers = [metaseq.plan(path, find="stations", seed=s).answer for s in range(flags.seeds)]
    found = ", ".join(str(answer["stations"]) for answer in answers)
    return f"stations {found}; lower bound {max(answer['lower_bound'] for answer in answers)}"


def _bad_day(program: list[str], path: Path, seed: int, flags: argparse.Namespace) -> list[float]:
    command = [*program, "plan", str(path), "--seed", str(seed), "--json"]
    command += ["--find", flags.find] if flags.find else []
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    line, plan = metaseq.Line.from_dict(result["instance"]), result["front"][result["recommended"]]
    times = max(round(DAY / sum(line.part_set)), 1)
    demand = {model: times * units for model, units in zip(line.models, line.part_set, strict=True)}
    line = line.replace(demand=demand, takt=line.takt, available_time=None)
    shift = metaseq.simulate(line, plan=plan, late=flags.late)
    return [result["answer"]["headcount"], shift.lost.mean, shift.stops.mean, plan["values"]["adw"]]


def bad_days(path: Path, flags: argparse.Namespace) -> str:
    programs = {"this": [sys.executable, "-m", "metaseq"]}
    programs |= {"baseline": [flags.baseline]} if flags.baseline else {}
    parts = []
    for name, program in programs.items():
        rows = [_bad_day(program, path, seed, flags) for seed in range(flags.seeds)]
        people, lost, stops, adw = map(statistics.mean, zip(*rows, strict=True))
        parts.append(
            f"{name}: {people:g} workers, {lost:.1f} lost, {stops:.1f} stops, adw {adw:.0f}"
        )
    return "; ".join(parts)


def speed(path: Path, flags: argparse.Namespace) -> str:
    result = metaseq.plan(path, time=1)
    seconds = []
    for seed in range(flags.seeds + 1):  # The first run loads the compiled code.
        began = time.perf_counter()
        shift = metaseq.simulate(result.instance, plan=result, late=flags.late, seed=seed)
        seconds.append(time.perf_counter() - began)
    size = f"{shift.replications} days, {shift.demand} units, {len(shift.stop_shares)} stations"
    return f"{size}: {statistics.median(seconds[1:]):.3f} s"


def main() -> None:
    measures = {"sizing": sizing, "bad-days": bad_days, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--late", type=int, default=5)
    parser.add_argument("--find")
    parser.add_argument("--baseline")
    flags = parser.parse_args()
    logging.getLogger("metaseq").setLevel(logging.ERROR)
    for path in flags.files:
        print(f"{path.stem}: {measures[flags.measure](path, flags)}", flush=True)


if __name__ == "__main__":
    main()
