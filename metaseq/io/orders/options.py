"""The orders' options: a column of ticks for each, or lists in a cell."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches

from metaseq.core.errors import InputError, choices, quoted, within
from metaseq.io.orders.facts import HEADERS, mark_of
from metaseq.io.orders.finding import in_row
from metaseq.io.sheets.grids import Cell
from metaseq.io.sheets.tables.headings import BRACKETS
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.table import Column, Row, Table
from metaseq.io.sheets.vocabulary import key, words

SEPARATORS = re.compile(r"\s*[,;|\n]\s*")
LOOSE_SEPARATORS = re.compile(r"[\s+/&]+")
"""These may also stand within a name, as in "Air seat" and "A/C"."""
ASIDES = {"has", "with", "opt"}
NEAR = 0.8


def spelling_key(name: str) -> str:
    """The same for two spellings of a name. A + may be all that tells two names apart."""
    return key(name) + "+" * name.count("+") or name


class Spellings:
    """Finds an option's name, whatever its case and spaces."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = dict.fromkeys(names)
        self._by_key = {spelling_key(name): name for name in reversed(self.names)}

    def find(self, text: str) -> str | None:
        return text if text in self.names else self._by_key.get(spelling_key(text))

    def in_header(self, text: str) -> str | None:
        """It may say more, as "Option: Sunroof (x)" does."""
        parts = words(BRACKETS.sub(" ", text))
        bare = [word for word in parts if word not in ASIDES and HEADERS.get(word) != "options"]
        return self.find(text) or self.find("".join(bare))

    def in_list(self, cell: Cell) -> Iterator[str]:
        """The options that a cell lists. One that is not known comes as it was typed."""
        for item in SEPARATORS.split(id_text(cell)):
            if name := self.find(item):
                yield name
            elif mark_of(item) is not False:
                parts = list(filter(None, LOOSE_SEPARATORS.split(item)))
                names = [self.find(part) or part for part in parts]
                yield from names if any(map(self.find, parts)) else [item]


def tick_columns(table: Table) -> list[Column]:
    """Those without a role that have only ticks, or nothing."""
    return [
        column
        for column in table.having(None)
        if column.text and all(mark_of(cell) is not None for cell in {*table.filled(column)})
    ]


def listed_options(table: Table) -> list[str]:
    """The names in the lists. A space parts two only where one of them also stands alone."""
    cells = dict.fromkeys(id_text(c) for own in table.having("options") for c in table.filled(own))
    items = dict.fromkeys(item for cell in cells for item in SEPARATORS.split(cell))
    is_parted = any(map(SEPARATORS.search, cells))
    single = Spellings([] if is_parted else [i for i in items if not LOOSE_SEPARATORS.search(i)])
    names = [name for item in items for name in single.in_list(item)]
    return list(dict.fromkeys(filter(None, map(Spellings(names).find, names))))


def find_options(table: Table, options: Spellings) -> None:
    """A column of ticks that is nearly an option's, which has none, is refused as a slip."""
    for column in table.having(None):
        if name := options.in_header(column.text):
            column.role, column.label = "option", name
    lacking = options.names.keys() - {column.label for column in table.having("option")}
    by_key = {spelling_key(name): name for name in sorted(lacking)}
    for column in filter(table.filled, tick_columns(table)):
        for near in get_close_matches(spelling_key(column.text)[:100], by_key, 1, NEAR):
            if re.sub(r"\d", "", near) != re.sub(r"\d", "", spelling_key(column.text)):
                raise table.error(
                    column,
                    f"unknown option {quoted(column.text)}; did you mean {quoted(by_key[near])}?",
                )
        column.why = "no task or rule names it" if options.names else ""
    for column in [] if options.names else table.having("options"):
        column.role, column.why = None, "no task or rule names an option"


def options_in(row: Row, table: Table, options: Spellings) -> frozenset[str]:
    found = set()
    for column in table.having("option", "options"):
        if (cell := row.get(column)) != "":
            with within(in_row(row, column)):
                read = _ticked if column.role == "option" else _listed
                found.update(read(cell, column, options))
    return frozenset(found)


def _ticked(cell: Cell, column: Column, options: Spellings) -> list[str]:
    if (mark := mark_of(cell)) is None and options.find(str(cell)) != column.label:
        raise InputError(
            f"{quoted(cell)} does not say whether the order has {quoted(column.label)}; type x, 1 "
            "or yes, or leave it empty"
        )
    return [] if mark is False else [column.label]


def _listed(cell: Cell, column: Column, options: Spellings) -> list[str]:
    names = list(options.in_list(cell))
    for name in names:
        if name not in options.names:
            raise InputError(
                f"unknown option {quoted(name)}; {choices(name, options.names)}; or add it to the "
                "line's take rates"
            )
    return names
