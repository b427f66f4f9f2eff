"""What a task has beside its time: a standard deviation, workers, a group, drift, a condition."""

import math
from functools import partial
from typing import Any

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.instance.conditions import Words
from metaseq.io.sheets.instance.tasks import EVERY_MODEL, models_in
from metaseq.io.sheets.roles.columns import SPREADS, doubt_drift
from metaseq.io.sheets.tables.headings import Models
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.numbers import Numbers, check_sound, converted
from metaseq.io.sheets.tables.table import Column, Row, Table
from metaseq.io.sheets.vocabulary import is_none, words
from metaseq.problems.line.model.task import MOST_WORKERS

ROLES = (*SPREADS, "workers", "group", "drift", "when")


def settle_roles(table: Table, models: Models) -> None:
    """Check these columns against their cells, and find the model of each standard deviation."""
    doubt_drift(table)
    for column in table.having("workers"):
        if not column.chosen and not table.is_numeric(column):
            column.role = "ignore"
    if any({"actual", "planned"} & {*words(column.text)} for column in table.columns):
        for column in table.having(*SPREADS):
            if words(column.text)[:1] in (["variance"], ["deviation"]) and not column.chosen:
                column.role, column.why = "ignore", "it seems to be the difference from the plan"
    groups = [column for column in table.having("group") if table.filled(column)]
    groups.sort(key=lambda column: (not column.chosen, "group" not in words(column.text)))
    for column in groups[1:]:
        column.role = "ignore"
    spreads = table.having(*SPREADS)
    timed = {column.index: column for column in table.having("time") if column.model}
    names = Models([*models.names, *(column.model or "" for column in timed.values())])
    for column in spreads:
        # As in the header: Eco, SD, Max, SD.
        left = timed.get(column.index - 1) or timed.get(column.index - 2)
        is_paired = left and sum(other.role == column.role for other in spreads) > 1
        column.model = names.find(column.label) or (left.model if left and is_paired else None)
        if column.label and not names.find(column.label) and not column.chosen:
            column.role = "ignore"
    seen: dict[str | None, Column] = {}
    for column in sorted(table.having(*SPREADS), key=lambda c: (not c.chosen, c.role)):
        first = seen.setdefault(column.model, column)
        if first is not column and first.role == column.role and first.chosen == column.chosen:
            raise table.error(
                column,
                f"both {first} and {column} may be the standard deviation; keep one",
                table.fixes("ignore", [column, first]),
            )
        if first is not column:
            column.role = "ignore"


class Facts:
    """Collects these columns from each table that has them, and puts them into the tasks."""

    def __init__(self, models: Models, unit: str | None, names: Words) -> None:
        self.models, self.unit, self.names = models, unit, names
        self._found: dict[tuple[str, str, str], Any] = {}
        """By task, field and model."""

    def read(self, table: Table, rows: list[tuple[str, Row]]) -> None:
        for column in table.having(*ROLES):
            numbers = Numbers(table.filled(column), table.grid.separator)
            field = "sd" if column.role in SPREADS else column.role or ""
            parse = partial(self._value, table, column, numbers)
            for task, row in rows:
                # Beside a task's id, an empty condition says that every unit gets the task.
                is_said = field == "when" and (row.get(column), row.get(table.one("task"))) != (
                    "",
                    "",
                )
                if is_none(row.get(column)) and not is_said:
                    continue
                value = row.read(column.index, parse)
                for model in self._models(table, column, row) if field == "sd" else [EVERY_MODEL]:
                    first = self._found.setdefault((task, field, model), value)
                    if first != value and field != "group":
                        shown = f"{first:g}" if isinstance(first, int | float) else first or "empty"
                        message = f"task {quoted(task)} has {field} {shown} elsewhere; keep one"
                        raise row.error(column.index, message)

    def _models(self, table: Table, column: Column, row: Row) -> list[str]:
        if column.model or not (by_row := table.one("model")):
            return [column.model or table.model or EVERY_MODEL]
        return models_in(self.models, row.get(by_row))

    def _value(self, table: Table, column: Column, numbers: Numbers, cell: Cell) -> Any:
        check_sound(cell)
        if column.role == "group":
            return id_text(cell)
        if column.role == "when":
            return self.names.condition(cell)
        if column.role == "workers":
            count = numbers.amount(cell, "a number of workers")
            if not isinstance(count, int) or not 1 <= count <= MOST_WORKERS:
                raise InputError(
                    f"{quoted(cell)} is no number of workers; "
                    f"type a whole number from 1 to {MOST_WORKERS}"
                )
            return count
        usual = next((time.unit for time in table.having("time")), None)
        if column.role == "drift":
            own = "%" if "%" in column.text else column.unit or usual
            return numbers.drift(cell, own, self.unit)
        value, unit = numbers.time(cell, column.unit or usual)
        return converted(math.sqrt(value) if column.role == "variance" else value, unit, self.unit)

    def put_into(self, tasks: dict[str, dict[str, Any]]) -> None:
        spreads: dict[str, dict[str, float]] = {}
        for (task, field, model), value in self._found.items():
            if field == "sd":
                spreads.setdefault(task, {})[model] = value
            elif value is not None:
                tasks[task][field] = value
        for task, by_model in spreads.items():
            common = by_model.pop(EVERY_MODEL, None)
            others = {} if common is None else dict.fromkeys(self.models.names, common)
            tasks[task]["sd"] = others | by_model if by_model else common
