"""`sequence`: the day's launch order, on a balance that stays as it is."""

import logging
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Unpack, overload

import moocore

from metaseq.core.choice import recommend
from metaseq.core.documents import check_writable, write_file
from metaseq.core.errors import InputError, Interrupted, quoted
from metaseq.core.params import Params
from metaseq.core.problem import Problem
from metaseq.core.result import LiveProgress, Progress, Result
from metaseq.io.orders import Orders
from metaseq.io.results import PlanLike
from metaseq.problems.day.answer import answer_of
from metaseq.problems.day.order import DaysOrder
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import Line, LineResult, as_line_result
from metaseq.problems.line.costs.workload import workloads
from metaseq.report import launch_list as launch_lists
from metaseq.running import settings
from metaseq.running.outputs import check_outputs, hand_over
from metaseq.running.single import Watcher, solve_once
from metaseq.running.standing import read_lines, standing

MOST_PLANS = 40
WEEK_SECONDS = 8.0
"""Without a budget, several days share this time."""

Destination = str | Path | None


class SequenceKeywords(settings.RunKeywords, InstanceFlags, total=False):
    launch_list: Destination


@overload
def sequence(
    instance: Problem,
    plan: PlanLike,
    *,
    orders: str | Path | None = None,
    **keywords: Unpack[SequenceKeywords],
) -> LineResult: ...
@overload
def sequence(
    instance: str | Path,
    plan: PlanLike,
    *,
    orders: str | Path,
    **keywords: Unpack[SequenceKeywords],
) -> LineResult: ...
@overload
def sequence(
    instance: str | Path,
    plan: PlanLike,
    *,
    orders: str | Path | None = None,
    **keywords: Unpack[SequenceKeywords],
) -> LineResult | dict[str, LineResult]: ...
def sequence(
    instance: Problem | str | Path,
    plan: PlanLike,
    *,
    orders: str | Path | None = None,
    weights: str | Sequence[float] | None = None,
    time: float | None = None,
    moves: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    launch_list: Destination = None,
    output: Destination = None,
    report: Destination = None,
    progress: Callable[[Progress], None] | None = None,
    **flags: Unpack[InstanceFlags],
) -> LineResult | dict[str, LineResult]:
    """Sequence a day on the balance of `plan`. Every task keeps its station and its leg.

    The keywords are the flags of `metaseq sequence`. The day is the instance's demand, `demand`, or
    the file of `orders`. It returns a `Result`, whose recommended plan has the least stoppage found
    and, among those, the least `prv`. `answer["holds"]` tells whether it holds the takt.

    For a spreadsheet with a demand for several days and no `day`, it returns a dict of results by
    day. Each day then has the whole budget, and its own `output` and `report`, named after it.

    Raises `InputError` for bad input, `InfeasibleError` where the plan does not fit the line, and
    after Ctrl-C `Interrupted`, whose `result` is what there is so far.
    """
    lines, ordered = read_lines(instance, orders, flags)
    problems = {day: standing(line, plan, flags.get("stations")) for day, line in lines.items()}
    outputs, reports = (_files_by_day(path, list(problems)) for path in (output, report))
    keep: list[object] = [instance, plan, orders, flags.get("precedence")]
    for day in problems:
        check_outputs(outputs[day], reports[day], keep)
    _check_launch_list(launch_list, problems, [*keep, *outputs.values(), *reports.values()])
    results: dict[str, LineResult] = {}
    try:
        for day, problem in problems.items():
            seconds = min(problem.default_seconds(), WEEK_SECONDS / len(problems))
            request = settings.checked_request(
                problem,
                weights=weights,
                params=Params(archive_size=MOST_PLANS),
                time=seconds if time is None and moves is None else time,
                moves=moves,
                seed=seed,
                threads=threads,
            )
            given = {**flags, "day": day or flags.get("day")}
            if ordered:
                given |= {"demand": ordered.demand, "day": None}
            if lines[day].stations != problem.line.stations:
                given["stations"] = problem.line.stations
            result = _of_the_line(solve_once(request, _watcher(progress, problem)), problem)
            answer, notes = answer_of(result, _rebalancing(instance, plan, given))
            notes += [*result.notes, *_set_aside(lines[day])]
            result = results[day] = replace(result, answer=answer, notes=notes)
            if name := day or flags.get("day"):
                result.answer["day"] = str(name)
            if ordered:
                result.answer["orders"] = stored_orders(ordered)
            hand_over(result, outputs[day], reports[day])
            for path in filter(None, [outputs[day], reports[day]] if day else []):
                logging.getLogger("metaseq").info("%s: wrote %s", day, path)
    except KeyboardInterrupt:
        if not results:
            raise
        raise Interrupted(results.get("", results)) from None
    finally:
        _write_launch_list(launch_list, results)
    return results.get("", results)


