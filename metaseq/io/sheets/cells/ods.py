"""The cells of `.ods`, where one XML element may stand for a million equal cells."""

import datetime
import re
from itertools import product
from typing import Any
from zipfile import ZipFile

from metaseq.io.sheets.cells.archives import Attributes, Part
from metaseq.io.sheets.cells.formats import ALL_MINUTES, HOURS, MINUTES, PERCENT, cells_of, unit_in
from metaseq.io.sheets.cells.grid import NO_RESULT, Grid
from metaseq.io.sheets.cells.limits import Survey

CELL_TAGS = ("table-cell", "covered-table-cell")
PARAGRAPHS = ("p", "h")
DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


def ods_grids(archive: ZipFile) -> list[Grid]:
    content = Content()
    content.read(archive, "content.xml")
    return [
        Grid(name, cells_of(content.values[name], found), hidden=name in content.hidden)
        for name, found in content.survey.sheets.items()
        if found.height
    ]


class Content(Part):
    def __init__(self) -> None:
        self.survey = Survey()
        self.values: dict[str, list[list[Any]]] = {}
        self.hidden: set[str] = set()
        self._hiding_styles: set[str] = set()
        self._style = ""
        self._row = self._column = 0
        self._down = self._across = 1
        self._cell: Attributes | None = None
        self._open: list[str] = []
        """The tags that are open inside the cell. Its own text is in `p`; a comment's is not."""
        self._lines: list[list[str]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._cell is not None:
            self._open.append(tag)
            if len(self._open) == 1 and tag in PARAGRAPHS:
                self._lines.append([])
            elif tag == "s":
                count = int(attributes.get("text:c", 1))
                self.survey.text(count * self._down * self._across)
                self.text(" " * count)
            elif tag in ("line-break", "tab"):
                self.text("\n" if tag == "line-break" else "\t")
        elif tag in CELL_TAGS:
            self._cell, self._lines = attributes, []
            self._across = int(attributes.get("table:number-columns-repeated", 1))
        elif tag == "table-row":
            self._down, self._column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._style)
        elif tag == "table" and (name := attributes.get("table:name")):
            self.survey.open_sheet(name)
            self.values[name], self._row = [], 0
            if attributes.get("table:style-name") in self._hiding_styles:
                self.hidden.add(name)

    def text(self, text: str) -> None:
        if self._open and self._open[0] in PARAGRAPHS and "annotation" not in self._open:
            self.survey.text(len(text) * self._down * self._across)
            self._lines[-1].append(text)

    def end(self, tag: str) -> None:
        if self._open:
            self._open.pop()
        elif self._cell is not None:
            shown = "\n".join(map("".join, self._lines))
            if (value := self._value(self._cell, shown)) != "":
                self._store(self._cell, value, _style(self._cell, value, shown))
            self._column, self._cell = self._column + self._across, None
        elif tag == "table-row":
            self._row += self._down

    def _value(self, cell: Attributes, shown: str) -> Any:
        kind, formula = cell.get("office:value-type"), cell.get("table:formula")
        if cell.get("calcext:value-type") == "error" or (formula and ERROR.fullmatch(shown)):
            return shown if ERROR.fullmatch(shown) else "#VALUE!"
        if kind in ("float", "percentage", "currency") and cell.get("office:value"):
            number = float(cell["office:value"])
            return NO_RESULT if formula and not number and not self._lines else number
        if kind == "time" and (match := DURATION.fullmatch(cell.get("office:time-value", ""))):
            days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
            span = datetime.timedelta(days, hours=hours, minutes=minutes, seconds=seconds)
            return -span if match[1] else span
        if kind == "date":
            return cell.get("office:date-value", shown).replace("T", " ").removesuffix(" 00:00:00")
        if kind == "boolean":
            return cell.get("office:boolean-value") == "true"
        text = shown or cell.get("office:string-value", "")
        self.survey.text((len(text) - len(shown)) * self._down * self._across)
        is_worked_out = text or kind == "string" or (self._lines and not kind)
        return NO_RESULT if formula and not is_worked_out else text

    def _store(self, cell: Attributes, value: Any, style: str | None) -> None:
        rows = range(self._row, self._row + self._down)
        columns = range(self._column, self._column + self._across)
        self.survey.filled(rows[-1], columns[-1])
        sheet, values = self.survey.sheet, self.values[self.survey.name]
        while len(values) < rows.stop:
            values.append([])
        for row in values[rows.start : rows.stop]:
            row += [""] * (columns.start - len(row)) + [value] * len(columns)
        if style:
            sheet.styles |= dict.fromkeys(product(rows, columns), style)
        down = int(cell.get("table:number-rows-spanned", 1))
        across = int(cell.get("table:number-columns-spanned", 1))
        if down * across > 1:
            corner = (self._row + down - 1, self._column + across - 1)
            sheet.merged.append(((self._row, self._column), corner))


def _style(cell: Attributes, value: Any, shown: str) -> str | None:
    """An ods has the text that a cell shows, which tells its format."""
    if cell.get("office:value-type") == "percentage":
        return PERCENT
    if isinstance(value, float):
        return None if shown[-1:].isdigit() else unit_in(shown.lstrip("0123456789.,"))
    if isinstance(value, datetime.timedelta) and (
        match := re.fullmatch(r"(\d+):(\d\d)[.,\d]*", shown)
    ):
        if divmod(value.total_seconds() // 60, 60) == (int(match[1]), int(match[2])):
            return HOURS
        return ALL_MINUTES if int(match[1]) >= 60 else MINUTES
    return None
