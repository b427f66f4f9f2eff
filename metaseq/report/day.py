"""A day's launch list, and the strips that show where its options stand."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from metaseq.core.errors import InputError
from metaseq.core.problem import Vector
from metaseq.core.result import Result
from metaseq.core.text import Cell, counted, number
from metaseq.problems.conditions import Features
from metaseq.problems.day import Day, findings
from metaseq.report import colours
from metaseq.report.stored_orders import CHANGED, StoredOrder, StoredOrders, rounded, stored_clock

MARKS, HELD = "Marks", "blocked: do not launch"


class Faults(NamedTuple):
    """Places count from 0."""

    marks: dict[int, str]
    by_rule: list[list[int]]
    """For each of the day's rules, the places that break it."""
    others: dict[str, list[int]]
    """The places of `late` orders, and those at whose launch the line `stops`."""


def faults(day: Day, vector: Vector) -> Faults:
    tables, marks = day.tables, defaultdict(list)
    broken = {one.rule: one.places for one in findings.broken_rules(tables, vector)}
    for rule, places in broken.items():
        for place in places:
            marks[place - 1].append(f"breaks {rule.when}: at most {rule.most} in {rule.width}")
    late, stops = findings.late_orders(tables, vector), findings.stops(tables, vector)
    for order in late:
        marks[order.place - 1].append(f"late by {counted(order.place - order.latest, 'place')}")
    stopped = [min(stop.cycle, tables.count) - 1 for stop in stops]
    for place, stop in zip(stopped, stops, strict=True):
        after = f", {counted(stop.cycle - place - 1, 'cycle')} later" * (stop.cycle > place + 1)
        marks[place].append(f"station {stop.station} stops the line for {number(stop.time)}{after}")
    return Faults(
        {place: "; ".join(own) for place, own in marks.items()},
        [[place - 1 for place in broken.get(rule, [])] for rule in day.rules],
        {"late": [order.place - 1 for order in late], "stops": stopped},
    )


def _own_orders(day: Day) -> StoredOrders:
    """For a day that came as an instance, the columns that some order has."""
    columns: dict[str, list[Cell]] = {
        "Colour": [order.colour for order in day.orders],
        "Options": [", ".join(order.options) for order in day.orders],
        "Status": ["launched" * (n < day.launched) for n in range(len(day.orders))],
        "First place": [order.earliest for order in day.orders],
        "Last place": [order.latest for order in day.orders],
        "Former place": [order.planned for order in day.orders],
    }
    columns = {name: own for name, own in columns.items() if {*own} - {None, ""}}
    orders = [
        StoredOrder.model_construct(
            id=order.id,
            model=order.model or "",
            quantity=1,
            further=[own[n] for own in columns.values()],
            units=[order.id],
        )
        for n, order in enumerate(day.orders)
    ]
    return StoredOrders.model_construct(further=list(columns), orders=orders)


def _orders_of(result: Result[Day, Any]) -> StoredOrders:
    if "orders" not in result.answer:
        return _own_orders(result.instance)
    found = StoredOrders.of(result.answer)
    if sorted(unit for o in found.orders for unit in o.units) != sorted(result.instance.number):
        raise InputError(f"answer, orders: they are not the day's; {CHANGED}")
    return found


def _times(result: Result[Day, Any]) -> dict[str, list[Cell]]:
    """The columns that depend on the place alone."""
    day, clock = result.instance, stored_clock(result.answer)
    takt = day.line.takt if day.line else result.answer.get("takt") or result.answer.get("peak")
    if not isinstance(takt, int | float):
        return {}
    worked = [place * takt for place in range(len(day.orders))]
    columns: dict[str, list[Cell]] = {"Launch time": [rounded(time) for time in worked]}
    return columns | ({"Clock time": [clock.shown(time) for time in worked]} if clock else {})


def _delays(day: Day, vector: Vector) -> dict[str, list[Cell]]:
    tables = day.tables
    if not tables.stations or not tables.overloads(vector).any():
        return {}
    over = tables.stations.overloads(tables.row(vector), tables.margin, tables.count, margin=False)
    return {"Delay": [0, *map(rounded, np.cumsum(over.max(axis=1))[: tables.count - 1].tolist())]}


def day_rows(result: Result[Any, Any], index: int) -> list[list[Cell]]:
    """A header, a row for each unit, and last a row without a position for each held order."""
    day, stored = result.instance, _orders_of(result)
    vector = day.encode(plan := result.front[index])
    by_unit = {unit: order for order in stored.orders for unit in order.units}
    launched, marks = [by_unit[unit] for unit in plan.orders], faults(day, vector).marks
    held = [order for order in stored.orders if not order.units]
    columns: dict[str, list[Cell]] = {
        "Position": list(range(1, len(launched) + 1)),
        "Order": [order.id for order in launched + held],
        "Model": [order.model or None for order in launched + held],
        **_times(result),
        **_delays(day, vector),
        MARKS: [*map(marks.get, range(len(launched))), *[HELD] * len(held)],
    }
    if not any(columns["Model"]):
        del columns["Model"]
    rows: list[list[Cell]] = [[*stored.headers(list(columns))]]
    for at, order in enumerate(launched + held):
        rows.append(
            [*(own[at] if at < len(own) else None for own in columns.values()), *order.further]
        )
    if stored.quantity:
        counts: list[Cell] = [
            stored.quantity,
            *[1] * len(launched),
            *(order.quantity for order in held),
        ]
        rows = [[*row, count] for row, count in zip(rows, counts, strict=True)]
    return rows


def strips(day: Day) -> list[dict[str, Any]]:
    """One for each rule, and then for each option and model that no rule is for alone."""
    features, count = Features([order.unit for order in day.orders]), len(day.orders)
    named = [(rule.when, f"{rule.most} in {rule.width}") for rule in day.rules]
    rows = list(day.tables.subject[:, :count])
    options = sorted({option for order in day.orders for option in order.options})
    models = sorted({order.model for order in day.orders if order.model})
    for word in [*options, *models * (len(models) > 1)]:
        if all(rule.when != word for rule in day.rules):
            named.append((word, ""))
            rows.append(features.has(word))
    return [
        {"name": name, "rule": rule, "has": "".join(map(str, row.astype(int)))}
        for (name, rule), row in zip(named, rows, strict=True)
    ]


def day_view(result: Result[Any, Any]) -> dict[str, Any]:
    """What all plans of a day have in common. Orders go by their place in the instance."""
    day, stored = result.instance, _orders_of(result)
    names = {unit: order.id for order in stored.orders for unit in order.units}
    times = _times(result)
    return {
        "orders": [
            [names[order.id], order.model or "", order.colour or "", ", ".join(order.options)]
            for order in day.orders
        ],
        "launched": day.launched,
        "held": [order.id for order in stored.orders if not order.units],
        "times": times.get("Clock time") or times.get("Launch time"),
        "paints": list(colours.paint_colours(day.tables.colour_names).items()),
        "strips": strips(day),
    }


def day_plan_view(day: Day, vector: Vector) -> dict[str, Any]:
    found = faults(day, vector)
    return {"order": vector.tolist(), "marks": found.marks, "broken": found.by_rule, **found.others}
