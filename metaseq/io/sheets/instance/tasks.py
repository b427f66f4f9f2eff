"""The rows of a task table: which are tasks, and their times."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, partial
from unicodedata import normalize

from metaseq.core.errors import InputError, choices, listing, quoted
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.refusals import Fix
from metaseq.io.sheets.roles.columns import LINKS
from metaseq.io.sheets.tables.headings import Models
from metaseq.io.sheets.tables.links import Ids, id_text
from metaseq.io.sheets.tables.numbers import Numbers, check_sound, converted, date_hint, is_number
from metaseq.io.sheets.tables.record import NO_TASK, UNUSED_SLOT
from metaseq.io.sheets.tables.table import Column, Row, Table
from metaseq.io.sheets.vocabulary import is_none, is_total, is_yes, key, words
from metaseq.problems.line.model.line import MOST_TASKS

EVERY_MODEL = ""
ZEROS = (0, "0", "0.0", "0.00", "0,0", "0,00", "0:00", "0:00:00", "00:00", "00:00:00")
PLACEHOLDER = re.compile(r"(?i)(task|element|operation|step) ?\d+|<.*>|\(?(empty|unused|spare)\)?")
LABEL_FILLER = {*known.TIME, *known.TIME_FILLER, *known.UNITS, "grand", "all"} - {"min"}


@dataclass
class TaskRows:
    """One task, which has a row for each model in the long layout."""

    label: str
    """Its id as typed, which other tasks may have too."""
    rows: list[Row] = field(default_factory=list)
    name: str | None = None
    times: dict[str, tuple[float, str | None]] = field(default_factory=dict)
    """Model -> its time and the unit of that."""


class TaskReader:
    def __init__(
        self, table: Table, models: Models, numbers: Numbers, mentions: list[Cell]
    ) -> None:
        """`mentions` are the cells of the precedence."""
        self._mentions = mentions
        self.table, self.models, self.numbers = table, models, numbers
        self.id, self.model = table.one("task"), table.one("model")
        self.name = next(iter(sorted(table.having("name"), key=lambda c: not c.chosen)), None)
        self.times, self.links = table.having("time"), table.having(*LINKS)
        self.marks = table.having("marks")
        self.skipped: list[tuple[Row, str]] = []
        """The rows that hold no task, and why."""
        self._spellings: dict[str, str] = {}
        timed = [row for row in table.rows if self._has_time(row)]
        ids = [str(row.get(self.id)) for row in timed if row.get(self.id) != ""]
        self._last = timed[-1] if timed else None
        self._numbered = sum(bool(re.search(r"\d", name)) for name in ids) > 0.6 * len(ids)
        self._lettered = sum(len(name) == 1 for name in ids) > 0.6 * len(ids)

    def read(self, tasks: dict[str, TaskRows]) -> None:
        """Add the table's tasks."""
        latest: dict[str, TaskRows] = {}
        counts: Counter[str] = Counter()
        for name, row in self._task_rows():
            task = latest.get(name)
            is_arc = task is not None and self._only_adds_arcs(row, task.rows[-1])
            if task is None or not (is_arc or self.model):
                counts[name] += 1
                unique = name if counts[name] == 1 else f"{name}\0{counts[name]}"
                task = latest[name] = tasks.setdefault(unique, TaskRows(name))
            if len(tasks) > MOST_TASKS:
                raise row.error(None, f"past the limit of {MOST_TASKS:,} tasks; split the line")
            for model, column in () if is_arc else self._models_of(row):
                if model in task.times or (task.times and EVERY_MODEL in (model, *task.times)):
                    raise self._twice(name, row, task.rows[0])
                time = partial(self.numbers.time, unit=column.unit if column else None)
                task.times[model] = row.read(column.index, time) if column else (0, None)
            task.rows.append(row)
            task.name = task.name or str(row.get(self.name)) or None
        if len(counts) < counts.total():
            self._check_repeats([t for t in tasks.values() if t.rows[-1].grid is self.table.grid])

    def _check_repeats(self, tasks: list[TaskRows]) -> None:
        """Ids may repeat. But the rows may also be a task's models, or another table's."""
        firsts = {task.label: task.rows[-1] for task in tasks[::-1]}
        repeats = [task for task in tasks if task.rows[-1] is not firsts[task.label]]
        rows, fixes = [task.rows[-1] for task in tasks], []
        if not repeats:
            return
        is_usual = 3 * len(firsts) <= 2 * len(tasks)
        for column in self.table.having(None, "group", "ignore", "name") if is_usual else ():
            values = Counter(row.get(column) for row in rows)
            pairs = {(task.label, task.rows[-1].get(column)) for task in tasks}
            if len(pairs) == len(tasks) and 3 * len(values) <= 2 * len(tasks) and not column.chosen:
                fixes.append(self.table.fix("model", column))
        at = rows.index(repeats[0].rows[-1])
        is_odd = 2 * len(firsts) <= len(tasks) or rows[at].number > rows[at - 1].number + 1
        is_odd |= self.table.header.first == ""
        are_coded = self._numbered or self._lettered
        if not self.table.having("station") and (fixes or (are_coded and is_odd)):
            raise self._twice(repeats[0].label, rows[at], firsts[repeats[0].label], fixes)

    def _only_adds_arcs(self, row: Row, earlier: Row) -> bool:
        """Some exports repeat a task's row for each of its predecessors."""
        differing = {index for index, _ in row.cells.items() ^ earlier.cells.items()}
        is_linked = row.grid is earlier.grid and self._has_links(row) and self._has_links(earlier)
        return is_linked and bool(differing) and differing <= {c.index for c in self.links}

    def _twice(self, name: str, row: Row, first: Row, fixes: Iterable[Fix] = ()) -> InputError:
        assert self.id
        what = f" for {quoted(row.get(self.model))}" if self.model else ""
        hint = " (as a number, 1.10 is 1.1)" if isinstance(row.get(self.id), float) else ""
        advice = "keep one row" if self.model else "keep one row, or add a column Model"
        if any("robot" in words(column.text) for column in self.table.columns):
            advice, fixes = "metaseq does not model the choice of robots, so keep one row", ()
        return row.error(
            self.id.index,
            f"task {quoted(name)}{what} is also in row {first.number + 1}{hint}; {advice}",
            fixes,
        )

    def _models_of(self, row: Row) -> Iterator[tuple[str, Column | None]]:
        if self.marks:
            for mark in self.marks:
                yield mark.model or "", self.times[0] if is_yes(row.get(mark)) else None
        elif self.times[0].model:
            yield from ((column.model or "", column) for column in self.times)
        elif self.model:
            yield from ((name, self.times[0]) for name in row.read(self.model.index, self._named))
        else:
            yield self.table.model or EVERY_MODEL, self.times[0]

    def _named(self, cell: Cell) -> list[str]:
        return [
            name
            if name in self.models.names or not name
            else self._spellings.setdefault(normalize("NFKC", name).casefold(), name)
            for name in models_in(self.models, cell)
        ]

    def _has_time(self, row: Row) -> bool:
        return not row.is_title and any(column.index in row.cells for column in self.times)

    def _has_links(self, row: Row) -> bool:
        return not row.is_title and any(not is_none(row.get(column)) for column in self.links)

    def _looks_like_id(self, text: str) -> bool:
        if self._numbered:
            return bool(re.search(r"\d", text)) and not is_total(text)
        return 0 < len(text) < 3

    def _task_rows(self) -> Iterator[tuple[str, Row]]:
        assert self.id
        taken: list[Row] = []
        name, start = "", 0
        for row in self.table.rows:
            own = row.read(self.id.index, _as_id)
            if self._is_unused_slot(row, own):
                self.skipped.append((row, UNUSED_SLOT))
                continue
            may_be_sum = not own and not self.model and len(taken) > start + 1
            if (may_be_sum and self._is_sum(row, taken[start:])) or not self._is_task(
                row, own, taken
            ):
                self.skipped.append((row, NO_TASK))
                start = len(taken)
                continue
            # A first row without an id may yet turn out to be the sum of the others.
            is_placed = not self._mentions and any(row.get(c) for c in self.table.having("station"))
            if not own and taken and not is_placed and not (name and row.get(self.model) != ""):
                raise no_id(self.table, row)
            name = own or (name if self.model else "")
            taken.append(row)
            yield name, row

    def _is_unused_slot(self, row: Row, own: str) -> bool:
        """Whether a form's row has nothing but its number, and perhaps zeros that formulas gave."""
        if not all(
            is_none(c := row.get(column)) or c in ZEROS for column in self.times + self.links
        ):
            return False
        name = str(row.get(self.name))
        is_blank = is_none(name) or bool(PLACEHOLDER.fullmatch(name))
        if not is_blank or (own and not self._looks_like_id(own)) or own in self._mentioned:
            return False
        if self._has_time(row) or not own:
            return self._has_time(row) and (not own or self._are_named)
        return self._are_named or row.number > self._end_of_tasks

    @cached_property
    def _end_of_tasks(self) -> int:
        rows = (row for row in self.table.rows if self._looks_like_id(str(row.get(self.id))))
        return max((row.number for row in rows if self._has_time(row)), default=-1)

    @cached_property
    def _are_named(self) -> bool:
        timed = [
            r for r in self.table.rows if any(r.get(c) not in ("", *ZEROS) for c in self.times)
        ]
        return 10 * sum(row.get(self.name) != "" for row in timed) > 7 * len(timed)

    @cached_property
    def _mentioned(self) -> set[str]:
        ids = Ids(id_text(row.get(self.id)) for row in self.table.rows if row.get(self.id) != "")
        return {task for cell in dict.fromkeys(self._mentions) for task in ids.mentioned(cell)}

    def _is_task(self, row: Row, own: str, taken: list[Row]) -> bool:
        """Whether a row is a task, and not a heading, a remark or a total."""
        is_code = self._looks_like_id(own) and (self._numbered or self._lettered)
        if self._has_time(row):
            return not self._is_summary(row, own, is_code, taken)
        if row.get(self.model) != "" and not row.is_title:
            return True
        if not self._has_links(row) and not (is_code and len(own.split()) == 1):
            return False
        if any(is_number(row.get(column)) for column in self.table.having("ignore")):
            return True  # Its time may be that of a model that is left out.
        message = f"task {quoted(own)} has no time; type one (0 will do)"
        raise row.error(self.times[0].index, message)

    def _is_summary(self, row: Row, own: str, is_code: bool, taken: list[Row]) -> bool:
        goes_on = bool(taken) and "" != row.get(self.id) == taken[-1].get(self.id)
        if self.models.find(str(model := row.get(self.model))) and (is_code or goes_on or not own):
            return False
        if own.isdecimal() and self._has_links(row):
            return False
        texts = [cell for cell in row.cells.values() if not is_number(cell)]
        label = {
            *words(own or next((text for text in texts if text != model or is_total(text)), ""))
        }
        core = label - LABEL_FILLER
        # A total row may sum the predecessors too, where they are numbers.
        if own in ("Σ", "∑") or (core & known.TOTAL and core <= known.TOTAL | {"min"}):
            return all(is_number(row.get(c)) or is_none(row.get(c)) for c in self.links)
        if self._has_links(row) or not taken:
            return False
        is_plain_name = not (self._numbered or self._lettered) and bool(own)
        if (core & known.SUMMARY or (not core and label & known.TIME)) and not is_code:
            return core <= known.SUMMARY or not is_plain_name or self._is_sum(row, taken)
        says_total = any(map(is_total, texts))
        if not says_total and (
            row is not self._last or (is_code and has_shape_of(own, taken[-1].get(self.id)))
        ):
            return not own and row.get(self.model) == "" and self._is_sum(row, taken)
        if len(taken) > 2 - says_total and self._is_sum(row, taken):
            return True
        stands_apart = bool(self.links) or row.number > taken[-1].number + 1
        if own and not is_code and not is_plain_name and stands_apart:
            raise row.error(
                None,
                f"{quoted(own)} does not look like the other tasks' ids; "
                "delete the row, or give the task an id like theirs",
            )
        return False

    def _is_sum(self, row: Row, taken: list[Row]) -> bool:
        def time(of: Row, column: Column) -> float:
            return converted(*self.numbers.time(of.get(column), column.unit), "s")

        def adds_up(column: Column) -> bool:
            wanted, total = time(row, column), 0.0
            for other in reversed(taken):
                if (total := total + time(other, column)) > 1.01 * wanted:
                    return False
            return math.isclose(wanted, total, rel_tol=1e-3)

        try:
            columns = [column for column in self.times if column.index in row.cells]
            return any(time(row, column) for column in columns) and all(map(adds_up, columns))
        except InputError:
            return False


