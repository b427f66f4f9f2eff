"""A line's shift under one plan, on many simulated days."""

from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from metaseq.core.checks import check_seed, check_whole
from metaseq.core.errors import InputError, listing, quoted, within_file
from metaseq.core.problem import Vector
from metaseq.core.text import counted
from metaseq.io.orders import Orders
from metaseq.io.results import PlanLike, plan_fields, planned_instance
from metaseq.problems.day import Day
from metaseq.problems.day.stations import DAY
from metaseq.problems.line import Line
from metaseq.problems.line.forecast.days import SimulatedShift, simulate_days, summarise
from metaseq.problems.line.model.options import variant_names
from metaseq.problems.line.model.plan import CurrentPlan
from metaseq.problems.line.model.vectors import is_sequence_of
from metaseq.running.standing import launch_order, standing, unit_on

MOST_REPLICATIONS = 1_000_000
MOST_UNITS = 1_000_000


def _as_ordered(line: Line, orders: Orders) -> Vector:
    number = {model: index for index, model in enumerate(line.models)}
    launched = launch_order(orders)
    names = variant_names([unit_on(line, order) for order in launched])
    return np.repeat([number[name] for name in names], [order.quantity for order in launched])


def _of_orders(orders: Orders) -> list[str]:
    notes = [
        "The orders were launched as their file lists them, and not in the plan's sequence. "
        "For the order that `metaseq sequence` finds, give its launch list as --orders.",
        *orders.notes,
    ]
    if any(order.position for order in orders.orders):
        notes[0] = "The orders were launched by their positions, and not in the plan's sequence."
    if held := [quoted(order.id) for order in orders.orders if order.is_held]:
        notes.append(f"Left out, as blocked with no time of release: {listing(held, 6)}.")
    if any(order.not_before or order.due or order.rush or order.colour for order in orders.orders):
        notes.append("Colours, times and priorities of orders play no part in a simulation.")
    return notes


def _as_planned(line: Line, sequence: list[str], plan: PlanLike) -> Vector:
    """The plan's sequence, repeated for the whole demand."""
    if Counter(sequence) == +Counter(line.demand):
        return line.encode_sequence(sequence, [line.demand[model] for model in line.models])
    if not is_sequence_of(line, sequence):
        what = "its sequence is for another demand" if sequence else "it has no sequence"
        name = plan if isinstance(plan, str | Path) else "plan"
        raise InputError(
            f"{name}: {what}; give that day's --demand or --day, give the launch order with "
            "--orders, or find one with `metaseq sequence --output`"
        )
    runs = sum(line.demand.values()) // len(sequence)
    return np.tile(line.encode_sequence(sequence, line.part_set), runs)


def _with_day_of(made_for: Line, line: Line) -> Line:
    if not any(variant.options for variant in (made_for.variants or {}).values()):
        return line.with_flags(demand=made_for.demand)
    return line.replace(variants=made_for.variants, demand=made_for.demand)


def _differences(line: Line, made_for: Line) -> list[str]:
    """Sentences on what the plan's own run took for granted, and this simulation does not."""
    notes = [
        f"The plan was made for a {key} of {getattr(made_for, key) or 0}, and is simulated with "
        f"{getattr(line, key) or 0}; --{key} changes that."
        for key in ("takt", "drift", "walk")
        if getattr(made_for, key) and getattr(made_for, key) != getattr(line, key)
    ]
    if made_for.tables.extra_workers > line.tables.extra_workers:
        notes.append("The plan gave long tasks more workers, and this line does not have them.")
    return notes


def simulate_shift(
    line: Line,
    source: object,
    plan: PlanLike,
    orders: Orders | None,
    flags: Mapping[str, Any],
    *,
    late: int,
    replications: int,
    seed: int,
    progress: Callable[[float], None] | None,
) -> SimulatedShift:
    """`source` is where the line came from, for errors. It has the `flags` laid over it."""
    fields, notes = plan_fields(plan), line.without_effect
    with within_file(plan):
        sequence = CurrentPlan.from_dict(fields).sequence or []
    made_for = planned_instance(plan)
    if isinstance(made_for := made_for.line if isinstance(made_for, Day) else made_for, Line):
        is_given = orders or flags.get("demand") or flags.get("day")
        if not is_given and not is_sequence_of(line, sequence):
            with within_file(plan):
                line = _with_day_of(made_for, line)
            notes.append("The day is the one that the plan was made for, and not the line's own.")
        notes += _differences(line, made_for)
    units = sum(line.demand.values())
    with within_file(source):
        if line.takt is None:
            raise InputError("there is no takt to simulate at; give --takt or --available-time")
        if line.lacks_units:
            raise InputError(
                "this line has take rates, and no units; give the day's with --orders, or give a "
                "whole result of `metaseq plan` as --plan"
            )
        if units > MOST_UNITS:
            raise InputError(f"demand: {units:,} units are past the limit of {MOST_UNITS:,} a day")
    if check_whole("--late", late, 0, 10**12) > units:
        raise InputError(f"--late: the day has only {counted(units, 'unit')}; give 0 to {units:,}")
    check_whole("--replications", replications, 1, MOST_REPLICATIONS)
    balance = standing(line, plan, flags.get("stations"), DAY).balance
    planned = _as_ordered(line, orders) if orders else _as_planned(line, sequence, plan)
    if orders:
        notes += _of_orders(orders)
    if not late and not line.tables.variances.any():
        notes.append("No time varies and no unit is late, so all days are alike; try --late 5.")
    days = simulate_days(balance, planned, late, replications, check_seed(seed), progress)
    return summarise(line, days, late, seed, notes)
