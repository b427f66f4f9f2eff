"""The launch list: a row for each unit of the whole day, with the order that it fills."""

import io
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, cycle, islice, repeat
from typing import Any

from pydantic import FiniteFloat, StrictInt

from metaseq.core.errors import InputError, check_limit, within
from metaseq.core.problem import title
from metaseq.core.result import Result
from metaseq.core.schema import Count, Schema
from metaseq.core.text import Cell, number
from metaseq.problems.line import Line, as_line_result
from metaseq.problems.line.costs.workload import workloads
from metaseq.report.table import csv_bytes

SUFFIXES = (".csv", ".xlsx")
MOST_UNITS = 200_000


class _Order(Schema):
    id: str
    model: str
    quantity: Count
    further: list[str | StrictInt | FiniteFloat | None]


class _Orders(Schema):
    """The orders in a result's `answer`, in the order of their file."""

    further: list[str]
    """The headers of the columns that are carried along."""
    orders: list[_Order]


def check_length(line: Line) -> None:
    units = sum(line.demand.values())
    check_limit("--launch-list: units", units, MOST_UNITS, "give one day's demand")


def _orders_of(line: Line, answer: Mapping[str, Any]) -> _Orders:
    """Without orders, each model's demand is one order with no id."""
    if "orders" not in answer:
        whole = [
            {"id": "", "model": m, "quantity": n, "further": []} for m, n in line.demand.items()
        ]
        return _Orders.from_dict({"further": [], "orders": whole})
    with within("answer, orders"):
        found, units = _Orders.from_dict(answer["orders"]), dict.fromkeys(line.demand, 0)
        for order in found.orders:
            units[order.model] = units.get(order.model, 0) + order.quantity
        if units != line.demand or any(len(o.further) != len(found.further) for o in found.orders):
            raise InputError("they do not fit the demand; the file was changed, so sequence again")
        return found


def _units_of(model: str, orders: Sequence[_Order]) -> Iterator[_Order]:
    return chain.from_iterable(repeat(o, o.quantity) for o in orders if o.model == model)


def launch_rows(result: Result, index: int, most: int = MOST_UNITS) -> list[list[Cell]]:
    """A header, and a row for each unit of the day (up to `most`) under one plan of a line.

    The launch time counts from the first launch, one takt for each unit; without a takt, one peak
    workload. A plan that stops the line has a further column: how long its stops delay each unit,
    if every task takes its mean time.
    """
    result = as_line_result(result)
    line, plan = result.instance, result.front[index]
    loads, orders = workloads(line, plan), _orders_of(line, result.answer)
    takt = line.takt or float(loads.safe.max())
    late = bool(loads.stops.any())
    own = ["Position", "Order", "Model", *["Options"] * bool(line.variants), "Launch time"]
    own += ["Delay"] * late
    taken = {header.casefold() for header in own}
    further = [f"{h} (order)" if h.casefold() in taken else h for h in orders.further]
    rows: list[list[Cell]] = [[*own, *further]]
    waiting, delay = {model: _units_of(model, orders.orders) for model in line.models}, 0.0
    described = _described(line)
    day = cycle(zip(plan.sequence, loads.stops_without_margin.tolist(), strict=True))
    for place, (model, stop) in enumerate(islice(day, min(sum(line.demand.values()), most))):
        order = next(waiting[model])
        times = [_rounded(place * takt), *[_rounded(delay)] * late]
        rows.append([place + 1, order.id or None, *described[model], *times, *order.further])
        delay += stop
    return rows


def _described(line: Line) -> dict[str, list[Cell]]:
    """For each name in the sequence: its model and, on a line with variants, its options."""
    options, described = line.options, dict[str, list[Cell]]()
    for name in line.models:
        unit = line.unit(name)
        listed = ", ".join(option for option in options if option in unit.options)
        described[name] = [unit.model, listed or None] if line.variants else [name]
    return described


def _rounded(time: float) -> float:
    time = float(f"{time:.10g}")
    return int(time) if time.is_integer() else time


def _csv(results: Mapping[str, Result]) -> bytes:
    """Several days share one table, whose first column is the day."""
    tables = {day: launch_rows(r, r.recommended_index) for day, r in results.items()}
    if "" in tables:
        return csv_bytes(tables[""])
    header = max((table[0] for table in tables.values()), key=len)
    rows: list[list[Cell]] = [["Day", *header]]
    for day, table in tables.items():
        # A day that holds the takt lacks the last column, the delay.
        rows += [[day, *row, *[0] * (len(header) - len(row))] for row in table[1:]]
    return csv_bytes(rows)


def _sheet_names(days: Sequence[str]) -> list[str]:
    """Excel refuses some characters, long names, and two names that differ only in case."""
    allowed = str.maketrans("[]:*?/\\'", "()---.--")
    names = [day.translate(allowed)[:26] or "Launch list" for day in days]
    if len({name.casefold() for name in names}) < len(names):
        return [f"{count} {name}" for count, name in enumerate(names, 1)]
    return names


def _workbook(results: Mapping[str, Result]) -> bytes:
    from xlsxwriter import Workbook  # Slow to import, like the next.

    from metaseq.report.workbook.sheet import Sheet

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        for name, result in zip(_sheet_names(list(results)), results.values(), strict=True):
            takt = getattr(result.instance, "takt", None)
            footer = title(result.instance)[:70] + (f", takt {number(takt)}" if takt else "")
            Sheet(book, name, footer).table(launch_rows(result, result.recommended_index))
    return content.getvalue()


def render(results: Mapping[str, Result], suffix: str) -> bytes:
    """The recommended launch list of each day. A day that stands alone has the name ""."""
    return _csv(results) if suffix == ".csv" else _workbook(results)
