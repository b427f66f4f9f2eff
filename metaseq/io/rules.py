"""A plant's sequencing rules from any workbook or text table: ratio rules and colour batches."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from metaseq.core.errors import listing, quoted, within
from metaseq.io.sheets.grids import Grid, read_grids
from metaseq.io.sheets.instance.conditions import Words
from metaseq.io.sheets.instance.ratios import rules_of, whole_number
from metaseq.io.sheets.tables.finding import rows_of
from metaseq.io.sheets.tables.numbers import is_number
from metaseq.io.sheets.tables.option_lists import take_lists
from metaseq.io.sheets.tables.table import Row
from metaseq.io.sheets.vocabulary import is_batch_limit, sheet_kind
from metaseq.problems.ratios import RatioRule


class Rules(NamedTuple):
    rules: tuple[RatioRule, ...]
    batch_limit: int | None
    """The most units of one colour in a row."""
    notes: list[str]
    """What stands beside the rules and was not used, for the user to be told."""


def read_rules(path: str | Path, known_words: Iterable[str] | None) -> Rules:
    """The rules of a file, which may have other tables too, or no rules at all.

    Conditions come back in the spelling of `known_words`, the models and options. Any other word
    is refused, unless `known_words` is None.
    """
    with within(path):
        return rules_in(read_grids(Path(path)), known_words)


def rules_in(grids: list[Grid], known_words: Iterable[str] | None) -> Rules:
    """`read_rules` for a file that is open already. Errors do not name the file."""
    names = Words(known_words or (), is_open=known_words is None)
    rules: list[RatioRule] = []
    notes, limits = [], []
    for grid in (grid for grid in grids if grid.rows):
        lists, rest = take_lists(grid, is_of_rules=len(grids) == 1)
        lists = [one for one in lists if one.has_rules]
        if len(grids) > 1 and (grid.hidden or sheet_kind(grid.name) == "notes"):
            why = "is hidden" if grid.hidden else "seems to hold notes or an old version"
            notes += [f"rules not used: sheet {quoted(grid.name)} {why}"] * bool(lists)
            continue
        rules += rules_of(lists, names)
        others = rows_of(rest, range(len(rest.rows[0])))
        limits += (found := list(_batch_limits(others)))
        if unused := listing(quoted(cell) for one in lists for cell in one.unused):
            notes.append(f"columns not used beside the rules: {unused}")
        spent = {row.number for row, _ in found}
        unread = [f"{quoted(r.first)} ({r.place()})" for r in others if r.number not in spent]
        if unread and (lists or sheet_kind(grid.name) == "rules"):
            notes.append(f"not read as ratio rules: {listing(unread, 4)}")
    sizes = [row.read(index, whole_number) for row, index in limits]
    for (row, index), size in zip(limits, sizes, strict=True):
        if size != sizes[0]:
            first = limits[0][0].place(limits[0][1])
            message = f"the colour batch is {size} here and {sizes[0]} in {first}; keep one"
            raise row.error(index, message)
    return Rules(tuple(rules), sizes[0] if sizes else None, notes)


def _batch_limits(rows: list[Row]) -> Iterator[tuple[Row, int]]:
    """The cells with a limit: after its label in the same cell, beside the label, or below it."""
    for row, below in pairwise([*rows, None]):
        assert row
        for (index, cell), (beside, value) in pairwise([*row.cells.items(), (0, "")]):
            label, _, typed = str(cell).replace("=", ":").partition(":")
            if not is_batch_limit(label):
                continue
            if typed.strip():
                yield row._replace(cells={index: typed.strip()}), index
            elif not is_number(value) and below and is_number(below.cells.get(index, "")):
                yield below, index
            elif value != "":
                yield row, beside
