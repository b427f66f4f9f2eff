"""`sequence`: the day's launch order, on a balance that stays as it is or under rules alone.

A day of named models is a sequence that repeats (`models.py`). A day with anything more is posed
as the kind `day` (`day.py`).
"""

import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack, cast, overload

from metaseq.core.documents import check_writable, write_file
from metaseq.core.errors import InputError, Interrupted, quoted
from metaseq.core.problem import Problem
from metaseq.core.result import Progress, Result
from metaseq.io.results import PlanLike
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import LineResult
from metaseq.report import launch_list as launch_lists
from metaseq.running import settings
from metaseq.running.outputs import check_outputs, hand_over
from metaseq.running.sequencing.day import sequence_day
from metaseq.running.sequencing.models import rebalancing, sequence_models, set_aside, stored_orders
from metaseq.running.sequencing.reading import Given, read_given
from metaseq.running.sequencing.timing import clock_of
from metaseq.running.single import Watcher
from metaseq.running.standing import for_orders, standing

WEEK_SECONDS = 8.0
"""Without a budget, several days share this time."""

Destination = str | Path | None


class SequenceKeywords(settings.RunKeywords, InstanceFlags, total=False):
    launch_list: Destination
    shift_start: str | None
    breaks: str | None
    time_unit: str | None


@overload
def sequence(
    instance: Problem,
    plan: PlanLike,
    *,
    orders: None = None,
    **keywords: Unpack[SequenceKeywords],
) -> LineResult: ...
@overload
def sequence(
    instance: Problem | str | Path,
    plan: PlanLike | None = None,
    *,
    orders: str | Path,
    rules: str | Path | None = None,
    before: str | Path | None = None,
    batch_limit: int | None = None,
    **keywords: Unpack[SequenceKeywords],
) -> Result[Any, Any]: ...
@overload
def sequence(
    instance: str | Path,
    plan: None = None,
    *,
    rules: str | Path | None = None,
    before: str | Path | None = None,
    batch_limit: int | None = None,
    **keywords: Unpack[SequenceKeywords],
) -> Result[Any, Any]: ...
@overload
def sequence(
    instance: Problem | str | Path,
    plan: PlanLike | None = None,
    *,
    orders: str | Path | None = None,
    rules: str | Path | None = None,
    before: str | Path | None = None,
    batch_limit: int | None = None,
    **keywords: Unpack[SequenceKeywords],
) -> Result[Any, Any] | dict[str, LineResult]: ...
def sequence(
    instance: Problem | str | Path,
    plan: PlanLike | None = None,
    *,
    orders: str | Path | None = None,
    rules: str | Path | None = None,
    before: str | Path | None = None,
    batch_limit: int | None = None,
    shift_start: str | None = None,
    breaks: str | None = None,
    time_unit: str | None = None,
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
) -> Result[Any, Any] | dict[str, LineResult]:
    """Sequence a day on the balance of `plan`. Every task keeps its station and its leg.

    The keywords are the flags of `metaseq sequence`. The day is the instance's demand, `demand`, or
    the file of `orders`. It returns a `Result`, whose recommended plan has the least stoppage found
    and, among those, the least `prv`. `answer["holds"]` tells whether it holds the takt.

    With options, colours, statuses, times, `rules` or `before`, the result's instance is a `Day`.
    Its one plan has `orders`, and on a line also `sequence` and `stations`. `holds` then also needs
    every rule to be kept, and no order to be late. With neither `plan` nor `orders`, `instance` is
    the file of orders.

    For a spreadsheet with a demand for several days and no `day`, it returns a dict of results by
    day. Each day then has the whole budget, and its own `output` and `report`, named after it.

    Raises `InputError` for bad input, `InfeasibleError` where the plan does not fit the line, and
    after Ctrl-C `Interrupted`, whose `result` is what there is so far.
    """
    given = read_given(
        instance,
        plan,
        orders,
        flags,
        rules=rules,
        before=before,
        batch_limit=batch_limit,
        shift_start=shift_start,
        breaks=breaks,
        time_unit=time_unit,
    )
    days = list(given.lines) or [""]
    outputs, reports = (_files_by_day(path, days) for path in (output, report))
    keep: list[object] = [instance, plan, orders, rules, before, flags.get("precedence")]
    for day in days:
        check_outputs(outputs[day], reports[day], keep)
    _check_launch_list(launch_list, given, [*keep, *outputs.values(), *reports.values()])
    search = {"weights": weights, "time": time, "moves": moves, "seed": seed, "threads": threads}
    results: dict[str, Result] = {}
    try:
        for day, result in _sequenced(given, progress, search):
            if name := day or flags.get("day"):
                result.answer["day"] = str(name)
            results[day] = result
            hand_over(result, outputs[day], reports[day])
            for path in filter(None, [outputs[day], reports[day]] if day else []):
                logging.getLogger("metaseq").info("%s: wrote %s", day, path)
    except KeyboardInterrupt:
        if not results:
            raise
        raise Interrupted(results.get("", results)) from None
    finally:
        _write_launch_list(launch_list, results)
    return results.get("") or cast("dict[str, LineResult]", results)


