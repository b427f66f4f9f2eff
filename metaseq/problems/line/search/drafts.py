"""Drafts: plans that keep the precedence and staff every station, and may break other rules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.jit import Ints
from metaseq.problems.line.model.constraints import zone_stations
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import CurrentPlan
from metaseq.problems.line.model.vectors import is_sequence_of
from metaseq.problems.line.rules import reach_of
from metaseq.problems.sequencing import spread_evenly


class Layout(NamedTuple):
    """A plan for any number of stations: each task's station and side. They keep the precedence."""

    stations: int
    station: Ints
    back: NDArray[np.bool_]
    sequence: Ints


def level_sequence(line: LineData) -> Ints:
    """Each model's units at even intervals."""
    return spread_evenly(line.part_set)


def _walk(line: LineData, layout: Layout) -> NDArray[np.intp]:
    """The tasks in the order of their stations. Any split of it into stations keeps precedence."""
    rank = np.argsort(line.tables.order)
    return np.lexsort((np.where(layout.back, -rank, rank), layout.back, layout.station))


def draft(line: LineData, layout: Layout) -> Vector:
    """A layout as a plan for the line's own number of stations.

    As few tasks as possible are shifted so that every station has one.
    """
    count, walk = line.station_count, _walk(line, layout)
    steps, wanted = np.arange(len(walk)), np.minimum(layout.station[walk], count - 1)
    wanted[0] = 0
    wanted = np.minimum.accumulate(wanted - steps) + steps
    wanted[-1] = count - 1
    wanted = np.maximum.accumulate((wanted - steps)[::-1])[::-1] + steps
    zones = np.empty(len(walk), np.int32)
    zones[walk] = np.where(layout.back[walk], 2 * count - 2 - wanted, wanted)
    return np.concatenate([zones, layout.sequence])


def layout_of(line: LineData, vector: Vector, stations: int) -> Layout:
    zones, sequence = np.split(vector, [len(line.tasks)])
    return Layout(stations, zone_stations(stations)[zones], zones >= stations, sequence)


def recut(line: LineData, layout: Layout) -> Vector:
    """The same order of tasks, cut into the line's stations by equal shares of the work."""
    walk, even = _walk(line, layout), np.empty_like(layout.station)
    times = line.tables.mean_times[walk] + 1e-300
    even[walk] = np.maximum.accumulate(
        (times.cumsum() - times / 2) / times.sum() * line.station_count
    )
    return draft(line, layout._replace(station=even))


def even_layout(line: LineData) -> Layout:
    """The tasks in a workable order, cut into the line's stations by equal shares of the work."""
    tasks = len(line.tasks)
    one = Layout(1, np.zeros(tasks, np.int32), np.zeros(tasks, np.bool_), level_sequence(line))
    return layout_of(line, recut(line, one), line.station_count)


class Windows:
    """The first and the last zone that the constraints leave to each task."""

    def __init__(self, line: LineData) -> None:
        self.line, self.stations, zones = line, line.station_count, reach_of(line).zones
        self.low = np.array([(mask & -mask).bit_length() - 1 for mask in zones])
        self.high = np.array([mask.bit_length() - 1 for mask in zones])

    def fitted(self, vector: Vector) -> Vector:
        """A draft with each task inside its window and after its predecessors, where it can be."""
        tables, tasks = self.line.tables, len(self.low)
        zones = np.clip(vector[:tasks], self.low, self.high).tolist()
        for task in tables.order:
            zones[task] = max([zones[task], *(zones[other] for other in tables.predecessors[task])])
        pushed = np.concatenate([zones, vector[tasks:]]).astype(np.int32)
        return draft(self.line, layout_of(self.line, pushed, self.stations))


def todays_vector(line: LineData, today: CurrentPlan) -> Vector:
    """Today's plan on the line's stations. New tasks are in zone 0, which may break precedence."""
    number, bend, zones = (
        line.tables.number,
        line.station_count - 1,
        np.zeros(len(line.tasks), np.int32),
    )
    for index, station in enumerate(today.stations):
        front = min(index, bend)
        on_u = line.layout == "u" and index < len(today.stations) - 1
        for names, zone in (
            (station.front, front),
            (station.back, 2 * bend - front if on_u else front),
        ):
            zones[[number[name] for name in names if name in number]] = zone
    if today.sequence and is_sequence_of(line, today.sequence):
        return np.concatenate([zones, line.encode_sequence(today.sequence, line.part_set)])
    return np.concatenate([zones, level_sequence(line)])
