"""The table of orders in a file, and its columns for the model, the quantity and the id."""

from collections.abc import Collection

from metaseq.core.errors import InputError, listing
from metaseq.io.orders.facts import is_launch_list, mark_of, role_of
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.grids import Cell, Grid
from metaseq.io.sheets.tables.finding import rows_of
from metaseq.io.sheets.tables.headings import Models, heading
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.table import Column, Row, Table, is_words
from metaseq.io.sheets.vocabulary import words

SAMPLE = 500
LONGEST_HEADER = 4
"""In words."""
EARLIER = {"before", "yesterday", "previous", "gestern", "vortag", "veille", "hier", "ayer"}


def is_of_yesterday(grid: Grid) -> bool:
    return bool(EARLIER.intersection(words(grid.name)))


def has_tasks(grids: list[Grid]) -> bool:
    """Whether some sheet has the header of a line's tasks."""
    for row in (row for grid in grids for row in grid.rows[:SAMPLE]):
        roles = {heading(cell).role for cell in row if not role_of(cell)}
        if "task" in roles and roles & {"predecessors", "successors", "time"}:
            return not any(map(known.says_order, row)) or "time" not in roles
    return False


def order_table(grids: list[Grid], models: Models, needs_model: bool) -> Table:
    """The one list of orders."""
    tables = [table for grid in grids if (table := _table_in(grid, models, needs_model))]
    best = max(map(_likeness, tables), default=())
    tables = [table for table in tables if _likeness(table) == best]
    if not tables and needs_model:
        raise InputError(
            "no column has the orders' models; it needs a header row such as Order, Model, "
            f"Quantity, and these models: {listing(models.names)}"
        )
    if not tables:
        raise InputError(
            "no list of orders was found; it needs a header row such as Order, Colour, Options, "
            "and a row for each order"
        )
    if len(tables) > 1:
        raise tables[1].error(None, f"a second list of orders, beside {tables[0]}; keep one")
    return tables[0]


def _likeness(table: Table) -> tuple[bool, ...]:
    """The signs that a table has today's orders, the weightiest first."""
    headers = [column.text for column in table.columns]
    return (
        not is_of_yesterday(table.grid),
        known.sheet_kind(table.grid.name) != "rules",
        is_launch_list(headers),
        any(map(known.says_order, headers)),
        bool(table.having("model")) or any(map(_is_header, headers)),
    )


def _table_in(grid: Grid, models: Models, needs_model: bool) -> Table | None:
    rows = rows_of(grid, range(len(grid.rows[0])))
    index = _model_column(rows, models)
    top = None if index is None else _header_above(rows, index, models)
    # A column with another role may have a model's name by chance, as a priority may be A.
    is_doubtful = index is None or top is None or role_of(rows[top].cells[index])
    if is_doubtful and not needs_model and (other := _header_without_model(rows)) is not None:
        index, top = None, other
    elif index is None:
        return None
    header = rows[top] if top is not None else rows[0]._replace(cells={index or 0: ""})
    body = [row for row in rows[0 if top is None else top + 1 :] if row.cells != header.cells]
    body = [row for row in body if not all(map(known.is_none, row.cells.values()))]
    if not body:
        raise header.error(None, "no orders stand under this header; add them")
    table = Table("orders", header, body)
    table.check_widths()
    for spot in sorted({*header.cells, *(spot for row in body for spot in row.cells)}):
        text = str(header.cells.get(spot, ""))
        table.columns.append(Column(spot, text, "model" if spot == index else None))
    return table


def _model_column(rows: list[Row], models: Models) -> int | None:
    hits: dict[int, int] = {}
    for row in rows[:SAMPLE]:
        for index, cell in row.cells.items():
            if models.find(id_text(cell)) or heading(cell).role == "model":
                hits[index] = hits.get(index, 0) + 1
    return max(hits, key=hits.__getitem__, default=None)


def _header_above(rows: list[Row], index: int, models: Models) -> int | None:
    """The header's place: above the first order, where the column says Model or else has words."""
    cells = [row.cells.get(index, "") for row in rows[:SAMPLE]]
    first = next((at for at, cell in enumerate(cells) if models.find(id_text(cell))), len(cells))
    above = [at for at in range(first) if cells[at] != "" and is_words(rows[at])]
    named = [at for at in above if heading(cells[at]).role == "model"]
    wide = [at for at in above if not rows[at].is_title] or above
    return max(named or wide, key=lambda at: len(rows[at].cells), default=None)


def _is_header(cell: Cell) -> bool:
    """Whether a cell names an order, its colour or its like."""
    if len(words(cell)) > LONGEST_HEADER or any(map(str.isdigit, str(cell))):
        return False
    is_id = known.says_order(cell) or heading(cell).role == "number"
    return is_id or role_of(cell) in ("colour", "status", "due", "not before")


def _header_without_model(rows: list[Row]) -> int | None:
    """The first of the widest rows with a known header, or else of words with ticks below."""

    def fitness(at: int) -> tuple[bool, int]:
        cells = list(rows[at].cells.values())
        has_ticks = any(mark_of(cell) is not None for cell in cells[1:])
        return not has_ticks, 1 if rows[at].is_title else len(cells)

    worded = [at for at, row in enumerate(rows[:SAMPLE]) if is_words(row)]
    named = [
        at for at in worded if fitness(at)[0] and any(map(_is_header, rows[at].cells.values()))
    ]
    if (top := max(named or worded, key=fitness, default=None)) is None or named:
        return top
    has_lists = "options" in map(role_of, rows[top].cells.values())
    below = (cell for row in rows[top + 1 : SAMPLE] for cell in list(row.cells.values())[1:])
    return top if has_lists or any(map(mark_of, below)) else None


def find_quantity(table: Table, options: Collection[Column]) -> None:
    """`options` are the columns that could be those of options."""
    others = table.having(None)
    found = [column for column in others if known.DEMAND_WORDS.intersection(words(column.text))]
    found = [
        column
        for column in found
        if not (known.NUMBER - {"no", "number"} | known.TIME | {"price", "date", "type"})
        & {*words(column.text)}
    ]
    if len(found) > 1:
        found = [column for column in found if table.is_numeric(column)]
        found = [c for c in found if heading(c.text).role in ("quantity", "demand")] or found
    if len(found) > 1:
        raise table.error(found[1], f"the quantity may be in {listing(found)}; rename one")
    if not found and not any(
        heading(c.text).role or known.says_order(c.text) for c in table.columns
    ):
        # In a language that is not known, it is the only further column of numbers.
        numeric = [c for c in others[1:] if table.is_numeric(c) and c not in options]
        found = numeric if len(numeric) == 1 else []
    for column in found:
        column.role = "quantity"


def find_id(table: Table, options: Collection[Column]) -> None:
    def fitness(column: Column) -> tuple[bool, bool, bool, bool]:
        cells, parts = table.filled(column), {*words(column.text)}
        is_named = known.says_order(column.text) and not parts & (
            known.DAY | {"type", "status", "due"}
        )
        is_distinct = 2 * len({*cells}) > len(cells) and column not in options
        is_number = bool(parts & known.NUMBER) or "#" in column.text
        return is_named and is_distinct, is_named, is_distinct and is_number, is_distinct

    best = max((c for c in table.having(None) if not c.why), key=fitness, default=None)
    if best and any(fitness(best)):
        best.role = "order"


def in_row(row: Row, column: Column | None) -> str:
    """A place, for a message."""
    cell = f" (cell {column.letter}{row.number + 1})" if column else ""
    return f"{row.grid.place(row.number)}{cell}"
