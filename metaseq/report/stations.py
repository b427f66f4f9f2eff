"""A line's plan station by station, for the workbook and the figures."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.problems.line import Line, LinePlan


class Step(NamedTuple):
    """A task at its place on the path."""

    task: int
    station: int
    side: str


def steps(line: Line, plan: LinePlan) -> list[Step]:
    """The tasks in the order in which a unit meets them. Stations count from 0."""
    stations = list(enumerate(plan.stations))
    zones = [(j, "front", station.front) for j, station in stations]
    zones += [(j, "back", station.back) for j, station in reversed(stations)]
    return [Step(line.tables.number[name], j, side) for j, side, names in zones for name in names]


def over_takt(line: Line, workloads: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Where a workload passes the takt by more than the rounding of its sum."""
    return workloads > (np.inf if line.takt is None else line.takt * (1 + 1e-9))
