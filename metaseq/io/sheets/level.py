"""Demand, parts and station times from a book, for a sequence without a line to balance."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from metaseq.errors import InputError, choices, quoted
from metaseq.io.sheets import setups
from metaseq.io.sheets.book import Book
from metaseq.io.sheets.demand import is_total
from metaseq.io.sheets.headings import Models, heading
from metaseq.io.sheets.links import id_text
from metaseq.io.sheets.numbers import Numbers, converted
from metaseq.io.sheets.settings import values_of
from metaseq.io.sheets.tables import Column, Row, Table, guess_table
from metaseq.io.sheets.vocabulary import is_yes, sheet_kind

Use = tuple[str, str, Row, Column]
"""A model, a part or a station, and the cell with the amount."""


def read_level(book: Book, own: dict[str, int], flags: Mapping[str, Any]) -> dict[str, Any]:
    asked = [str(model) for model in flags.get("demand", {})]
    if not own and not asked:
        raise InputError(
            "the demand is missing; add the columns Model and Demand, or give --demand"
        )
    data = values_of(
        [s for s in book.settings if s.name in ("name", "format", "setup")], Numbers([]), None
    )
    book.used |= {setting.row.grid.name for setting in book.settings}
    demand, models = dict.fromkeys(() if own else asked, 0) | own, Models([*own, *asked])
    for rows in book.spare_rows(book.of_kind("demand", "setup")):
        if sheet_kind(rows[0].grid.name) == "setup" and (
            costs := setups.matrix_costs(rows, models)
        ):
            data["setup"] = costs
            book.note(rows[0].grid, "setup costs, from the row to the column")
    for table in book.of_kind("setup"):
        data["setup"] = setups.listed_costs(
            table, [r for r in table.rows if not r.is_title], models
        )
        book.note(table.grid, "setup costs")
    for table in _tables(book, models):
        uses = list(_uses(table, models, strict=not asked))
        if uses:
            field = _field(table, uses)
            _fill(data.setdefault(field, {}), uses, field)
            _check_covered(table, uses, flags.get("demand") or own)
            demand |= {model: 0 for model, *_ in uses if model not in demand}
            book.note(
                table.grid, f"{field} such as {quoted(uses[0][1])} of model {quoted(uses[0][0])}"
            )
    return data | {"kind": "level", "demand": demand}


def _tables(book: Book, models: Models) -> list[Table]:
    tables = book.of_kind("parts", "models", "demand", "tasks")
    for rows in book.spare_rows(book.tables):
        if (table := guess_table(rows)) and table.grid.name not in book.used:
            book.adopt(table)
            tables.append(table)
    return [table for table in tables if table.topic != "setup" and table.rows]


def _uses(table: Table, models: Models, strict: bool) -> Iterator[Use]:
    """The three layouts: a column for each model, a row for each, or a row for each amount."""
    rows = [
        r
        for r in table.rows
        if not r.is_title and not (is_total(r.first) and not models.find(str(r.first)))
    ]
    first = table.columns[0]
    item = next(iter(table.having("part") or table.having("station")), None)
    down = next(iter(table.having("model")), None)
    across = {
        c: m
        for c in table.columns[1:]
        if not (c.chosen and c.role == "ignore") and (m := models.find(c.text))
    }
    free = [
        c
        for c in table.having(None, "time", "station", "part")
        if c not in (first, item, down) and table.is_numeric(c)
    ]

    def model_of(row: Row, column: Column) -> str:
        text = id_text(row.get(column))
        if strict or not text:
            return row.read(column.index, lambda cell: setups.model_named(models, cell))
        return models.find(text) or text

    in_rows = all(models.find(id_text(row.get(down or first))) for row in rows)
    if across and in_rows and not item and not down:
        raise table.error(
            None,
            "the models may be in the rows or the columns; head the first column Model or Part",
        )
    if across and item and down and not table.having("quantity", "time"):
        across = {}
    if (item and down and not table.is_numeric(item)) or (
        item and down and table.having("quantity", "time")
    ):
        amounts = table.having("quantity") or table.having("time") or free
        if len(amounts) != 1:
            raise table.error(None, "name the column of amounts with --columns quantity=HEADER")
        model = ""
        for row in rows:
            model = model_of(row, down) if row.get(down) != "" or not model else model
            yield model, _name(row, item), row, amounts[0]
    elif across and (item or not (down and in_rows)):
        for column in (column for column in free if column not in across and strict):
            table.header.read(column.index, lambda cell: setups.model_named(models, cell))
        for row in rows:
            yield from ((model, _name(row, item or first), row, c) for c, model in across.items())
    elif down or in_rows:
        ticked = [
            c
            for c in table.having(None)
            if c is not first and c not in free and any(map(is_yes, table.filled(c)))
        ]
        for row in rows if free or ticked else ():
            model = model_of(row, down or first)
            yield from ((model, c.label or c.text or c.letter, row, c) for c in free + ticked)
    elif item:
        raise table.error(None, f"no column is a model of the demand; {choices('', models.names)}")


def _name(row: Row, column: Column) -> str:
    if not (name := id_text(row.get(column))):
        raise row.error(column.index, "the row has no name; type one, or delete the row")
    return name


def _field(table: Table, uses: list[Use]) -> str:
    if table.having("part"):
        return "parts"
    stations = all(
        heading(re.sub(r"\d+", "", name)).role == "station" for _, name, _, _ in uses[:50]
    )
    is_timed = table.having("station", "time") or any(column.unit for column in table.columns)
    return (
        "times"
        if table.topic != "parts" and (table.topic == "times" or is_timed or stations)
        else "parts"
    )


def _fill(amounts: dict[str, dict[str, Any]], uses: list[Use], field: str) -> None:
    numbers = Numbers((row.get(column) for *_, row, column in uses), uses[0][2].grid.separator)
    found = []
    for _, _, row, column in uses:
        if field == "times":
            found.append(row.read(column.index, lambda cell, c=column: numbers.time(cell, c.unit)))  # type: ignore[misc]
        else:
            found.append(
                (1 if is_yes(row.get(column)) else row.read(column.index, numbers.amount), None)
            )
    unit = "s" if len({unit for _, unit in found if unit}) > 1 else None
    for (model, name, row, column), amount in zip(uses, found, strict=True):
        if name in amounts.setdefault(model, {}):
            raise row.error(
                column.index, f"{quoted(name)} stands twice for {quoted(model)}; keep one"
            )
        amounts[model][name] = converted(*amount, unit)


def _check_covered(table: Table, uses: list[Use], demand: Mapping[str, Any]) -> None:
    """A model that a table lacks beside one that the demand lacks is most likely misspelt."""
    seen = dict.fromkeys(model for model, *_ in uses)
    spare = [m for m in seen if m not in demand] + [
        c.text
        for c in table.having(None)[1:]
        if uses[0][1] != c.label
        and len(seen) > 0
        and all(c is not use[3] for use in uses[:999])
        and table.is_numeric(c)
    ]
    for model, units in demand.items():
        if spare and units and model not in seen:
            raise table.error(
                None, f"the table lacks model {quoted(model)}; {choices(model, spare)}"
            )
