"""The Pareto front as rows, for CSV and for the workbook."""

from metaseq.core.result import Result
from metaseq.core.text import Cell
from metaseq.io.sheets.grids import csv_text
from metaseq.problems.day import Day
from metaseq.problems.paint.simulation import Simulation
from metaseq.report.day import day_rows
from metaseq.report.options import Options
from metaseq.report.simulated import stock_rows


def front_rows(result: Result) -> list[list[Cell]]:
    """A header, and a row for each plan."""
    rows: list[list[Cell]] = [["plan", *result.objectives, "recommended"]]
    for index, values in enumerate(result.values.tolist()):
        rows.append([index, *values, "yes" if index == result.recommended_index else None])
    return rows


def csv_bytes(rows: list[list[Cell]]) -> bytes:
    text = csv_text(rows)
    # Excel needs the byte-order mark to read UTF-8; other programs are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def render(result: Result, index: int, suffix: str) -> bytes:
    """Of a day it is the launch list, since a day mostly has one plan."""
    is_day = isinstance(result.instance, Day)
    return csv_bytes(day_rows(result, index) if is_day else front_rows(result))


def render_simulation(simulation: Simulation, suffix: str) -> bytes:
    return csv_bytes(stock_rows(simulation))


def render_options(options: Options, suffix: str) -> bytes:
    return csv_bytes(options.rows())
