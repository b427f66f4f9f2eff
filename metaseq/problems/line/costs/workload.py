"""A station's workload, by the plain formulas. `compiled_workload.py` is their compiled twin.

A zone with tasks holds one unit for each worker of its station. If p units are on the zones before
it, then in cycle r it works on unit r - p of the repeating sequence. In that cycle, a station with
n workers has

    the workload       W = (its zones' time on their units + the walk, at a crossover station) / n
    the safe workload  S = W + z * sqrt(the sum of the variances of the tasks that it does) / n

where z is the normal quantile of the line's `confidence`.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.problems.line.model.constraints import zone_stations
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.model.vectors import zones_of

Floats = NDArray[np.float64]
FRONT, BACK = 0, 1


class Balance:
    """Who does which task, in numbers. Stations count from 0, and legs are `FRONT` and `BACK`."""

    def __init__(self, line: LineData, zones: Vector, stations: int) -> None:
        tables, path = line.tables, zone_stations(stations)
        self.line, self.zones = line, zones
        self.station, self.leg = path[zones], (zones >= stations).astype(np.intp)
        """Of each task."""

        def by_zone(of_tasks: NDArray[Any]) -> Floats:
            total = np.zeros((2, stations, *of_tasks.shape[1:]))
            np.add.at(total, (self.leg, self.station), of_tasks)
            return total

        self.times, self.variances = by_zone(tables.times), by_zone(tables.variances)
        """[leg, station, model]: the sums over a zone's tasks."""
        self.in_use = by_zone(np.ones(len(zones))) > 0
        """[leg, station]: whether the zone has a task."""
        self.crossover = self.in_use[FRONT] & self.in_use[BACK]
        self.workers = np.ones(stations, np.int64)
        np.maximum.at(self.workers, self.station, tables.workers)
        places = (np.arange(len(path)) >= stations).astype(np.intp), path
        units_held = self.in_use[places] * self.workers[path]
        self.position = np.zeros((2, stations), np.int64)
        """[leg, station]: how many units are on the zones before this one."""
        self.position[places] = np.cumsum(units_held) - units_held

    def loads(self, front: NDArray[Any], back: NDArray[Any]) -> tuple[Floats, Floats]:
        """W and S as [station, case], given as [station, case] the model on each leg."""
        station, workers = np.arange(len(self.workers))[:, None], self.workers[:, None]
        time = self.times[FRONT, station, front] + self.times[BACK, station, back]
        time += (self.line.walk or 0) * self.crossover[:, None]
        variance = self.variances[FRONT, station, front] + self.variances[BACK, station, back]
        return time / workers, (time + self.line.z * np.sqrt(variance)) / workers

    def by_pair(self, stations: NDArray[np.intp]) -> Floats:
        """S as [one of `stations`, model on the front leg, model on the back leg]."""
        models = np.arange(self.times.shape[2])[None]
        rows = [self.loads(np.full_like(models, m), models)[1][stations] for m in models[0]]
        return np.stack(rows, axis=1)

    @property
    def at_risk(self) -> NDArray[np.intp]:
        """The stations that some pair of models overloads."""
        return np.flatnonzero(self.worst > self.line.capacity)

    def overloads_by_pair(self, stations: NDArray[np.intp]) -> Floats:
        """Like `by_pair`: the time past the takt."""
        safe = self.by_pair(stations)
        return np.where(safe > self.line.capacity, safe - (self.line.takt or 0), 0.0)

    @cached_property
    def worst(self) -> Floats:
        """Each station's highest safe workload under any sequence of the models in demand."""
        models = np.arange(self.times.shape[2])[None]
        pairs = (self.loads(np.full_like(models, model), models)[1] for model in models[0])
        return np.asarray(np.max([safe.max(axis=1) for safe in pairs], axis=0))


class Workloads(Balance):
    """A balance under a launch sequence: in all its cycles, or in the `first` so many."""

    def __init__(
        self, line: LineData, vector: Vector, stations: int, first: int | None = None
    ) -> None:
        zones, self.sequence = np.split(vector, [len(line.tasks)])
        super().__init__(line, zones, stations)
        cycles = np.arange(len(self.sequence))[:first]
        self.models = self.sequence[(cycles - self.position[..., None]) % len(self.sequence)]
        """[leg, station, cycle]: the model that a zone works on, if the zone is `in_use`."""
        self.work, self.safe = self.loads(self.models[FRONT], self.models[BACK])
        """[station, cycle]: W and S."""

    @property
    def over_takt(self) -> NDArray[np.bool_]:
        """[station, cycle]: where the safe workload passes the takt by more than rounding."""
        return self.safe > self.line.capacity

    @cached_property
    def stops(self) -> Floats:
        """[cycle]: how long the line stands, which is the largest overload of any station."""
        late = self.over_takt.any(axis=0)
        return np.where(late, self.safe.max(axis=0) - (self.line.takt or 0), 0.0)

    def shortest_takt(self, size_on: str) -> float:
        """The shortest that this plan holds."""
        return float(self.limited(size_on).max())

    def limited(self, size_on: str) -> Floats:
        """For each station, the workload that must fit in the takt."""
        if size_on == "any":
            return self.worst
        return np.asarray(self.safe.max(axis=1) if size_on == "peak" else self.work.mean(axis=1))


def workloads(line: LineData, plan: LinePlan) -> Workloads:
    """Those of a plan that has every task once, whatever rule it breaks."""
    sequence = line.encode_sequence(plan.sequence, line.part_set)
    return Workloads(line, np.concatenate([zones_of(line, plan), sequence]), len(plan.stations))
