"""A line's plan in the floor's words: whether it holds the takt, and what it changes."""

from typing import NamedTuple

from metaseq.core.result import Result, plan_label
from metaseq.core.text import counted, number
from metaseq.problems.line import Line, LinePlan, LineResult, is_of_a_line
from metaseq.problems.line.model.plan import CurrentPlan
from metaseq.problems.line.model.today import known_part
from metaseq.problems.line.model.vectors import is_sequence_of
from metaseq.problems.line.questions.asking import SIZES
from metaseq.problems.line.verdict import Verdict, verdict
from metaseq.problems.sequencing import spread_evenly

EVALUATED = "evaluate"
"""The `run.algorithm` of a result that holds the user's own plan, and no search's."""


class Figure(NamedTuple):
    name: str
    value: float
    shown: str
    meaning: str


class Baseline(NamedTuple):
    """A plan that a result is compared with."""

    name: str
    figures: Verdict
    caveats: list[str]
    """What had to be assumed to give its figures."""


def judged_line(result: LineResult) -> Line:
    """The line by which a result's plans are judged.

    Where `plan` missed the takt, the result's own line has no limit, or its plans would be
    infeasible. The answer then says what had to fit in the takt.
    """
    size_on = result.answer.get("size_on")
    return result.instance.but(size_on=size_on) if size_on in SIZES else result.instance


def margin_words(line: Line) -> str:
    return f"a margin for varying times, at {100 * (line.confidence or 0.95):g}% confidence"


def advice(result: Result, file: object = "FILE") -> str:
    """The command to try where a plan misses the takt. A result with an `answer` has notes."""
    if result.answer:
        return ""
    if result.run.algorithm == EVALUATED:
        return f"To hold it with few changes, run `metaseq plan {file} --current` with this plan."
    return (
        f"`metaseq plan {file}`, with the same flags, takes the takt as a limit: it looks for a "
        "plan that holds it, or says how many stations would."
    )


def headline(line: Line, figures: Verdict) -> list[Figure]:
    """The figures that follow the verdict in every report."""
    peak, crossovers = "the highest workload in any cycle", figures.crossover_stations
    people = f"at {counted(figures.stations, 'station')}"
    people += f", {crossovers:,} of which work on both legs" * bool(crossovers)
    paid = "the takt" if figures.takt else "the peak"
    found = [
        ("peak", figures.peak, f"{peak}, with {margin_words(line)}" if line.has_margin else peak),
        ("headcount", figures.headcount, people),
        ("efficiency", figures.efficiency, f"the work on a unit, over headcount x {paid}"),
        ("most loaded", figures.busiest_station, "the station that has the peak"),
    ]
    if figures.late_cycles:
        what = "overruns, counting the margin (no forecast)," if line.has_margin else "time lost"
        limit = "the takt and the drift" if line.drifts else "the takt"
        lost = (
            f"{what} over {counted(sum(line.demand.values()), 'unit')}: "
            f"{figures.late_cycles:,} of {counted(figures.cycles, 'cycle')} pass {limit}"
        )
        found.append(("stoppage", figures.daily_stoppage, lost))
    forms = {"efficiency": "{:.1%}".format, "most loaded": "station {}".format}
    return [Figure(name, n, forms.get(name, number)(n), meaning) for name, n, meaning in found]


def _baseline(
    name: str, line: Line, plan: LinePlan | CurrentPlan, found: list[str] | None = None
) -> Baseline:
    """`plan` may break any rule, lack tasks or have others, and be made for another demand.

    `found` is the sequence that the search found for it in that case, if a level one would not do.
    """
    known, stations = known_part(line, plan.stations)
    absent, sequence = len(line.tasks) - len(known.tasks), plan.sequence or []
    caveats = [f"Its figures leave out {counted(absent, 'new task')}."] * bool(absent)
    if not is_sequence_of(line, sequence):
        why = "Its sequence does not fit this demand" if sequence else "It has no sequence"
        sequence, kind = [line.models[m] for m in spread_evenly(line.part_set)], "a level one"
        if found and is_sequence_of(line, found):
            sequence, kind = found, "the best one that was found for it"
        caveats.append(f"{why}, so its figures are for {kind}.")
    return Baseline(name, verdict(known, LinePlan(sequence=sequence, stations=stations)), caveats)


def starts_from_today(result: Result) -> bool:
    today, start = getattr(result.instance, "current", None), result.start
    if not isinstance(today, CurrentPlan) or not isinstance(start, LinePlan):
        return False
    return (start.stations, start.sequence) == (today.stations, today.sequence)


def baselines(result: Result) -> list[Baseline]:
    """Today's plan and the starting plan, as far as a result has them."""
    if not is_of_a_line(result):
        return []
    line, start, found = judged_line(result), result.start, []
    if line.current:
        found.append(_baseline("today's plan", line, line.current, result.run.todays_sequence))
    if isinstance(start, LinePlan) and not starts_from_today(result) and _has_a_task(line, start):
        found.append(_baseline("the starting plan", line, start))
    return found


def _has_a_task(line: Line, plan: LinePlan) -> bool:
    return any(t in line.tables.number for s in plan.stations for t in (*s.front, *s.back))


def before_and_after(baseline: Baseline, after: Verdict) -> str:
    before = baseline.figures
    pairs = {"peak": (before.peak, after.peak)}
    if after.takt is not None:
        pairs["stoppage"] = before.daily_stoppage, after.daily_stoppage
    if before.headcount != after.headcount:
        pairs["headcount"] = before.headcount, after.headcount
    changes = [f"{name} from {number(old)} to {number(new)}" for name, (old, new) in pairs.items()]
    lost = [f"{baseline.name.capitalize()} holds the takt, and this one does not."]
    warnings = lost if before.holds and not after.holds else []
    return " ".join(
        [f"Against {baseline.name}: {', '.join(changes)}.", *warnings, *baseline.caveats]
    )


class Opening(NamedTuple):
    """What every report of a line says first."""

    holds: bool | None
    verdict: str
    advice: str
    figures: list[Figure]
    comparisons: list[str]


def opening(result: Result, index: int, file: object = "FILE") -> Opening | None:
    """Of one plan of the Pareto front; None if the result is not of a line."""
    if not is_of_a_line(result):
        return None
    figures = verdict(line := judged_line(result), result.front[index])
    return Opening(
        figures.holds,
        figures.sentence(plan_label(result, index) if len(result.front) > 1 else "This plan"),
        advice(result, file) if figures.holds is False else "",
        headline(line, figures),
        [before_and_after(baseline, figures) for baseline in baselines(result)],
    )
