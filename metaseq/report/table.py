"""The front as rows, for CSV and for the workbook."""

from metaseq.io.sheets.grids import csv_text
from metaseq.result import Result

Cell = str | int | float | None


def front_rows(result: Result) -> list[list[Cell]]:
    """A header, and a row for each plan."""
    rows: list[list[Cell]] = [["plan", *result.objectives, "recommended"]]
    for index, values in enumerate(result.values.tolist()):
        rows.append([index, *values, "yes" if index == result.recommended_index else None])
    return rows


def render(result: Result, index: int, suffix: str) -> bytes:
    text = csv_text(front_rows(result))
    # Excel needs the byte-order mark to read UTF-8; other programs are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