def no_id(table: Table, row: Row) -> InputError:
    message = "the row has no task id; type one, or delete the row"
    return row.error(table.having("task")[0].index, message)


def models_in(models: Models, cell: Cell) -> list[str]:
    """The models that a cell names: one, several, or `EVERY_MODEL`."""
    check_sound(cell)
    text = id_text(cell)
    if found := models.find(text):
        return [found]
    if text in ("", "*") or key(text).removesuffix("models") in known.ALL:
        return [EVERY_MODEL]
    pieces = [piece.strip() for piece in re.split(r"[,;/&+\n]| and ", text)]
    if len(pieces) > 1 and all(map(models.find, pieces)):
        return [models.find(piece) or "" for piece in pieces]
    return [text]


def has_shape_of(text: str, other: Cell) -> bool:
    return re.sub(r"\d", "", text) == re.sub(r"\d", "", id_text(other))


def _as_id(cell: Cell) -> str:
    check_sound(cell)
    if str(cell)[:2] in ("19", "20") and (hint := date_hint(cell)):
        raise InputError(hint)
    return id_text(cell)


def common_unit(tasks: dict[str, TaskRows]) -> str | None:
    """The unit that all times are given in, or seconds where they differ."""
    rows = {unit: task.rows[0] for task in tasks.values() for n, unit in task.times.values() if n}
    units = sorted(unit for unit in rows if unit)
    if None in rows and units not in ([], ["s"]):
        raise rows[None].error(
            None,
            f"a time here has no unit, and others are in {listing(units)}; "
            "add the unit to each header, as in Time (s)",
        )
    return "s" if len(units) > 1 else next(iter(units), None)


def check_models(
    table: Table, tasks: dict[str, TaskRows], demand: dict[str, int], strict: bool
) -> list[str]:
    """The models that have times. Each with a demand must be one.

    The reverse must hold if `strict`, and for a rare name that looks like a slip for a usual one.
    """
    seen = {model: task for task in tasks.values() for model in task.times if model}
    common = any(EVERY_MODEL in task.times for task in tasks.values())
    for model, units in demand.items():
        if seen and units and model not in seen and not (common and seen.keys() <= demand.keys()):
            raise table.error(None, f"no times for model {quoted(model)}; {choices(model, seen)}")
    counts = Counter(model for task in tasks.values() for model in task.times)
    for model, task in seen.items():
        usual = (name for name in demand if counts[name] > 2 * counts[model])
        if model not in demand and (strict or get_close_matches(model, list(usual), 1, 0.5)):
            row = next((row for row in task.rows if model in row.cells.values()), task.rows[0])
            raise row.error(
                None, f"model {quoted(model)} has no demand (0 will do); {choices(model, demand)}"
            )
    return list(seen)
