"""A line with its day and a balance that stays as it is, for `sequence` and `simulate`."""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from metaseq.core.errors import InfeasibleError, InputError, check_limit, within_file
from metaseq.core.problem import Problem
from metaseq.io.instances import as_problem, line_for_orders, read_days
from metaseq.io.orders import Order, OrderFile, Orders
from metaseq.io.results import PlanLike, plan_fields
from metaseq.io.sheets.grids import Grid
from metaseq.problems.conditions import Unit
from metaseq.problems.day.model import MOST_ORDERS
from metaseq.problems.day.order import DaysOrder
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import Line
from metaseq.problems.line.engines import SEQUENCER, Engine
from metaseq.problems.line.model.options import with_units

NOT_FOR_A_STANDING_BALANCE = ("size_on", "current", "max_moved")


def read_lines(
    instance: Problem | str | Path, orders: str | Path | None, flags: InstanceFlags
) -> tuple[dict[str, Line], Orders | None]:
    """The line of each day, and the orders. A day that stands alone has the name ""."""
    lines = lines_of(instance, flags, orders)
    if orders is None:
        return lines, None
    first = next(iter(lines.values()))
    ordered = order_file(orders, first).read(first.options)
    return {"": for_orders(first, ordered, orders)}, ordered


def lines_of(
    instance: Problem | str | Path, flags: InstanceFlags, orders: str | Path | None
) -> dict[str, Line]:
    has_orders = orders is not None
    for name in NOT_FOR_A_STANDING_BALANCE:
        if flags.get(name) is not None:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} is for changing the balance, which `plan` does; leave it out")
    if has_orders:
        refuse_demand(flags)
    brought = _brought_by(orders, instance, flags) if orders else []
    try:
        days = (
            {"": line_for_orders(instance, brought, **flags)}
            if brought
            else _days_of(instance, flags)
        )
    except InputError:
        if not has_orders or not (demand := _stand_in_demand(instance, flags)):
            raise
        days = _days_of(instance, flags | {"demand": demand})
    lines = {}
    for day, line in days.items():
        if not isinstance(line, Line):
            with within_file(instance):
                raise InputError(
                    "this is no line with tasks to share out, so it takes no --plan; "
                    "`solve` sequences it"
                )
        lines[day] = line
    return lines


def refuse_demand(flags: Mapping[str, object]) -> None:
    """For a command that was given orders."""
    if flags.get("demand") is not None:
        raise InputError("--orders and --demand both give the day's demand; leave one out")


def order_file(path: str | Path, line: Line | None, sheets: list[Grid] | None = None) -> OrderFile:
    if line is None:
        return OrderFile(path, sheets=sheets)
    return OrderFile(path, line.model_mix, line.variants or (), sheets)


def unit_on(line: Line, order: Order) -> Unit:
    """An order of a variant has the variant's options as well as its own."""
    model, options = line.unit(order.model)
    return Unit(model, options | order.options)


def launch_order(orders: Orders) -> list[Order]:
    """The launched orders and then the others, by their positions or else as they are listed.

    Those that are held are left out.
    """
    if not (free := [order for order in orders.orders if not order.is_held]):
        raise InputError("every order is blocked, so there is none to launch; release one")
    return sorted(free, key=lambda order: (not order.launched, order.position or math.inf))


def for_orders(line: Line, orders: Orders | None, source: object) -> Line:
    """The line with the orders that can be launched as its demand. `source` is their file."""
    if orders is None:
        return line
    with within_file(source):
        if not (line.variants or line.options or orders.facts):
            return line.with_flags(demand=orders.demand)
        check_limit("units", sum(orders.demand.values()), MOST_ORDERS, "split the day")
        units = [
            unit_on(line, order) for order in launch_order(orders) for _ in range(order.quantity)
        ]
        if line.takt_follows_demand and line.available_time:
            line = line.replace(takt=line.available_time / sum(orders.demand.values()))
        return with_units(line, units)


def options_offered(draft: Line, file: OrderFile) -> list[str]:
    """Those of a first reading by `line_for_orders` that the orders have too."""
    offered = {name.casefold() for name in file.offered}
    return [option for option in draft.options if option.casefold() in offered]


def _brought_by(
    orders: str | Path, instance: Problem | str | Path, flags: InstanceFlags
) -> list[str]:
    """The options that the line's conditions name and the orders have."""
    with suppress(InputError):  # The reading that follows names any fault.
        draft = line_for_orders(instance, None, **flags)
        if isinstance(draft, Line) and draft.options:
            return options_offered(draft, order_file(orders, draft))
    return []


def _days_of(instance: Problem | str | Path, flags: InstanceFlags) -> Mapping[str, Problem]:
    days = read_days(instance, **flags) if isinstance(instance, str | Path) else {}
    return dict(days) or {"": as_problem(instance, **flags)}


def _stand_in_demand(instance: object, flags: InstanceFlags) -> dict[str, int] | None:
    """For a spreadsheet that lacks nothing but a demand, one that names its models."""
    if not isinstance(instance, str | Path) or not Path(instance).is_file():
        return None
    from metaseq.io.inspection import inspect_file  # It loads the reader of spreadsheets.

    fixes = (inspect_file(instance, **flags).error or {}).get("fixes", [])
    return next((fix["demand"] for fix in fixes if fix.keys() == {"demand"}), None)


def standing(
    line: Line, plan: PlanLike, stations: int | None, engine: Engine = SEQUENCER
) -> DaysOrder:
    fields = plan_fields(plan)
    try:
        with within_file(plan):
            problem = DaysOrder.of(line, fields, engine)
    except InfeasibleError as error:
        name = plan if isinstance(plan, str | Path) else "plan"
        raise InfeasibleError(
            f"{name}: this balance does not fit the line: {error}; give this line's plan, "
            "or bring it up to date with `metaseq plan --current`"
        ) from None
    if stations not in (None, count := len(problem.stations)):
        raise InputError(f"--stations: the plan has {count}, and keeps them; leave it out")
    return problem
