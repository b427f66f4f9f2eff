"""From grids to an instance's fields: which kind it is, which table is the main one, its demand."""

from collections.abc import Mapping
from typing import Any

from metaseq.errors import InputError, listing, quoted
from metaseq.io.sheets import demand
from metaseq.io.sheets.book import Book
from metaseq.io.sheets.columns import LINKS, is_marks, mark_models
from metaseq.io.sheets.grids import Grid
from metaseq.io.sheets.headings import Models, parse_columns
from metaseq.io.sheets.level import read_level
from metaseq.io.sheets.line import LineReader
from metaseq.io.sheets.tables import Table, guess_table
from metaseq.io.sheets.vocabulary import key, sheet_kind

Flags = Mapping[str, Any]


def fields_of(
    grids: list[Grid], flags: Flags, columns: object = None, kind: str | None = None
) -> tuple[dict[str, Any], str]:
    """An instance's fields, and one line that says how the file was read.

    `flags` are not applied, but they tell which columns are models and which settings not to
    read. `kind` is what the caller expects, for a file that may be either.
    """
    if not any(grid.rows for grid in grids):
        raise InputError("the file is empty; `metaseq example gearbox` gives one to start from")
    if not isinstance(flags.get("demand", {}), Mapping):
        raise InputError(f"demand: expected a table by model, not {quoted(flags['demand'])}")
    book = Book(grids, [] if columns is None else parse_columns(columns))
    kind = next((key(s.value) for s in book.settings if s.name == "kind"), kind)
    if kind not in (None, "line", "level"):
        raise InputError(f"a spreadsheet cannot hold kind {kind!r}; give a .toml or .json file")
    own = _stated_demand(book, flags)
    models = Models([*own, *map(str, flags.get("demand", {}))])
    mains = _main_tables(book, models, kind)
    if mains:
        for table in mains:
            book.apply_letters(table)
        own = own or _demand_by_contents(book, mains, flags)
        return LineReader(book, mains, own, flags).read(), book.summary()
    wants_line = kind == "line" or flags.keys() & {"stations", "takt", "layout"}
    if wants_line or book.of_kind("arcs") or not (own or book.of_kind("parts", "models")):
        raise InputError(
            "no table of tasks with times was found; it needs a header row such as "
            "Task, Time, Predecessors (or Model, Demand for a sequence alone)"
        )
    for table in (book.of_kind("parts") or book.tables)[:1]:
        book.apply_letters(table)
    return read_level(book, own, flags), book.summary()


def _stated_demand(book: Book, flags: Flags) -> dict[str, int]:
    """The demand that a header, a label or a sheet's name announces."""
    try:
        sources = book.demands + [demand.table_entries(table) for table in _demand_tables(book)]
        named = [rows for rows in book.spare_rows([]) if sheet_kind(rows[0].grid.name) == "demand"]
        if not any(sources) and named:
            sources = [demand.entries_by_name(rows, None) for rows in named]
            if not any(sources):
                raise named[0][0].error(
                    None, "cannot read the demand; head two columns Model and Demand"
                )
        found = [(entries[0], demand.demand_of(entries)) for entries in sources if entries]
        for entry, other in found[1:]:
            if other != found[0][1]:
                raise entry.row.error(
                    entry.column,
                    f"the demand differs from that in {found[0][0].row.place()}; keep one, or give --demand",
                )
    except InputError:
        if "demand" in flags:
            return {}
        raise
    for entry, units in found[:1]:
        _note_demand(book, entry, units, flags)
    return found[0][1] if found else {}


def _demand_tables(book: Book) -> list[Table]:
    for table in book.of_kind("models", "tasks"):
        is_listed = table.topic == "demand" and not table.having("task", "time", *LINKS)
        if is_listed and len(table.rows) > 1 and not table.is_numeric(table.columns[0]):
            table.kind = "demand"
    tables = book.of_kind("demand")
    return [t for t in tables if t.having("model") or len(t.rows) > 1 or len(t.columns) < 3]


