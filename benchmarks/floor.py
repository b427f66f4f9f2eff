"""Whether `plan` holds the takt, how soon, and with how few stations or how short a takt.

    python -m benchmarks.floor FILE... [--seeds 5] [--questions both,stations,takt,speed]

Each file is a line with a takt and stations. `plan` runs with its default budget.
"""

import argparse
import logging
import statistics
from pathlib import Path

import metaseq
from metaseq.core.result import LiveProgress


def first_plan_seconds(line: metaseq.Line, seed: int, threads: int | None = None) -> float | None:
    """How long until a plan holds the takt, to the next tenth of a second; None if none does."""
    moments: list[float] = []

    def watch(now: LiveProgress) -> None:
        found = now.current()
        if found and found.instance.size_on:
            moments.append(now.seconds)
            raise KeyboardInterrupt

    try:
        result = metaseq.plan(line, seed=seed, threads=threads, progress=watch)
    except metaseq.Interrupted as stop:
        if not moments:  # The user pressed Ctrl-C.
            raise
        return moments[0] if stop.result.answer["holds"] else None
    return result.run.seconds if result.answer["holds"] else None


def speed_with_facts(line: metaseq.Line, seeds: range) -> float:
    """Moves a second on `adw` and `scatter`, over those on `adw` without the floor's facts.

    Both make the paper's four moves only, since task exchange works differently under `scatter`.
    """
    facts = {"sd": None, "workers": None, "group": None}
    plain = line.replace(walk=None, tasks=[task.replace(**facts) for task in line.tasks])
    with_groups = {"objectives": "adw,scatter"} if "scatter" in line.objectives() else {}
    paper = {"further_moves": 0}

    def rate(own: metaseq.Line, seed: int, objectives: str = "adw") -> float:
        run = metaseq.solve(
            own, objectives=objectives, params=paper, algorithm="sa", time=0.5, threads=1, seed=seed
        ).run
        return run.moves / run.seconds

    return statistics.median(rate(line, s, **with_groups) / rate(plain, s) for s in seeds)


def cell(line: metaseq.Line, question: str, seeds: range) -> str:
    if question == "speed":
        return f"{speed_with_facts(line, seeds):.2f}"
    if question == "both":
        times = [first_plan_seconds(line, seed) for seed in seeds]
        held = [seconds for seconds in times if seconds is not None]
        return f"{len(held)} of {len(times)}" + (f", within {max(held):.1f} s" if held else "")
    answers = [metaseq.plan(line, find=question, seed=seed).answer for seed in seeds]
    found, bound = (
        [a[question] for a in answers],
        statistics.median(a["lower_bound"] for a in answers),
    )
    spread = f"{min(found):g}" + (f" to {max(found):g}" if max(found) > min(found) else "")
    return f"{spread} (bound {bound:.5g})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--questions", default="both,stations,takt,speed")
    arguments = parser.parse_args()
    logging.getLogger("metaseq").setLevel(logging.ERROR)
    titles = {"both": "holds the takt", "stations": "fewest stations", "takt": "shortest takt"}
    titles["speed"] = "speed against a plain line"
    questions = arguments.questions.split(",")
    print("| line | stations | takt | " + " | ".join(titles[q] for q in questions) + " |")
    print("|---" * (3 + len(questions)) + "|")
    for path in arguments.files:
        line = metaseq.read(path)
        cells = [cell(line, question, range(arguments.seeds)) for question in questions]
        print(
            f"| {path.stem} | {line.stations} | {line.takt:g} | {' | '.join(cells)} |", flush=True
        )


if __name__ == "__main__":
    main()