def _set_aside(line: Line) -> list[str]:
    """A sentence on what the file says of balancing, if it might be taken to apply here."""
    if line.size_on in (None, "peak"):
        return []
    return [
        f"The file's size_on = {line.size_on} is for balancing. Here every cycle of the sequence "
        "is held against the takt."
    ]


def _files_by_day(path: Destination, days: Sequence[str]) -> dict[str, Destination]:
    """For several days, a file for each: `week.html` becomes `week-Mon.html` and so on."""
    if path is None or "" in days:
        return dict.fromkeys(days, path)
    file, names = Path(path), [re.sub(r"\W+", "-", day).strip("-") for day in days]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{count}-{name}" for count, name in enumerate(names, 1)]
    pairs = zip(days, names, strict=True)
    return {day: file.parent / f"{file.stem}-{name}{file.suffix}" for day, name in pairs}


def _check_launch_list(
    path: Destination, problems: Mapping[str, DaysOrder], keep: list[object]
) -> None:
    if path is None:
        return
    if (suffix := Path(path).suffix.lower()) not in launch_lists.SUFFIXES:
        raise InputError(
            f"{path}: unknown extension {quoted(suffix)} for a launch list; use .csv or .xlsx"
        )
    check_writable(Path(path), keep)
    for problem in problems.values():
        launch_lists.check_length(problem.line)


def _write_launch_list(path: Destination, results: Mapping[str, Result]) -> None:
    if path is not None and results:
        write_file(Path(path), launch_lists.render(results, Path(path).suffix.lower()))


def _watcher(progress: Watcher | None, problem: DaysOrder) -> Watcher:
    """Tell `progress` how the search goes, with results so far that are of the plain line."""

    def watch(now: Progress) -> None:
        if progress and isinstance(now, LiveProgress):
            raw = now.current
            plain = {"current": lambda: (found := raw()) and _of_the_line(found, problem)}
            progress(now.model_copy(update=plain))

    return watch


def _of_the_line(found: Result, problem: DaysOrder) -> LineResult:
    """The search's result as one of the plain line."""
    result = as_line_result(replace(found, instance=problem.line))
    if problem.line.takt is not None:
        return result
    # Without a takt, the search had a stoppage in the place of `peak`.
    peaks = [float(f"{workloads(problem.line, plan).safe.max():.12g}") for plan in result.front]
    valued = [
        plan.model_copy(update={"values": plan.values | {"peak": peak}})
        for plan, peak in zip(result.front, peaks, strict=True)
    ]
    valued.sort(key=lambda plan: list(plan.values.values()))
    kept = moocore.is_nondominated([list(plan.values.values()) for plan in valued])
    front = [plan for plan, keep in zip(valued, kept, strict=True) if keep]
    return replace(
        result,
        front=front,
        recommended_index=recommend(problem, front, result.run.weights),
        optimal=len(problem.line.models) == 1,
        history=[],
    )


def _rebalancing(instance: object, plan: object, flags: Mapping[str, Any]) -> str:
    """The command that rebalances the line for the same day."""
    file, current = (
        str(given) if isinstance(given, str | Path) else word
        for given, word in [(instance, "FILE"), (plan, "PLAN")]
    )
    words = ["metaseq", "plan", file, "--current", current]
    for name, value in flags.items():
        if isinstance(value, Mapping):
            value = ",".join(f"{key}={item}" for key, item in value.items())
        words += [] if value is None else [f"--{name.replace('_', '-')}", str(value)]
    return shlex.join(words)


def stored_orders(orders: Orders) -> dict[str, Any]:
    """The orders as a result's `answer` keeps them."""
    rows = [asdict(order) | {"further": list(order.further)} for order in orders.orders]
    return {"further": list(orders.further), "orders": rows}
