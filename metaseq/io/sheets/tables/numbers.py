"""Numbers and times as they are typed: `12,5`, `1 200`, `12.5 s`, `1:30`."""

import math
import re
import unicodedata
from collections.abc import Iterable

from metaseq.core.errors import InputError, quoted
from metaseq.core.schema import LARGEST
from metaseq.io.sheets.cells.grid import NO_RESULT, Cell, Percent
from metaseq.io.sheets.vocabulary import UNITS, is_none, key
from metaseq.problems.line.model.drift import as_drift

SECONDS = {"s": 1, "min": 60, "h": 3600, "ms": 0.001, "cmin": 0.6, "tmu": 0.036}
AMOUNT = re.compile(
    r"(?P<digits>[-+\u2212]?(?:\d{1,3}(?:[ '\u2019]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)"
    r"(?:[eE][-+]?\d{1,3})?) ?(?P<unit>%|[^\W\d_]+\.?)?"
)
CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)(?: ?(AM|min|s))?")
SPELT_OUT = re.compile(r"(\d{1,6}) ?(?:min|m|') ?(\d\d?(?:[.,]\d+)?) ?(?:sec|s|\"|'')?")
GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-./ ]+[A-Z][a-zä]{2}|\d\d?[./]\d\d?[./](19|20)\d\d")
BROKEN = re.compile(r"#[A-Z/0-]+[!?]?|Err:\d+|###+|(?i:nan|-?inf(inity)?)")
COUNTED = ("pcs", "pc", "units", "unit", "stk", "stuck", "ea", "x", "stations", "workers", "people")


