"""Lists with a row for each option or variant: take rates, ratio rules and variants.

They are found before the other tables, wherever they stand on a sheet.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from metaseq.core.errors import InputError
from metaseq.io.sheets.cells.grid import Cell, Grid
from metaseq.io.sheets.tables.finding import rows_of
from metaseq.io.sheets.tables.headings import BRACKETS, heading, setting_name
from metaseq.io.sheets.tables.numbers import Numbers, is_number, stands_for_number
from metaseq.io.sheets.tables.table import Row
from metaseq.io.sheets.vocabulary import (
    OPTION_HEADERS,
    is_batch_limit,
    is_day_size,
    is_of_the_line,
    is_total,
    key,
    says_order,
    words,
)

RATIO = re.compile(
    r"(?i)(?:(?:max\w*\.?|at most|no more than|höchstens|<=|≤) ?)?(\d{1,9}) ?"
    r"(?:[/:]|(?:in|of|out of|per|von|aus|sur|de)(?: any| every)?) ?(\d{1,9})"
    r"(?::00)?(?: (?:units|cars|in a row))*"
)
"""A spreadsheet stores a typed 1:3 as the time 1:03:00."""
SENTENCE = re.compile(rf"(?i)(?P<when>.{{1,200}}?)[:,]? (?P<ratio>{RATIO.pattern[4:]})")
VALUES = ("rate", "ratio", "most", "width", "variant")
OF_TASKS = ("task", "time", "predecessors", "successors", "part")


class OptionList(NamedTuple):
    header: Row | None
    columns: dict[str, int]
    """By role: `option`, `priority`, `model` and those of `VALUES`."""
    rows: list[Row]

    @property
    def has_rules(self) -> bool:
        return bool(self.columns.keys() & {"ratio", "most"})

    @property
    def topics(self) -> list[str]:
        has = {"take rates": "rate" in self.columns, "variants": "variant" in self.columns}
        return [topic for topic in has if has[topic]] + ["ratio rules"] * self.has_rules

    @property
    def unused(self) -> list[Cell]:
        """The headers of its other columns."""
        cells = self.header.cells if self.header else {}
        return [cell for index, cell in cells.items() if index not in self.columns.values()]


def option_role(cell: Cell) -> str | None:
    if not isinstance(cell, str) or not 0 < len(cell) < 40:
        return None
    return "share" if cell == "%" else OPTION_HEADERS.get(key(BRACKETS.sub("", cell)))


def take_lists(grid: Grid, is_of_rules: bool = False) -> tuple[list[OptionList], Grid]:
    """A sheet's lists, and the sheet without them. `is_of_rules` says what its name does not."""
    found = list(_headed(grid))
    if not found and len(grid.rows) < 200 and not grid.turned:
        across = replace(grid, rows=[*map(list, zip(*grid.rows, strict=True))], turned=True)
        found = [one for one in _headed(across) if len(one.columns) > 1 + bool(one.unused)]
    found = [one for one in found if not _is_mix(one)] or _headless(grid, is_of_rules)
    rows = [row for one in found for row in (one.header, *one.rows) if row]
    return found, without(grid, rows) if rows else grid


def _is_mix(one: OptionList) -> bool:
    """Shares that add up to the whole, under a header such as Mix, are the models' demand."""
    index = one.columns.get("rate")
    if index is None or one.has_rules or not one.header:
        return False
    with suppress(InputError):
        cells = [row.cells[index] for row in one.rows if not is_total(row.first)]
        total = sum(map(Numbers(cells).amount, cells))
        is_whole = any(math.isclose(total, whole, rel_tol=0.011) for whole in (1, 100))
        return is_whole and heading(one.header.cells[index]).role == "demand"
    return False


def day_size_in(grid: Grid) -> Row | None:
    """A label such as "Units a day" with its one number."""
    for number, cells in enumerate(grid.rows):
        for index, (label, value, after) in enumerate(
            zip(cells, cells[1:], [*cells[2:], ""], strict=False)
        ):
            is_first = index == 0 or cells[index - 1] == ""
            if is_first and is_day_size(label) and is_number(value) and not is_number(after):
                return Row(grid, number, {index: label, index + 1: value})
    return None


def without(grid: Grid, rows: list[Row]) -> Grid:
    """A copy in which these rows' cells are empty. They may be rows of the sheet turned."""
    rest = [list(cells) for cells in grid.rows]
    for row in rows:
        for index in row.cells:
            down, along = (row.number, index) if row.grid is grid else (index, row.number)
            rest[down][along] = ""
    return replace(grid, rows=rest)


