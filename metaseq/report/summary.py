"""A result in plain words, for the top of every report."""

from collections.abc import Mapping
from dataclasses import replace

from metaseq.core.errors import InfeasibleError
from metaseq.core.problem import Plan, Problem
from metaseq.core.result import Result, Run
from metaseq.core.text import counted, number
from metaseq.core.version import __version__
from metaseq.problems.day import Day
from metaseq.problems.instance import DemandInstance, Instance
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.forecast import forecast_sentence
from metaseq.report.floor import EVALUATED, starts_from_today
from metaseq.report.variants import model_demand

_TIMES = ("peak", "stoppage", "idle", "holding", "shortage", "overload", "paint_stoppage")
UNITS = {
    **dict.fromkeys(_TIMES, "time"),
    **dict.fromkeys(("prv", "usage", "level"), "units squared"),
    **dict.fromkeys(("time_spread", "workload"), "time squared"),
    **dict.fromkeys(("parts", "weighted_parts"), "parts"),
    **dict.fromkeys(("setup", "cost"), "cost"),
    **dict.fromkeys(("late", "advanced"), "places"),
    **dict.fromkeys(("high", "low"), "violations"),
    "colours": "changes",
    "adw": "time",
    "scatter": "stations",
    "moved": "tasks",
}
"""What each built-in objective is measured in. A time is in the unit of the instance's times."""
SUMMED = ("adw", "usage", "setup", "prv", "idle")
"""A line's objectives that are sums over one run of its repeating sequence."""


def unit_of(problem: Problem, objective: str) -> str:
    """Of a result `for_reading`. Empty for a user's own objective."""
    if not isinstance(problem, Instance):
        return ""
    unit = UNITS.get(objective, "")
    if isinstance(problem, Line) and objective == "stoppage":
        return f"{unit}, over {counted(sum(problem.demand.values()), 'unit')}"
    if isinstance(problem, Line) and objective in SUMMED:
        return f"{unit}, over {counted(sum(problem.part_set), 'cycle')}"
    return unit


def evaluated(problem: Problem, plan: Plan) -> Result:
    """The user's own feasible plan as a result, with every objective that the instance defines."""
    values = problem.evaluate(plan).values
    if isinstance(problem, Line) and isinstance(plan, LinePlan):
        problem = problem.model_copy(update={"stations": len(plan.stations)})
    return Result(
        instance=problem,
        objectives=list(values),
        front=[plan.replace(values=values)],
        recommended_index=0,
        optimal=False,
        run=Run(algorithm=EVALUATED, version=__version__),
        notes=problem.without_effect if isinstance(problem, Line) else [],
    )


def _facts_of_a_day(day: Day) -> list[str]:
    words = [day.kind_in_words()] if day.name else []
    words.append(
        counted(len(day.orders), "order") + f", {day.launched:,} launched" * bool(day.launched)
    )
    if day.rules:
        words.append(counted(len(day.rules), "ratio rule"))
    if day.batch_limit:
        words.append(f"batches of at most {day.batch_limit:,}")
    if day.line and day.balance:
        words += [
            counted(len(day.balance.stations), "station"),
            f"takt {number(day.line.takt or 0)}",
        ]
    return words


def facts(problem: Problem) -> list[str]:
    """What was solved, in a few words each."""
    if isinstance(problem, Day):
        return _facts_of_a_day(problem)
    if not isinstance(problem, DemandInstance):
        return []
    words = [problem.kind_in_words()] if problem.name else []
    if stations := getattr(problem, "stations", None):
        words.append(counted(stations if isinstance(stations, int) else len(stations), "station"))
    if isinstance(problem, Line):
        words.append(counted(len(problem.tasks), "task"))
    units = counted(sum(problem.demand.values()), "unit")
    words.append(f"{units} of {counted(len(model_demand(problem)), 'model')}")
    if isinstance(problem, Line) and problem.options:
        words.append(counted(len(problem.options), "option"))
    if takt := getattr(problem, "takt", None):
        words.append(f"takt {number(takt)}")
    if isinstance(problem, Line) and problem.walk:
        words.append(f"walk {number(problem.walk)}")
    if isinstance(problem, Line) and problem.drifts:
        words.append(f"drift {problem.drift}")
    return words


