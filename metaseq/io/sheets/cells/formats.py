"""From what a workbook stores to cells: clock times, units in number formats, merged ranges."""

import datetime
import re
from typing import Any

from metaseq.io.sheets.cells.grid import Cell, Percent, WithUnit, trimmed
from metaseq.io.sheets.cells.limits import MOST_CELLS, Findings
from metaseq.io.sheets.vocabulary import UNITS, words

HOURS, MINUTES, ALL_MINUTES = "h:mm", "mm:ss", "[mm]:ss"
"""The styles that show a time in two parts. Only the last shows minutes past 59."""
PERCENT = "%"
BUILT_IN = {9: PERCENT, 10: PERCENT, 20: HOURS, 45: MINUTES, 47: MINUTES}
LITERAL = re.compile(r'"[^"]*"|\\.')


def unit_in(text: str) -> str | None:
    """The unit of time in the text that follows a number."""
    unit = UNITS.get(next(iter(words(text)), ""))
    return None if unit in ("mmss", "hmmss") or text.strip() in ("S", "H") else unit


def style_of(number: int, code: str | None) -> str | None:
    """What a number format says of its cell: a clock style, a unit of time, or percent."""
    if code is None:
        return BUILT_IN.get(number)
    bare = re.sub(r"\[[^]hms][^]]*]|general", "", LITERAL.sub("", code.lower()))
    if PERCENT in bare:
        return PERCENT
    if parts := "".join(dict.fromkeys(re.findall("[ydhms]", bare))):
        return {"hm": HOURS, "ms": ALL_MINUTES if "[m" in bare else MINUTES}.get(parts)
    after_number = re.split(r"[0#?]|General", code.partition(";")[0])[-1]
    return unit_in(re.sub(r'["\\]', "", "".join(LITERAL.findall(after_number))))


def cells_of(values: list[list[Any]], found: Findings) -> list[list[Cell]]:
    height = max(found.height, len(values))
    width = max(found.width, max(map(len, values), default=0))
    rows = [[_cell(value) for value in row] + [""] * (width - len(row)) for row in values]
    rows += [[""] * width for _ in range(height - len(rows))]
    _apply_styles(rows, values, found)
    for (row, column), text in found.texts.items():
        rows[row][column] = text
    covered = 0
    for (top, left), (bottom, right) in found.merged:
        across = min(right + 1, width) - left
        for cells in rows[top : bottom + 1] if across > 0 else ():
            cells[left : left + across] = [rows[top][left]] * across
            if (covered := covered + across) > MOST_CELLS:
                raise ValueError("merged ranges overlap")
    return rows


def _apply_styles(rows: list[list[Cell]], values: list[list[Any]], found: Findings) -> None:
    """A spreadsheet stores a typed 1:30 as an hour and a half. Give it back as it was typed."""
    clocks: dict[str, dict[tuple[int, int], float]] = {HOURS: {}, MINUTES: {}, ALL_MINUTES: {}}
    for (row, column), style in found.styles.items():
        if isinstance(cell := rows[row][column], int | float) and style == PERCENT:
            rows[row][column] = Percent(cell)
        elif isinstance(cell, int | float) and style not in clocks:
            # A further 0 shows that 1.125 has decimals, not thousands.
            zero = "0" if re.fullmatch(r"\d+\.\d{3}", str(cell)) else ""
            rows[row][column] = WithUnit(f"{cell}{zero} {style}")
        elif (
            style in clocks
            and ":" in str(cell)
            and (span := _seconds(values[row][column])) is not None
        ):
            clocks[style][row, column] = round(span, 3)
    for style, totals in clocks.items():
        are_whole_minutes = not any(total % 60 for total in totals.values())
        hides_hours = style == MINUTES and any(total >= 3600 for total in totals.values())
        for (row, column), total in totals.items():
            if (style == HOURS or hides_hours) and are_whole_minutes:
                rows[row][column] = _two_parts(total / 60)
            elif style != HOURS and not hides_hours:
                rows[row][column] = _two_parts(total)


def _seconds(value: Any) -> float | None:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    return value.total_seconds() if isinstance(value, datetime.timedelta) else None


def _two_parts(total: float) -> str:
    sixties, rest = divmod(total, 60)
    return f"{sixties:.0f}:" + f"{rest:06.3f}".rstrip("0").rstrip(".")


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return trimmed(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return int(value) if abs(value) < 1e15 and value == int(value) else value
    if (seconds := _seconds(value)) is not None:
        hours, rest = divmod(round(seconds, 3), 3600)
        return f"{hours:.0f}:{'0' * (rest < 600)}{_two_parts(rest)}"
    return str(value).removesuffix(" 00:00:00")
