"""Times of day as people type them."""

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.grids import Cell
from metaseq.io.sheets.vocabulary import is_none
from metaseq.problems.day.clock import DAY

DATE = re.compile(r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})(?:[T,\s]+|$)")
TIME = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d)(?::(\d\d)(?:\.\d+)?)?)?\s*(?:([ap])\.?m\.?|(h|uhr))?", re.IGNORECASE
)


class Moment(NamedTuple):
    seconds: int | None
    """After midnight. None for a date alone."""
    day: date | str | None = None
    """A date is text where its day cannot be told from its month."""


def _date(match: re.Match[str]) -> date | str:
    first, month, last = map(int, match.group(1, 3, 4))
    with suppress(ValueError):
        if len(match[1]) == 4:
            return date(first, month, last)
        if match[2] == "." and len(match[4]) == 4:
            return date(last, month, first)
    return match[0].rstrip("T, ")


def _seconds(text: str) -> int | None:
    if not (match := TIME.fullmatch(text)) or not any(match.groups()[1:]):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4] and hours <= 12:
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    total = 3600 * hours + 60 * minutes + seconds
    return total if total <= DAY and max(minutes, seconds) < 60 else None


def read_moment(cell: Cell) -> Moment:
    """A time of day, a date, or both. A spreadsheet may hold a time as a share of the day."""
    if isinstance(cell, float) and 0 < cell < 1:
        return Moment(round(cell * DAY))
    text, day = str(cell).strip(), None
    if match := DATE.match(text):
        text, day = text[match.end() :], _date(match)
    if (seconds := _seconds(text)) is None and (text or not day):
        raise InputError(f"{quoted(cell)} is no time of day; type it as in 13:30")
    return Moment(seconds, day)


def read_start(cell: Cell) -> Moment:
    """A shift's start, which may have a date."""
    if (moment := read_moment(cell)).seconds is None:
        raise InputError(f"{quoted(cell)} has no time of day; add it, as in 2030-05-13 06:00")
    return moment


def read_breaks(cell: Cell) -> list[tuple[int, int]]:
    """Each break's start and end, in seconds after midnight."""
    if is_none(cell):
        return []
    text = re.sub(r"\s+(?=[ap]\.?m|uhr|h\b)", "", str(cell).lower())
    parts = re.split(r"(?:[-\u2013\u2014,;&/|\s]|\b(?:to|and|bis|und)\b)+", text)
    times = [_seconds(part) for part in parts if part]
    known = [time for time in times if time is not None]
    spans = list(zip(known[::2], known[1::2], strict=False))
    if 2 * len(spans) != len(times):
        raise InputError(f"cannot read {quoted(cell)}; type breaks as in 09:00-09:15,11:30-12:00")
    if any((end - begin) % DAY > DAY / 2 for begin, end in spans):
        raise InputError(f"in {quoted(cell)}, a break ends before it starts; use the 24-hour clock")
    return spans
