"""Settings beside the tables: `Takt | 60`, `Takt: 60`, or a label above its value."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.tables.headings import BRACKETS, LINE_WIDE, heading, setting_name
from metaseq.io.sheets.tables.numbers import SECONDS, Numbers, check_sound, converted, is_number
from metaseq.io.sheets.tables.table import Row, Table, is_words
from metaseq.io.sheets.vocabulary import ROLES, UNITS, is_none, is_of_the_line, is_total, key, words
from metaseq.problems import kinds

T = TypeVar("T")
COUNTS = ("stations", "max_moved", "format")
NUMBERS = ("stations", "takt", "shifts", *LINE_WIDE)
SIZES = {"peak": "peak", "mean": "mean", "average": "mean", "any": "any", "worst": "any"}
LAYOUTS = {
    "u": "u",
    "straight": "straight",
    "i": "straight",
    "linear": "straight",
    "gerade": "straight",
}


class Setting(NamedTuple):
    name: str
    label: Cell
    value: Cell
    unit: str | None
    row: Row
    column: int

    def error(self, message: str) -> InputError:
        return self.row.error(self.column, message)

    def read(self, parse: Callable[[Cell], T]) -> T:
        """Parse the value, and name its cell in any error."""
        try:
            return parse(self.value)
        except InputError as error:
            raise self.error(str(error)) from None


def is_loose(label: Cell) -> bool:
    """Whether a label may mean something else too, as "Working time" and "Reliability" may."""
    sure = ("walk", "confidence", "availablet", "netavail", "timeavail")
    return not key(label).startswith(sure) and "drift" not in key(label)


def _unit(label: Cell) -> str | None:
    if "%" in str(label) and setting_name(label) == "drift":
        return "%"
    named = (UNITS[word] for word in words(label) if word in UNITS and len(word) > 1)
    inner = (UNITS.get(part) for text in BRACKETS.findall(str(label)) for part in words(text)[:1])
    return heading(label).unit or next(named, None) or next(inner, None)


def _fits(name: str, value: Cell) -> bool:
    """Whether a cell beside a label is its value, and not the next header or a remark."""
    if name in LINE_WIDE:
        return heading(value).role is None and not setting_name(value)
    if name in (*COUNTS, "takt", "setup", "shifts"):
        return is_number(value) or bool(re.match(r"#[A-Z]|\d", str(value)))
    if name == "unit":
        return UNITS.get(key(value)) in SECONDS
    if name == "kind":
        return key(value) in kinds()
    if name == "size_on":
        return heading(value).role in (None, "ignore")
    if name == "layout":
        return not is_number(value) and heading(value).role is None
    return name == "sequence" or heading(value).role in (None, "ignore", "time", "summary")


def settings_in(row: Row, inside: bool = False) -> list[Setting]:
    """Those that a row holds. `inside` a table, only a row that starts with a label counts."""
    if inside and not setting_name(re.split("[:=]", str(row.first))[0]):
        return []
    found: list[Setting] = []
    cells = list(row.cells.items())
    for at, (index, cell) in enumerate(cells):
        rest = [(i, other) for i, other in cells[at + 1 : at + 5] if other not in (cell, ":", "=")]
        if not (name := setting_name(cell)) or not rest:
            found += _typed_in(row, index)
            continue
        (column, value), after = rest[0], rest[1][1] if rest[1:] else ""
        is_task = name in ("name", "setup") and (inside or len(cells) > 2)
        is_header = name == "name" and heading(value)[:2] == ("time", "")
        is_by_model = is_number(value) and is_number(after) and after != value
        # A word after a label is a mistyped value only if the two are alone in their row.
        is_header |= (
            name in LINE_WIDE and not is_number(value) and (len(cells) > 2 or is_loose(cell))
        )
        if _fits(name, value) and not (is_task or is_header or is_by_model):
            is_share = name == "drift" and str(after).startswith("%")
            unit = "%" if is_share else _unit(cell) or UNITS.get(key(after))
            found.append(Setting(name, cell, value, unit, row, column))
    return found


def _typed_in(row: Row, index: int) -> Iterator[Setting]:
    """Labels and values in one cell, such as a title's `Takt: 60 s, stations: 4`."""
    for part in re.split(r"[;|\n]|,\s", str(row.cells[index])):
        label, _, value = (text.strip() for text in part.replace("=", ":", 1).partition(":"))
        name = setting_name(label) if value else None
        if name and (_layout(value) if name == "layout" else name in NUMBERS and is_number(value)):
            yield Setting(name, label, value, _unit(label), row, index)


def settings_below(upper: Row, lower: Row) -> Iterator[Setting]:
    for index, label in upper.cells.items():
        name, value = setting_name(label), lower.cells.get(index, "")
        if name in LINE_WIDE and not (is_words(upper) and is_number(value)):
            continue
        if (
            name in (*NUMBERS, "layout")
            and value != ""
            and _fits(name, value)
            and not setting_name(value)
        ):
            yield Setting(name, label, value, _unit(label), lower, index)


