"""What a day is sequenced under: ratio rules, colour batches and the shift's times.

A flag counts first, then the file of rules, the orders' workbook and last the line's.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from metaseq.core.errors import InputError, listing, quoted, within
from metaseq.io.clock_times import read_breaks, read_start
from metaseq.io.rules import rules_in
from metaseq.io.sheets.grids import Cell, Grid
from metaseq.io.sheets.tables.finding import rows_of
from metaseq.io.sheets.tables.headings import BRACKETS
from metaseq.io.sheets.tables.numbers import Numbers
from metaseq.io.sheets.tables.option_lists import without
from metaseq.io.sheets.tables.settings import settings_in
from metaseq.io.sheets.tables.table import Row
from metaseq.io.sheets.vocabulary import (
    BREAKS,
    SHIFT_START,
    is_batch_limit,
    is_for_sequencing,
    key,
    sheet_kind,
)
from metaseq.problems.ratios import RatioRule

HAS_A_TIME = re.compile(r"\d[:.h]\d\d|\d ?[ap]\.?m|^0\.\d+$", re.IGNORECASE)
NO_SHEET = Grid("", [])


@dataclass
class Plant:
    rules: list[RatioRule] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    """Under `shift start`, `breaks`, `largest colour batch`, `time unit` and `takt`."""
    sources: dict[str, str] = field(default_factory=dict)
    """The flag or the place that gave each setting."""
    notes: list[str] = field(default_factory=list)

    def give(self, name: str, value: Any, source: str) -> None:
        """The first value for a name counts."""
        if value is not None and self.settings.setdefault(name, value) != value:
            self.notes.append(f"{source}: not used, as {self.sources[name]} gives the {name}.")
        elif value is not None:
            self.sources.setdefault(name, source)

    def add_rules(self, rules: Collection[RatioRule], source: object) -> None:
        """An earlier source's rule sets aside those for the same condition."""
        taken = {rule.when for rule in self.rules}
        if aside := [r.called for r in rules if r.when in taken and r not in self.rules]:
            self.notes.append(f"{source}: another rule takes the place of {listing(aside)}.")
        self.rules += [rule for rule in rules if rule.when not in taken]

    def read(
        self,
        path: str | Path,
        sheets: list[Grid],
        words: Collection[str] | None,
        wants_takt: bool,
        is_of_rules: bool = False,
    ) -> list[Grid]:
        """Take what the sheets have, and give back those that have nothing.

        `words` are the models and options. Without them, ratio rules are left to the line's reader.
        """
        rules: list[RatioRule] = []
        idle = []
        for grid in sheets:
            spent = self._read_shift(path, grid, wants_takt)
            rest = without(grid, spent)
            with within(path):
                # Only a file's single sheet is taken for rules without a header that says so.
                found = rules_in([rest] if is_of_rules else [rest, NO_SHEET], words)
            place = f"{path}, sheet {quoted(grid.name)}" if grid.name else str(path)
            self.give("largest colour batch", found.batch_limit, place)
            if words is not None:
                rules += found.rules
                self.notes += [f"{path}: {note}." for note in found.notes]
            if not (found.rules or found.batch_limit or spent):
                idle.append(grid)
        self.add_rules(rules, path)
        return idle

    def _read_shift(self, path: str | Path, grid: Grid, wants_takt: bool) -> list[Row]:
        """Gives the cells that it has used. A setting that cannot be read gets a note."""
        if grid.hidden or sheet_kind(grid.name) == "notes":
            return []
        rows = rows_of(grid, range(len(grid.rows[0])))
        try:
            given = list(_shift(grid, rows, wants_takt))
        except InputError as error:
            self.notes.append(f"{path}, {error}. No time of the shift is taken from that sheet.")
            return []
        for name, value, row in given:
            self.give(name, value, f"{path}, {row.place()}")
        for name, label in {"shift start": SHIFT_START, "breaks": BREAKS}.items():
            odd = next((row for row in rows if label.fullmatch(key(row.first))), None)
            if odd and all(own != name for own, *_ in given):
                self.notes.append(
                    f"{path}, {odd.place()}: {quoted(odd.first)} is not used for clock times, as "
                    "it needs times of day, as in 06:00 or 09:00-09:15."
                )
        return [_own_cells(row) for *_, row in given]


def _own_cells(row: Row) -> Row:
    """The shift's labels and times in a row, which may have other things beside them."""

    def is_label(cell: Cell) -> bool:
        label = BRACKETS.sub("", re.split("[:=]", str(cell))[0])
        return is_for_sequencing(label) and not is_batch_limit(label)

    takt = {
        at for own in settings_in(row) if own.name == "takt" for at in (own.column - 1, own.column)
    }
    cells = {at: c for at, c in row.cells.items() if at in takt or is_label(c) or _is_time(c)}
    return row._replace(cells=cells)


def _is_time(cell: Cell) -> bool:
    return str(cell)[:1].isdigit() and bool(HAS_A_TIME.search(str(cell)))


def _labelled(rows: list[Row], label: re.Pattern[str]) -> Iterator[tuple[Row, int, list[Cell]]]:
    """The times that follow a label: in its own cell, beside it, or below it."""
    for row, below in pairwise([*rows, None]):
        assert row
        for index, cell in row.cells.items():
            name, _, typed = str(cell).replace("=", ":").partition(":")
            if not label.fullmatch(key(BRACKETS.sub("", name))):
                continue
            beside: list[Cell] = [typed.strip()] if typed.strip() else []
            for other in (other for at, other in row.cells.items() if at > index):
                if not _is_time(other):
                    break
                beside.append(other)
            if beside and _is_time(beside[0]):
                yield row, index + (not typed.strip()), beside
            elif below and _is_time(below.cells.get(index, "")):
                yield below, index, [below.cells[index]]


def _shift(grid: Grid, rows: list[Row], wants_takt: bool) -> Iterator[tuple[str, Any, Row]]:
    def parsed(row: Row, index: int, parse: Callable[[Cell], Any], cell: Cell) -> Any:
        return row._replace(cells={index: cell}).read(index, parse)

    if BREAKS.fullmatch(key(grid.name)):
        timed = [(row, [c for c in row.cells.values() if _is_time(c)]) for row in rows]
        pauses = [(row, next(iter(row.cells)), cells) for row, cells in timed if cells]
    else:
        pauses = list(_labelled(rows, BREAKS))
        for row, index, cells in _labelled(rows, SHIFT_START):
            yield "shift start", parsed(row, index, read_start, cells[0]), row
    texts = [(row, index, "; ".join(map(str, cells))) for row, index, cells in pauses]
    # One time alone is a length, which the line's available time may have a use for.
    texts = [own for own in texts if len(HAS_A_TIME.findall(own[2])) > 1]
    breaks = [span for row, index, text in texts for span in parsed(row, index, read_breaks, text)]
    yield from (("breaks", breaks, row) for row, _, _ in texts)
    for row in rows if wants_takt else ():
        for takt in (setting for setting in settings_in(row) if setting.name == "takt"):
            amount, unit = takt.read(
                partial(Numbers([takt.value], grid.separator).time, unit=takt.unit)
            )
            if not amount:
                raise InputError(f"{row.place(takt.column)}: the takt must be more than 0")
            yield "takt", (amount, unit), row
