"""The rule that every station keeps the takt. `size_on` says which workloads must fit in it."""

import math
from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from metaseq.core.errors import InputError, quoted
from metaseq.problems.line.costs.workload import Floats, Workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules.reach import Reach, inseparable
from metaseq.problems.line.rules.rule import Rule, Scan, Violation

SIZED_ON = {"peak": "a peak workload", "mean": "a mean workload", "any": "a worst-case workload"}


class Takt(Rule):
    """Without `size_on` the takt is no limit, but a plan's verdict still checks it, on the peak."""

    keys = ("size_on",)
    is_limit = True

    @property
    def name(self) -> str:
        return f"the takt of {self.line.takt:.10g}" if self.line.takt else "the constraints"

    @property
    def size_on(self) -> str:
        return self.line.size_on or "peak"

    def check(self, loads: Workloads) -> Iterator[Violation]:
        """The worst station comes first."""
        limited = loads.limited(self.size_on)
        late = np.flatnonzero(limited > self.line.capacity)
        for station in late[np.argsort(-limited[late], kind="stable")].tolist():
            less = " beyond its drift" * (self.line.drifts and self.size_on != "mean")
            message = (
                f"station {station + 1} has {SIZED_ON[self.size_on]} of "
                f"{limited[station]:.10g}{less}, "
                f"and the line is sized to a takt of {self.line.takt:.10g}"
            )
            yield Violation(message, limited[station] - (self.line.takt or 0), [], [station])

    def penalty(self, stations: int) -> Iterator[Scan]:
        yield Scan(self.size_on, self.line.capacity)

    def fewest_stations(self) -> int:
        tables = self.line.tables
        return math.ceil(float(tables.mean_times.sum()) / self.line.capacity) - tables.extra_workers

    def refuse_clashes(self, reach: Reach) -> None:
        if self.line.takt is not None:
            _check_lengths(self.line)
            if self.line.stations and self.line.constraints.stations:
                _check_pinned_work(self.line, reach)


def _needed(line: LineData, times: Floats, variances: Floats, drifts: Floats) -> Floats:
    """For each row of times by model, which one zone does: the time that must fit in the takts of
    its workers. With drift it is a lower bound, as only a sequence can show that they keep up."""
    units, safe = line.tables.units, times + line.z * np.sqrt(variances)
    mean = times @ units / units.sum()
    if line.size_on == "mean":
        return np.asarray(mean)
    if not line.drifts or not line.takt:
        return np.asarray(safe.max(axis=1))
    stretch = drifts[:, None] / line.takt
    once = (safe / (1 + stretch)).max(axis=1)
    if line.size_on == "any":
        return np.asarray(np.maximum(once, times.max(axis=1)))
    # If the heaviest models are more than half of the units, some of them must come in a row.
    order = np.argsort(-times, axis=1)
    heavy = units[order].cumsum(axis=1)
    run = np.ceil(heavy / np.maximum(units.sum() - heavy, 1))
    in_a_row = np.take_along_axis(times, order, axis=1) / (1 + stretch / run)
    return np.asarray(np.max([mean, once, in_a_row.max(axis=1)], axis=0))


def time_in_one_zone(line: LineData, tasks: list[int]) -> float:
    """The time that must fit in the takt where one worker does these tasks on the same unit."""
    times, variances = (
        t[tasks].sum(axis=0)[None] for t in (line.tables.times, line.tables.variances)
    )
    drift = line.drift_of_tasks(line.takt)[tasks].min(initial=np.inf, keepdims=True)
    return float(_needed(line, times, variances, drift)[0])


def _least_load(line: LineData, tasks: list[int]) -> float:
    """A lower bound on the workload of a station that does these tasks."""
    tables = line.tables
    mean_time = float(tables.mean_times[tasks].sum())
    # The two zones of a crossover station may hold different models.
    time = mean_time if line.layout == "u" and len(tasks) > 1 else time_in_one_zone(line, tasks)
    # A task for several workers may join the station, and share the work out.
    helped = [
        max(time, mean_time + tables.mean_times[other] * (other not in tasks))
        / tables.workers[other]
        for other in line.constraints.shared
    ]
    return float(min([time, *helped]))


def needed_times(line: LineData) -> Floats:
    """For each task, the time that must fit in the takts of its workers."""
    return _needed(line, line.tables.times, line.tables.variances, line.drift_of_tasks(line.takt))


def beyond(line: LineData) -> str:
    """For a message on a task that is too long."""
    is_eased = line.drifts and line.size_on != "mean"
    return "longer than the takt" + " and the drift allow" * is_eased


def _check_lengths(line: LineData) -> None:
    """Raise `InputError` for tasks that no station can do within the takt."""
    tables, longer = line.tables, beyond(line).replace("takt", f"takt of {line.takt:.10g}")
    times, rigid = needed_times(line), needed_times(line.but(drift=None))
    suspects = np.flatnonzero(times > line.capacity * tables.workers).tolist()
    if long := [task for task in suspects if _least_load(line, [task]) > line.capacity]:
        texts = []
        for task in long:
            row = tables.times[task]
            model = f" for {quoted(line.models[row.argmax()])}" * bool(np.ptp(row))
            how = " on average" if line.size_on == "mean" and model else model
            if line.size_on != "mean" and tables.variances[task].any():
                how += " with its safety margin"
            texts.append(f"task {line.tasks[task].called} takes {rigid[task]:.10g}{how}")
        rest = f" ({len(long) - 4} more tasks do too)" * (len(long) > 4)
        on_mean = ", or size on the mean (--size-on mean)" * bool(
            tables.mean_times.max() <= line.capacity
        )
        enough = f"a takt of at least {np.max(rigid / tables.workers):.10g}"
        raise InputError(
            f"{' and '.join(texts[:4])}, {longer}{rest}; "
            f"set workers = {math.ceil(times[long[0]] / line.capacity)} on "
            f"{quoted(tables.ids[long[0]])} (metaseq plan does that for you), split the work, "
            f"or give {'a longer takt' if line.drifts else enough}{on_mean}"
        )
    for group in inseparable(line):
        if _least_load(line, group) > line.capacity:
            load = _least_load(line.but(drift=None), group)
            raise InputError(
                f"together: tasks {line.named(group)} must share a station and take "
                f"{load:.10g}, {longer}; untie one, or raise the takt"
            )


def _check_pinned_work(line: LineData, reach: Reach) -> None:
    """The tasks that are confined to one station, or to the first few, must fit there."""
    stations = [reach.stations(task) for task in range(len(line.tasks))]
    last = np.array([mask.bit_length() for mask in stations])
    pinned = np.array([mask.bit_count() == 1 for mask in stations])
    for number in sorted(set(last[last < reach.count].tolist()) | set(last[pinned].tolist())):
        alone, early = np.flatnonzero(pinned & (last == number)), np.flatnonzero(last <= number)
        for tasks, load, room in (
            (alone, _least_load(line, alone.tolist()), 1),
            (early, line.tables.mean_times[early].sum(), number + line.tables.extra_workers),
        ):
            if load > room * line.capacity:
                causes = reduce(or_, (reach.causes[task] for task in tasks))
                where = (
                    f"station {number}"
                    if tasks is alone or number == 1
                    else f"stations 1 to {number}"
                )
                raise InputError(
                    f"tasks {reach.described(causes)} put {load:.10g} of work on {where}, too "
                    f"much for the takt of {line.takt:.10g}; loosen a constraint, or raise the takt"
                )
