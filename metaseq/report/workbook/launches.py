"""A whole launch list on a sheet, from which `metaseq sequence` can read it again."""

from metaseq.core.text import Cell
from metaseq.report.day import MARKS
from metaseq.report.workbook.sheet import OVER, Sheet, Style


def marked_table(sheet: Sheet, rows: list[list[Cell]]) -> None:
    """The rows of a day that have a mark stand out."""
    styles: dict[tuple[int, int], Style] = {}
    if MARKS in rows[0]:
        at = rows[0].index(MARKS)
        marked = (number for number, row in enumerate(rows) if number and row[at])
        styles = {(number, column): OVER for number in marked for column in (0, 1, at)}
    sheet.table(rows, styles)
