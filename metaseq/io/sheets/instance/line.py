"""A line from a book."""

from collections.abc import Mapping
from typing import Any

from metaseq.core.errors import listing, quoted
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.instance.available import available_time
from metaseq.io.sheets.instance.drift import check_drift
from metaseq.io.sheets.instance.options import Options
from metaseq.io.sheets.instance.relations import Relations, further_tables
from metaseq.io.sheets.instance.sums import sum_row
from metaseq.io.sheets.instance.tasks import (
    EVERY_MODEL,
    TaskReader,
    TaskRows,
    check_models,
    common_unit,
    no_id,
)
from metaseq.io.sheets.refusals import Fix
from metaseq.io.sheets.roles import columns
from metaseq.io.sheets.tables import demand
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.headings import Models, heading
from metaseq.io.sheets.tables.numbers import Numbers, converted
from metaseq.io.sheets.tables.record import NO_TASK, SUM
from metaseq.io.sheets.tables.settings import in_columns, values_of
from metaseq.io.sheets.tables.table import Table
from metaseq.io.sheets.vocabulary import is_none

APART = ("available_time", "shifts", "unit")
"""The settings that are not fields as they stand."""


def read_line(
    book: Book,
    mains: list[Table],
    stated_demand: dict[str, int],
    flags: Mapping[str, Any],
    options: Options,
) -> dict[str, Any]:
    """`mains` are the tables with times, one or one for each model."""
    own = options.by_model(stated_demand)
    asked = options.by_model({str(model): n for model, n in flags.get("demand", {}).items()})
    models, second_file = Models([*own, *asked]), flags.get("precedence")
    mentions = _mentions(book, mains) + (second_file.mentions() if second_file else [])
    stated = values_of([s for s in book.settings if s.name == "unit"], Numbers([]), None)
    book.settings = [s for s in book.settings if s.name != "drift" or s.label not in models.names]
    alone = list(book.settings)
    for table in mains:
        columns.assign_roles(table, models, mentions, needs_demand=bool(own) and not asked)
        # Where each model has a table, each may repeat the line's drift.
        given = {s.name for s in book.settings if s.name != "drift" or s in alone}
        book.settings += list(in_columns(table, given))
        for column in table.having("time"):
            column.unit = column.unit or stated.get("unit")
    cells = [row.get(c) for table in mains for c in table.having("time") for row in table.rows]
    takts = [setting.value for setting in book.settings if setting.name == "takt"]
    numbers = Numbers(cells + takts, mains[0].grid.separator)
    found = _task_rows(book, mains, models, numbers, mentions)
    own = own or demand.beside_models(mains[0])
    timed = check_models(mains[0], found, asked or own, strict=bool(own) and not asked)

    unit = book.record.time_unit = common_unit(found)
    settings = [s for s in book.settings if s.name not in flags and not is_none(s.value)]
    data = values_of([s for s in settings if s.name not in APART], numbers, unit)
    sequence = data.pop("sequence", None)
    setup = {"setup": data.pop("setup")} if "setup" in data else {}
    tasks = {
        name: {"id": name, "name": rows.name, "time": _times(rows, timed, unit)} | setup
        for name, rows in found.items()
    }
    names = options.know_models([*models.names, *timed])
    relations = Relations(book, Models([*models.names, *timed]), tasks, unit, names)
    is_u = flags.get("layout", data.get("layout")) != "straight"
    data |= relations.read(mains, found, is_u, second_file)
    if sequence and "current" in data:
        data["current"]["sequence"] = sequence
    units = _all_models(mains[0], timed, own, asked)
    if options.variants and stated_demand:
        units = stated_demand
    elif not asked and book.day_size:
        own = units = options.day_size(units)
    data |= options.fields(tasks.values())
    times = [max(converted(*t, unit) for t in task.times.values()) for task in found.values()]
    total = sum(count for count in (asked or own).values() if isinstance(count, int | float))
    has_takt = "takt" in data or "takt" in flags
    data |= available_time(book, settings, times, unit, total, has_takt)
    data |= {"kind": "line", "demand": units, "tasks": list(tasks.values())}
    check_drift(book, data, flags)

    notes = book.record.notes
    book.record.note_settings(data)
    if any(name != task.label or not name for name, task in found.items()):
        _number_the_tasks(data, found, mains[0])
        notes.append("the rows are numbered, as several have one id")
    elif mains[0].having("task")[0] not in mains[0].typed_columns:
        notes.append("the rows are numbered, as they have no ids")
    if unmade := [model for model in timed if asked and model not in asked]:
        notes.append(f"no demand for {listing(map(quoted, unmade), 6)}")
    if unit:
        notes.append(f"times in {unit}")
    if readings := [*filter(None, [numbers.clock_example]), *dict.fromkeys(relations.ids.repairs)]:
        notes.append(f"read {listing(readings, 4)}")
    return data