def _sequenced(
    given: Given, progress: Watcher | None, search: dict[str, Any]
) -> Iterator[tuple[str, Result]]:
    """Each day's result, as soon as it is found."""
    if given.plan is None or given.is_more_than_models:
        yield "", sequence_day(given, progress, search)
        return
    orders, plant = given.orders, given.plant
    lines = {day: for_orders(line, orders, given.orders_file) for day, line in given.lines.items()}
    stations = given.flags.get("stations")
    problems = {day: standing(line, given.plan, stations) for day, line in lines.items()}
    for day, problem in problems.items():
        flags = {**given.flags, "day": day or given.flags.get("day")}
        if orders:
            flags |= {"demand": orders.demand, "day": None}
        if lines[day].stations != problem.line.stations:
            flags["stations"] = problem.line.stations
        seconds = min(problem.default_seconds(), WEEK_SECONDS / len(problems))
        budget = {"time": seconds} if search["time"] is None and search["moves"] is None else {}
        remedy = rebalancing(given.source, given.plan, flags)
        result = sequence_models(problem, remedy, progress, **search | budget)
        answer = result.answer
        clock, on_clock = clock_of(given, answer["takt"] or answer["peak"], answer["units"])
        answer |= {"orders": stored_orders(orders)} if orders else {}
        answer |= {"clock": clock.to_dict()} if clock else {}
        notes = [*set_aside(lines[day]), *(orders.notes if orders else []), *plant.notes, *on_clock]
        if "largest colour batch" in plant.settings:
            notes.append("The largest colour batch has no effect, as no order has a colour.")
        yield day, replace(result, notes=[*result.notes, *notes])


def _files_by_day(path: Destination, days: Sequence[str]) -> dict[str, Destination]:
    """For several days, a file for each: `week.html` becomes `week-Mon.html` and so on."""
    if path is None or "" in days:
        return dict.fromkeys(days, path)
    file, names = Path(path), [re.sub(r"\W+", "-", day).strip("-") for day in days]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{count}-{name}" for count, name in enumerate(names, 1)]
    pairs = zip(days, names, strict=True)
    return {day: file.parent / f"{file.stem}-{name}{file.suffix}" for day, name in pairs}


def _check_launch_list(path: Destination, given: Given, keep: list[object]) -> None:
    if path is None:
        return
    if (suffix := Path(path).suffix.lower()) not in launch_lists.SUFFIXES:
        raise InputError(
            f"{path}: unknown extension {quoted(suffix)} for a launch list; use .csv or .xlsx"
        )
    check_writable(Path(path), keep)
    for day in [given.orders] if given.orders else given.lines.values():
        launch_lists.check_length(day.demand)


def _write_launch_list(path: Destination, results: Mapping[str, Result]) -> None:
    if path is not None and results:
        write_file(Path(path), launch_lists.render(results, Path(path).suffix.lower()))
