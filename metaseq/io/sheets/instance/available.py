"""The available time, which gives a takt only if its unit and its period fit the rest."""

from typing import Any

from metaseq.core.errors import quoted
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.numbers import Numbers, converted
from metaseq.io.sheets.tables.settings import Setting
from metaseq.io.sheets.vocabulary import period_in, words


def available_time(
    book: Book,
    settings: list[Setting],
    times: list[float],
    unit: str | None,
    units: float,
    has_takt: bool,
) -> dict[str, Any]:
    """The line's field, in the `unit` of the tasks' `times`, for a demand of so many `units`.

    Where it is unclear, it is refused, or only left out if the line has a takt without it.
    """
    rest = [setting for setting in settings if setting.name in ("available_time", "shifts")]
    stated = [setting for setting in rest if setting.name == "available_time"]
    # Of a gross and a net time, or a shift's and a day's, take the one that fits the demand.
    stated.sort(
        key=lambda s: ("net" not in words(s.label), period_in(s.label) != book.demand_period)
    )
    fields = {}
    if stated and units:
        rest.remove(stated[0])
        fields = _converted(book, stated[0], rest, times, unit, units, has_takt)
    elif stated:
        rest.remove(stated[0])
        book.record.notes.append(f"{quoted(stated[0].label)} not used, as there is no demand")
    for setting in rest:
        book.not_understood(setting.row, setting.column, setting.label)
    return fields


def _converted(
    book: Book,
    setting: Setting,
    rest: list[Setting],
    times: list[float],
    unit: str | None,
    units: float,
    has_takt: bool,
) -> dict[str, Any]:
    """A number of shifts that it uses is taken out of the `rest` of the settings."""
    numbers = Numbers([setting.value], setting.row.grid.separator, whole_thousands=True)
    is_clock = ":" in str(setting.value)
    amount, own = setting.read(lambda c: numbers.time(c, "h" if is_clock else setting.unit))
    if not amount:
        raise setting.error("the available time must be more than 0")

    def is_likely(given: str | None, wanted: str | None) -> bool:
        takt = converted(amount, given, wanted) / max(units, 1)
        return max(times) / 4 <= takt <= 2 * sum(times)

    is_exported = any(other.name == "format" for other in book.settings)
    period, doubt = period_in(setting.label), None
    shifts = next((other for other in rest if other.name == "shifts"), None)
    if shifts and period == "shift" and book.demand_period in ("day", None):
        count = shifts.read(numbers.amount)
        amount, period = amount * count, "day"
        book.record.notes.append(f"available time for {count:g} shifts")
        rest.remove(shifts)
    if book.demand_period == "share":
        doubt = "the demand is given as shares, so it gives no takt; give the units, or a takt"
    elif period and book.demand_period not in (period, None):
        doubt = f"it is for a {period} and the demand for a {book.demand_period}; make them agree"
    elif own and not unit:
        likely = [other for other in ("s", "min", "h") if is_likely(own, other)]
        if len(likely) == 1:
            unit = book.record.time_unit = likely[0]
            book.record.notes.append(f"times taken as {unit}, to fit the available time")
        else:
            doubt = f"it is in {own}, and the times have no unit; head them as in Time (s)"
    elif (
        not own
        and (unit or has_takt)
        and not is_exported
        and amount / max(units, 1) < max(times) / 10
    ):
        doubt = "it is too short for the times' unit; add its unit, as in Available time (min)"
    if doubt and not has_takt:
        raise setting.error(f"{quoted(setting.label)}: {doubt}")
    if doubt:
        book.record.notes.append(f"{quoted(setting.label)} not used: {doubt.partition(';')[0]}")
        return {}
    return {"available_time": converted(amount, own, unit)}
