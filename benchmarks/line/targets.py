"""The project's targets for speed, each with what was measured. One that was not is left out."""

import statistics
from collections.abc import Iterator
from itertools import pairwise

from benchmarks.line.results import FOUR_MOVES, GOALS, OURS, Row
from benchmarks.line.scores import Scores, mean

Verdict = tuple[str, str, str, bool]
"""The measure, the figure, the target, and whether it is met."""

NAMES = {"adw": "ADW over the best known", "front": "hypervolume share"}
HEADLINE, SHORT, LONG = 10, 0.6, 60
"""Seconds."""
FLAT = 1.05
"""Memory counts as flat if its second half stays within this factor of its second quarter."""
CONSTANT = 1.25
"""A task move's cost counts as constant within this factor, which leaves room for the caches."""


def rate(rows: list[Row], **fields: object) -> float | None:
    """The median moves per second of the rows that have these fields."""
    rates = [
        row["moves"] / row["seconds"]
        for row in rows
        if row.get("moves") and row.get("seconds") and fields.items() <= row.items()
    ]
    return statistics.median(rates) if rates else None


def _at_least(goal: str, score: float, other: float) -> bool:
    return score <= other + 1e-9 if goal == "adw" else score >= other - 1e-9


def _headline(scores: Scores) -> Iterator[Verdict]:
    for goal, target, words in (("adw", 1.05, "or less"), ("front", 0.9, "or more")):
        lines = scores.main_lines(goal)
        if (ours := scores.overall(goal, OURS, HEADLINE, lines)) is None:
            continue
        others = {name: scores.overall(goal, name, HEADLINE, lines) for name in scores.outside}
        beside = "".join(f" ({name} {s:.3f})" for name, s in others.items() if s is not None)
        measure = f"{NAMES[goal]}, {HEADLINE} s, {len(lines)} lines"
        yield measure, f"{ours:.3f}{beside}", f"{target} {words}", _at_least(goal, ours, target)
        if goal == "front":
            worst = {
                name: min(min(scores.runs[goal, name, HEADLINE][line]) for line in lines)
                for name in (OURS, *(name for name in others if others[name] is not None))
            }
            beside = "".join(f" ({name} {s:.3f})" for name, s in worst.items() if name != OURS)
            figure = f"{worst[OURS]:.3f}{beside}"
            yield "the worst single run's share", figure, "0.75 or more", worst[OURS] >= 0.75


def _duel(scores: Scores, goal: str, budget: float, rival: str, its: float) -> Iterator[Verdict]:
    ours, theirs = scores.by_line(goal, OURS, budget), scores.by_line(goal, rival, its)
    if lines := [line for line in ours if line in theirs]:
        lost = [line for line in lines if not _at_least(goal, ours[line], theirs[line])]
        means = [mean(goal, (side[line] for line in lines)) for side in (ours, theirs)]
        where = lines[0] if len(lines) == 1 else f"{len(lines)} lines"
        measure = f"{NAMES[goal]}, {budget:g} s against {its:g} s of {rival}, {where}"
        figure = f"{means[0]:.3f} against {means[1]:.3f}"
        figure += f"; behind on {', '.join(lost)}" * bool(lost)
        yield measure, figure, "as good on every line", not lost


def _duels(scores: Scores) -> Iterator[Verdict]:
    for goal in GOALS:
        for peer in scores.peers:
            yield from _duel(scores, goal, SHORT, peer, max(scores.budgets(goal, peer), default=0))
        for name in scores.outside:
            yield from _duel(scores, goal, LONG, name, LONG)
        yield from _duel(scores, goal, LONG, OURS, HEADLINE)


def _speed(rows: list[Row], outside: list[str]) -> Iterator[Verdict]:
    speed = [row for row in rows if row["section"] == "speed"]
    contests = [
        (f"moves per second on one thread, {ours} over {name}", (ours, 1), (name, 1), 0.7)
        for ours in (OURS, FOUR_MOVES)
        for name in outside
    ]
    contests.append(("moves of two threads over those of one", (OURS, 2), (OURS, 1), 1.8))
    for measure, *sides, target in contests:
        ratios = []
        for line in dict.fromkeys(row["instance"] for row in speed):
            one, other = (rate(speed, instance=line, solver=s, threads=t) for s, t in sides)
            ratios += [one / other] if one and other else []
        if ratios:
            ratio = statistics.geometric_mean(ratios)
            figure = f"{ratio:.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
            yield measure, figure, f"{target} or more", ratio >= target


def move_costs(rows: list[Row], varied: str, goal: str) -> dict[int, float]:
    """Nanoseconds for a move, by size."""
    sizes = sorted({row["size"] for row in rows if row.get("varied") == varied})
    rates = {size: rate(rows, varied=varied, goal=goal, size=size) for size in sizes}
    return {size: 1e9 / moves for size, moves in rates.items() if moves}


def _growth(rows: list[Row]) -> Iterator[Verdict]:
    if len(costs := move_costs(rows, "tasks", "adw")) > 1:
        ratio = costs[max(costs)] / costs[min(costs)]
        measure = f"a task move's cost, {max(costs):,} tasks over {min(costs):,}"
        yield measure, f"{ratio:.2f}", f"{CONSTANT} or less", ratio <= CONSTANT
    for goal in GOALS:
        if steps := [b / a for a, b in pairwise(move_costs(rows, "units", goal).values())]:
            measure = f"a move's cost with ten times the part set, {goal}"
            yield measure, f"{max(steps):.2f} at most", "10 or less", max(steps) <= 10
    for row in rows:
        if row["section"] == "long" and len(course := row.get("course", ())) >= 4:
            half = len(course) // 2
            # The last sample holds the writing of the result.
            early, late = max(course[half // 2 : half]), max(course[half:-1])
            measure = f"memory over {row['budget']:g} s, second quarter and second half"
            yield measure, f"{early:.0f} and {late:.0f} MB", "flat", late <= FLAT * early


def verdicts(rows: list[Row], scores: Scores) -> list[Verdict]:
    return [*_headline(scores), *_speed(rows, scores.outside), *_duels(scores), *_growth(rows)]
