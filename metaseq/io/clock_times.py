"""Times of day as people type them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.grids import Cell
from metaseq.io.sheets.vocabulary import is_none
from metaseq.problems.day.clock import DAY

DATES = (
    *("%Y %m %d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%y", "%d %m %Y"),
    *("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y"),
    *("%d %b %Y", "%d %b %y", "%d %B %Y", "%b %d %Y", "%B %d %Y"),
)
DATED = re.compile(r"(.*?\d)[T,\s]+(\d\d?:\d\d.*)")
DAY_ZERO, SERIALS = date(1899, 12, 30), range(36_526, 73_051)
"""A spreadsheet counts days from this one. These counts are the years 2000 to 2099."""
TIME = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d)(?::(\d\d)(?:\.\d+)?)?)?\s*(?:([ap])\.?m\.?|(h|uhr))?", re.IGNORECASE
)


class Moment(NamedTuple):
    seconds: int | None
    """After midnight. None for a date alone."""
    day: date | str | None = None
    """A date is text where its day cannot be told from its month."""


def _date(text: str) -> date | str | None:
    """None if it is no date."""
    plain, found = re.sub(r"[\s,-]+", " ", text), set()
    for form in DATES:
        with suppress(ValueError):
            found.add(datetime.strptime(plain, form).date())
    return text if len(found) > 1 else next(iter(found), None)


def _seconds(text: str) -> int | None:
    if not (match := TIME.fullmatch(text)) or not any(match.groups()[1:]):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4] and hours <= 12:
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    total = 3600 * hours + 60 * minutes + seconds
    return total if total <= DAY and max(minutes, seconds) < 60 else None


def read_moment(cell: Cell) -> Moment:
    """A time of day, a date, or both. A spreadsheet may hold them as a number of days."""
    text = str(cell).strip()
    if (isinstance(cell, float) or len(text) > len("13.30")) and re.fullmatch(r"\d+[.,]\d+", text):
        days, seconds = divmod(round(float(text.replace(",", ".")) * 1440) * 60, DAY)
        if not days or days in SERIALS:
            return Moment(seconds, DAY_ZERO + timedelta(days) if days else None)
    if (time := _seconds(text)) is not None:
        return Moment(time)
    match = DATED.fullmatch(text[:60])
    day, time = (_date(match[1]), _seconds(match[2])) if match else (_date(text[:60]), None)
    if not day or (match and time is None):
        raise InputError(f"{quoted(cell)} is no time of day; type it as in 13:30")
    return Moment(time, day)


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
