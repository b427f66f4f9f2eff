"""What a reading took from the file and what it left out, for the user to check."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from metaseq.core.errors import listing, quoted
from metaseq.io.sheets.cells.grid import Cell, Grid, Place
from metaseq.io.sheets.tables.headings import CHOICES
from metaseq.io.sheets.tables.table import Column, Row, Table
from metaseq.io.sheets.vocabulary import is_for_sequencing

SPOKEN = {role: word for word, role in CHOICES.items()} | {
    "marks": "model ticks",
    "pair": "arcs",
    "takt": "takt",
    "take_rate": "take rate",
    "line_drift": "drift",
    "station_time": "times of station",
    "work_time": "times of work",
}
"""The word for each role that is read."""
SHOWN = ("stations", "takt", "layout", "walk", "drift", "confidence", "available_time", "size_on")

NO_TASK, UNUSED_SLOT, SUM = "no task", "an unused slot", "the sum of the others"
UNKNOWN_SETTING, TEXT = "a setting that is not understood", "text beside the tables"
FOR_SEQUENCING = "a setting for metaseq sequence"


class LeftOut(NamedTuple):
    what: str
    """Its text, as the file has it."""
    why: str
    place: Place


class Record:
    def __init__(self, grids: list[Grid]) -> None:
        self.grids = grids
        self.notes: list[str] = []
        self.time_unit: str | None = None
        """That of a line's times, if the file says or implies it."""
        self.used: set[str] = set()
        """The names of the sheets that gave something."""
        self.tables: list[Table] = []
        """Those whose columns were read by their roles."""
        self._parts: list[LeftOut] = []

    def note(self, grid: Grid, text: str) -> None:
        self.used.add(grid.name)
        several = len(self.grids) > 1
        self.notes.append(f"sheet {quoted(grid.name)}: {text}" if several else text)

    def note_columns(self, table: Table) -> None:
        roles: dict[str, list[Column]] = {}
        for column in table.typed_columns:
            if column.role in SPOKEN and column.role != "ignore":
                roles.setdefault(SPOKEN[column.role], []).append(column)
        roles["not used"] = _unused(table)
        self.tables.append(table)
        self.note(table.grid, "; ".join(f"{r} = {listing(c)}" for r, c in roles.items() if c))

    def note_settings(self, values: Mapping[str, object]) -> None:
        self.notes += [f"{n.replace('_', ' ')} {values[n]}" for n in SHOWN if n in values]

    def leave_row(self, row: Row, why: str) -> None:
        why = FOR_SEQUENCING if why == TEXT and is_for_sequencing(row.first) else why
        self._parts.append(LeftOut(str(row.first), why, row.grid.place(row.number)))

    def leave_cell(self, row: Row, index: int, text: Cell, why: str) -> None:
        why = FOR_SEQUENCING if is_for_sequencing(text) else why
        self._parts.append(LeftOut(str(text), why, row.place(index)))

    def _places(self, why: str) -> Iterable[str]:
        several = len(self.grids) > 1
        for part in dict.fromkeys(part for part in self._parts if part.why == why):
            place = part.place if several else part.place._replace(sheet="")
            is_short = why in (SUM, UNKNOWN_SETTING, FOR_SEQUENCING) or (
                why == TEXT and len(part.what) < 25
            )
            yield f"{quoted(part.what)} ({place})" if is_short else str(place)

    def left_out(self) -> list[LeftOut]:
        columns = [
            LeftOut(c.text, c.why or "it has no role", table.header.place(c.index))
            for table in self.tables
            for c in _unused(table)
        ]
        sheets = [
            LeftOut(grid.name, "a hidden sheet" if grid.hidden else "not used", Place(grid.name))
            for grid in self.grids
            if grid.name and grid.name not in self.used
        ]
        return [*columns, *dict.fromkeys(self._parts), *sheets]

    def summary(self) -> str:
        """All of it in one line."""
        notes = list(self.notes)
        for why, start in (
            (SUM, "left out as the sum of the others:"),
            (UNUSED_SLOT, "unused slots in"),
            (NO_TASK, "no task in"),
            (UNKNOWN_SETTING, "settings not understood:"),
            (FOR_SEQUENCING, "only for metaseq sequence:"),
            (TEXT, "text not used:"),
        ):
            if places := listing(self._places(why), 12 if why == UNKNOWN_SETTING else 4):
                notes.append(f"{start} {places}")
        for hidden, start in ((False, "sheets not used"), (True, "hidden sheets skipped")):
            unused = [g for g in self.grids if g.hidden == hidden and g.name not in self.used]
            if names := listing(quoted(grid.name) for grid in unused):
                notes.append(f"{start}: {names}")
        if names := listing(quoted(g.name) for g in self.grids if g.hidden and g.name in self.used):
            notes.append(f"hidden sheets read, as no other has what they give: {names}")
        if encoding := self.grids[0].guessed_encoding:
            notes.append(f"encoding taken as {encoding}")
        return "; ".join(notes)


def _unused(table: Table) -> list[Column]:
    columns = (c for c in table.typed_columns if c.role == "ignore" or c.role not in SPOKEN)
    return [column for column in columns if column.text or table.filled(column)]
