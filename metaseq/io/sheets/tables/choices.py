"""What the user chose with `--columns`: a role for a column, and the sheets to read or leave."""

import re
from collections.abc import Mapping

from metaseq.core.errors import InputError, choices, quoted
from metaseq.io.sheets.cells.grid import Cell, Grid
from metaseq.io.sheets.tables.headings import CHOICES, heading
from metaseq.io.sheets.tables.table import Column, Table
from metaseq.io.sheets.vocabulary import key

ALIASES = {"id": "task", "after": "predecessors", "times": "time", "option": "when"}
Pairs = list[tuple[str, str]]


def parse_columns(given: object) -> Pairs:
    """`--columns` as pairs of a role's word and a column or a sheet."""
    if given is None:
        return []
    if isinstance(given, str):
        pairs = [part.partition("=")[::2] for part in re.split(r",(?=[^,=]*=)", given) if part]
    elif isinstance(given, Mapping):
        pairs = [
            (str(role), str(name))
            for role, names in given.items()
            for name in (names if isinstance(names, list | tuple) else [names])
        ]
    else:
        pairs = [(str(given), "")]
    chosen = []
    for role, name in ((role.strip().lower(), name.strip()) for role, name in pairs):
        if not name:
            raise InputError(f"--columns: expected ROLE=COLUMN, as in time=C, not {quoted(role)}")
        if (role := ALIASES.get(role, role)) not in CHOICES:
            raise InputError(f"--columns: unknown role {quoted(role)}; {choices(role, CHOICES)}")
        chosen.append((role, name))
    return chosen


class Choices:
    """A column is named by its header, by its letter in the main table, or as `Sheet!C3`."""

    def __init__(self, pairs: Pairs, grids: list[Grid]) -> None:
        by_name = {grid.name.casefold(): grid.name for grid in grids}
        self.sheets = [_sheet(name, by_name) for role, name in pairs if role == "sheet"]
        self.dropped = {by_name.get(n.casefold()) for role, n in pairs if role == "ignore"}
        self._pairs = [
            (CHOICES[role], name)
            for role, name in pairs
            if role != "sheet" and not (role == "ignore" and name.casefold() in by_name)
        ]
        self._waiting = list(self._pairs)
        self._roles = {key(name): role for role, name in self._pairs if not _is_letter(name)}
        for role, name in self._pairs:
            if role != "ignore" and (text := key(_cell_at(name, grids))) and not text.isdigit():
                self._roles[text] = role

    def role_of(self, cell: Cell) -> str | None:
        """The role that a cell would have as a header."""
        return self._roles.get(key(cell)) or heading(cell).role

    def names(self, role: str) -> bool:
        return any(role == chosen for chosen, _ in self._pairs)

    def apply_headers(self, table: Table) -> None:
        for role, name in self._pairs:
            matches = [c for c in table.columns if table.reference(c) == name]
            matches = matches or [c for c in table.columns if c.text.casefold() == name.casefold()]
            matches = matches or [c for c in table.columns if c.label and key(c.label) == key(name)]
            if matches and (table.kind == "tasks" or not _is_letter(name)):
                self._choose(matches[0], role, name)

    def apply_letters(self, table: Table) -> None:
        """Letters are those of the main table, whose choices beat its headers."""
        table.is_main = True
        for role, name in self._waiting:
            if not (matches := [c for c in table.columns if c.letter == name.upper()]):
                known = [column.text or column.letter for column in table.columns]
                raise InputError(f"--columns: no column {quoted(name)}; {choices(name, known)}")
            self._choose(matches[0], role, name)
        taken = {column.role for column in table.columns if column.chosen}
        for column in table.columns:
            if column.role in taken - {"time", "task", "sd", "variance"} and not column.chosen:
                column.role = "ignore"

    def _choose(self, column: Column, role: str, name: str) -> None:
        column.role, column.chosen = role, True
        column.why = "it was chosen to be left out"
        self._waiting = [pair for pair in self._waiting if pair != (role, name)]


def _sheet(name: str, by_name: dict[str, str]) -> str:
    if name.casefold() not in by_name:
        raise InputError(f"--columns: no sheet {quoted(name)}; {choices(name, by_name.values())}")
    return by_name[name.casefold()]


def _is_letter(name: str) -> bool:
    return bool(re.fullmatch("[A-Za-z]", name))


def _cell_at(reference: str, grids: list[Grid]) -> Cell:
    if match := re.fullmatch(r"(.*)!([A-Z]{1,3})([1-9]\d{0,6})", reference):
        column = sum((ord(c) - 64) * 26**power for power, c in enumerate(match[2][::-1])) - 1
        rows = (r for g in grids if g.name == match[1] for r in g.rows[int(match[3]) - 1 :][:1])
        return next((row[column] for row in rows if column < len(row)), "")
    return ""
