"""The floor in a sheet: allowed stations, sides, tasks together and apart, and today's plan."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from metaseq.errors import InputError, quoted
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.book import Book
from metaseq.io.sheets.grids import Cell
from metaseq.io.sheets.headings import heading
from metaseq.io.sheets.links import Ids, id_text
from metaseq.io.sheets.numbers import check_sound, date_hint
from metaseq.io.sheets.tables import Column, Row, Table
from metaseq.io.sheets.vocabulary import is_none, is_yes, key, words
from metaseq.problems.line.request import MOST_STATIONS

ROLES = ("station", "current_side", "allowed", "fixed", "side", "held", "together", "apart")
STATION = re.compile(
    r"(?:[^\W\d]{1,12}[\s.#-]*)?(\d{1,6})(?:[\s(-]*(front|back|f|b)\)?)?", re.IGNORECASE
)
Placed = tuple[str, Row, int]
"""A task, and the cell that says something of it."""


def _is_open(cell: Cell) -> bool:
    return is_none(cell) or cell in ("*", "FALSE") or key(cell) in (*known.ALL, "free", "new")


def _side(cell: Cell) -> str | None:
    if (side := known.SIDES.get(key(cell))) is None and not _is_open(cell):
        raise InputError(f"expected front or back, not {quoted(cell)}")
    return None if side == "either" else side


def _station(cell: Cell) -> tuple[int, str | None]:
    """A station's number as the floor has it, and the side if that is given with it."""
    check_sound(cell)
    text = id_text(cell).strip()
    if match := STATION.fullmatch(text):
        return int(match[1]), match[2] and _side(match[2])
    if match := re.fullmatch(r"(?:[Ss]tation )?([A-Z])", text):
        return ord(match[1]) - ord("A") + 1, None
    raise InputError(
        date_hint(cell)
        or f"expected a station's number, not {quoted(cell)}; number the stations along the line, "
        "or leave the column out with --columns ignore=HEADER"
    )