def _mentions(book: Book, mains: list[Table]) -> list[Cell]:
    """The cells of the other tables that have arcs."""
    linked = book.of_kind("arcs") + further_tables(book, mains, columns.LINKS)
    return [cell for table in linked for row in table.rows for cell in row.cells.values()]


def _task_rows(
    book: Book, mains: list[Table], models: Models, numbers: Numbers, mentions: list[Cell]
) -> dict[str, TaskRows]:
    found: dict[str, TaskRows] = {}
    mentions = mentions + [
        cell for t in mains for c in t.having(*columns.LINKS) for cell in t.filled(c)
    ]
    for table in mains:
        reader = TaskReader(table, models, numbers, mentions)
        reader.read(found)
        kept = {row.number for row in table.rows}
        dropped = [(row, NO_TASK) for row in table.typed_rows if row.number not in kept]
        for row, why in dropped + reader.skipped:
            book.record.leave_row(row, why)
    if not found:
        raise mains[0].error(None, "no tasks stand under this header; add them")
    # What metaseq wrote itself has no sums, only tasks that take as long as all others by chance.
    is_own = any(setting.name == "format" for setting in book.settings)
    if not is_own and (name := sum_row(mains[0], found, mentions)) is not None:
        for row in found.pop(name).rows:
            book.record.leave_row(row, SUM)
    if "" in found and (mentions or not mains[0].having("station")):
        raise no_id(mains[0], found[""].rows[0])
    return found


def _number_the_tasks(data: dict[str, Any], found: dict[str, TaskRows], table: Table) -> None:
    """Put the rows' numbers in place of the ids, which then serve as names."""
    number = {name: str(count) for count, name in enumerate(found, 1)}

    is_described = any(c.chosen or heading(c.text).role for c in table.having("name"))

    def numbered(names: list[str]) -> list[str]:
        return [number[name] for name in names if name in number]

    for task in data["tasks"]:
        label = found[task["id"]].label
        task["name"] = (task["name"] or label if is_described else label or task["name"]) or None
        task["id"], task["after"] = number[task["id"]], numbered(task["after"])
    for rule in data.keys() & {"together", "apart"}:
        data[rule] = list(map(numbered, data[rule]))
    for station in data.get("current", {}).get("stations", ()):
        station |= {side: numbered(names) for side, names in station.items()}


def _times(task: TaskRows, models: list[str], unit: str | None) -> Any:
    times = {model: converted(*time, unit) for model, time in task.times.items()}
    return times.get(EVERY_MODEL, dict.fromkeys(models, 0) | times)


def _all_models(
    table: Table, timed: list[str], own: dict[str, int], asked: dict[str, Any]
) -> dict[str, int]:
    """The file's demand, with every model that `--demand` may then name."""
    if own or asked:
        return {model: own.get(model, 0) for model in (*own, *asked, *timed)}
    if len(timed) > 1:
        times = table.having("time")
        raise table.error(
            times[0],
            f"the demand for {listing(map(quoted, timed), 6)} is missing; add a table Model, "
            "Demand, or if these are not models keep one time",
            [Fix(demand=tuple((model, 1) for model in timed))]
            + (table.fixes("time", times[:2]) if len(times) > 1 else []),
        )
    return {timed[0] if timed else "A": 1}
