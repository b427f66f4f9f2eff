"""The drift charts: for a station, unit after unit, where the worker starts and ends."""

from collections.abc import Callable
from typing import Any

import numpy as np

from metaseq.core.text import Cell, number
from metaseq.problems.line.costs.workload import BACK, FRONT, Workloads
from metaseq.report import colours, windows
from metaseq.report.workbook.sheet import OVER, PAGE_ROWS, Sheet

MOST_CHARTS, CHART_UNITS, CHART_ROWS, CHARTS_ON_PAGE = 12, 60, 20, 3
MOST_ROWS = 10_000
"""Past this many, the table has only the units that the charts show."""
TABLE = "Drift by unit"


def _station_columns(loads: Workloads, j: int) -> dict[str, list[Any]]:
    """In the order in which the launch list's units reach the station's first leg."""
    line, count = loads.line, len(loads.sequence)
    leg, takt = FRONT if loads.in_use[FRONT, j] else BACK, line.takt or 0
    cycles = (np.arange(count) + loads.position[leg, j]) % count
    start, work, safe = (own[j, cycles] for own in (loads.behind, loads.work, loads.safe))
    return {
        "Station": [j + 1] * count,
        "Unit": [*range(1, count + 1)],
        "Model": [line.models[model] for model in loads.sequence],
        "Cycle": (cycles + 1).tolist(),
        "Start": start.tolist(),
        "Work": work.tolist(),
        **({"Margin": (safe - work).tolist()} if line.has_margin else {}),
        "End": (start + safe).tolist(),
        "Takt": [takt] * count,
        "Window": [takt + float(loads.drift[j])] * count,
        "Past the window": loads.overloads[j, cycles].tolist(),
    }


def _worst_stretch(ends: list[float]) -> range:
    first = max(min(int(np.argmax(ends)) - CHART_UNITS // 2, len(ends) - CHART_UNITS), 0)
    return range(first, min(first + CHART_UNITS, len(ends)))


def _title(loads: Workloads, j: int) -> str:
    behind, drift = windows.furthest_behind(loads)[j], number(loads.drift[j])
    if behind > 0:
        return f"Station {j + 1}: up to {number(behind)} behind, of {drift} allowed"
    return f"Station {j + 1}: never behind, with {drift} allowed"


def _chart(sheet: Sheet, title: str, header: list[str], rows: range) -> Any:
    """A bar is a stack whose lowest part, up to the start, is not drawn."""

    def series(name: str, **look: Any) -> dict[str, Any]:
        units, values = (
            [TABLE, rows[0], header.index(own), rows[-1], header.index(own)]
            for own in ("Unit", name)
        )
        return {"name": name, "categories": units, "values": values, **look}

    bars = sheet.book.add_chart({"type": "column", "subtype": "stacked"})
    bars.add_series(series("Start", fill={"none": True}, border={"none": True}, gap=40))
    bars.add_series(series("Work", fill={"color": colours.LOAD_SCALE[-1]}))
    if "Margin" in header:
        look = {"fill": {"color": colours.PAPER}, "border": {"color": colours.MUTED}}
        bars.add_series(series("Margin", **look))
    levels = sheet.book.add_chart({"type": "line"})
    for name, dash in (("Takt", "solid"), ("Window", "dash")):
        stroke = {"color": colours.ALERT, "width": 1.5, "dash_type": dash}
        levels.add_series(series(name, line=stroke))
    bars.combine(levels)
    bars.set_title({"name": title, "name_font": {"size": 11}})
    bars.set_x_axis({"name": "unit, in launch order", "interval_unit": 1 + 4 * (len(rows) > 30)})
    grid = {"visible": True, "line": {"color": colours.RULE}}
    bars.set_y_axis(
        {"name": "time in the cycle", "min": 0, "num_format": "General", "major_gridlines": grid}
    )
    bars.set_legend({"delete_series": [0]})
    bars.set_size({"width": 890, "height": 19 * CHART_ROWS - 10})
    return bars


def _introduction(loads: Workloads, is_whole: bool) -> str:
    stations, units = loads.work.shape
    return " ".join(
        [
            windows.CHART_WORDS,
            "The worst station comes first.",
            *[f"These are the worst {MOST_CHARTS} of {stations:,}."] * (stations > MOST_CHARTS),
            *[f"A chart has the {CHART_UNITS} units around the one that ends latest."]
            * (units > CHART_UNITS),
            f"The sheet {TABLE} has {'every unit at every station' if is_whole else 'just these'}.",
        ]
    )


def add_drift(new_sheet: Callable[[str], Sheet], loads: Workloads) -> None:
    charts, table, is_whole = new_sheet("Drift"), new_sheet(TABLE), loads.work.size <= MOST_ROWS
    order = windows.worst_first(loads)[: None if is_whole else MOST_CHARTS]
    header = list(_station_columns(loads, 0))
    rows: list[list[Cell]] = [[*header]]
    for place, j in enumerate(order):
        columns = _station_columns(loads, j)
        stretch = _worst_stretch(columns["End"])
        listed = range(len(loads.sequence)) if is_whole else stretch
        first = len(rows) + listed.index(stretch[0])
        rows += [[cells[unit] for cells in columns.values()] for unit in listed]
        if place < MOST_CHARTS:
            chart = _chart(charts, _title(loads, j), header, range(first, first + len(stretch)))
            charts.cells.insert_chart(1 + CHART_ROWS * place, 0, chart)
    late = [at for at, row in enumerate(rows) if at and row[-1]]
    table.table(rows, {(at, len(header) - 1): OVER for at in late}, header.index("Start"))
    if len(rows) > PAGE_ROWS + 1:
        table.print_only(PAGE_ROWS + 1, len(header), f"the first {PAGE_ROWS} rows")
    charts.paragraph(0, _introduction(loads, is_whole), 14, 125, font_color=colours.MUTED)
    charts.fit(120)
    breaks = range(CHARTS_ON_PAGE, min(len(order), MOST_CHARTS), CHARTS_ON_PAGE)
    charts.cells.set_h_pagebreaks([1 + CHART_ROWS * place for place in breaks])
