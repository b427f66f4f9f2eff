"""Cells that name stations and sides."""

import re
from contextlib import suppress

from metaseq.core.errors import InputError, listing, quoted
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.numbers import check_sound, date_hint
from metaseq.io.sheets.vocabulary import is_none, key
from metaseq.problems.line.model.task import MOST_STATIONS

STATION = re.compile(
    r"(?:[^\W\d]{1,12}[\s.#-]*)?(\d{1,6})(?:[\s(-]*(front|back|f|b)\)?)?", re.IGNORECASE
)


def is_open(cell: Cell) -> bool:
    return is_none(cell) or cell in ("*", "FALSE") or key(cell) in (*known.ALL, "free", "new")


def side_in(cell: Cell) -> str | None:
    if (side := known.SIDES.get(key(cell))) is None and not is_open(cell):
        raise InputError(f"expected front or back, not {quoted(cell)}")
    return None if side == "either" else side


def station_in(cell: Cell) -> tuple[int, str | None]:
    """A station's number as the floor has it, and the side if that is given with it."""
    check_sound(cell)
    text = id_text(cell).strip()
    if match := STATION.fullmatch(text):
        return int(match[1]), match[2] and side_in(match[2])
    if match := re.fullmatch(r"(?:[Ss]tation )?([A-Z])", text):
        return ord(match[1]) - ord("A") + 1, None
    raise InputError(
        date_hint(cell)
        or f"expected a station's number, not {quoted(cell)}; number the stations along the line"
    )


def _number_in(cell: Cell) -> int | None:
    with suppress(InputError):
        return station_in(cell)[0]
    return None


def _are_names(numbers: dict[Cell, int | None]) -> bool:
    """Whether stations are called such as Prep and Test, or Frame 1, Frame 2 and Test 1."""
    texts = [id_text(cell) for cell in numbers]
    if any(not re.search(r"[^\W\d]", text) or text[0] == "#" or date_hint(text) for text in texts):
        return False
    found = [number for number in numbers.values() if number is not None]
    areas = {re.sub(r"\d.*", "", key(text)) for text in texts} - known.STATION - {"s", ""}
    is_shared = len(areas) > 1 and len({*found}) < len(found)
    return is_shared or (len(found) < len(numbers) and found == sorted(found))


class Numbering:
    """Counts stations from 1: 10, 20, 30 are 1, 2 and 3, and names count as they first come."""

    def __init__(self, today: list[Cell]) -> None:
        numbers = {cell: _number_in(cell) for cell in dict.fromkeys(today)}
        names = list(dict.fromkeys(map(key, numbers))) if _are_names(numbers) else []
        self._named = {name: place for place, name in enumerate(names, 1)}
        used = [] if names else sorted({n for n in numbers.values() if n is not None})
        in_steps = len(used) > 1 and all(number % 5 == 0 for number in used)
        self._places: dict[int, int] = {}
        self.notes = [f"stations in the order {listing(map(quoted, numbers), 6)}"] if names else []
        if used and (in_steps or not 1 <= used[0] <= 100):
            self._places = {number: place for place, number in enumerate(used, 1)}
            self.notes = [f"stations {used[0]} to {used[-1]} counted as 1 to {len(used)}"]

    def station(self, cell: Cell) -> tuple[int, str | None]:
        """A station's place, and the side if that is given with it."""
        if key(cell) in self._named:
            return self.counted(self._named[key(cell)]), None
        number, side = station_in(cell)
        return self.counted(number), side

    def counted(self, number: int) -> int:
        place = self._places.get(number, 0) if self._places else number
        if not 1 <= place <= MOST_STATIONS:
            raise InputError(f"there is no station {number}; count the stations from 1")
        return place

    def listed(self, cell: Cell) -> tuple[int, ...]:
        """The stations in `1; 3`, `2-4` or `S1 or S2`."""
        check_sound(cell)
        if hint := date_hint(cell):
            raise InputError(hint)
        pieces = [key(piece) for piece in re.split("[,;]", str(cell))]
        if all(piece in self._named for piece in pieces):
            return tuple(self._named[piece] for piece in pieces)
        text = re.sub(r"\s(or|and)\s", ",", id_text(cell))
        text = re.sub(r"\s*(?:(?<=\d)\s?[-\u2013]|\.\.|\sto\s)\s*", "~", text)
        text = re.sub(r"(?<=[^\W\d])[\s-]+(?=\d)", "", text)
        numbers: list[int] = []
        for piece in filter(None, re.split(r"[\s,;/|&.\[\]]+", text)):
            ends = [self.counted(station_in(end)[0]) for end in piece.split("~")]
            numbers += range(min(ends), max(ends) + 1)
        if isinstance(cell, float) and numbers[-1] <= numbers[0]:
            raise InputError(f"{cell} is no station; type a list with semicolons, as in 2; 10")
        return tuple(dict.fromkeys(numbers))
