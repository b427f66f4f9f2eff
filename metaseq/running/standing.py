"""A line with its day and a balance that stays as it is, for `sequence` and `simulate`."""

from collections.abc import Mapping
from pathlib import Path

from metaseq.core.errors import InfeasibleError, InputError, within_file
from metaseq.core.problem import Problem
from metaseq.io.instances import as_problem, read_days
from metaseq.io.orders import Orders, read_orders
from metaseq.io.results import PlanLike, plan_fields
from metaseq.problems.day.order import DaysOrder
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import Line

NOT_FOR_A_STANDING_BALANCE = ("size_on", "current", "max_moved")


def read_lines(
    instance: Problem | str | Path, orders: str | Path | None, flags: InstanceFlags
) -> tuple[dict[str, Line], Orders | None]:
    """The line of each day, and the orders. A day that stands alone has the name ""."""
    for name in NOT_FOR_A_STANDING_BALANCE:
        if flags.get(name) is not None:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} is for changing the balance, which `plan` does; leave it out")
    if orders is not None and flags.get("demand") is not None:
        raise InputError("--orders and --demand both give the day's demand; leave one out")
    try:
        days = _days_of(instance, flags)
    except InputError:
        if orders is None or not (demand := _stand_in_demand(instance, flags)):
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
    if orders is None:
        return lines, None
    first = next(iter(lines.values()))
    ordered = read_orders(orders, first.demand)
    with within_file(orders):
        line = first.with_flags(demand=ordered.demand)
    return {"": line}, ordered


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


def standing(line: Line, plan: PlanLike, stations: int | None) -> DaysOrder:
    fields = plan_fields(plan)
    try:
        with within_file(plan):
            problem = DaysOrder.of(line, fields)
    except InfeasibleError as error:
        name = plan if isinstance(plan, str | Path) else "plan"
        raise InfeasibleError(
            f"{name}: this balance does not fit the line: {error}; give this line's plan, "
            "or bring it up to date with `metaseq plan --current`"
        ) from None
    if stations not in (None, count := len(problem.stations)):
        raise InputError(f"--stations: the plan has {count}, and keeps them; leave it out")
    return problem
