"""The day's clock, and the places that it gives to "not before" and "due"."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import date

from metaseq.core.text import number
from metaseq.io.clock_times import Moment
from metaseq.io.instances import given_flags
from metaseq.io.sheets.tables.numbers import SECONDS
from metaseq.problems.day.clock import DAY, Clock, time_of_day
from metaseq.running.sequencing.reading import Given, sheets_of

LONGEST_IN_MINUTES, SHORTEST_DAY = 20, 3 * 3600
"""A takt without a unit is in minutes if it is this short, and then fills from 3 to 24 hours."""


def _unit_in_file(given: Given) -> str | None:
    """The unit of the times in a line's spreadsheet, if it names one."""
    from metaseq.io.sheets.reading import attempt  # Slow to import.

    if not given.line or not (sheets := sheets_of(given.source)):
        return None
    flags = given_flags(given.flags | {"demand": given.line.demand, "day": None})
    book = attempt(sheets, flags).book
    return book.record.time_unit if book else None


def _since_start(start: int, breaks: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Breaks that overlap become one."""
    spans: list[tuple[int, int]] = []
    ends = (((end - start - 1) % DAY + 1, (end - begin) % DAY) for begin, end in breaks)
    for begin, end in sorted((max(end - length, 0), end) for end, length in ends):
        if spans and begin <= spans[-1][1]:
            begin, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((begin, end))
    return spans


def clock_of(given: Given, takt: float | None, units: int) -> tuple[Clock | None, list[str]]:
    """The clock, if there is a shift's start and a takt, and a sentence on how it was set."""
    settings = given.plant.settings
    start, breaks = settings.get("shift start"), settings.get("breaks", [])
    if not start:
        return None, ["The breaks are not used without --shift-start."] * bool(breaks)
    if not takt:
        return None, ["The shift's start is not used, as there is no takt; give --takt."]
    unit = settings.get("takt", (0, None))[1] or settings.get("time unit") or _unit_in_file(given)
    in_minutes = takt < LONGEST_IN_MINUTES and SHORTEST_DAY <= units * takt * 60 <= DAY
    taken = unit or ("min" if in_minutes else "s")
    spans = _since_start(start.seconds, breaks)
    clock = Clock(start=start.seconds, breaks=tuple(spans), seconds=SECONDS[taken])
    pauses = [" to ".join(time_of_day(clock.start + t)[:5] for t in span) for span in spans]
    return clock, [
        f"Launches run from {clock.shown(0)} to {clock.shown((units - 1) * takt)}, one every "
        f"{number(takt)} {taken}, "
        + (f"but for {', '.join(pauses)}." if pauses else "without a break.")
        + (" The takt names no unit; if it has another, give --time-unit." if not unit else "")
    ]


class Places:
    """Places count from 1. A time that cannot be placed gives None."""

    def __init__(
        self, clock: Clock, takt: float, count: int, today: object, moments: Iterable[Moment]
    ) -> None:
        """Without a date for `today`, it is the only one that the `moments` have."""
        self.clock, self.takt = clock, takt
        self.launches = [clock.elapsed(place * takt) for place in range(count + 1)]
        days = {moment.day for moment in moments} - {None}
        self.today = today or (days.pop() if len(days) == 1 else None)
        self.is_guessed = not today

    def _since_start(self, moment: Moment, whole_day: int) -> float | None:
        """`whole_day` is the time of day that a date alone stands for."""
        seconds = (whole_day if moment.seconds is None else moment.seconds) - self.clock.start
        if moment.day is None:
            # It is on the next day if that is nearer to the shift, as at night.
            return seconds + DAY * (seconds < 0 and seconds + DAY - self.launches[-1] < -seconds)
        if self.is_guessed and moment.seconds is None:
            return None
        if isinstance(moment.day, date) and isinstance(self.today, date):
            return seconds + DAY * (moment.day - self.today).days
        return seconds if moment.day == self.today else None

    def earliest(self, moment: Moment) -> int | None:
        seconds = self._since_start(moment, 0)
        return None if seconds is None else bisect_left(self.launches, seconds) + 1

    def latest(self, moment: Moment) -> int | None:
        seconds = self._since_start(moment, DAY)
        return None if seconds is None else bisect_right(self.launches, seconds)
