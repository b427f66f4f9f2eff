"""Ratio rules from the rows of a list."""

from functools import partial

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.instance.conditions import Words
from metaseq.io.sheets.tables.numbers import Numbers, check_sound, date_hint
from metaseq.io.sheets.tables.option_lists import RATIO, SENTENCE, OptionList
from metaseq.io.sheets.tables.table import Row
from metaseq.io.sheets.vocabulary import PRIORITIES, is_none, key
from metaseq.problems.ratios import MOST_RULES, WIDEST_WINDOW, RatioRule


def rules_of(lists: list[OptionList], names: Words) -> list[RatioRule]:
    """A row without any limit is no rule: a list of all options may limit only some."""
    rules: list[RatioRule] = []
    for one in (one for one in lists if one.has_rules):
        limits = [one.columns[role] for role in ("ratio", "most", "width") if role in one.columns]
        for row in one.rows:
            if not all(is_none(row.cells.get(index, "")) for index in limits):
                rules.append(_rule(row, one.columns, names))
            if len(rules) > MOST_RULES:
                message = f"past the limit of {MOST_RULES} rules; keep those that can be broken"
                raise row.error(None, message)
    return rules


def _rule(row: Row, columns: dict[str, int], names: Words) -> RatioRule:
    option, limit = columns["option"], columns.get("ratio", columns.get("width"))
    assert limit is not None
    named = row
    if option == limit and (sentence := SENTENCE.fullmatch(str(row.cells[option]))):
        named, row = (row._replace(cells={option: sentence[part]}) for part in ("when", "ratio"))
    if (when := named.read(option, names.condition)) is None:
        raise row.error(option, "the rule names no option; type one, or delete the row")
    if "ratio" in columns:
        most, width = row.read(limit, _ratio)
    else:
        most = row.read(columns["most"], partial(whole_number, least=0))
        width = row.read(limit, whole_number)
    if most > width:
        raise row.error(limit, f"at most {most} in {width} limits nothing; swap the two numbers")
    if not 1 <= width <= WIDEST_WINDOW:
        raise row.error(limit, f"a rule spans 1 to {WIDEST_WINDOW:,} units, not {width:,}")
    priority = row.read(columns["priority"], _priority) if "priority" in columns else "high"
    return RatioRule.from_dict({"when": when, "most": most, "in": width, "priority": priority})


def whole_number(cell: Cell, least: int = 1) -> int:
    count = None if is_none(cell) else Numbers([]).amount(cell, "a number of units", whole=True)
    if not isinstance(count, int) or count < least:
        raise InputError(f"expected a whole number of units from {least}, not {quoted(cell)}")
    return count


def _ratio(cell: Cell) -> tuple[int, int]:
    check_sound(cell)
    if not (match := RATIO.fullmatch(" ".join(str(cell).split()))):
        fault = "has become a date" if date_hint(cell) else "is no ratio"
        raise InputError(f"{quoted(cell)} {fault}; type it as in '1 in 3'")
    return int(match[1]), int(match[2])


def _priority(cell: Cell) -> str:
    if cell != "" and key(cell) and key(cell) not in PRIORITIES:
        raise InputError(f"unknown priority {quoted(cell)}; type high or low")
    return PRIORITIES.get(key(cell), "high")
