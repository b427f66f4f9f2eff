"""A line's plan station by station, for the terminal, the workbook and the figures."""

from typing import NamedTuple

from metaseq.core.text import Cell
from metaseq.problems.line import LinePlan
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.line import LineData


class Step(NamedTuple):
    """A task at its place on the path."""

    task: int
    station: int
    side: str


def steps(line: LineData, plan: LinePlan) -> list[Step]:
    """The tasks in the order in which a unit meets them. Stations count from 0."""
    stations = list(enumerate(plan.stations))
    zones = [(j, "front", station.front) for j, station in stations]
    zones += [(j, "back", station.back) for j, station in reversed(stations)]
    return [Step(line.tables.number[name], j, side) for j, side, names in zones for name in names]


def floor_columns(loads: Workloads) -> dict[str, list[Cell]]:
    """Each station's workers, walk and groups, of which only those that the line has."""
    line, columns = loads.line, dict[str, list[Cell]]()
    if line.tables.extra_workers:
        columns["workers"] = [*loads.workers.tolist()]
    if line.walk and loads.crossover.any():
        columns["walk"] = [line.walk if crosses else None for crosses in loads.crossover]
    if line.tables.work_groups:
        groups: list[dict[str | None, None]] = [{} for _ in loads.workers]
        for task, station in zip(line.tasks, loads.station, strict=True):
            groups[station][task.group] = None
        columns["groups"] = [", ".join(filter(None, names)) for names in groups]
    return columns
