"""The shortest takt for a number of stations, by the search over station loads at many takts."""

import math
from typing import TYPE_CHECKING

import numpy as np

from metaseq.problems.line.costs.workload import Balance, Workloads
from metaseq.problems.line.model.drift import parts_of
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search.drafts import Layout
from metaseq.problems.line.sizing.packer import Goal, Packer, is_exact, packings_for, share_of_time
from metaseq.problems.line.sizing.packing import Packing, common_step, deciding_times
from metaseq.problems.line.sizing.rigid import relaxed, rigid_lines

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search


RESOLUTION = 1e-10
"""Takts that differ by less than this share count as the same."""
FIRST_STRIDE = 0.03
LEAST_STRIDE = 0.03
"""The first stride as a share of the lower bound, and the least as one of the gap to that bound."""
MOST_LAYOUTS = 8


def _step(line: LineData) -> float:
    """A time of which every workload is a whole multiple, or 0."""
    times, variances = deciding_times(line)
    if variances.any() or line.tables.extra_workers:
        return 0.0
    walk = (line.walk or 0) * (line.layout == "u")
    return common_step(np.append(times, walk), int(line.tables.units.sum()))


def simple_bound(line: LineData) -> float:
    """From the work that the headcount must share, and from the longest task."""
    tables, (times, variances) = line.tables, deciding_times(line)
    crews = np.where(tables.workers > 1, tables.workers, tables.workers.max())
    longest = (times + np.sqrt(variances)).max(axis=1) / crews
    if line.drifts:
        drifts = parts_of([line.drift]), tables.drift_parts
        eased = (np.max((longest - time) / (1 + share)) for time, share in drifts)
        return float(max(simple_bound(relaxed(line)), *eased))
    headcount = line.station_count + tables.extra_workers
    return float(max(tables.mean_times.sum() / headcount, longest.max()))


def _takt_of(line: LineData, layout: Layout, size_on: str) -> float:
    zones = np.where(layout.back, 2 * layout.stations - 2 - layout.station, layout.station)
    if size_on == "any":
        return float(Balance(line, zones, layout.stations).worst[1].max())
    vector = np.concatenate([zones, layout.sequence])
    return float(Workloads(line, vector, layout.stations).limited(size_on).max())


class TaktGoal(Goal):
    """Asks for a takt one stride below the best. The stride grows on success, and shrinks on
    failure."""

    def __init__(self, packing: Packing, share: float, line: LineData, lower: float) -> None:
        self.line, self.stations, self.step = line, line.station_count, _step(line)
        if self.step:
            lower = math.ceil(lower / self.step * (1 - RESOLUTION)) * self.step
        super().__init__(packing, share, lower, math.inf)
        self._stride = FIRST_STRIDE * lower
        times, variances = deciding_times(line)
        self._ample = 2 * float((times + np.sqrt(variances)).max(axis=1).sum() + packing.walk)
        """A takt in which one station could do everything."""

    @property
    def is_open(self) -> bool:
        return self.lower < min(self.upper * (1 - 2 * RESOLUTION), self._ample)

    def ask(self, rng: np.random.Generator, for_proof: bool) -> tuple[float, int]:
        gap, luck = self.upper - self.lower, rng.random()
        if math.isinf(gap):
            takt = min(self.lower + self._stride, self._ample)
        elif for_proof:
            takt = self.upper if luck < 0.4 else self.lower + gap * rng.random() ** 2
        else:
            stride = np.clip(self._stride, LEAST_STRIDE * gap, 0.7 * gap)
            takt = self.lower if luck < 0.15 else self.upper - stride * rng.uniform(0.5, 1.4)
        takt = min(takt, self.upper * (1 - 2 * RESOLUTION))
        if self.step:
            takt = math.floor(takt / self.step * (1 + RESOLUTION / 10)) * self.step
        return takt * (1 + RESOLUTION / 10), self.stations

    def is_moot(self, capacity: float, stations: int) -> bool:
        return not (self.is_open and self.lower <= capacity < self.upper)

    def found(self, capacity: float, layout: Layout) -> None:
        takt = capacity
        if self.packing.kind != "relaxed":
            takt = _takt_of(self.line, layout, "mean" if self.line.size_on == "mean" else "any")
        self._stride = min(3 * self._stride, takt - self.lower)
        self.upper = min(self.upper, takt, capacity / (1 + RESOLUTION / 10))

    def failed(self, capacity: float, stations: int, proven: bool) -> None:
        if math.isinf(self.upper):
            self._stride = max(self._stride, 2 * (capacity - self.lower))
        else:
            self._stride *= 0.6
        if proven and self.step:
            self.lower = max(self.lower, (round(capacity / self.step) + 1) * self.step)
        elif proven:
            self.lower = max(self.lower, capacity)


def _shortest_takt(line: LineData, search: "Search", until: float) -> tuple[list[Layout], float]:
    lower = simple_bound(line)
    if not lower:
        return [], 0.0
    if is_exact(line):  # The caller then leaves it to this to keep time for annealing.
        until = search.spent + share_of_time(line) * (until - search.spent)
    packings = packings_for(line, line.station_count, lower * (1 + FIRST_STRIDE))
    packer = Packer(line, search, [TaktGoal(*pair, line, lower) for pair in packings])
    layouts: list[Layout] = []
    # Without constraints a long enough takt is sure to give a layout, so wait for the first.
    while packer.goes_on(until, bool(layouts)) or not (layouts or line.constraints):
        layouts += packer.step()
    fitting = [layout for layout in layouts if layout.stations <= line.station_count][
        -MOST_LAYOUTS:
    ]
    fitting.sort(key=lambda layout: _takt_of(line, layout, line.size_on or "peak"))
    return fitting, float(f"{packer.bound:.14g}")


def shortest_takt(line: LineData, search: "Search", until: float) -> tuple[list[Layout], float]:
    """Layouts with at most the line's stations, and a takt below which no plan holds."""
    lines, layouts, bound = rigid_lines(line), [], simple_bound(line)
    ends = np.linspace(search.spent, until, len(lines) + 1)[1:]
    for end, rigid in zip(ends, lines, strict=True):
        found, lower = _shortest_takt(rigid.line, search, end)
        layouts += found
        bound = max(bound, lower * rigid.proves) if line.drifts else lower
    return layouts, bound
