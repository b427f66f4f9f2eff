"""From a planner's files and flags to all that is known of a day."""

from dataclasses import dataclass, replace
from pathlib import Path

from metaseq.core.checks import check_whole
from metaseq.core.errors import InputError, choices, listing, quoted, within
from metaseq.core.problem import Problem
from metaseq.io.clock_times import read_breaks, read_start
from metaseq.io.orders import Order, OrderFile, Orders
from metaseq.io.orders.finding import has_tasks, is_of_yesterday
from metaseq.io.plant import Plant
from metaseq.io.results import PlanLike
from metaseq.io.sheets.grids import SUFFIXES, Grid, read_grids
from metaseq.io.sheets.tables.numbers import SECONDS
from metaseq.io.sheets.vocabulary import UNITS, key
from metaseq.problems.conditions import words_of
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import Line
from metaseq.running.standing import lines_of, order_file

File = str | Path | None


@dataclass(frozen=True)
class Given:
    source: object
    """Where the line came from."""
    lines: dict[str, Line]
    """By day. A day that stands alone has the name "", and under rules alone there is none."""
    plan: PlanLike | None
    flags: InstanceFlags
    plant: Plant
    orders_file: File
    orders: Orders | None
    before: Orders | None

    @property
    def line(self) -> Line | None:
        return next(iter(self.lines.values()), None)

    @property
    def is_more_than_models(self) -> bool:
        has_options = self.line and (self.line.variants or self.line.options)
        has_facts = self.orders and self.orders.facts
        return bool(has_options or has_facts or self.plant.rules or self.before)


def sheets_of(source: object) -> list[Grid]:
    """Those of a spreadsheet, and none of anything else."""
    if not isinstance(source, str | Path) or Path(source).suffix.lower() not in SUFFIXES:
        return []
    with within(source):
        return [grid for grid in read_grids(Path(source)) if grid.rows]


def _from_flags(
    start: str | None, breaks: str | None, limit: int | None, unit: str | None
) -> Plant:
    plant = Plant()
    if start is not None:
        with within("--shift-start"):
            plant.give("shift start", read_start(str(start)), "--shift-start")
    if breaks is not None:
        with within("--breaks"):
            plant.give("breaks", read_breaks(str(breaks)), "--breaks")
    if limit is not None:
        size = check_whole("--batch-limit", limit, 1, 10**9)
        plant.give("largest colour batch", size, "--batch-limit")
    if unit is not None:
        if UNITS.get(key(unit)) not in SECONDS:
            raise InputError(f"--time-unit: unknown unit {quoted(unit)}; {choices(unit, SECONDS)}")
        plant.give("time unit", UNITS[key(unit)], "--time-unit")
    return plant


def _orders_alone(instance: object, flags: InstanceFlags, plant: Plant) -> str | Path:
    """With neither a plan nor orders, the instance must be the file of orders."""
    sheets = sheets_of(instance)
    if not isinstance(instance, str | Path) or not sheets or has_tasks(sheets):
        raise InputError(
            "--plan is missing; give the line's standing balance with it, or for rules alone give "
            "the orders as FILE. For an instance of another kind, use `metaseq solve`"
        )
    for name, value in flags.items():
        if value is not None and name != "takt":
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} is for a line, and {instance} has orders; leave it out")
    if (takt := flags.get("takt")) is not None:
        if not isinstance(takt, int | float) or not 0 < takt <= 1e9:
            raise InputError(f"--takt: give a time above 0, not {quoted(takt)}")
        plant.give("takt", (takt, None), "--takt")
    return instance


def _read_rules(plant: Plant, path: str | Path, words: list[str], wants_takt: bool) -> None:
    with within(path):
        sheets = [grid for grid in read_grids(Path(path)) if grid.rows]
    if len(plant.read(path, sheets, words, wants_takt, is_of_rules=not sheets[1:])) == len(sheets):
        raise InputError(
            f"{path}: no rules were found; it needs a header row such as Option, At most, In, and "
            "a row for each rule"
        )


def _read_beside_orders(plant: Plant, file: OrderFile, words: list[str], wants_takt: bool) -> None:
    """The other sheets of the orders' workbook, and the rows above the orders."""
    own, top = file.table.grid, file.table.header.number
    others = [grid for grid in file.sheets if grid is not own and not is_of_yesterday(grid)]
    above = [replace(own, rows=own.rows[:top])] if top else []
    idle = plant.read(file.path, [*above, *others], words, wants_takt)
    if unused := [quoted(grid.name) for grid in idle if grid in others]:
        plant.notes.append(f"{file.path}: nothing was read from sheet {listing(unused)}.")


def _options(line: Line | None, plant: Plant, file: OrderFile | None) -> list[str]:
    """The line's and the rules'. On a line without any, the orders' count only if a rule asks."""
    offered = file.offered if file else []
    named = [word for rule in plant.rules for word in words_of(rule.when) if word in offered]
    if line and (line.options or not named):
        return [*line.options, *named]
    return [*named, *(file.in_use if file else [])]


def _read_before(
    path: File, file: OrderFile | None, line: Line | None, options: list[str], plant: Plant
) -> Orders | None:
    own = (
        [g for g in file.sheets if is_of_yesterday(g) and g is not file.table.grid] if file else []
    )
    if path is not None:
        plant.notes += [f"--before takes the place of sheet {quoted(grid.name)}." for grid in own]
        earlier = order_file(path, line)
    elif file and own:
        earlier = order_file(file.path, line, own)
    else:
        return None
    before = earlier.read([*options, *(earlier.listed if options else [])])
    plant.notes += [f"{earlier.path}, before the day: {note}" for note in before.notes]
    return before


def read_given(
    instance: Problem | str | Path,
    plan: PlanLike | None,
    orders: File,
    flags: InstanceFlags,
    *,
    rules: File,
    before: File,
    batch_limit: int | None,
    shift_start: str | None,
    breaks: str | None,
    time_unit: str | None,
) -> Given:
    plant = _from_flags(shift_start, breaks, batch_limit, time_unit)
    if plan is None and orders is None:
        lines, orders = {}, _orders_alone(instance, flags, plant)
    else:
        lines = lines_of(instance, flags, orders)
    if orders is not None and lines:
        lines = {"": next(iter(lines.values()))}
    line = next(iter(lines.values()), None)
    file = None if orders is None else order_file(orders, line)
    words = [*line.options, *line.model_mix] if line else []
    words += [*file.offered, *([] if line else file.model_names)] if file else []
    if rules is not None:
        _read_rules(plant, rules, words, wants_takt=not line)
    if file:
        _read_beside_orders(plant, file, words, wants_takt=not line)
    if line:
        name = instance if isinstance(instance, str | Path) else "The line"
        plant.read(name, sheets_of(instance), None, wants_takt=False)
        plant.add_rules(line.rules or (), name)
    options = _options(line, plant, file)
    today = file.read(options) if file else None
    earlier = _read_before(before, file, line, options, plant)
    return Given(instance, lines, plan, flags, plant, orders, today, earlier)


def orders_of_demand(line: Line) -> Orders:
    """Without a file of orders, each model's or variant's demand is one."""
    if line.lacks_units:
        raise InputError(
            "this line has take rates, so its demand does not say which unit has which options; "
            "give the day's orders with --orders"
        )
    return Orders(tuple(Order(name, name, line.demand[name]) for name in line.models))