def _headed(grid: Grid) -> Iterator[OptionList]:
    for number, cells in enumerate(grid.rows[:-1]):
        if not any(map(option_role, cells)):
            continue
        for is_filled, run in groupby(range(len(cells)), lambda i: cells[i] != ""):  # noqa: B023
            header = Row(grid, number, {index: cells[index] for index in run})
            columns = _columns(header) if is_filled else {}
            if columns and (rows := _rows_below(header, columns)):
                yield OptionList(header, columns, rows)


def _columns(header: Row) -> dict[str, int]:
    """Each role's column. It is empty unless the cells head such a list."""
    usual = {index: heading(cell).role for index, cell in header.cells.items()}
    if {*usual.values()} & {*OF_TASKS} or any(map(is_number, header.cells.values())):
        return {}
    if says_order(header.first):
        return {}
    found: dict[str, int] = {}
    for index, cell in header.cells.items():
        below = [row[index] for row in header.grid.rows[header.number + 1 :][:3]]
        role = option_role(cell)
        ratios = [str(c) for c in below if RATIO.fullmatch(str(c))]
        # Under an unknown header, 6:30 or 12/24 may be a time or a date.
        is_spelt_out = not role and any(re.search("[a-z]", ratio) for ratio in ratios)
        if is_spelt_out or (ratios and role in ("ratio", "most", "share")):
            role = "ratio"
        elif role == "ratio" and any(map(is_number, below)) and key(cell) == "ratio":
            role = "share"
        elif role == "ratio" and index == min(header.cells):
            role = None  # As in: Rule, At most, In.
        if role:
            found.setdefault(role, index)
    if {"variant", "option"} <= found.keys() and not found.keys() & {"rate", "most", "ratio"}:
        is_whole = found.keys() == {"variant", "model", "option"} and len(header.cells) == 3
        return found if is_whole else {}
    if {"most", "width"} <= found.keys():
        found.pop("ratio", None)
    else:
        found = {role: index for role, index in found.items() if role not in ("most", "width")}
    if "option" in found and "share" in found:
        found.setdefault("rate", found["share"])
    is_sure = "most" in found or ("rate" in found and "model" not in usual.values())
    is_sure |= "ratio" in found and option_role(header.cells[found["ratio"]]) == "ratio"
    found = {role: i for role, i in found.items() if role not in ("share", "model", "variant")}
    free = [i for i in header.cells if i not in found.values() and usual[i] != "station"]
    if is_sure and free:
        found.setdefault("option", min(free, key=lambda index: usual[index] == "number"))
    return found if "option" in found and found.keys() & {*VALUES} else {}


def _rows_below(header: Row, columns: dict[str, int]) -> list[Row]:
    """Down to the next header, or to a gap after which something else starts."""
    grid, rows, last = header.grid, [], header.number
    values = [index for role, index in columns.items() if role in VALUES]
    for number in range(header.number + 1, len(grid.rows)):
        cells = {i: cell for i in header.cells if (cell := grid.rows[number][i]) != ""}
        if not cells:
            continue
        row = Row(grid, number, cells)
        given = [cells[index] for index in values if index in cells]
        has_value = any(stands_for_number(c) or RATIO.fullmatch(str(c)) for c in given)
        is_setting = setting_name(row.first) or is_of_the_line(row.first) or is_day_size(row.first)
        is_header = option_role(row.first) == "option" and not has_value
        if is_header or (number > last + 1 and (is_setting or not has_value)):
            break
        last = number
        if given and not (is_batch_limit(row.first) or is_day_size(row.first)):
            rows.append(row)
    return rows


def _headless(grid: Grid, is_of_rules: bool) -> list[OptionList]:
    """Rows such as `Sunroof | 1 in 3` or `Sunroof | 28%`, on a sheet that is named for them."""
    is_named = bool({*words(grid.name)} & {"rules", "ratios", "ratio", "spacing", "regeln"})
    is_of_rates = option_role(grid.name) == "rate"
    if not grid.rows or not (is_of_rules or is_named or is_of_rates):
        return []
    found = []
    for row in rows_of(grid, range(len(grid.rows[0]))):
        spots, cells = list(row.cells), [str(cell) for cell in row.cells.values()]
        if is_of_rates:
            if len(cells) == 2 and stands_for_number(cells[1]):
                found.append(OptionList(None, {"option": spots[0], "rate": spots[1]}, [row]))
        elif len(cells) in (2, 3) and RATIO.fullmatch(cells[1]):
            roles = ("option", "ratio", "priority")
            found.append(OptionList(None, dict(zip(roles, spots, strict=False)), [row]))
        elif SENTENCE.fullmatch(text := " ".join(cells)):
            whole = row._replace(cells=dict.fromkeys(spots, text))
            found.append(OptionList(None, {"option": spots[0], "ratio": spots[0]}, [whole]))
        elif not (found or is_named or row.is_title or is_batch_limit(row.first)):
            break  # The header of another table, in which 6:30 is a time.
    return found
