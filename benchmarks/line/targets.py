"""The project's targets for the search on lines, each with what was measured."""

import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from benchmarks.line.results import BASELINE, OURS, Row
from benchmarks.line.scores import Scores

NAMES = {"adw": "ADW over the best known", "front": "hypervolume share"}
QUALITY = {"adw": 1.02, "front": 0.97}
SOONER, SOONER_AIM = 4, 10
"""How many times sooner than the baseline its quality is to be reached."""
MOST_MEGABYTES = 1000
TIE = 1e-9


class Verdict(NamedTuple):
    measure: str
    target: str
    aim: str = ""
    ours: str = "not measured"
    baseline: str = ""
    met: bool | None = None
    """None where the runs cannot tell."""


def figure(value: float | None, digits: int = 3) -> str:
    return "" if value is None else f"{value:,.{digits}f}"


def _behind(goal: str, score: float, other: float) -> float:
    """How much worse `score` is than `other`; negative where it is better."""
    return score - other if goal == "adw" else other - score


def time_to_baseline(scores: Scores, goal: str, lines: Sequence[str]) -> tuple[str, float] | None:
    """From when on the checkout is as good as the baseline's full run, in words and in seconds.

    Each budget is a run of its own. Between two budgets the score is taken as linear in the
    logarithm of time. A short budget that is good enough counts only if all longer ones are too.
    """
    theirs, curve = (
        scores.overall(goal, BASELINE, scores.full, lines),
        scores.curve(goal, OURS, lines),
    )
    if theirs is None or not curve:
        return None
    gaps = [(seconds, _behind(goal, score, theirs)) for seconds, score in curve]
    if not (missed := [place for place, (_, gap) in enumerate(gaps) if gap > TIE]):
        return f"{gaps[0][0]:.2f} s or less", gaps[0][0]
    if missed[-1] == len(gaps) - 1:
        return f"over {gaps[-1][0]:.2f} s", math.inf
    (early, short), (late, ahead) = gaps[missed[-1] : missed[-1] + 2]
    seconds = late * (early / late) ** (ahead / (ahead - short))
    return f"{seconds:.2f} s", seconds


def alone_over_front(scores: Scores, solver: str, line: str) -> tuple[float, bool | None] | None:
    """The ADW of runs on ADW alone over the least of runs for the front, as geometric means.

    With it comes whether it is above 1 by more than two standard errors; None with one seed.
    """
    sides = [[math.log(run.adw) for run in scores.of(g, solver, scores.full, line)] for g in NAMES]
    if not all(sides):
        return None
    gap = statistics.fmean(sides[0]) - statistics.fmean(sides[1])
    if min(map(len, sides)) < 2 or not math.isfinite(gap):
        return math.exp(gap), None
    error = math.sqrt(sum(statistics.variance(side) / len(side) for side in sides))
    return math.exp(gap), gap > 2 * error + TIE


def _sooner(scores: Scores, goal: str) -> Verdict:
    measure = f"time to the baseline's {scores.full:g}-second quality: {NAMES[goal]}"
    verdict = Verdict(measure, f"{scores.full / SOONER:g} s", f"{scores.full / SOONER_AIM:g} s")
    if not (found := time_to_baseline(scores, goal, scores.lines_of(goal, OURS))):
        return verdict
    words, seconds = found
    return verdict._replace(
        ours=words, baseline=f"{scores.full:g} s", met=seconds <= scores.full / SOONER
    )


def _quality(scores: Scores, goal: str) -> Verdict:
    lines, kind = scores.lines_of(goal, OURS), "geometric mean" if goal == "adw" else "mean"
    measure = f"{NAMES[goal]} in {scores.full:g} s, {kind} of {len(lines)} lines"
    verdict = Verdict(measure, f"{QUALITY[goal]}", "1.00")
    ours, theirs = (scores.overall(goal, name, scores.full, lines) for name in (OURS, BASELINE))
    if ours is None:
        return verdict
    met = _behind(goal, ours, QUALITY[goal]) <= TIE
    return verdict._replace(ours=figure(ours), baseline=figure(theirs), met=met)


def _alone(scores: Scores) -> Verdict:
    measure = "ADW alone over the least ADW of a three-objective run, on the worst line"
    verdict = Verdict(measure, "no worse on any line, beyond noise")
    for solver, field in ((OURS, "ours"), (BASELINE, "baseline")):
        pairs = ((line, alone_over_front(scores, solver, line)) for line in scores.lines)
        if found := {line: pair for line, pair in pairs if pair}:
            worse = [line for line, (_, beyond) in found.items() if beyond]
            words = figure(max(ratio for ratio, _ in found.values()))
            words += f"; beyond noise on {', '.join(worse)}" * bool(worse)
            verdict = verdict._replace(**{field: words})
            if solver == OURS and all(beyond is not None for _, beyond in found.values()):
                verdict = verdict._replace(met=not worse)
    return verdict


def _rows(rows: list[Row], field: str, solver: str) -> list[Row]:
    return [row for row in rows if field in row and row["solver"] == solver]


def _start(rows: list[Row], field: str, measure: str, target: float, aim: float) -> Verdict:
    verdict = Verdict(measure, f"{target:g} of the baseline's", f"{aim:g}")
    ours, theirs = (
        [wait for row in _rows(rows, field, name) for wait in row[field]]
        for name in (OURS, BASELINE)
    )
    if not ours:
        return verdict
    wait = statistics.median(ours)
    if not theirs:
        return verdict._replace(ours=f"{wait:.2f} s")
    other = statistics.median(theirs)
    words = f"{wait:.2f} s ({wait / other:.2f})"
    return verdict._replace(ours=words, baseline=f"{other:.2f} s", met=wait <= target * other)


def _floor(rows: list[Row]) -> Verdict:
    verdict = Verdict(
        "time for `plan` to hold the takt, in the slowest run", "reported", "under 1 s"
    )
    if not (times := [row["held"] for row in _rows(rows, "held", OURS)]):
        return verdict
    held = [seconds for seconds in times if seconds is not None]
    words = f"{max(held):.1f} s; " if held else ""
    return verdict._replace(ours=f"{words}held in {len(held)} of {len(times)} runs")


def _memory(rows: list[Row]) -> Verdict:
    target = f"under {MOST_MEGABYTES:,} MB"
    if not (runs := _rows(rows, "peak", OURS)):
        return Verdict("peak memory", target)
    top = max(runs, key=lambda row: row["peak"])
    same = (row for row in _rows(rows, "peak", BASELINE) if row["instance"] == top["instance"])
    theirs = max((row["peak"] for row in same), default=None)
    figures = f"{top['peak']:.0f} MB", f"{theirs:.0f} MB" if theirs else ""
    met = top["peak"] < MOST_MEGABYTES
    return Verdict(f"peak memory on {top['instance']}", target, "", *figures, met)


def verdicts(rows: list[Row], scores: Scores) -> Iterator[Verdict]:
    if scores.full:
        yield from (_sooner(scores, goal) for goal in NAMES)
        yield from (_quality(scores, goal) for goal in NAMES)
        yield _alone(scores)
    yield _start(rows, "cold", "first run, from an empty cache to a result", 0.5, 0.25)
    yield _start(rows, "warm", "later runs' start-up", 1, 0.5)
    yield _floor(rows)
    yield _memory(rows)
