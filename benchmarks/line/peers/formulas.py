"""The line's default objectives in vectorised NumPy, and a decoder from priorities to a plan."""

import heapq

import numpy as np
from numpy.typing import NDArray

from metaseq import Line
from metaseq.problems.instance import setup_matrix

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]


class Formulas:
    def __init__(self, line: Line) -> None:
        if line.stations is None or line.constraints or line.size_on or line.max_moved is not None:
            raise ValueError("the peers need a line with a number of stations and no constraints")
        tables, models, self.stations = line.tables, line.models, line.stations
        self.times, self.mean_times, self.units = tables.times, tables.mean_times, tables.units
        self.predecessors, self.successors = tables.predecessors, tables.successors
        self.tasks, self.length = len(self.times), int(self.units.sum())
        self.zones = 2 * self.stations - 1 if line.layout == "u" else self.stations
        zones = np.arange(self.zones)
        self.station = np.minimum(zones, 2 * self.stations - 2 - zones)
        self.mean = self.mean_times.sum() / self.stations
        self.part_set = np.repeat(np.arange(len(models)), self.units)
        self._of_station = 1.0 * (self.station == np.arange(self.stations)[:, None])
        self._zone_rows = zones[:, None]
        self._seen = (np.arange(self.length) - np.arange(-1, self.zones)[:, None]) % self.length
        groups, shape = tables.groups, (-1, len(models))
        self._serves = np.array([group.serves for group in groups], bool).reshape(shape)
        self._group_size = np.array([len(group.setups) for group in groups])
        self._rates = self._serves * self.units / (self._serves @ self.units)[:, None]
        self._setups = np.array(
            [sum(setup_matrix(setup, models) for setup in group.setups) for group in groups]
        ).reshape(*shape, len(models))

    def loads(self, zone: Ints) -> tuple[Floats, Ints]:
        """Each zone's time for each model, and its number of tasks."""
        loads = np.zeros((self.zones, len(self.units)))
        np.add.at(loads, zone, self.times)
        return loads, np.bincount(zone, minlength=self.zones)

    def adw(self, loads: Floats, sizes: Ints, sequence: Ints) -> float:
        models = sequence[self._seen[(sizes > 0).cumsum()]]
        workloads = self._of_station @ loads[self._zone_rows, models]
        return float(np.abs(workloads - self.mean).sum())

    def usage_and_setup(self, sequence: Ints) -> tuple[float, float]:
        sees, rates = self._serves[:, sequence], self._rates
        made, stage = np.eye(len(self.units))[sequence].cumsum(axis=0).T, sees.cumsum(axis=1)
        squares = self._serves @ made**2 - 2 * stage * (rates @ made)
        squares += stage**2 * (rates**2).sum(axis=1, keepdims=True)
        last = np.maximum.accumulate(np.where(sees, np.arange(self.length), -1), axis=1)
        previous = sequence[np.roll(np.where(last < 0, last[:, -1:], last), 1, axis=1)]
        costs = self._setups[np.arange(len(sees))[:, None], previous, sequence]
        return float(self._group_size @ (squares * sees).sum(axis=1)), float((costs * sees).sum())

    def values(self, zone: Ints, sequence: Ints, front: bool) -> list[float]:
        adw = self.adw(*self.loads(zone), sequence)
        return [adw, *self.usage_and_setup(sequence)] if front else [adw]

    def decode(self, keys: Floats) -> tuple[Ints, Ints]:
        """A feasible plan from a key for each task and each unit.

        Stations fill in turn with the open task of the lowest key, from either end of the graph
        on a U, until they are nearest to an even share of the work that is left.
        """
        key, times = keys[: self.tasks].tolist(), self.mean_times.tolist()
        arcs = (self.successors, self.predecessors)[: 1 + (self.zones > self.stations)]
        waiting = [[len(row) for row in rows] for rows in (self.predecessors, self.successors)]
        ready = sorted(
            (key[task], side, task)
            for side in range(len(arcs))
            for task in range(self.tasks)
            if not waiting[side][task]
        )
        zone, left, station, load, rest = [-1] * self.tasks, self.tasks, 0, 0.0, sum(times)
        while left:
            _, side, task = heapq.heappop(ready)
            if zone[task] >= 0:
                continue
            later = self.stations - 1 - station
            full = load + times[task] / 2 > rest / (later + 1) or left == later
            if later and full and left < self.tasks:
                station, rest, load = station + 1, rest - load, 0.0
            zone[task] = 2 * self.stations - 2 - station if side else station
            left, load = left - 1, load + times[task]
            for other in arcs[side][task]:
                waiting[side][other] -= 1
                if not waiting[side][other]:
                    heapq.heappush(ready, (key[other], side, other))
        return np.array(zone), self.part_set[np.argsort(keys[self.tasks :])]

    def random_plan(self, rng: np.random.Generator) -> tuple[Ints, Ints]:
        return self.decode(rng.random(self.tasks + self.length))
