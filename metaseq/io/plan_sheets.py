"""A plan from a report's workbook, which an engineer may have edited, sorted and saved again."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.grids import Cell, Grid, read_grids
from metaseq.problems.line.model.task import MOST_STATIONS

FORMAT = 1
"""The version of the sheets, which the workbook's summary states beside `FORMAT_LABEL`."""
FORMAT_LABEL = "Workbook format"
SIDES = {"": "front", "f": "front", "front": "front", "b": "back", "back": "back"}
HEADER_WITHIN = 20


class _Table:
    """The rows under a header, whose columns are found by name."""

    def __init__(self, grid: Grid, header: int) -> None:
        self.grid, self.header = grid, header
        self.names = [str(cell).lower() for cell in grid.rows[header]]

    def rows(self, *columns: str) -> Iterator[int]:
        """Those with something in any of `columns`."""
        for row in range(self.header + 1, len(self.grid.rows)):
            if any(self.cell(row, column) != "" for column in columns):
                yield row

    def cell(self, row: int, column: str) -> Cell:
        return self.grid.rows[row][self.names.index(column)] if column in self.names else ""

    def wrong(self, row: int, column: str, fix: str) -> InputError:
        cell, place = self.cell(row, column), self.grid.place(row, self.names.index(column))
        found = "the cell is empty" if cell == "" else f"found {quoted(cell)}"
        return InputError(f"{place}: {found}; {fix}")

    def text(self, row: int, column: str) -> str:
        if (cell := self.cell(row, column)) == "":
            raise self.wrong(row, column, f"name a {column}, or delete the row")
        return str(cell)

    def number(self, row: int, column: str) -> float:
        try:
            if abs(value := float(str(self.cell(row, column)).replace(",", "."))) < 1e15:
                return value
        except ValueError:
            pass
        raise self.wrong(row, column, f"give the {column} as a number")

    def count(self, row: int, column: str, most: int) -> int:
        if not (value := self.number(row, column)).is_integer() or not 1 <= value <= most:
            raise self.wrong(row, column, f"give the {column} as a whole number from 1 to {most:,}")
        return int(value)

    def ordered(self, rows: Iterable[int], column: str) -> list[int]:
        """By the numbers in `column`, so that sorting the sheet changes nothing. A row without
        one follows the row above it."""
        rank, ranks = float("-inf"), {}
        for row in rows:
            ranks[row] = rank = rank if self.cell(row, column) == "" else self.number(row, column)
        return sorted(ranks, key=ranks.__getitem__)


def _find(grids: list[Grid], sheet: str, *columns: str) -> _Table | None:
    """The sheet of that name or, if it was renamed, the one with those columns."""
    named = [grid for grid in grids if grid.name.lower() == sheet.lower()]
    tables = [
        table
        for grid in named or grids
        for row in range(min(len(grid.rows), HEADER_WITHIN))
        if set(columns) <= set((table := _Table(grid, row)).names)
    ]
    wanted = " and ".join(column.capitalize() for column in columns)
    if named and not tables:
        raise InputError(f"sheet {quoted(named[0].name)} needs the headers {wanted}; put them back")
    if len({table.grid.name for table in tables}) > 1:
        raise InputError(f"several sheets have the headers {wanted}; name the right one {sheet}")
    return tables[0] if tables else None


def _task_rows(table: _Table) -> list[int]:
    """The rows with tasks. A last row named Total is left out, unless it names a station."""
    if not (rows := list(table.rows("task", "station"))):
        raise InputError(f"{table.grid.place(table.header)}: no task follows this header; add them")
    *others, last = rows
    if str(table.cell(last, "task")).lower() in ("total", "sum") and not table.cell(last, "side"):
        stations = sum(table.number(row, "station") for row in others)
        if table.cell(last, "station") == "" or table.number(last, "station") == stations:
            return others
    return rows


def _stations(table: _Table) -> list[dict[str, list[str]]]:
    """The column Step keeps the precedence, so it orders any zone's tasks, also after an edit."""
    rows = table.ordered(_task_rows(table), "step")
    numbers = {row: table.count(row, "station", MOST_STATIONS) for row in rows}
    last = max(numbers.values(), default=0)
    zones: dict[tuple[int, str], list[str]] = defaultdict(list)
    for row in rows:
        if (side := SIDES.get(str(table.cell(row, "side")).lower())) is None:
            raise table.wrong(row, "side", "write front or back")
        side = "front" if numbers[row] == last else side  # The bend has one zone.
        zones[numbers[row], side].append(table.text(row, "task"))
    return [{side: zones[j, side] for side in ("front", "back")} for j in range(1, last + 1)]


def _sequence(table: _Table) -> dict[str, Any]:
    rows = table.ordered(table.rows("model"), "position")
    fields: dict[str, Any] = {"sequence": [table.text(row, "model") for row in rows]}
    for row in table.rows("repeats"):
        repeats = table.count(row, "repeats", 10**12)
        if fields.setdefault("repeats", repeats) != repeats:
            raise table.wrong(row, "repeats", "give one number of repeats for the whole sequence")
    return fields


def _check_format(grids: list[Grid]) -> None:
    for grid in grids:
        for row, (label, *rest) in enumerate(grid.rows if grid.name == "Summary" else ()):
            if label == FORMAT_LABEL and rest and rest[0] not in (FORMAT, ""):
                raise InputError(
                    f"{grid.place(row, 1)}: unknown format {quoted(rest[0])}; this version of "
                    f"metaseq reads format {FORMAT}, so upgrade it"
                )


def read_plan_sheets(path: Path) -> dict[str, Any]:
    """A plan's fields. Errors do not name the file: call this `within(path)`."""
    grids = [grid for grid in read_grids(path) if any(grid.rows)]
    _check_format(grids)
    if grids and (encoding := grids[0].guessed_encoding):
        logging.getLogger("metaseq").warning(f"{path}: not UTF-8; it was read as {encoding}")
    assignment = _find(grids, "Assignment", "task", "station")
    sequence = _find(grids, "Sequence", "position", "model")
    if not assignment and not sequence:
        raise InputError(
            "no plan here: no sheet has the headers Task and Station, or Position and Model; "
            "`metaseq report RESULT --output plan.xlsx` writes a workbook to start from"
        )
    stations = {"stations": _stations(assignment)} if assignment else {}
    return (_sequence(sequence) if sequence else {}) | stations
