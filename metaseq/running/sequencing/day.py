"""A day with options, colours, statuses, times or rules, sequenced as the kind `day`."""

from dataclasses import replace
from typing import Any

import numpy as np

from metaseq.core.errors import InputError, check_limit, listing, within_file
from metaseq.core.result import Result
from metaseq.core.text import counted
from metaseq.io.orders import Orders
from metaseq.problems.day import Day, DayPlan
from metaseq.problems.day.findings import NONE_LATE
from metaseq.problems.day.model import MOST_ORDERS
from metaseq.problems.day.order import DaysOrder
from metaseq.problems.day.stations import DAY
from metaseq.problems.day.verdict import answer_of_day, headline
from metaseq.problems.line import Line
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.forecast import forecast_of
from metaseq.problems.line.model.options import variant_names
from metaseq.problems.measures import variation
from metaseq.running import settings
from metaseq.running.sequencing.models import set_aside, stored_orders
from metaseq.running.sequencing.posing import Posed, pose
from metaseq.running.sequencing.reading import Given, orders_of_demand
from metaseq.running.sequencing.timing import clock_of
from metaseq.running.single import Watcher, solve_once
from metaseq.running.standing import for_orders, launch_order, standing

RANK_OF_A_CHANGE = ("late", "high", "stoppage", "advanced", "colours", "low")
"""Once suppliers have a list, it is not changed for the sake of colours, low rules or `level`."""
SEAM = (
    "The simulation runs this day after another just like it, and stops where the two meet. "
    "Within the day, the sequence has no such stop."
)


def _orders_of(given: Given) -> Orders:
    if len(given.lines) > 1:
        raise InputError(
            f"{given.source}: rules, options and --before are for one day at a time; choose one "
            f"with --day: {listing(given.lines)}"
        )
    if given.plan is None and not given.is_more_than_models:
        raise InputError(
            "these orders have nothing but models, and there are no rules; give the line's "
            "standing balance with --plan, or the plant's rules with --rules"
        )
    if given.orders:
        return given.orders
    assert given.line
    with within_file(given.source):
        return orders_of_demand(given.line)


def _as_day(given: Given, posed: Posed, balance: DaysOrder | None) -> Day:
    """Raises `InputError` if the hard rules cannot all be met."""
    fields = posed.fields | {"name": given.line and given.line.name}
    if balance and balance.line.takt:
        fields |= {"line": balance.line, "balance": {"stations": balance.stations}}
    with within_file(given.orders_file):
        day = Day.from_dict(fields)
    if "advanced" in day.at_stake:
        day = day.replace(rank=[name for name in RANK_OF_A_CHANGE if name in day.at_stake])
    try:
        _ = day.as_listed
    except InputError as error:  # Only the batches are left to fail. Name their cell, not a key.
        place = given.plant.sources.get("largest colour batch", given.orders_file)
        fault = str(error).partition(": ")[2].replace(", or move those orders to `before`", "")
        raise InputError(f"{place}: the largest colour batch: {fault}") from None
    return day


def _unused(line: Line | None, day: Day, given: Given, search: dict[str, Any]) -> list[str]:
    """What was given, and has no say in this day's order."""
    notes = ["--weights has no effect, as the objectives are ranked."] * bool(search["weights"])
    if "colours" in day.at_stake and not day.batch_limit:
        notes.append("A colour batch may have any length; --batch-limit sets the largest.")
    if line and not day.line:
        lack = "--plan" if given.plan is None else "a takt (--takt)"
        notes.append(f"Without {lack}, the stations' workloads play no part.")
    elif line:
        notes += ["The tasks' setups play no part in a day like this."] * line.has_setups
        notes += [*line.without_effect, *set_aside(line)]
    return notes


def _changes(orders: Orders, posed: Posed, plan: DayPlan) -> list[str]:
    """How the plan differs from the launch list that was given back."""
    pairs = zip(orders.orders, posed.ids, strict=True)
    was = {name: order.position for order, ids in pairs for name in ids if order.position}
    shifts = [was[name] - place for place, name in enumerate(plan.orders, 1) if name in was]
    moved = {"earlier": [s for s in shifts if s > 0], "later": [-s for s in shifts if s < 0]}
    parts = [
        f"{counted(len(own), 'unit')} {word}, by up to {counted(max(own), 'place')}"
        for word, own in moved.items()
        if own
    ]
    return [f"Against the given list: {'; '.join(parts) or 'no unit is moved'}."] * bool(was)


def _on_the_line(result: Result, balance: DaysOrder, names: list[str]) -> Result:
    """With the keys that a line's own result has, and its forecast."""
    line, stations, plan = balance.line, balance.stations, result.recommended
    number = {name: index for index, name in enumerate(line.models)}
    sequence = np.array([number[name] for name in names], np.int32)
    loads = Workloads(line, np.concatenate([balance.zones, sequence]), len(stations))
    values = plan.values | {"prv": float(f"{variation(sequence):.12g}")}
    plan = plan.replace(values=values, sequence=names, stations=stations)
    figures = {"expected": forecast_of(loads)} if line.takt else {"peak": float(loads.safe.max())}
    at_seam = loads.stops.any() and not result.answer["overloads"]
    notes = [*result.notes, *[SEAM] * bool(at_seam)]
    return replace(result, front=[plan], answer=result.answer | figures, notes=notes)


def sequence_day(given: Given, progress: Watcher | None, search: dict[str, Any]) -> Result:
    """`search` has keywords of `solve`."""
    orders, plant = _orders_of(given), given.plant
    with within_file(given.orders_file or given.source):
        check_limit("units", sum(orders.demand.values()), MOST_ORDERS, "split the day")
        units = sum(order.quantity for order in launch_order(orders))
    line = given.line and for_orders(given.line, orders, given.orders_file)
    balance = None
    if line and given.plan is not None:
        balance = standing(line, given.plan, given.flags.get("stations"), DAY)
    takt = line.takt if line else plant.settings.get("takt", (None, None))[0]
    clock, on_clock = clock_of(given, takt, units)
    with within_file(given.orders_file):
        posed = pose(given, orders, clock, takt)
    day = _as_day(given, posed, balance)
    request = settings.checked_request(day, **search | {"weights": None})
    found = solve_once(request, progress)

    plan = DayPlan.of(found.recommended)
    vector = day.encode(plan)
    names = variant_names([day.orders[number].unit for number in vector])
    answer = answer_of_day(day.tables, vector, names) | {
        "takt": takt,
        "held": [order.id for order in orders.orders if order.is_held],
        "orders": stored_orders(orders, posed.ids),
    }
    answer |= {"clock": clock.to_dict()} if clock else {}
    answer |= {"holds": None} if posed.unchecked and answer["holds"] else {}
    findings = day.findings(plan)
    if posed.unchecked or any(order.is_held and order.due for order in orders.orders):
        findings = [
            said for own in findings if (said := " ".join(own.replace(NONE_LATE, "").split()))
        ]
    notes = [headline(day.tables, vector, answer, posed.unchecked), *findings, *posed.notes]
    notes += [*_changes(orders, posed, plan), *orders.notes, *plant.notes, *on_clock]
    notes += [*_unused(line, day, given, search), *found.notes]
    result = replace(found, answer=answer, notes=notes)
    return _on_the_line(result, balance, names) if balance else result