def _plain(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def _amount(text: str) -> re.Match[str] | None:
    match = AMOUNT.fullmatch(text) if len(text) < 40 else None
    unit = match["unit"] if match else None
    return match if unit in (None, "%") or key(unit) in UNITS or key(unit) in COUNTED else None


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or (len(cell) < 20 and cell.replace(".", "", 1).isdecimal()):
        return True
    text = _plain(cell)
    return bool(text and (_amount(text) or CLOCK.fullmatch(text) or SPELT_OUT.fullmatch(text)))


def stands_for_number(cell: Cell) -> bool:
    """Whether a cell is a number, or what a program wrote when it could not work one out."""
    return is_number(cell) or bool(BROKEN.fullmatch(str(cell)))


def check_sound(cell: Cell) -> None:
    """Refuse what a spreadsheet has made of a cell, as opposed to what was typed in it."""
    if cell == NO_RESULT:
        raise InputError("a formula without a result; open the workbook, recalculate and save it")
    if isinstance(cell, str) and re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|#NV|Err:\d+|###+", cell):
        raise InputError(f"the cell shows the error {cell}; mend its formula, or type the value")


def date_hint(cell: Cell) -> str | None:
    if isinstance(cell, str) and DATE.fullmatch(cell):
        return f"{quoted(cell)} is a date; format the column as text and type the cell again"
    return None


def tidy(value: float) -> int | float:
    return int(value) if value == int(value) else float(value)


class Numbers:
    """Parses the numbers of one table. A clear cell such as 12,5 tells how to read 1,250."""

    def __init__(
        self, cells: Iterable[Cell], separator: str | None = None, whole_thousands: bool = False
    ) -> None:
        """With `whole_thousands`, a time such as 27,000 has no decimals."""
        self._whole_thousands = whole_thousands
        texts = [_plain(cell) for cell in cells if isinstance(cell, str) and cell]
        digits = [match["digits"] for match in map(_amount, texts) if match]
        unclear = [match[1] for match in map(GROUPED.fullmatch, digits) if match]
        self._marks = {
            match[1]
            for text in digits
            if not GROUPED.fullmatch(text)
            and (match := re.search(r"([.,])\d+$", text))
            and text.count(match[1]) == 1
        }
        if not self._marks and len(unclear) == len(digits) > 2 and len({*unclear}) == 1:
            self._marks = {*unclear}
        elif not self._marks and separator in (",", ";"):
            usual = "." if separator == "," else ","
            self._marks = {usual} if {*unclear} == {usual} else set()
        clocks = [
            _clock_parts(match) for match in map(CLOCK.fullmatch, texts) if match and match[1]
        ]
        self._has_seconds = any(seconds for _, _, seconds in clocks)
        self._has_hours = any(hours for hours, _, _ in clocks)
        self._exact_hours = any(hours and seconds for hours, _, seconds in clocks)
        self.clock_example: str | None = None

    def _digits(self, text: str, whole: bool) -> float:
        text = re.sub("[ '\u2019]", "", text).replace("\u2212", "-")
        marks = re.findall("[.,]", text)
        if match := GROUPED.fullmatch(text):
            if not whole and len(self._marks) != 1:
                raise InputError(
                    f"{quoted(text)} may have decimals or thousands; type "
                    f"{text}0 for decimals, or {text.replace(match[1], '')}"
                )
            is_decimal = match[1] in self._marks if not whole else False
            return float(text.replace(match[1], "." if is_decimal else ""))
        if len(marks) > 1:
            group = re.escape(marks[0])
            if not re.fullmatch(rf"\d{{1,3}}({group}\d{{3}})+((?!{group})[.,]\d+)?", text):
                raise InputError(f"expected one number, not {quoted(text)}")
            text = text.replace(marks[0], "")
        return float(text.replace(",", "."))

    def _with_unit(self, cell: Cell, what: str, whole: bool = False) -> tuple[float, str | None]:
        value: float
        unit = None
        if not isinstance(cell, str):
            value = cell
        elif match := _amount(_plain(cell)):
            unit = match["unit"]
            value = self._digits(match["digits"], whole and unit != "%")
        elif cell.lower() == "nan":
            raise InputError(f"{quoted(cell)} is not a number; type {what}, or 0")
        elif is_none(cell):
            value = 0
        else:
            check_sound(cell)
            raise InputError(
                date_hint(cell) or f"expected {what}, not {quoted(cell)}; type a number"
            )
        if not (math.isfinite(value) and 0 <= value <= LARGEST):
            raise InputError(f"{quoted(cell)} is out of range; give {what} from 0 to {LARGEST:.0e}")
        return value, unit

    def amount(self, cell: Cell, what: str = "a quantity", whole: bool = False) -> int | float:
        """With `whole`, 1.200 and 1,200 are both twelve hundred."""
        value, unit = self._with_unit(cell, what, whole)
        return tidy(value / 100 if unit == "%" else value)

    def time(self, cell: Cell, unit: str | None) -> tuple[float, str | None]:
        """A time and its unit, which is the header's `unit` unless the cell has its own."""
        if not isinstance(cell, str) and 0 <= cell <= LARGEST and (unit is None or unit in SECONDS):
            return cell, unit
        text = _plain(cell) if isinstance(cell, str) else ""
        if match := CLOCK.fullmatch(text) or SPELT_OUT.fullmatch(text):
            seconds = self._clock(match, unit)
            if seconds and not self.clock_example:
                self.clock_example = f"{text} as {seconds:g} s"
            return (seconds / SECONDS[unit], unit) if unit in SECONDS else (seconds, "s")
        if text.lower() == "nan":
            raise InputError(
                f"{quoted(cell)} is no time; type it, or 0 if the model skips the task"
            )
        value, own = self._with_unit(cell, "a time", self._whole_thousands)
        if own and UNITS.get(key(own)) not in SECONDS:
            raise InputError(f"expected a time, not {quoted(cell)}; type a number")
        if value and not own and unit in ("mmss", "hmmss"):
            raise InputError(
                f"{quoted(cell)} stands under a header for clock times; type it as 1:30"
            )
        return value, UNITS[key(own)] if own else unit if unit in SECONDS else None

    def drift(self, cell: Cell, unit: str | None, wanted: str | None) -> int | float | str:
        """A time in the `wanted` unit, or a share such as "20%". The header's `unit` may be "%"."""
        if isinstance(cell, Percent):
            cell = f"{100 * cell:.8f}".rstrip("0").rstrip(".") + "%"
        if not is_number(cell) or str(cell).startswith(("-", "\u2212")):
            check_sound(cell)
            advice = "type a time such as 12 or a share of the takt such as 20%, and 0 or more"
            raise InputError(date_hint(cell) or f"{quoted(cell)} is no drift; {advice}")
        match = _amount(_plain(str(cell)))
        if not match or (match["unit"] or unit) != "%":
            return converted(*self.time(cell, None if unit == "%" else unit), wanted)
        share = self._with_unit(cell, "a drift")[0]
        if not match["unit"] and 0 < share < 1:
            raise InputError(f"{quoted(cell)} may be {share:g}% or {100 * share:g}%; type the %")
        try:
            return as_drift(f"{share:f}%")
        except ValueError as error:
            raise InputError(str(error)) from None

    def _clock(self, match: re.Match[str], unit: str | None) -> float:
        if match.re is SPELT_OUT:
            return 60 * int(match[1]) + float(match[2].replace(",", "."))
        hours, minutes, seconds = _clock_parts(match)
        if not match[1]:
            return (60 * minutes + seconds) * (60 if unit == "h" else 1)
        # A spreadsheet takes a typed 1:30 for an hour and a half, and stores 1:30:00.
        as_typed, as_stored = 60 * hours + minutes, 3600 * hours + 60 * minutes + seconds
        if seconds or not as_typed or unit in ("h", "hmmss") or self._exact_hours:
            return as_stored
        if self._has_seconds and not hours:
            return as_stored
        if self._has_hours and not self._has_seconds:
            return as_typed
        raise InputError(
            f"{quoted(match[0])} may be {as_stored:g} s, or a typed {hours}:{minutes:02} of "
            f"{as_typed} s; type it in seconds, or add (h:mm:ss) to the header for the first"
        )


def _clock_parts(match: re.Match[str]) -> tuple[int, int, float]:
    hours = int(match[1] or 0)
    return (
        hours % 12 if match[4] == "AM" else hours,
        int(match[2]),
        float(match[3].replace(",", ".")),
    )


def converted(value: float, unit: str | None, wanted: str | None) -> int | float:
    if unit and wanted and unit != wanted:
        value = float(f"{value * SECONDS[unit] / SECONDS[wanted]:.12g}")
    return tidy(value)
