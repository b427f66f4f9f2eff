"""Where the workers of a line with drift start and end, for the page, the workbook and figures.

A station's window is the takt and its drift. Times count from the start of the cycle.
"""

import numpy as np

from metaseq.problems.line.costs.workload import Floats, Workloads
from metaseq.problems.line.model.line import LineData

CHART_WORDS = (
    "A bar is the station's workload in the cycle in which that unit reaches it. It starts late by "
    "what the worker is still behind, and must end within the window: the takt and the drift."
)


def has_windows(line: LineData) -> bool:
    return line.drifts and line.takt is not None


def limit_words(line: LineData) -> str:
    """Where a cycle is if it is an overload."""
    return "past the window" if has_windows(line) else "over the takt"


def ends(loads: Workloads) -> Floats:
    """[station, cycle]: when the worker would be done, with the margin for varying times."""
    return loads.behind + loads.safe


def furthest_behind(loads: Workloads) -> Floats:
    """For each station, how far past the takt its latest cycle ends, if by more than rounding."""
    latest = ends(loads).max(axis=1)
    return np.where(latest > loads.line.capacity, latest - (loads.line.takt or 0), 0.0)


def worst_first(loads: Workloads) -> list[int]:
    """The stations by how near they get to the window's end. Those that never pass the takt come
    last, so the first is the one that the verdict names."""
    behind = furthest_behind(loads)
    return [int(j) for j in np.lexsort((loads.drift - behind, behind <= 0))]
