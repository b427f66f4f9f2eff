"""A station's workload, by the plain formulas. `compiled_workload.py` is their compiled twin.

A zone with tasks holds one unit for each worker of its station. If p units are on the zones before
it, then in cycle r it works on unit r - p of the repeating sequence. In that cycle, a station with
n workers has

    the workload       W = (its zones' time on their units + the walk, at a crossover station) / n
    the safe workload  S = W + z * sqrt(the sum of the variances of the tasks that it does) / n

where z is the normal quantile of the line's `confidence`. `drift.py` says what becomes of a
workload that passes the takt.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.problems.line.costs.drift import steady_behind
from metaseq.problems.line.model.constraints import zone_stations
from metaseq.problems.line.model.line import ROUNDING, LineData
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

    def by_pair(self, stations: NDArray[np.intp], safe: bool = True) -> Floats:
        """S, or else W, as [one of `stations`, model on the front leg, model on the back leg]."""
        models = np.arange(self.times.shape[2])[None]
        rows = [self.loads(np.full_like(models, m), models)[safe][stations] for m in models[0]]
        return np.stack(rows, axis=1)

    @property
    def at_risk(self) -> NDArray[np.intp]:
        """The stations at which some pair of models passes the takt."""
        return np.flatnonzero(self.worst[1] > self.line.capacity)

    def overloads_by_pair(self, stations: NDArray[np.intp]) -> Floats:
        """Like `by_pair`: the overload of a worker who starts the cycle on time."""
        late = self.by_pair(stations) - self.drift[stations, None, None]
        return np.where(late > self.line.capacity, late - (self.line.takt or 0), 0.0)

    def drift_at(self, takt: float | None) -> Floats:
        """Each station's drift: the least of the line's and its tasks'."""
        if not self.line.drifts:
            return np.zeros(len(self.workers))
        of_tasks = self.line.drift_of_tasks(takt)
        drift = np.full(len(self.workers), of_tasks.max())
        np.minimum.at(drift, self.station, of_tasks)
        return drift

    @cached_property
    def drift(self) -> Floats:
        return self.drift_at(self.line.takt)

    @cached_property
    def worst(self) -> Floats:
        """Each station's highest W and its highest S, under any sequence."""
        fronts, backs = self.times.argmax(axis=2)[..., None]
        models = np.arange(self.times.shape[2])[None]
        pairs = [self.loads(fronts, backs), self.loads(models, models)]
        worst = np.max([np.max(both, axis=2) for both in pairs], axis=0)
        # Variances add up under the root, so then only trying all pairs finds the highest S.
        for model in models[0] if self.variances[:, self.crossover].any() else ():
            worst = np.maximum(worst, np.max(self.loads(np.full_like(models, model), models), 2))
        return np.asarray(worst)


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

    def _behind_at(self, takt: float | None) -> Floats:
        if takt is None or not self.line.drifts:
            return np.zeros_like(self.work)
        return steady_behind(self.work - takt, self.drift_at(takt), ROUNDING * takt)

    @cached_property
    def behind(self) -> Floats:
        """[station, cycle]: how far behind the worker is when the cycle starts."""
        return self._behind_at(self.line.takt)

    def _overloads(self, needed: Floats) -> Floats:
        if self.line.drifts:
            needed = needed + self.behind - self.drift[:, None]
        return np.where(needed > self.line.capacity, needed - (self.line.takt or 0), 0.0)

    @cached_property
    def overloads(self) -> Floats:
        """[station, cycle]: how far S passes the takt and the drift, if by more than rounding."""
        return self._overloads(self.safe)

    @property
    def over_takt(self) -> NDArray[np.bool_]:
        return self.overloads > 0

    @cached_property
    def stops(self) -> Floats:
        """[cycle]: how long the line stands, which is the largest overload of any station."""
        return np.asarray(self.overloads.max(axis=0))

    @property
    def stops_without_margin(self) -> Floats:
        """The same, if every task takes just its mean time."""
        return np.asarray(self._overloads(self.work).max(axis=0))

    def limited(self, size_on: str, takt: float | None = None) -> Floats:
        """For each station, what must fit in a takt, by default the line's: the workload that
        `size_on` names, less the drift that is left for it."""
        if size_on == "mean":
            return np.asarray(self.work.mean(axis=1))
        drift = self.drift if takt is None else self.drift_at(takt)
        if size_on == "any":
            return np.asarray(np.maximum(self.worst[0], self.worst[1] - drift))
        behind = self.behind if takt is None else self._behind_at(takt)
        return np.asarray((behind + self.safe).max(axis=1) - drift)

    def holds_at(self, size_on: str, takt: float) -> bool:
        return bool(self.limited(size_on, takt).max() <= takt * (1 + ROUNDING / 2))

    def shortest_takt(self, size_on: str) -> float:
        """The shortest that this plan holds. With drift it takes a bisection."""
        if size_on == "mean" or not self.line.drifts:
            return float(self.limited(size_on).max())
        low = self.work.mean(axis=1).max()
        high = self.worst[1].max() if size_on == "any" else self.safe.max()
        while high - low > ROUNDING / 10 * high:
            middle = (low + high) / 2
            low, high = (low, middle) if self.holds_at(size_on, middle) else (middle, high)
        return float(high)


def workloads(line: LineData, plan: LinePlan) -> Workloads:
    """Those of a plan that has every task once, whatever rule it breaks."""
    sequence = line.encode_sequence(plan.sequence, line.part_set)
    return Workloads(line, np.concatenate([zones_of(line, plan), sequence]), len(plan.stations))