def recommendation(result: Result) -> str:
    """Why the recommended plan is the one."""
    count = len(result.front)
    if result.run.algorithm == EVALUATED:
        return "It is your own plan, as you gave it."
    if count == 1:
        if result.optimal:
            return "It is proven optimal: no plan does better."
        return "It is the best plan that the search found."
    how, rule = "comes closest to the best value of every objective at once", ""
    if result.answer.get("question") == "sequence":
        least = "stoppage" if getattr(result.instance, "takt", None) else "peak"
        how = f"has the least {least}, and is the most level of those that do"
        how = "does best under your weights" if result.run.weights else how
    elif result.answer and (not result.run.weights or not result.answer.get("holds")):
        firsts = {"stoppage": "has the least stoppage", "moved": "reassigns the fewest tasks"}
        first = [f"{words}, and then " for n, words in firsts.items() if n in result.objectives]
        how = f"{''.join(first[:1])}strikes the best balance between the objectives"
    elif result.run.weights:
        how = "does best under your weights"
    elif isinstance(result.instance, Day):
        how = "has the least " + ", then ".join(result.instance.by_rank(result.objectives))
    if not result.answer and isinstance(result.instance, Line):
        allowed = len(result.instance.recommendable(result.front, bool(result.run.weights)))
        preferred = " A plan that holds the takt comes first, and then one without long runs."
        rule = preferred * (allowed < count)
    proof = " It is proven that no better trade-off exists." if result.optimal else ""
    return (
        f"Of the {count:,} best trade-offs found, it {how}.{rule} "
        f"Any other plan that gains in one objective loses in another.{proof}"
    )


def verdict_of_a_day(result: Result) -> str:
    """`sequence` opens a day's notes with its verdict, and has all remarks on its plan in them."""
    is_answered = isinstance(result.instance, Day) and result.answer and result.notes
    return result.notes[0] if is_answered else ""


def further_notes(result: Result) -> list[str]:
    return result.notes[bool(verdict_of_a_day(result)) :]


def remarks(result: Result, plan: Plan) -> list[str]:
    return [] if verdict_of_a_day(result) else list(result.instance.remarks(plan))


def expectation(result: Result) -> str:
    """The stored forecast, if any. It is of the recommended plan, whichever plan is shown."""
    sentence = forecast_sentence(result.answer.get("expected"))
    if sentence and len(result.front) > 1:
        return f"{sentence} This is for plan {result.recommended_index}, the recommended one."
    return sentence


def effort(result: Result) -> str:
    """How the result came about, for someone who wants to repeat it."""
    run = result.run
    if run.algorithm == EVALUATED:
        return f"metaseq {run.version}"
    stages = ", ".join(f"{s.name} {s.seconds:.1f}" for s in run.stages or () if s.seconds >= 0.05)
    words = [
        f"metaseq {run.version}".strip(),
        run.algorithm and f"algorithm {run.algorithm}",
        f"seed {run.seed}",
        f"{counted(run.moves, 'move')} on {counted(run.threads, 'thread')}" * bool(run.moves),
        f"{run.seconds:.1f} s" + f" ({stages})" * bool(stages),
        "interrupted" * bool(run.interrupted),
    ]
    return ", ".join(filter(None, words))


def _with_todays_plan(result: Result) -> Result:
    """The result with today's plan as its start, if it has no other and that plan is feasible."""
    line = result.instance
    if result.start or not isinstance(line, Line) or not line.current or not line.current.sequence:
        return result
    today = line.parse_plan(line.current.to_dict())
    try:
        values = line.evaluate(today).values
    except InfeasibleError:
        return result
    if not values.keys() >= set(result.objectives):
        return result
    return replace(result, start=today.replace(values={n: values[n] for n in result.objectives}))


def for_reading(result: Result) -> Result:
    """The result as reports show it. It has today's plan to compare with, and a line's `stoppage`
    is that of the whole demand, as in the verdict, and not that of one run of the sequence."""
    result, line = _with_todays_plan(result), result.instance
    if not isinstance(line, Line) or "stoppage" not in result.objectives:
        return result
    repeats = sum(line.demand.values()) // sum(line.part_set)

    def daily(values: dict[str, float]) -> dict[str, float]:
        return {name: v * repeats if name == "stoppage" else v for name, v in values.items()}

    def shown(plan: Plan) -> Plan:
        return plan.model_copy(update={"values": daily(plan.values)})

    return replace(
        result,
        front=[shown(plan) for plan in result.front],
        start=result.start and shown(result.start),
        history=[moment.replace(best=daily(moment.best)) for moment in result.history],
    )


def start_name(result: Result) -> str:
    return "today's plan" if starts_from_today(result) else "the starting plan"


def gain(before: float, after: float) -> str:
    """A change in an objective, all of which are minimised."""
    if abs(after - before) <= 1e-9 * max(abs(before), abs(after)):
        return "the same"
    direction = "better" if after < before else "worse"
    if before <= 0:
        return f"{number(abs(after - before))} {direction}"
    percent = abs(after - before) / before * 100
    digits = 0 if 10 <= percent < 99.5 or percent >= 100 else 1
    return f"{'under 0.1' if percent < 0.05 else f'{percent:,.{digits}f}'}% {direction}"


def gains(result: Result, values: Mapping[str, float]) -> dict[str, str]:
    """By objective, how `values` compare with the starting plan's, if there was one."""
    if result.start is None:
        return {}
    return {name: gain(result.start.values[name], values[name]) for name in result.objectives}
