"""Made-up mixed-model lines, on a drawn precedence graph or on a given one."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.checks import check_whole
from metaseq.core.errors import InputError
from metaseq.problems.drawing import check_entries, check_mix, draw_demand
from metaseq.problems.line import Line
from metaseq.problems.line.model.line import (
    LONGEST_PART_SET,
    MOST_MODELS,
    MOST_TASKS,
)
from metaseq.problems.line.model.task import MOST_STATIONS

COMMON, OPTIONAL = 0.4, 0.3
"""The shares of tasks that take every model equally long, and that some models skip."""
SKIPPED = 0.38
"""The chance that a model skips an optional task."""
SPREAD = 0.4
"""How far a model's time strays from the task's, as a share of it."""
SLACK = 1.05
"""The takt, as a multiple of a station's mean workload."""
MOST_SETUP_ENTRIES = 3000
"""Past this, each task has one setup cost instead of a table."""

Graph = tuple[list[dict[str, Any]], NDArray[np.float64]]
"""The tasks without their times, and a time for each."""


def _draw_graph(rng: np.random.Generator, count: int) -> Graph:
    """Tasks follow recent ones: a short reach gives long chains, and a long one a wide graph."""
    reach = rng.uniform(0.4, 1.6) * math.sqrt(count)
    sources, merges = rng.uniform(0, 0.1), rng.uniform(0.3, 1.0)
    tasks: list[dict[str, Any]] = []
    ancestors: list[int] = []
    for task in range(count):
        arcs = 0 if task == 0 or rng.random() < sources else 1 + rng.poisson(merges)
        drawn = {task - 1 - int(rng.exponential(reach)) % task for _ in range(arcs)}
        after: list[str] = []
        implied = 0  # A bit for each task that comes earlier already, and so needs no arc.
        for other in sorted(drawn, reverse=True):
            if not implied >> other & 1:
                after.insert(0, str(other + 1))
                implied |= ancestors[other] | 1 << other
        ancestors.append(implied)
        tasks.append({"id": str(task + 1), "after": after})
    spread = rng.uniform(0.5, 1.1)
    return tasks, np.ceil(40 * np.exp(spread * rng.normal(size=count).clip(-2.5, 1.8)))


def _graph_of(line: Line) -> Graph:
    tasks = [{"id": task.id, "name": task.name, "after": task.after} for task in line.tasks]
    return tasks, line.tables.mean_times


def _model_times(rng: np.random.Generator, base: NDArray[np.float64], models: int) -> Any:
    sort, shape = rng.random((len(base), 1)), (len(base), models)
    factors = np.where(sort < COMMON, 1, rng.uniform(1 - SPREAD, 1 + SPREAD, shape))
    skipped = (sort > 1 - OPTIONAL) & (rng.random(shape) < SKIPPED)
    skipped[np.arange(len(base)), rng.integers(models, size=len(base))] = False
    times = np.where(skipped, 0, base[:, None] * (factors if models > 1 else 1))
    if np.array_equal(base, base.round()):
        return times.round().astype(np.int64)
    return np.array([[float(f"{time:.4g}") for time in row] for row in times])


def _setup(rng: np.random.Generator, models: list[str], as_table: bool) -> Any:
    if not as_table:
        return int(rng.integers(1, 10))
    return {a: {b: int(rng.integers(1, 10)) for b in models if b != a} for a in models}


def draw(
    rng: np.random.Generator,
    *,
    tasks: int | None = None,
    stations: int | None = None,
    models: int | None = None,
    units: int | None = None,
    layout: str = "u",
    graph: Line | None = None,
) -> Line:
    if graph is not None and tasks is not None:
        raise InputError("--graph fixes the tasks; leave out --tasks")
    if graph is None:
        count = check_whole("--tasks", 50 if tasks is None else tasks, 1, MOST_TASKS)
        rows, base = _draw_graph(rng, count)
    else:
        rows, base = _graph_of(graph)
    count = len(rows)
    if stations is None:
        stations = min(round(1.5 + count / 10), count, MOST_STATIONS)
    stations = check_whole("--stations", stations, 1, min(count, MOST_STATIONS))
    usual = min(round(2 + math.sqrt(count) / 3), 10)
    models, units = check_mix(
        (models, usual, MOST_MODELS), (units, max(5 + count // 9, 2 * usual), LONGEST_PART_SET)
    )
    check_entries("--tasks and --models", count * models)
    demand = draw_demand(rng, models, units)
    times, names = _model_times(rng, base, models), list(demand)
    for row, by_model in zip(rows, times.tolist(), strict=True):
        row["time"] = dict(zip(names, by_model, strict=True))
        row["setup"] = _setup(rng, names, 1 < models <= math.sqrt(MOST_SETUP_ENTRIES / count))
    takt = SLACK * np.average(times.sum(axis=0), weights=list(demand.values())) / stations
    return Line.from_dict(
        {
            "name": f"line-{count}" if graph is None else graph.name,
            "layout": layout,
            "stations": stations,
            "takt": (math.ceil(takt) if times.dtype.kind == "i" else float(f"{takt:.4g}")) or None,
            "demand": demand,
            "tasks": rows,
        }
    )
