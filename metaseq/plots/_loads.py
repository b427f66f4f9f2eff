"""Heat maps of the stations' work."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from matplotlib.patches import Patch
from numpy.typing import NDArray

from metaseq.core.errors import InputError
from metaseq.core.result import Result, plan_number
from metaseq.plots import _axes
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.costs.workload import workloads
from metaseq.report import colours, windows


def _heat_map(
    ax: Axes, table: NDArray[np.float64], measure: str
) -> tuple[float, float, float, float]:
    """Rows and columns count from 1."""
    extent = (0.5, table.shape[1] + 0.5, table.shape[0] + 0.5, 0.5)
    scale = LinearSegmentedColormap.from_list("loads", colours.LOAD_SCALE)
    image = ax.imshow(table, scale, aspect="auto", extent=extent, interpolation="nearest")
    if not table.any():
        image.set_clim(0, 1)
    _axes.colour_bar(ax, image, measure)
    _axes.whole_ticks(ax.xaxis)
    _axes.whole_ticks(ax.yaxis, 12)
    return extent


def loads(result: Result, ax: Axes | None = None, *, plan: int | None = None) -> Axes:
    """A heat map of a line's workload by station and cycle, or a paced line's overload by unit."""
    problem, chosen = result.instance, result.front[plan_number(result, plan)]
    if getattr(problem, "kind", None) not in ("line", "paced"):
        raise InputError("loads needs the result of a line or a paced line; try usage")
    ax = _axes.axes_for(ax)
    if not isinstance(problem, Line):
        stations = problem.evaluate(chosen).details["stations"]
        _heat_map(ax, np.array([station["overload"] for station in stations]), "overload")
        if len(stations) * 1.3 * _axes.SMALL <= _axes.size_of(ax)[1]:
            _axes.name_ticks(ax.yaxis, [station["id"] for station in stations], 1, letters=14)
        _axes.label_axes(ax, "unit", "station", grid=False)
        return ax
    found = workloads(problem, LinePlan.of(chosen))
    extent = _heat_map(ax, found.safe.T, "safe " * problem.has_margin + "workload")
    if (over := found.over_takt.T).any():
        red, cells = ListedColormap([colours.ALERT]), np.where(over, 1.0, np.nan)
        ax.imshow(cells, red, aspect="auto", extent=extent, interpolation="nearest")
        _axes.legend(ax, [(Patch(color=colours.ALERT), windows.limit_words(problem))])
    _axes.label_axes(ax, "station", "cycle", grid=False)
    return ax
