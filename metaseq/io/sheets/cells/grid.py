"""A sheet's cells, and their places as a user names them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from metaseq.core.errors import quoted

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
NO_RESULT = "#NOT-CALCULATED"
"""Stands for a formula that no program has worked out."""

Cell = str | int | float
"""Text is trimmed, an empty cell is "", and a whole number is an int. CSV has only text. A date,
a time of day, a truth value or an error is text: `2030-05-12`, `0:01:30`, `TRUE`, `#REF!`."""
Spot = tuple[int, int]
"""A row and a column, each from 0."""


class WithUnit(str):
    """A number whose format shows a unit of time, as the text `1.5 min`."""

    __slots__ = ()


class Percent(float):
    """A number whose format shows it in percent. Only a drift tells 20% from 0.2."""

    __slots__ = ()

    def __repr__(self) -> str:
        return super().__repr__().removesuffix(".0")


def trimmed(text: str) -> str:
    return (text if text.isascii() else text.translate(INVISIBLE)).strip()


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


class Place(NamedTuple):
    """A sheet, a row of it (from 1), a column (its letters) or a cell."""

    sheet: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = [f"sheet {quoted(self.sheet)}"] if self.sheet else []
        if self.row:
            parts.append(f"cell {self.column}{self.row}" if self.column else f"row {self.row}")
        elif self.column:
            parts.append(f"column {self.column}")
        return ", ".join(parts)


@dataclass(eq=False)
class Grid:
    """A sheet from A1 on, in rows of one length. Each cell of a merged range has its value."""

    name: str
    """Empty for a text file."""
    rows: list[list[Cell]]
    hidden: bool = False
    separator: str | None = None
    guessed_encoding: str | None = None
    typed_widths: list[int] = field(default_factory=list)
    """In a text file, how many cells each row had."""
    turned: bool = False
    """Whether `rows` are the sheet's columns."""

    def place(self, row: int, column: int | None = None) -> Place:
        """Where a cell or a row of `rows` is in the file. Both count from 0."""
        if self.turned:
            return Place(self.name, None if column is None else column + 1, column_letters(row))
        return Place(self.name, row + 1, None if column is None else column_letters(column))
