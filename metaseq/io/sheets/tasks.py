"""The rows of a task table: which are tasks, and their times."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from metaseq.errors import InputError, choices, listing, quoted
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.columns import LINKS
from metaseq.io.sheets.grids import Cell
from metaseq.io.sheets.headings import Models
from metaseq.io.sheets.links import id_text
from metaseq.io.sheets.numbers import Numbers, check_sound, converted, date_hint, is_number
from metaseq.io.sheets.tables import Column, Row, Table
from metaseq.io.sheets.vocabulary import is_none, is_yes, key, words
from metaseq.problems.line.model import MOST_TASKS

EVERY_MODEL = ""


@dataclass
class TaskRows:
    """One task, which has a row for each model in the long layout."""

    rows: list[Row] = field(default_factory=list)
    name: str | None = None
    times: dict[str, tuple[float, str | None]] = field(default_factory=dict)
    """Model -> its time and the unit of that."""


class TaskReader:
    def __init__(self, table: Table, models: Models, numbers: Numbers) -> None:
        self.table, self.models, self.numbers = table, models, numbers
        self.id, self.model = table.one("task"), table.one("model")
        self.name = next(iter(sorted(table.having("name"), key=lambda c: not c.chosen)), None)
        self.times, self.links = table.having("time"), table.having(*LINKS)
        self.marks = table.having("marks")
        self.skipped: list[Row] = []
        self._spellings: dict[str, str] = {}
        ids = [str(row.get(self.id)) for row in table.rows if self._has_time(row)]
        self._numbered = sum(bool(re.search(r"\d", name)) for name in ids) > 0.6 * len(ids)
        self._lettered = sum(len(name) == 1 for name in ids) > 0.6 * len(ids)

    def read(self, tasks: dict[str, TaskRows], sheet_model: str | None = None) -> None:
        """Add the table's tasks. `sheet_model` is the model that the whole table is for."""
        for name, row in self._task_rows():
            task = tasks.setdefault(name, TaskRows())
            if len(tasks) > MOST_TASKS:
                raise row.error(None, f"past the limit of {MOST_TASKS:,} tasks; split the line")
            for model, column in self._models_of(row, sheet_model):
                if model in task.times or (task.times and EVERY_MODEL in (model, *task.times)):
                    raise self._twice(name, row, task.rows[0])
                time = partial(self.numbers.time, unit=column.unit if column else None)
                task.times[model] = row.read(column.index, time) if column else (0, None)
            task.rows.append(row)
            task.name = task.name or str(row.get(self.name)) or None

    def _twice(self, name: str, row: Row, first: Row) -> InputError:
        assert self.id
        what = f" for {quoted(row.get(self.model))}" if self.model else ""
        hint = " (as a number, 1.10 is 1.1)" if isinstance(row.get(self.id), float) else ""
        return row.error(
            self.id.index,
            f"task {quoted(name)}{what} is also in row {first.number + 1}{hint}; keep one row, "
            "or name the column of models with --columns model=COLUMN",
        )

    def _models_of(self, row: Row, sheet_model: str | None) -> Iterator[tuple[str, Column | None]]:
        if self.marks:
            for mark in self.marks:
                yield mark.model or "", self.times[0] if is_yes(row.get(mark)) else None
        elif self.times[0].model:
            yield from ((column.model or "", column) for column in self.times)
        elif self.model:
            yield from ((name, self.times[0]) for name in row.read(self.model.index, self._named))
        else:
            yield sheet_model or EVERY_MODEL, self.times[0]

    def _named(self, cell: Cell) -> list[str]:
        check_sound(cell)
        text = id_text(cell)
        if found := self.models.find(text):
            return [found]
        if text in ("", "*") or key(text).removesuffix("models") in known.ALL:
            return [EVERY_MODEL]
        pieces = [piece.strip() for piece in re.split(r"[,;/&+\n]| and ", text)]
        if len(pieces) > 1 and all(map(self.models.find, pieces)):
            return [self.models.find(piece) or "" for piece in pieces]
        return [self._spellings.setdefault(text.casefold(), text)]

    def _has_time(self, row: Row) -> bool:
        return not row.is_title and any(column.index in row.cells for column in self.times)

    def _has_links(self, row: Row) -> bool:
        return not row.is_title and any(not is_none(row.get(column)) for column in self.links)

    def _looks_like_id(self, text: str) -> bool:
        if self._numbered:
            return bool(re.search(r"\d", text)) and len(text.split()) < 3
        return len(text) < 3 if self._lettered else True

    def _task_rows(self) -> Iterator[tuple[str, Row]]:
        assert self.id
        taken: list[Row] = []
        name = ""
        for row in self.table.rows:
            own = row.read(self.id.index, _as_id)
            if not self._is_task(row, own, taken):
                self.skipped.append(row)
                continue
            self._check_width(row)
            if not own and not (name and row.get(self.model) != ""):
                raise row.error(
                    self.id.index, "the row has no task id; type one, or delete the row"
                )
            name = own or name
            taken.append(row)
            yield name, row

    def _is_task(self, row: Row, own: str, taken: list[Row]) -> bool:
        has_links, is_id = self._has_links(row), bool(own) and self._looks_like_id(own)
        if not self._has_time(row):
            is_code = is_id and (self._numbered or self._lettered)
            if self.model and row.get(self.model) != "" and not row.is_title:
                return True
            if has_links or (is_code and (not row.is_title or len(own.split()) == 1)):
                if any(
                    self.table.is_numeric(c) and c.index in row.cells
                    for c in self.table.having("ignore")
                ):
                    return True
                raise row.error(
                    self.times[0].index, f"task {quoted(own)} has no time; type one (0 will do)"
                )
            return False
        label = words(own or next((c for c in row.cells.values() if not is_number(c)), ""))
        filler = known.TIME | known.TIME_FILLER | known.UNITS.keys() | {"grand", "all"}
        core = {*label} - filler
        if has_links and own and all(not is_number(row.get(c)) for c in self.links):
            return True
        if (core and core <= known.TOTAL) or own in ("Σ", "∑"):
            return False
        if is_id and (self._numbered or self._lettered) and not known.TOTAL & core:
            return True
        if known.SUMMARY & core and (not is_id or (core <= known.SUMMARY and not has_links)):
            return False
        if has_links or (self.model and not own and row.get(self.model) != ""):
            return True
        may_be_total = not is_id or bool(known.TOTAL & core) or row is self.table.rows[-1]
        if may_be_total and len(taken) > 2 and self._is_sum(row, taken):
            return False
        if own and not is_id and self._is_afterword(row, taken):
            raise row.error(
                None,
                f"{quoted(own)} does not look like the other tasks' ids; "
                "delete the row, or give the task an id like theirs",
            )
        return True

    def _is_afterword(self, row: Row, taken: list[Row]) -> bool:
        """Whether the row is the last one with a time, and stands apart from the others."""
        last = next(other for other in reversed(self.table.rows) if self._has_time(other))
        return row is last and bool(taken) and row.number > taken[-1].number + 1

    def _is_sum(self, row: Row, taken: list[Row]) -> bool:
        def time(of: Row, column: Column) -> float:
            return converted(*self.numbers.time(of.get(column), column.unit), "s")

        try:
            return all(
                math.isclose(time(row, c), sum(time(other, c) for other in taken), rel_tol=1e-3)
                for c in self.times
                if c.index in row.cells
            ) and any(time(row, column) for column in self.times)
        except InputError:
            return False

    def _check_width(self, row: Row) -> None:
        """A comma in a list or a number, without quotes, pushes the row's other cells along."""
        grid, header = row.grid, self.table.header
        if grid.separator and header.first != "" and not grid.turned:
            width = max(
                grid.typed_widths[header.number],
                *(c.index + 1 for c in self.table.columns if c.text),
            )
            if max(row.cells) >= width or (
                grid.separator == ","
                and grid.typed_widths[row.number]
                > width + (grid.typed_widths[self.table.rows[0].number] > width)
            ):
                raise row.error(
                    width,
                    "the row has more cells than the header; put quotes around a list or a "
                    f'number that holds {quoted(grid.separator)}, as in "20{grid.separator}30"',
                )


