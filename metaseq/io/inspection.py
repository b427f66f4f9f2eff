"""How a file was read, as data that a front end can show and correct."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

from metaseq.core.errors import InputError
from metaseq.io.instances import Source, given_flags
from metaseq.io.sheets import advice
from metaseq.io.sheets.cells.grid import Cell, Percent, Place
from metaseq.io.sheets.reading import attempt
from metaseq.io.sheets.refusals import Refusal
from metaseq.io.sheets.roles.alternatives import alternatives
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.finding import guess_table
from metaseq.io.sheets.tables.record import SPOKEN
from metaseq.io.sheets.tables.table import Table
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.instance import Instance

FIRST_ROWS, MOST_COLUMNS, MOST_TABLES, MOST_LEFT_OUT = 12, 300, 30, 200
ROLES = {
    "task": "the task's id",
    "name": "the task's description",
    "time": "a time",
    "model": "the model",
    "predecessors": "the tasks that come before",
    "successors": "the tasks that come after",
    "from": "the first task of an arc",
    "to": "the second task of an arc",
    "demand": "the units to make",
    "setup": "the cost of a change of model",
    "sd": "the time's standard deviation",
    "variance": "the time's variance",
    "workers": "the workers that the task needs",
    "group": "its sub-assembly, tool or machine type",
    "when": "the options of the units that get it",
    "station": "today's station",
    "current_side": "today's leg of the U",
    "allowed": "the stations that may do it",
    "fixed": "the station that must do it",
    "side": "the leg of the U that it must be on",
    "together": "tasks at the same station",
    "apart": "tasks at other stations",
    "walk": "the time to cross the U and come back",
    "drift": "how far behind the task's worker may be",
    "confidence": "how likely a cycle must be to fit",
    "available_time": "the working time for the demand",
    "part": "a part",
    "quantity": "how many of the part a unit takes",
    "ignore": "not used",
}
"""Each role that `columns` can give to a column, in plain words."""


@dataclass
class Reading:
    """`docs/spreadsheets.md` describes the fields. Only a spreadsheet has tables."""

    instance: Instance | None = None
    error: dict[str, Any] | None = None
    summary: str = ""
    days: list[str] = field(default_factory=list)
    tables: list[dict[str, Any]] = field(default_factory=list)
    left_out: list[dict[str, Any]] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """All but the instance, as plain JSON."""
        return {name: value for name, value in vars(self).items() if name != "instance"}


def inspect_file(
    path: str | Path, *, rows: int = FIRST_ROWS, **flags: Unpack[InstanceFlags]
) -> Reading:
    """Read a file as `read` does, and give a refusal as data instead of raising it.

    Each table comes with its first `rows`, and the refused one.
    """
    try:
        given = given_flags(flags)
        source = Source(path)
        if source.grids is None:
            return Reading(source.document_instance(given), summary="; ".join(source.notes))
    except InputError as error:
        return Reading(error=_error(error, str(error), []))
    found = attempt(source.grids, given)
    reading = Reading(found.instance)
    if found.error:
        fixes = advice.working_fixes(source.grids, given, None, found.error)
        offers = [advice.keywords(given, fix) for fix in fixes]
        reading.error = _error(found.error, advice.message(found, given, fixes), offers)
    refused = found.error.place if isinstance(found.error, Refusal) else None
    reading.days = found.book.days if found.book else []
    if reading.error and fixes and fixes[0].day and not fixes[0].columns:
        # The columns are the same on every day, and are judged only once there is a demand.
        found = attempt(source.grids, advice.with_fix(given, fixes[0]))
    if book := found.book:
        left_out = book.record.left_out() if found.fields else []
        skipped = {part.place for part in left_out}
        reading.summary = book.record.summary() if reading.instance else ""
        reading.tables = [
            _table(book, table, rows, skipped, refused) for table in _tables(book)[:MOST_TABLES]
        ]
        reading.left_out = [
            {"what": what, "why": why, **place._asdict()}
            for what, why, place in left_out[:MOST_LEFT_OUT]
        ]
    return reading


def _error(error: InputError, message: str, fixes: list[dict[str, Any]]) -> dict[str, Any]:
    place = error.place if isinstance(error, Refusal) else None
    spot = place._asdict() if place else dict.fromkeys(Place._fields)
    return {"message": message, **spot, "fixes": fixes}


def _tables(book: Book) -> list[Table]:
    """The main table first. Where none was found, the likeliest rows, for the user to label."""
    for rows in [] if book.tables else book.spare_rows([]):
        if table := guess_table(rows):
            with suppress(InputError):
                book.adopt(table)
    return sorted(book.tables, key=lambda table: not table.is_main)


def _shown(cell: Cell) -> Cell:
    return f"{100 * cell:.10g}%" if isinstance(cell, Percent) else cell


def _table(
    book: Book, table: Table, count: int, skipped: set[Place], refused: Place | None
) -> dict[str, Any]:
    columns, grid = table.typed_columns[:MOST_COLUMNS], table.grid
    has_header = table.header.first != ""
    was_read = any(id(row) in book.spent for row in table.rows)
    rows = table.typed_rows[:count]
    if refused and refused.sheet == grid.name and not grid.turned:
        rows += [row for row in table.typed_rows[count:] if row.number + 1 == refused.row]
    return {
        "sheet": grid.name,
        "kind": table.kind,
        "used": table.is_main or was_read or table in book.record.tables,
        "turned": grid.turned,
        "header_row": table.header.number + 1 if has_header else None,
        "row_count": len(table.typed_rows),
        "rows": [
            {
                "number": row.number + 1,
                "cells": [_shown(row.get(column)) for column in columns],
                "left_out": grid.place(row.number) in skipped,
            }
            for row in rows
        ],
        "columns": [
            {
                "ref": table.reference(column),
                "letter": column.letter,
                "header": column.text,
                "role": SPOKEN.get(column.role or "", "ignore"),
                "model": column.model,
                "unit": column.unit,
                "chosen": column.chosen,
                "alternatives": alternatives(table, column),
            }
            for column in columns
        ],
    }
