"""A worksheet that is ready to print, and in which text can only be text."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from rich.cells import cell_len
from xlsxwriter import Workbook

from metaseq.core.text import Cell, decimals_for, number, printable
from metaseq.report import colours

A4 = 9
WIDEST_COLUMN = 36
PAGE_WIDTH = 220
"""In characters: the most that shrinks to fit one page."""
LINE_HEIGHT = 15
PAGE_ROWS = 40
"""About how many rows of a table a page holds."""

Style = dict[str, Any]
HEADER: Style = {"bold": True, "bg_color": "#eef1f5", "bottom": 1}
TEXT: Style = {"text_wrap": True, "indent": 1, "align": "left"}
EDITABLE: Style = {"bg_color": "#fff8dc"}
OVER: Style = {"bold": True, "font_color": colours.ALERT, "bg_color": "#fbe4e1"}


def model_style(colour: str) -> Style:
    return {"bg_color": colour, "font_color": colours.ink_on(colour)}


def number_style(values: Iterable[Cell]) -> Style:
    """As many decimals as a column of these values needs. The cells keep all their digits."""
    decimals = decimals_for([value for value in values if isinstance(value, int | float)])
    return {"num_format": f"#,##0.{'0' * decimals}".rstrip("."), "align": "right"}


def _footer_text(text: str) -> str:
    """In a footer `&` starts a code, and `&&` is the sign itself.

    XlsxWriter takes the `&G` in `R&&G` for a picture's code and drops the footer, so `&B&B` (bold
    on, bold off) follows each sign. Excel allows 255 letters in all.
    """
    letters = ["&&&B&B" if letter == "&" else letter for letter in printable(text)]
    lengths = accumulate(len(letter.encode("utf-16-le")) // 2 for letter in letters)
    return "".join(letter for letter, end in zip(letters, lengths, strict=True) if end <= 230)


class Sheet:
    def __init__(self, book: Workbook, name: str, footer: str) -> None:
        self.book, self.cells = book, book.add_worksheet(name)
        self.widths: list[int] = []
        self._formats: dict[tuple[Any, ...], Any] = {}
        self.cells.set_paper(A4)
        self.cells.set_margins(0.5, 0.5, 0.8, 0.7)
        self.cells.set_header("&L&B&A")
        self.cells.set_footer(f"&L {_footer_text(footer)}&R&D   &P / &N")
        self.cells.hide_gridlines(2)
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def put(self, row: int, column: int, value: Cell, style: Style | None = None) -> None:
        key = tuple(({"valign": "vcenter"} | (style or {})).items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format(dict(key))
        look = self._formats[key]
        if value is None or value == "":
            self.cells.write_blank(row, column, None, look)
        elif not isinstance(value, str):
            self.cells.write_number(row, column, value, look)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would copy such a text into the file as XML, but not its pieces.
            self.cells.write_rich_string(row, column, value[0], value[1], value[2:], look)
        else:
            self.cells.write_string(row, column, value, look)

    def paragraph(self, row: int, text: str, columns: int, width: int, **style: Any) -> None:
        """Text across several columns, which are `width` characters wide together."""
        self.cells.merge_range(row, 0, row, columns - 1, "", self.book.add_format())
        self.put(row, 0, text, {"text_wrap": True, **style})
        scale = style.get("font_size", 11) / 11
        self.cells.set_row(row, LINE_HEIGHT * scale * (int(cell_len(text) * scale) // width + 1))

    def table(
        self,
        rows: Sequence[Sequence[Cell]],
        styles: dict[tuple[int, int], Style] | None = None,
        alike_from: int | None = None,
        padding: int = 2,
    ) -> None:
        """Fill the sheet with a header and its rows.

        `styles` adds to the style of the cell at (row, column). The columns from `alike_from` on
        all show the same number of decimals. `padding` is added to each row's height, in points.
        """
        styles = styles or {}
        first_alike = len(rows[0]) if alike_from is None else alike_from
        alike = number_style(value for row in rows for value in row[first_alike:])
        for column, cells in enumerate(zip(*rows, strict=True)):
            numeric = any(isinstance(cell, int | float) for cell in cells)
            own = TEXT
            if numeric:
                own = alike if column >= first_alike else number_style(cells)
            self.put(0, column, cells[0], own | HEADER | styles.get((0, column), {}))
            ruled = own | {"bottom": 1, "bottom_color": colours.RULE}
            for row, cell in enumerate(cells[1:], 1):
                self.put(row, column, cell, ruled | styles.get((row, column), {}))
            longest = max(cell_len(c if isinstance(c, str) else number(c or 0)) for c in cells)
            self.widths.append(min(longest + 4, WIDEST_COLUMN))
            self.cells.set_column(column, column, self.widths[-1])
        for row, contents in enumerate(rows):
            widest = max((cell_len(c) for c in contents if isinstance(c, str)), default=0)
            self.cells.set_row(row, LINE_HEIGHT * (widest // (WIDEST_COLUMN - 3) + 1) + padding)
        self.cells.freeze_panes(1, 1)
        self.cells.repeat_rows(0)
        self.cells.repeat_columns(0)
        self.fit(sum(self.widths))

    def print_only(self, rows: int, columns: int, note: str) -> None:
        """Print the top left of a table. `note` says in the page's header what is left out."""
        self.cells.print_area(0, 0, rows - 1, columns - 1)
        self.cells.set_header(f"&L&B&A&B: {note}")
        self.fit(sum(self.widths[:columns]))

    def fit(self, width: int) -> None:
        """Set up the page for a table that is this many characters wide."""
        if width > 120:
            self.cells.set_landscape()
        else:
            self.cells.set_portrait()
        self.cells.fit_to_pages(math.ceil(width / PAGE_WIDTH), 0)
