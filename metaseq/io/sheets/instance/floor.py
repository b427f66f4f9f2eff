"""The floor in a sheet: allowed stations, sides, tasks together and apart, and today's plan."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from metaseq.core.errors import quoted
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.instance.stations import Numbering, is_open, side_in
from metaseq.io.sheets.refusals import Fix, Refusal
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.headings import heading
from metaseq.io.sheets.tables.links import Ids, id_text
from metaseq.io.sheets.tables.table import Column, Row, Table
from metaseq.io.sheets.vocabulary import is_total, is_yes, key, words

ROLES = ("station", "current_side", "allowed", "fixed", "side", "held", "together", "apart")
Placed = tuple[str, Row, int]
"""A task, and the cell that says something of it."""


def _heads_groups(table: Table, column: Column, filled: list[Placed]) -> bool:
    """Whether each station is typed once, to the left of the first of its tasks."""
    cells = list({row.number: row.get(column) for _, row, _ in filled}.values())
    rows = [row for row in table.rows if not row.is_title]
    is_left = column.index < table.having("task")[0].index
    return is_left and 1 < len({*cells}) == len(cells) < len(rows) - 1 and rows[0] is filled[0][1]


def _filled_down(rows: list[tuple[str, Row]], column: Column) -> Iterator[Placed]:
    rows = sorted(rows, key=lambda pair: pair[1].number)
    source = rows[0][1]
    for task, row in rows:
        source = row if column.index in row.cells else source
        if not is_open(source.get(column)):
            yield task, source, column.index


def _check_is_today(table: Table, column: Column) -> None:
    if not column.chosen and not known.TODAY.intersection(words(column.text)):
        raise table.error(
            column,
            f"few tasks have a {column}; head it Fixed if they must be there, or Current station "
            "if that is only where they are today",
            [table.fix("allowed", column), table.fix("station", column)],
        )


class Floor:
    def __init__(self, book: Book, ids: Ids) -> None:
        self.book, self.ids = book, ids
        self.lists: dict[str, list[list[str]]] = {"together": [], "apart": []}
        self._cells: dict[str, list[Placed]] = {role: [] for role in ROLES}
        self._keeps_order = False
        self._station_fixes: list[Fix] = []

    def read_columns(self, table: Table, rows: list[tuple[str, Row]], is_main: bool) -> None:
        for column in table.having("side"):
            column.role = self._meaning_of_side(table, column, rows)
        for column in table.having(None, "ignore"):
            sides = {key(cell)[:1] for cell in table.filled(column)}
            says_side = {"side", "direction", "seite"} & {*words(column.text)}
            if says_side and sides & {"l", "r"} and sides <= {"l", "r", "e", "b"}:
                column.why = "metaseq does not model two-sided lines"
                self.book.record.notes.append(f"{column.why}, so this is read as one-sided")
        for column in table.having("station"):
            self._station_fixes += table.fixes("ignore", [column])
        for column in table.having(*ROLES):
            filled = [(t, row, column.index) for t, row in rows if not is_open(row.get(column))]
            if column.role == "station" and _heads_groups(table, column, filled):
                filled = list(_filled_down(rows, column))
                self.book.record.notes.append(f"an empty {column} taken as the one above")
            elif column.role == "station" and is_main and 0 < 2 * len(filled) < len(rows):
                _check_is_today(table, column)
            if column.role in self.lists:
                self._read_partners(table, column, filled)
            else:
                self._cells[column.role or ""] += filled
        self._keeps_order |= not is_main and bool(table.having("current_side"))

    def _meaning_of_side(self, table: Table, column: Column, rows: list[tuple[str, Row]]) -> str:
        cells = table.filled(column)
        if any(key(cell) in ("l", "r", "left", "right") for cell in cells):
            return "ignore"
        if cells and not any(known.SIDES.get(key(cell)) in ("front", "back") for cell in cells):
            return "ignore"
        today = table.one("station")
        placed = [row for _, row in rows if not is_open(row.get(today))]
        is_full = all(known.SIDES.get(key(row.get(column))) in ("front", "back") for row in placed)
        return "current_side" if placed and is_full and not table.having("current_side") else "held"

    def _read_partners(self, table: Table, column: Column, filled: list[Placed]) -> None:
        """Each cell lists other tasks, or all cells name groups."""
        lists = self.lists[column.role or ""]
        cells = [row.cells[index] for _, row, index in filled]
        are_labels = not any(map(self.ids.knows, cells)) and len({*cells}) < len(cells)
        are_labels |= "group" in words(column.text)
        all_repeat = bool(cells) and min(Counter(cells).values()) > 1
        is_bare = len(words(column.text)) == 1 and all(str(cell).isalnum() for cell in cells)
        if all_repeat and is_bare and not are_labels and not column.chosen:
            raise table.error(
                column,
                f"{column} may list tasks or number groups; "
                f"head it {quoted(column.text + ' group')}, or Together with, or Apart from",
            )
        if are_labels:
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
            cells = [row.cells[index] for index in spots]
            has_tasks = any(self.ids.knows(cell) or str(cell)[0].isdigit() for cell in cells)
            if not spots or not (named or has_tasks):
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

    def fields(self, tasks: dict[str, dict[str, Any]], is_u: bool) -> dict[str, Any]:
        """The line's own fields. Those of the `tasks` are put in place."""
        numbering = Numbering([row.cells[index] for _, row, index in self._cells["station"]])
        self.book.record.notes += numbering.notes
        try:
            today = self._single("station", numbering.station)
        except Refusal as error:
            raise Refusal(error.place, error.reason, self._station_fixes) from None
        self._fix_in_place(today)
        for task, stations in self._single("allowed", numbering.listed).items():
            tasks[task]["stations"] = stations
        for task, side in self._single("held", side_in).items():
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
        station = {task: number for task, (number, _) in today.items()}
        sides = {task: side for task, (_, side) in today.items() if side}
        sides |= self._single("current_side", side_in)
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
    same = {"side": "held", "station": "allowed", "fixed": "allowed"}
    return same.get(role, role) if role in ROLES and role != "current_side" else None


def owners(table: Table, ids: Ids) -> list[tuple[str, Row]]:
    """The tasks of each row of a further table. Only today's plan may name dropped ones."""
    column = table.one("task")
    assert column
    roles = {other.role for other in table.having(*ROLES, "predecessors", "successors", "setup")}
    roles |= {
        other.role for other in table.having("sd", "variance", "workers", "group", "drift", "when")
    }
    is_today = roles <= {"station", "current_side", "side"}
    parse = partial(_with_dropped, ids) if is_today else ids.listed
    rows = [row for row in table.rows if column.index in row.cells and not row.is_title]
    rows = [row for row in rows if not is_total(row.first) or ids.knows(row.first)]
    return [(task, row) for row in rows for task in row.read(column.index, parse)]


def _with_dropped(ids: Ids, cell: Cell) -> list[str]:
    if ids.knows(cell):
        return ids.listed(cell)
    text = id_text(cell)
    are_spaced = any(map(ids.find, text.split())) and not re.search("[,;]", text)
    names = map(str.strip, text.split() if are_spaced else re.split("[,;\n]", text))
    return [ids.find(name) or name for name in names if name]
