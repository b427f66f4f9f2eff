"""The front as rows, for CSV and for the workbook."""

from metaseq.result import Result

Cell = str | int | float | None


def front_rows(result: Result) -> list[list[Cell]]:
    """A header, and a row for each plan."""
    rows: list[list[Cell]] = [["plan", *result.objectives, "recommended"]]
    for index, values in enumerate(result.values.tolist()):
        rows.append([index, *values, "yes" if index == result.recommended_index else None])
    return rows