def _note_demand(book: Book, entry: demand.Entry, units: dict[str, int], flags: Flags) -> None:
    shown = listing((f"{model}={count}" for model, count in units.items()), 6)
    book.note(
        entry.row.grid, "demand replaced by --demand" if "demand" in flags else f"demand {shown}"
    )


def _demand_by_contents(book: Book, mains: list[Table], flags: Flags) -> dict[str, int]:
    """A few numbers beside the names of the task table's models."""
    if "demand" in flags:
        return {}
    table = mains[0]
    names = [column.label for column in table.having(None, "time") if column.label]
    for column in table.having("model", None):
        if not table.is_numeric(column) and 2 * len(cells := {*table.filled(column)}) <= len(
            table.rows
        ):
            names += map(str, cells)
    models = Models(names[:1000])
    sources = [
        demand.entries_by_name(rows, models) for rows in book.spare_rows(mains) if len(rows) < 1000
    ]
    if len(found := [entries for entries in sources if entries]) != 1:
        return {}
    units = demand.demand_of(found[0])
    _note_demand(book, found[0][0], units, flags)
    return units


def _strength(table: Table, models: Models) -> int:
    """2 for a table that surely has times, 1 for one that may have, and otherwise 0."""
    mark_models(table, models)
    timed = [c for c in table.having("time", "summary") if table.filled(c) or c.chosen]
    if timed and (len(timed) < len(table.columns)):
        return 2
    numeric = [c for c in table.having(None) if c is not table.columns[0] and table.is_numeric(c)]
    if len(numeric) > 2 and all(is_marks(table, column) for column in numeric):
        return 0
    return (1 + bool(table.having(*LINKS))) if numeric else 0


def _main_tables(book: Book, models: Models, kind: str | None) -> list[Table]:
    def candidates() -> list[Table]:
        tables = [t for t in book.of_kind("tasks") if not book.sheets or t.grid.name in book.sheets]
        if kind == "level":
            tables = [table for table in tables if table.having("task", *LINKS)]
        tables = [
            t for t in tables if t.topic not in ("parts", "setup") or t.having("task", *LINKS)
        ]
        strengths = [_strength(table, models) for table in tables]
        return [t for t, s in zip(tables, strengths, strict=True) if s == max(strengths) > 0]

    found = candidates()
    if not found and kind != "level":
        _guess_tables(book, models)
        found = candidates()
    found = [table for table in found if not table.grid.hidden] or found
    if len(found) > 1 and len({models.find(table.grid.name) for table in found} - {None}) == len(
        found
    ):
        return found
    found = [t for t in found if len(t.rows) > 2] or found
    if len(found) > 1:
        first, second = found[:2]
        fix = (
            "keep one"
            if first.grid is second.grid
            else f"choose with --columns {quoted('sheet=' + first.grid.name)}, or if each is a model's give --demand"
        )
        raise second.error(None, f"a second table of tasks, beside that of {first}; {fix}")
    if found:
        rivals = [
            t for t in book.of_kind("tasks") if t is not found[0] and _strength(t, models) == 2
        ]
        for table in rivals:
            table.kind = "rival"
    return found


def _guess_tables(book: Book, models: Models) -> None:
    """Take the widest of the tables whose header says nothing that is known."""
    taken = book.of_kind("arcs", "demand", "parts", "rules", "setup")
    taken += [
        t
        for t in book.of_kind("models")
        if len(t.rows) > 1 and len(t.header.cells) >= max(len(r.cells) for r in t.rows)
    ]
    spare = [
        rows
        for rows in book.spare_rows(taken)
        if sheet_kind(rows[0].grid.name) in (None, "times") or len(book.grids) == 1
    ]
    tables = [table for rows in spare if (table := guess_table(rows))]
    tables = [t for t in tables if not book.sheets or t.grid.name in book.sheets]
    tables = [t for t in tables if not all(models.find(str(row.first)) for row in t.rows)]
    if tables:
        best = max(
            tables,
            key=lambda t: len({row.first for row in t.rows}) * max(len(r.cells) for r in t.rows),
        )
        book.tables = [
            table for table in book.tables if table.grid is not best.grid or table in taken
        ]
        book.adopt(best)