def _as_id(cell: Cell) -> str:
    check_sound(cell)
    if str(cell)[:2] in ("19", "20") and (hint := date_hint(cell)):
        raise InputError(hint)
    return id_text(cell)


def common_unit(tasks: dict[str, TaskRows]) -> str | None:
    """The unit that all times are given in, or seconds where they differ."""
    units = {unit for task in tasks.values() for time, unit in task.times.values() if time}
    if None in units and units - {None, "s"}:
        has_none = (t for t in tasks.values() if any(v and not u for v, u in t.times.values()))
        raise (
            next(has_none)
            .rows[0]
            .error(
                None,
                f"a time here has no unit, and others are in {listing(sorted(u for u in units if u))}; "
                "add the unit to each header, as in Time (s)",
            )
        )
    units.discard(None)
    return "s" if len(units) > 1 else next(iter(units), None)


def check_models(
    table: Table, tasks: dict[str, TaskRows], demand: dict[str, int], strict: bool
) -> list[str]:
    """The models that have times. Each with a demand must be one, and if `strict` the reverse."""
    seen = {model: task for task in tasks.values() for model in task.times if model}
    common = any(EVERY_MODEL in task.times for task in tasks.values())
    for model, units in demand.items():
        if seen and units and model not in seen and not (common and seen.keys() <= demand.keys()):
            raise table.error(None, f"no times for model {quoted(model)}; {choices(model, seen)}")
    for model, task in seen.items():
        if strict and model not in demand:
            raise task.rows[-1].error(
                None, f"model {quoted(model)} has no demand (0 will do); {choices(model, demand)}"
            )
    return list(seen)
