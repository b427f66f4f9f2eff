"""A table's columns, from a header of one row or of two."""

from metaseq.io.sheets.cells.grid import WithUnit
from metaseq.io.sheets.tables.finding import is_units
from metaseq.io.sheets.tables.headings import FACTS, heading
from metaseq.io.sheets.tables.table import Column, Row, Table, is_words
from metaseq.io.sheets.vocabulary import OTHER, UNITS, is_none, key, words

GROUPS = ("time", "summary", "model", "ignore", "setup", "part", "sd", "variance")
"""The roles of a header that may stand over several others."""


def name_columns(table: Table) -> None:
    texts = {index: str(cell) for index, cell in table.header.cells.items()}
    groups: dict[int, str] = {}
    above, below = table.above, table.rows[0]
    if table.kind == "tasks" and _is_lower_half(below, table.header):
        groups = _spread(table.header, below)
        for index, cell in table.rows.pop(0).cells.items():
            is_detail = heading(texts.get(index, "")).role not in (*GROUPS, None)
            if not is_none(cell) and (not is_detail or heading(cell).role not in (None, "number")):
                texts[index] = str(cell)
    elif above and above.number == table.header.number - 1 and is_words(above):
        groups = {i: text for i, text in _spread(above, table.header).items() if i > min(texts)}
    spreads = sum(heading(text).role in ("sd", "variance") for text in texts.values())
    for index in sorted({*texts, *(index for row in table.rows for index in row.cells)}):
        column = _column(index, texts.get(index, ""), groups.get(index, ""), spreads > 1)
        if table.kind != "tasks" and column.role in FACTS:
            column.role = "ignore" if OTHER.intersection(words(column.text)) else None
        if column.role == "time" and heading(column.text).role is None and table.filled(column):
            column.role = "time" if table.is_numeric(column) else None
        if column.role == "group" and _measures_something(table, column):
            column.role = "ignore" if OTHER.intersection(words(column.text)) else None
        units = {cell.split()[-1] for cell in table.filled(column) if isinstance(cell, WithUnit)}
        if len(units) == 1 and not column.unit:
            column.unit = units.pop()
        table.columns.append(column)
    table.typed_rows = list(table.rows)


def _measures_something(table: Table, column: Column) -> bool:
    """Under a header such as Machine, numbers that seldom repeat are its time, not its type."""
    cells = table.filled(column)
    is_named = {"group", "type", "no", "id"} & {*words(column.text)}
    return not is_named and table.is_numeric(column) and 3 * len({*cells}) > 2 * len(cells) > 4


def _is_lower_half(row: Row, header: Row) -> bool:
    is_under_ids = row.cells.get(min(header.cells), header.first) != header.first
    names_more = is_words(row) and not row.is_title and not is_under_ids
    return row.number == header.number + 1 and (names_more or is_units(row))


def _spread(upper: Row, lower: Row) -> dict[int, str]:
    """The upper row's texts, each also over the lower row's next cells."""
    spread = {index: str(cell) for index, cell in upper.cells.items()}
    for index in lower.cells:
        if index not in spread and index - 1 in spread and index - 1 in lower.cells:
            spread[index] = spread[index - 1]
    return spread


def _column(index: int, text: str, group: str, has_spreads: bool) -> Column:
    if group and key(text) in UNITS and text not in ("S", "H"):
        text, group = f"{group} ({text.strip('()[]')})", ""
    own, over = heading(text or group), heading(group)
    role = own.role
    if role is None and over.role in ("time", "setup", "predecessors", "successors", "ignore"):
        role = over.role if over.role != "time" or not over.label else None
    elif role in (None, "ignore") and over.role in ("sd", "variance"):
        return Column(index, f"{group} {text}", over.role, own.label, own.unit or over.unit)
    elif has_spreads and text and over.label and over.role in (None, "ignore") and group != text:
        # A model above its mean and its standard deviation.
        if role in ("sd", "variance") and not own.label:
            return Column(index, f"{group} {text}", role, over.label, own.unit or over.unit)
        if key(own.label) in ("mean", "avg", "average"):
            return Column(index, f"{group} {text}", "time", over.label, own.unit or over.unit)
    return Column(index, text or group, role, own.label, own.unit or over.unit)
