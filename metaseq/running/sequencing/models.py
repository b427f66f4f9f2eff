"""A day of named models, as a sequence that repeats."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import moocore

from metaseq.core.choice import recommend
from metaseq.core.params import Params
from metaseq.core.result import LiveProgress, Progress, Result
from metaseq.io.orders import Orders
from metaseq.problems.day.answer import answer_of
from metaseq.problems.day.order import DaysOrder
from metaseq.problems.line import Line, LineResult, as_line_result
from metaseq.problems.line.costs.workload import workloads
from metaseq.running import settings
from metaseq.running.single import Watcher, solve_once

MOST_PLANS = 40


def sequence_models(
    problem: DaysOrder, remedy: str, progress: Watcher | None, **search: Any
) -> LineResult:
    """`remedy` is the command that rebalances the line, and `search` has keywords of `solve`."""
    request = settings.checked_request(problem, params=Params(archive_size=MOST_PLANS), **search)
    result = _of_the_line(solve_once(request, _watcher(progress, problem)), problem)
    answer, notes = answer_of(result, remedy)
    return replace(result, answer=answer, notes=[*notes, *result.notes])


def set_aside(line: Line) -> list[str]:
    """A sentence on what the file says of balancing, if it might be taken to apply here."""
    if line.size_on in (None, "peak"):
        return []
    return [
        f"The file's size_on = {line.size_on} is for balancing. Here every cycle of the sequence "
        "is held against the takt."
    ]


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


def rebalancing(instance: object, plan: object, flags: Mapping[str, Any]) -> str:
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


def stored_orders(orders: Orders, units: Sequence[list[str]] | None = None) -> dict[str, Any]:
    """The orders as a result's `answer` keeps them. In a `Day`, each has the ids of its `units`."""
    rows: list[dict[str, Any]] = [
        {"id": o.id, "model": o.model, "quantity": o.quantity, "further": list(o.further)}
        for o in orders.orders
    ]
    if units is None:
        return {"further": list(orders.further), "orders": rows}
    rows = [row | {"units": own} for row, own in zip(rows, units, strict=True)]
    return {"further": list(orders.further), "quantity": orders.quantity_header, "orders": rows}