def in_columns(table: Table, given: Collection[str]) -> Iterator[Setting]:
    """Settings typed as a column, and not `given` elsewhere: once at its top, or the same beside
    every task. A drift is the tasks' own, unless it is the same beside every one."""
    for column in table.having(*LINE_WIDE, "takt"):
        rows = [row for row in table.rows if not row.is_title and not is_total(row.first)]
        name, cells = column.role or "", [row.get(column) for row in rows]
        is_same = len({*cells}) == 1 and is_number(cells[0])
        if name == "drift":
            if not is_same or name in given or key(column.text) in ROLES:
                continue
            column.role = "line_drift"
        elif not (is_same or (rows and is_number(cells[0]) and {*cells[1:]} <= {""})):
            column.role = "ignore"
            continue
        if name not in given:
            yield Setting(name, column.text, cells[0], _unit(column.text), rows[0], column.index)


def is_further_setting(row: Row, above: Row, is_setting_above: bool) -> bool:
    """Whether a label and a number below a table are a setting that is not known, and no task."""
    cells, parts = list(row.cells.values()), words(row.first)
    is_pair = len(cells) == 2 or (len(cells) == 3 and not is_number(cells[2]))
    if not is_pair or not is_number(cells[1]) or not all(map(str.isalpha, parts)):
        return False
    if heading(row.first).role in ("demand", "quantity") or is_total(row.first):
        return False
    if row.number == above.number + 1:
        return is_setting_above
    return len(parts) > 1 and is_of_the_line(row.first)


def unknown_in(row: Row, known: list[Setting]) -> Iterator[tuple[int, Cell]]:
    """The labels in a row that have a number beside them, and are not among the `known`."""
    labels = {setting.label for setting in known}
    for (index, cell), (_, value) in pairwise([*row.cells.items(), (0, "")]):
        if is_number(cell) or cell in labels or key(cell) in UNITS or not key(cell):
            continue
        typed = [re.split("[:=]", part, maxsplit=1) for part in re.split(r"[;|\n]|,\s", str(cell))]
        pairs = [(p[0].strip(), p[1].strip()) for p in typed if p[1:] and p[1].strip()]
        for label, given in pairs or [(str(cell), str(value))]:
            if (
                is_number(given)
                and label not in labels
                and all(s.column != index or pairs for s in known)
            ):
                yield index, label


def _layout(value: Cell) -> str | None:
    found = {LAYOUTS[word] for word in words(value) if word in LAYOUTS}
    return found.pop() if len(found) == 1 else None


def _value(setting: Setting, numbers: Numbers, unit: str | None, value: Cell) -> Any:
    name = setting.name
    check_sound(value)
    if name in ("takt", "walk"):
        return converted(*numbers.time(value, setting.unit), unit)
    if name == "drift":
        return numbers.drift(value, setting.unit, unit)
    if name == "unit":
        return UNITS[key(value)]
    if name == "confidence":
        share = numbers.amount(value, "a confidence")
        share = float(f"{share / 100:.12g}") if share >= 50 else share
        if not 0.5 <= share <= 0.9999:
            raise InputError(f"a confidence of {quoted(value)} is outside 50% to 99.99%; try 95%")
        return share
    if name == "size_on":
        if not (found := {SIZES[word] for word in words(value) if word in SIZES}) or len(found) > 1:
            raise InputError(f"cannot size on {quoted(value)}; type peak, mean or any")
        return found.pop()
    if name in (*COUNTS, "setup"):
        amount = numbers.amount(value, "a number", whole=name != "setup")
        if name != "setup" and not isinstance(amount, int):
            raise InputError(f"expected a whole number, not {quoted(value)}")
        return amount
    if name == "layout" and not _layout(value):
        raise InputError(f"unknown layout {quoted(value)}; type u or straight")
    if name == "sequence":
        models = re.split(";" if ";" in str(value) else r"[,\s]+", str(value))
        return [model.strip() for model in models if model]
    return _layout(value) if name == "layout" else str(value) if name == "name" else key(value)


def values_of(settings: list[Setting], numbers: Numbers, unit: str | None) -> dict[str, Any]:
    """The settings by name, with the takt in the `unit` of the times."""
    values: dict[str, Any] = {}
    places: dict[str, object] = {}
    # "Cycle time" beside a takt is what the line achieves today, not what it must.
    has_takt = any(s.name == "takt" and not _says_cycle(s) for s in settings)
    for setting in settings:
        if is_none(setting.value) or (has_takt and _says_cycle(setting)):
            continue
        name, place = setting.name, setting.row.place(setting.column)
        value = setting.read(partial(_value, setting, numbers, unit))
        if values.setdefault(name, value) != value and name != "name":
            raise setting.error(
                f"{name} is {quoted(value)} here and {quoted(values[name])} in "
                f"{places[name]}; keep one"
            )
        places.setdefault(name, place)
    return values


def _says_cycle(setting: Setting) -> bool:
    return key(setting.label).startswith("cycle")
