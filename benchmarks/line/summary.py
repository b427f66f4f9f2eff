"""The raw results as Markdown tables."""

import statistics
from collections.abc import Iterable, Sequence

from benchmarks.line.results import GOALS, KEY, Row
from benchmarks.line.scores import Scores
from benchmarks.line.targets import move_costs, rate, verdicts

TITLES = {
    "adw": "ADW over the best known (geometric means; lower is better)",
    "front": "Hypervolume share of the default front (means; higher is better)",
}


def _table(title: str, head: Sequence[str], body: Iterable[Sequence[object]]) -> str:
    if not (rows := list(body)):
        return ""
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (head, ["---"] * len(head), *rows)]
    return "\n".join([f"## {title}", "", *lines])


def _figure(value: float | None, digits: int = 3) -> str:
    return "" if value is None else f"{value:,.{digits}f}"


def _quality(scores: Scores, goal: str) -> str:
    main, body = scores.main_lines(goal), []
    for solver in scores.solvers(goal):
        for budget in scores.budgets(goal, solver):
            by_line = scores.by_line(goal, solver, budget)
            counts = sorted({len(runs) for runs in scores.runs[goal, solver, budget].values()})
            seeds = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
            cells = [*map(by_line.get, scores.lines), scores.overall(goal, solver, budget, main)]
            body.append([solver, f"{budget:g}", seeds, *map(_figure, cells)])
    overall = "all" if main == scores.lines else f"all but {', '.join(_others(scores, main))}"
    return _table(TITLES[goal], ["solver", "seconds", "seeds", *scores.lines, overall], body)


def _others(scores: Scores, main: list[str]) -> list[str]:
    return [line for line in scores.lines if line not in main]


def _speed(rows: list[Row]) -> str:
    rows = [r for r in rows if r["section"] == "speed" or (r.get("peer") and r["goal"] == "adw")]
    rows = [row for row in rows if row.get("moves")]
    lines, body = list(dict.fromkeys(row["instance"] for row in rows)), []
    for solver, threads in dict.fromkeys((row["solver"], row["threads"]) for row in rows):
        rates = [rate(rows, solver=solver, threads=threads, instance=line) for line in lines]
        body.append([solver, threads, *(_figure(r and r / 1e3, 1) for r in rates)])
    title = "Thousands of moves per second on ADW (medians)"
    return _table(title, ["solver", "threads", *lines], body)


def _growth(rows: list[Row]) -> str:
    series = [("tasks", "adw", "task moves"), *(("units", goal, "all moves") for goal in GOALS)]
    body = [
        [f"{size:,} {varied}", f"{goal}, {moves}", _figure(cost, 0)]
        for varied, goal, moves in series
        for size, cost in move_costs(rows, varied, goal).items()
    ]
    title = "Time per move on made-up lines (one thread; otherwise 100 tasks and 10 units)"
    return _table(title, ["size", "search", "nanoseconds"], body)


def _memory(rows: list[Row]) -> str:
    body = []
    for row in (row for row in rows if "peak" in row):
        course = row["course"][1::2] if row["section"] == "long" else []
        along = ", ".join(f"{size:.0f}" for size in course)
        body.append([row["instance"], f"{row['budget']:g}", f"{row['peak']:.0f}", along])
    return _table("Resident memory (MB)", ["line", "seconds", "peak", "along the run"], body)


def _start(rows: list[Row]) -> str:
    body = [
        [row["instance"], f"{row['cold']:.1f}", f"{statistics.median(row['warm']):.2f}"]
        for row in rows
        if "cold" in row
    ]
    return _table("Seconds for `metaseq solve --moves 1000`", ["line", "cold", "warm"], body)


def summary(rows: list[Row]) -> str:
    scores = Scores(rows)
    targets = [(*words, "yes" if met else "no") for *words, met in verdicts(rows, scores)]
    failures = [
        (" ".join(str(row[field]) for field in KEY if field in row), row["error"])
        for row in rows
        if "error" in row
    ]
    parts = [
        *(f"Machine: {row['text']}." for row in rows if row["section"] == "machine"),
        _table("Runs that failed, and are left out", ["run", "why"], failures),
        _table("Targets", ["measure", "measured", "target", "met"], targets),
        *(_quality(scores, goal) for goal in GOALS),
        *(table(rows) for table in (_speed, _growth, _memory, _start)),
    ]
    return "\n\n".join(filter(None, parts))
