"""The raw results as Markdown tables."""

import statistics
from collections.abc import Iterable, Sequence

from benchmarks.line.results import BASELINE, GOALS, OURS, Row, label, with_threads
from benchmarks.line.scores import Scores
from benchmarks.line.targets import alone_over_front, figure, time_to_baseline, verdicts

TITLES = {
    "adw": "ADW over the best known (geometric means; lower is better)",
    "front": "Hypervolume share of the default front (means; higher is better)",
}


def _table(title: str, head: Sequence[str], body: Iterable[Sequence[object]]) -> str:
    if not (rows := list(body)):
        return ""
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (head, ["---"] * len(head), *rows)]
    return "\n".join([f"## {title}", "", *lines])


def _targets(rows: list[Row], scores: Scores) -> str:
    words = {True: "yes", False: "no", None: ""}
    body = [
        [v.measure, v.ours, v.baseline, v.target, v.aim, words[v.met]]
        for v in verdicts(rows, scores)
    ]
    return _table("Targets", ["measure", OURS, BASELINE, "target", "to aim for", "met"], body)


def _by_line(scores: Scores) -> str:
    body = []
    for line, least in scores.least_adw.items():
        times = (time_to_baseline(scores, goal, [line]) for goal in GOALS)
        cells = [found[0] if found else "" for found in times]
        for solver in (OURS, BASELINE):
            ratio, worse = alone_over_front(scores, solver, line) or (None, None)
            cells.append(figure(ratio) + " (worse)" * bool(worse))
        best = scores.best_known[line]
        gain = f" ({1 - least / best:.2%} lower)" if least < best * (1 - 1e-7) else ""
        body.append([line, *cells, figure(best, 2), figure(least, 2) + gain])
    head = ["line", "time to the baseline's ADW", "to its share", "ADW alone over a front's least"]
    return _table("By line", [*head, "the baseline's", "best known ADW", "least found"], body)


def _quality(scores: Scores, goal: str) -> str:
    groups = {"all": scores.lines}
    for name in scores.outside:
        if (lines := scores.lines_of(goal, name)) not in ([], scores.lines):
            groups[f"those of {name}"] = lines
    columns, body = [*([line] for line in scores.lines), *groups.values()], []
    for solver in scores.solvers(goal):
        for budget in scores.budgets(goal, solver):
            counts = sorted({len(runs) for runs in scores.runs[goal, solver, budget].values()})
            seeds = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
            cells = (scores.overall(goal, solver, budget, lines) for lines in columns)
            body.append([solver, f"{budget:g}", seeds, *map(figure, cells)])
    return _table(TITLES[goal], ["solver", "seconds", "seeds", *scores.lines, *groups], body)


def _floor(rows: list[Row]) -> str:
    times: dict[str, list[str]] = {}
    for row in (row for row in rows if "held" in row):
        times.setdefault(row["instance"], []).append(figure(row["held"], 1) or "never")
    body = [[line, ", ".join(own)] for line, own in times.items()]
    return _table("Seconds until `plan` holds the takt", ["line", "each seed"], body)


def _rate(rows: list[Row], **fields: object) -> float | None:
    """The median, in millions of moves a second, of the rows that have these fields."""
    rates = [
        row["moves"] / row["seconds"] / 1e6
        for row in rows
        if row.get("moves") and row.get("seconds") and fields.items() <= row.items()
    ]
    return statistics.median(rates) if rates else None


def _speed(rows: list[Row]) -> str:
    rows = [row for row in rows if row["section"] == "speed"]
    lines, body = list(dict.fromkeys(row["instance"] for row in rows)), []
    for solver, threads in dict.fromkeys((row["solver"], row["threads"]) for row in rows):
        rates = [_rate(rows, solver=solver, threads=threads, instance=line) for line in lines]
        overall = statistics.geometric_mean(rates) if all(rates) else None
        body.append([solver, threads, *(figure(rate, 2) for rate in (*rates, overall))])
    title = "Millions of moves a second on ADW (medians)"
    return _table(title, ["solver", "threads", *lines, "geometric mean"], body)


def _growth(rows: list[Row]) -> str:
    cases = {(row["varied"], row["goal"], row["size"]) for row in rows if "varied" in row}
    body = [
        [
            f"{size:,} {varied}",
            goal,
            "task moves" if varied == "tasks" else "all",
            f"{1e3 / rate:.0f}",
        ]
        for varied, goal, size in sorted(cases)
        if (rate := _rate(rows, varied=varied, goal=goal, size=size))
    ]
    title = "Time per move on made-up lines (one thread; otherwise 100 tasks and 10 units)"
    return _table(title, ["size", "goal", "moves", "nanoseconds"], body)


def _memory(rows: list[Row]) -> str:
    body = []
    for row in (row for row in rows if "peak" in row):
        along = ", ".join(f"{size:.0f}" for size in row["course"])
        body.append(
            [row["solver"], row["instance"], f"{row['budget']:g}", f"{row['peak']:.0f}", along]
        )
    head = ["solver", "line", "seconds", "peak", "along the run"]
    return _table("Resident memory (MB)", head, body)


def summary(rows: list[Row], threads: int) -> str:
    scores, compared = Scores(rows, threads), with_threads(rows, threads)
    failures = [(label(row), row["error"]) for row in rows if "error" in row]
    parts = [
        *(f"Machine: {r['text']}. Threads: {threads}." for r in rows if r["section"] == "machine"),
        _table("Runs that failed, and are left out", ["run", "why"], failures),
        _targets(compared, scores),
        _by_line(scores),
        *(_quality(scores, goal) for goal in GOALS),
        _floor(compared),
        _memory(compared),
        _speed(rows),
        _growth(rows),
    ]
    return "\n\n".join(filter(None, parts))