class Floor:
    def __init__(self, book: Book, ids: Ids) -> None:
        self.book, self.ids = book, ids
        self.lists: dict[str, list[list[str]]] = {"together": [], "apart": []}
        self._cells: dict[str, list[Placed]] = {role: [] for role in ROLES}
        self._numbers: dict[int, int] = {}
        self._keeps_order = False

    def read_columns(self, table: Table, rows: list[tuple[str, Row]], is_main: bool) -> None:
        for column in table.having("side"):
            column.role = self._meaning_of_side(table, column, rows)
        for column in table.having(*ROLES):
            filled = [(t, row, column.index) for t, row in rows if not _is_open(row.get(column))]
            if column.role in self.lists:
                self._read_partners(column, filled)
            else:
                self._cells[column.role or ""] += filled
        self._keeps_order |= not is_main and bool(table.having("current_side"))

    def _meaning_of_side(self, table: Table, column: Column, rows: list[tuple[str, Row]]) -> str:
        cells = table.filled(column)
        if cells and not any(known.SIDES.get(key(cell)) in ("front", "back") for cell in cells):
            return "ignore"
        today = table.one("station")
        placed = [row for _, row in rows if not _is_open(row.get(today))]
        is_full = all(known.SIDES.get(key(row.get(column))) in ("front", "back") for row in placed)
        return "current_side" if placed and is_full and not table.having("current_side") else "held"

    def _read_partners(self, column: Column, filled: list[Placed]) -> None:
        """Each cell lists other tasks, or all cells name groups."""
        lists = self.lists[column.role or ""]
        cells = [row.cells[index] for _, row, index in filled]
        are_labels = not any(map(self.ids.knows, cells)) and len({*cells}) < len(cells)
        if "group" in words(column.text) or are_labels:
            groups: dict[str, dict[str, None]] = {}
            for task, row, index in filled:
                for label in re.split("[,;]", str(row.cells[index])):
                    groups.setdefault(key(label), {})[task] = None
            lists += [list(group) for group in groups.values() if len(group) > 1]
            return
        for task, row, index in filled:
            others = [other for other in row.read(index, self.ids.listed) if other != task]
            groups_of_task = (
                [others] if column.role == "together" else [[other] for other in others]
            )
            lists += [[task, *group] for group in groups_of_task if group]

    def read_rules(self, rows: Iterable[Row], rule: str | None, skip: Iterable[int] = ()) -> None:
        """Rows such as `apart | 20; 30` or `fixed | 40 | 2`. `rule` is their default."""
        for row in rows:
            spots = [index for index in row.cells if index not in skip]
            named = {
                i: role
                for i in spots
                if (role := _rule_of(row.cells[i])) and not self.ids.find(str(row.cells[i]))
            }
            spots = [index for index in spots if index not in named]
            own = next(iter(named.values()), rule)
            if not spots or (
                not named
                and not any(self.ids.knows(row.cells[i]) for i in spots)
                and not any(str(c)[0].isdigit() for c in row.cells.values())
            ):
                continue
            if own is None:
                raise row.error(
                    None, "unknown rule; type together, apart, fixed, allowed, front or back"
                )
            self._add_rule(own, row, spots, named)

    def _add_rule(self, rule: str, row: Row, spots: list[int], named: dict[int, str]) -> None:
        if rule in self.lists:
            tasks = [task for index in spots for task in row.read(index, self.ids.listed)]
            if len(set(tasks)) < 2:
                raise row.error(spots[0], f"{rule} needs two tasks or more")
            self.lists[rule].append(list(dict.fromkeys(tasks)))
            return
        if rule != "held" and len(spots) != 2:
            raise row.error(None, "give the tasks in one cell, and their stations in the next")
        index = list(named)[-1] if rule == "held" else spots[1]
        self._cells[rule] += [(t, row, index) for t in row.read(spots[0], self.ids.listed)]

    def _single(self, role: str, parse: Any) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for task, row, index in self._cells[role]:
            value = row.read(index, parse)
            if found.setdefault(task, value) != value:
                raise row.error(index, f"task {quoted(task)} has another entry elsewhere; keep one")
        return found

    def _renumber(self, today: dict[str, tuple[int, str | None]]) -> None:
        """Stations called 10, 20, 30 are the first, the second and the third."""
        used = sorted({number for number, _ in today.values()})
        in_tens = all(number % 5 == 0 for number in used) and len(used) > 1
        if used and (used[0] == 0 or in_tens or used[0] > 100):
            self._numbers = {number: place for place, number in enumerate(used, 1)}
            self.book.notes.append(f"stations {used[0]} to {used[-1]} counted as 1 to {len(used)}")

    def _counted(self, number: int) -> int:
        counted = self._numbers.get(number, 0) if self._numbers else number
        if not 1 <= counted <= MOST_STATIONS:
            raise InputError(f"there is no station {number}; count the stations from 1")
        return counted

    def _stations(self, cell: Cell) -> tuple[int, ...]:
        if hint := date_hint(cell):
            raise InputError(hint)
        text = re.sub(r"(?<=[^\W\d])\s+(?=\d)", "", re.sub(r"\s(or|and)\s", ",", id_text(cell)))
        text = re.sub(
            r"\s*(?:[-\u2013]|\.\.|\sto)\s*(?=\D?\d)", "~", re.sub(r"(?<=[^\W\d])-", "", text)
        )
        numbers: list[int] = []
        for piece in filter(None, re.split(r"[\s,;/|&.\[\]]+", text)):
            ends = [self._counted(_station(end)[0]) for end in piece.split("~")]
            numbers += range(min(ends), max(ends) + 1)
        if isinstance(cell, float) and numbers[-1] <= numbers[0]:
            raise InputError(f"{cell} is no station; type a list with semicolons, as in 2; 10")
        return tuple(dict.fromkeys(numbers))

    def fields(self, tasks: dict[str, dict[str, Any]], is_u: bool) -> dict[str, Any]:
        """The line's own fields. Those of the `tasks` are put in place."""
        today = self._single("station", _station)
        self._renumber(today)
        self._single("station", lambda cell: self._counted(_station(cell)[0]))
        self._fix_in_place(today)
        for task, stations in self._single("allowed", self._stations).items():
            tasks[task]["stations"] = stations
        for task, side in self._single("held", _side).items():
            tasks[task]["side"] = side
        fields: dict[str, Any] = {
            rule: list({frozenset(names): names for names in reversed(lists)}.values())[::-1]
            for rule, lists in self.lists.items()
            if lists
        }
        if today:
            fields["current"] = {"stations": self._plan(today, tasks, is_u)}
        return fields

    def _fix_in_place(self, today: dict[str, Any]) -> None:
        """A column "Fixed" holds stations, or ticks the tasks that stay where they are today."""
        cells = self._cells["fixed"]
        cells = [(task, row, i) for task, row, i in cells if row.cells[i] not in (0, "0")]
        homes = {task: (row, index) for task, row, index in self._cells["station"]}
        are_ticks = all(is_yes(row.cells[index]) for _, row, index in cells)
        for task, row, index in cells:
            is_one = row.cells[index] in (1, "1")
            if is_one and are_ticks and task in today and today[task][0] != 1:
                raise row.error(
                    index, "1 may be station 1 or a tick; type S1, or x to stay in place"
                )
            if is_one or not is_yes(row.cells[index]):
                self._cells["allowed"].append((task, row, index))
            elif task in homes:
                self._cells["allowed"].append((task, *homes[task]))
            else:
                raise row.error(index, f"task {quoted(task)} has no station today; type its number")

    def _plan(
        self, today: dict[str, Any], tasks: dict[str, Any], is_u: bool
    ) -> list[dict[str, list[str]]]:
        station = {task: self._counted(number) for task, (number, _) in today.items()}
        sides = {task: side for task, (_, side) in today.items() if side}
        sides |= self._single("current_side", _side)
        order, last = list(today), max(station.values())
        if not self._keeps_order:
            with suppress(CycleError):
                graph = {name: task["after"] for name, task in tasks.items()}
                order = [
                    *TopologicalSorter(graph).static_order(),
                    *(t for t in today if t not in tasks),
                ]
        plan: list[dict[str, list[str]]] = [{"front": [], "back": []} for _ in range(last)]
        for task in filter(station.__contains__, order):
            if not sides.get(task):
                # On a U, a task is at the back if the unit has by then been further down the line.
                earlier = [t for t in tasks.get(task, {}).get("after", ()) if t in station]
                passed = any(station[t] > station[task] or sides.get(t) == "back" for t in earlier)
                is_back = passed or tasks.get(task, {}).get("side") == "back"
                sides[task] = "back" if is_u and is_back and station[task] < last else "front"
            plan[station[task] - 1][sides[task]].append(task)
        return plan


def _rule_of(cell: Cell) -> str | None:
    if key(cell) in ("front", "back"):
        return "held"
    role = heading(cell).role
    return {"side": "held", "station": "allowed", "fixed": "allowed"}.get(
        role or "", role if role in ROLES[2:] else None
    )


def owners(table: Table, ids: Ids) -> list[tuple[str, Row]]:
    """The tasks of each row of a further table. Only today's plan may name dropped ones."""
    column = table.one("task")
    assert column
    may_drop = {c.role for c in table.having(*ROLES, "predecessors", "successors", "setup")} <= {
        "station",
        "current_side",
        "side",
    }
    found = []
    for row in table.rows:
        if (
            row.is_title
            or column.index not in row.cells
            or (known.TOTAL.intersection(words(row.first)[:1]) and not ids.knows(row.first))
        ):
            continue
        parse = partial(_with_dropped, ids) if may_drop else ids.listed
        found += [(task, row) for task in row.read(column.index, parse)]
    return found


def _with_dropped(ids: Ids, cell: Cell) -> list[str]:
    if ids.knows(cell):
        return ids.listed(cell)
    return [
        ids.find(name.strip()) or name.strip()
        for name in re.split("[,;]", id_text(cell))
        if name.strip()
    ]
