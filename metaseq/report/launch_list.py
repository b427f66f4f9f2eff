"""The launch list: a row for each unit of the whole day, with the order that it fills."""

import io
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, cycle, islice, repeat
from typing import Any

from metaseq.core.errors import InputError, check_limit
from metaseq.core.problem import title
from metaseq.core.result import Result
from metaseq.core.text import Cell, number
from metaseq.problems.day import Day
from metaseq.problems.line import Line, as_line_result
from metaseq.problems.line.costs.workload import workloads
from metaseq.report.day import day_rows
from metaseq.report.stored_orders import CHANGED, StoredOrder, StoredOrders, rounded, stored_clock
from metaseq.report.table import csv_bytes

SUFFIXES = (".csv", ".xlsx")
MOST_UNITS = 200_000


def check_length(demand: Mapping[str, int]) -> None:
    units = sum(demand.values())
    check_limit("--launch-list: units", units, MOST_UNITS, "give one day's demand")


def _orders_of(line: Line, answer: Mapping[str, Any]) -> StoredOrders:
    """Without orders, each model's demand is one order with no id."""
    if "orders" not in answer:
        whole = [
            {"id": "", "model": m, "quantity": n, "further": []} for m, n in line.demand.items()
        ]
        return StoredOrders.from_dict({"further": [], "orders": whole})
    found, units = StoredOrders.of(answer), dict.fromkeys(line.demand, 0)
    for order in found.orders:
        units[order.model] = units.get(order.model, 0) + order.quantity
    if units != line.demand:
        raise InputError(f"answer, orders: they do not fit the demand; {CHANGED}")
    return found


def _units_of(model: str, orders: Sequence[StoredOrder]) -> Iterator[StoredOrder]:
    return chain.from_iterable(repeat(o, o.quantity) for o in orders if o.model == model)


def launch_rows(result: Result, index: int, most: int = MOST_UNITS) -> list[list[Cell]]:
    """A header, and a row for each unit of the day (up to `most`) under one plan.

    The launch time counts from the first launch, one takt for each unit; without a takt, one peak
    workload. A plan that stops the line has a further column: how long its stops delay each unit,
    if every task takes its mean time.
    """
    if isinstance(result.instance, Day):
        return day_rows(result, index)[: most + 1]
    result = as_line_result(result)
    line, plan = result.instance, result.front[index]
    loads, orders = workloads(line, plan), _orders_of(line, result.answer)
    takt = line.takt or float(loads.safe.max())
    late, clock = bool(loads.stops.any()), stored_clock(result.answer)
    own = ["Position", "Order", "Model", *["Options"] * bool(line.variants), "Launch time"]
    own += ["Clock time"] * bool(clock) + ["Delay"] * late
    rows: list[list[Cell]] = [[*orders.headers(own)]]
    waiting, delay = {model: _units_of(model, orders.orders) for model in line.models}, 0.0
    described = _described(line)
    day = cycle(zip(plan.sequence, loads.stops_without_margin.tolist(), strict=True))
    for place, (model, stop) in enumerate(islice(day, min(sum(line.demand.values()), most))):
        order = next(waiting[model])
        times: list[Cell] = [rounded(place * takt), *([clock.shown(place * takt)] if clock else [])]
        times += [rounded(delay)] * late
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

    from metaseq.report.workbook.launches import marked_table
    from metaseq.report.workbook.sheet import Sheet

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        for name, result in zip(_sheet_names(list(results)), results.values(), strict=True):
            takt = result.answer.get("takt") or getattr(result.instance, "takt", None)
            footer = title(result.instance)[:70] + (f", takt {number(takt)}" if takt else "")
            marked_table(Sheet(book, name, footer), launch_rows(result, result.recommended_index))
    return content.getvalue()


def render(results: Mapping[str, Result], suffix: str) -> bytes:
    """The recommended launch list of each day. A day that stands alone has the name ""."""
    return _csv(results) if suffix == ".csv" else _workbook(results)
