"""From grids to an instance: the stages in their order, and which kind of problem it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.cells.grid import Grid
from metaseq.io.sheets.instance import mix
from metaseq.io.sheets.instance.level import read_level
from metaseq.io.sheets.instance.line import read_line
from metaseq.io.sheets.instance.options import Options
from metaseq.io.sheets.refusals import Refusal, choice
from metaseq.io.sheets.roles.columns import LINKS
from metaseq.io.sheets.roles.main_tables import main_tables
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.choices import parse_columns
from metaseq.io.sheets.tables.headings import Models
from metaseq.io.sheets.vocabulary import VALUE, is_of_the_line, is_old, key, sheet_kind, words
from metaseq.problems import instance_from_dict
from metaseq.problems.instance import Instance

KINDS = ("line", "level")
OWN_FLAGS = ("columns", "day", "precedence")
"""The flags that say how to read a file. The others override its fields."""


@dataclass
class Attempt:
    """One reading of a file, as far as it came."""

    book: Book | None = None
    fields: dict[str, Any] | None = None
    instance: Instance | None = None
    error: InputError | None = None


def attempt(grids: list[Grid], flags: Mapping[str, Any], kind: str | None = None) -> Attempt:
    """Read the visible sheets, and then the hidden ones that have what those lack.

    `kind` is what the caller expects, for a file that may be either.
    """
    first = _attempt(grids, flags, kind, [])
    hidden = [grid for grid in grids if grid.hidden and not is_old(grid.name)]
    if first.book and hidden:
        given = _gives(first.book, first.fields or {})
        hidden = [g for g in hidden if (offer := _offers(g)) and not offer & given]
    second = _attempt(grids, flags, kind, hidden) if hidden else first
    return second if second.instance else first


def fields_of(grids: list[Grid], flags: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    """An instance's fields without the `flags` applied, and a line on how they were read."""
    found = attempt(grids, flags)
    if not (found.book and found.fields):
        assert found.error
        raise found.error
    return found.fields, found.book.record.summary()


def _attempt(
    grids: list[Grid], flags: Mapping[str, Any], kind: str | None, hidden: list[Grid]
) -> Attempt:
    found = Attempt()
    try:
        if not any(grid.rows for grid in grids):
            raise InputError("the file is empty; `metaseq example gearbox` gives one to start from")
        found.book = Book(grids, parse_columns(flags.get("columns")), hidden)
        found.fields = _fields(found.book, flags, kind)
        overrides = {name: value for name, value in flags.items() if name not in OWN_FLAGS}
        found.instance = instance_from_dict(found.fields, **overrides)
    except InputError as error:
        found.error = error
    return found


def _gives(book: Book, fields: dict[str, Any]) -> set[str]:
    """What the visible sheets gave, in the terms of `_offers`."""
    tasks = fields.get("tasks", ())
    linked = book.of_kind("arcs") or [table for table in book.tables if table.having(*LINKS)]
    has = {
        "tasks": any(table.is_main for table in book.tables),
        "arcs": any(task["after"] for task in tasks) or bool(not fields and linked),
        "demand": book.has_demand,
        "rules": "together" in fields or "apart" in fields,
        "setup": "setup" in fields or any("setup" in task for task in tasks),
    }
    return {
        *fields.keys() - {"rules"},
        *(topic for one in book.lists for topic in one.topics),
        *(setting.name for setting in book.settings),
        *(topic for topic in has if has[topic]),
    }


def _offers(grid: Grid) -> set[str]:
    """What a hidden sheet seems to have."""
    book = Book([grid], hidden=[grid])
    topics = {setting.name for setting in book.settings} | {sheet_kind(grid.name) or ""}
    topics |= {topic for one in book.lists for topic in one.topics}
    topics -= {"rules"} if book.lists else set()  # On such a sheet, they are not the tasks'.
    for table in book.tables:
        is_arcs = table.having(*LINKS) and not table.having("time", None)
        topics.add("arcs" if is_arcs else table.kind)
    return topics - {"", "models"} | ({"demand"} if book.demands else set())


def _fields(book: Book, flags: Mapping[str, Any], kind: str | None) -> dict[str, Any]:
    """The instance's fields. The `flags` are applied later, but tell which columns are models."""
    if not isinstance(asked := flags.get("demand", {}), Mapping):
        raise InputError(f"demand: expected a table by model, not {quoted(asked)}")
    kind = next((key(setting.value) for setting in book.settings if setting.name == "kind"), kind)
    if kind and kind not in KINDS:
        raise InputError(f"a spreadsheet cannot hold kind {kind!r}; give a .toml or .json file")
    if (day := flags.get("day")) is not None and asked:
        raise InputError("--day and --demand both give the demand; leave one out")
    own = mix.stated(book, bool(asked), day)
    if day is not None and not book.day:
        raise InputError("--day: the file has no demand for several days; leave it out")
    options = Options(book, flags.get("order_options"))
    if mains := main_tables(book, Models([*options.by_model(own), *map(str, asked)]), kind):
        for table in mains:
            book.choices.apply_letters(table)
        options.mark_conditions()
        own = own if own or asked else mix.by_models_of(book, mains)
        return read_line(book, mains, own, flags, options)
    if not own and not asked:
        own = mix.of_items(book)
    if kind == "level" and not own and not asked and not book.of_kind("parts"):
        own = mix.by_any_names(book)
    given = {*flags, *(setting.name for setting in book.settings)}
    wants_line = kind == "line" or bool(given & {"layout", "precedence"})
    wants_line |= not kind and bool(given & {"stations", "takt"})
    if wants_line or book.of_kind("arcs") or not (own or book.of_kind("parts", "models")):
        skipped = [g.name for g in book.grids if g.hidden or sheet_kind(g.name) == "notes"]
        raise Refusal(None, _what_is_missing(book, own), (choice("sheet", n) for n in skipped))
    for table in (book.of_kind("parts") or book.tables)[:1]:
        book.choices.apply_letters(table)
    for one in book.lists[:1]:
        place = (one.header or one.rows[0]).place()
        book.record.notes.append(f"options not used, as only a line with tasks has them ({place})")
    return read_level(book, own, asked)


def _what_is_missing(book: Book, own: dict[str, int]) -> str:
    rows = [row for rows in book.panels for row in rows]
    is_label = (is_of_the_line(row.first) or VALUE & {*words(row.first)} for row in rows[:99])
    labels = len(book.settings) + sum(map(bool, is_label))
    missing = "no table of tasks with times was found"
    if book.of_kind("arcs") or any(table.having(*LINKS) for table in book.tables):
        return f"{missing}, only their precedence; give the file that has the times too"
    if own:
        return f"{missing}, only a demand; add the tasks, or `metaseq level` sequences it alone"
    if labels and 2 * labels >= len(rows):
        return (
            f"{missing}: the file has settings alone, and metaseq balances tasks; "
            "add a table such as Task, Time, Predecessors"
        )
    return (
        f"{missing}; it needs a header row such as Task, Time, Predecessors "
        "(or Model, Demand for a sequence alone)"
    )
