"""A station's workload in compiled code. `workload.py` has the formulas, and is its plain twin.

Each task has a row of numbers, and `state.load` holds the sum of those rows for each zone. The row
starts with the task's time for each model. On a line with further terms it goes on with what they
need: a 1 that counts the task, its workers beyond the first, and its variance for each model. So a
move that adds and subtracts rows keeps every term up to date.
"""

from typing import Any

import numpy as np

from metaseq.jit import Floats, floats, kernel, lanes
from metaseq.problems.line.costs.state import CostState, Terms
from metaseq.problems.line.model.line import LineData


def task_rows(line: LineData) -> tuple[Floats, Terms]:
    tables, models = line.tables, len(line.models)
    width = lanes.padded(models + 2 * line.has_terms)
    variances = width if tables.variances.any() else 0
    rows = floats(len(line.tasks), width + lanes.padded(models) * bool(variances))
    rows[:, :models] = tables.times
    if line.has_terms:
        rows[:, models], rows[:, models + 1] = 1, tables.workers - 1
    if variances:
        rows[:, variances : variances + models] = tables.variances
    return rows, Terms(
        present=line.has_terms,
        walk=float(line.walk or 0),
        z=line.z,
        count=models,
        extra_workers=models + 1,
        variances=variances,
    )


@kernel
def is_shared(state: CostState, task: int) -> bool:
    """Whether a task has several workers."""
    return bool(state.terms.present != 0 and state.times[task, state.terms.extra_workers] > 0)


@kernel
def crew(state: CostState, load: Floats, station: int) -> tuple[float, float]:
    """A station's workers, and the time that they walk for each unit."""
    terms, back = state.terms, state.opposite[station]
    if not terms.present:
        return 1.0, 0.0
    crossover = (load[station, terms.count] > 0) & (load[back, terms.count] > 0)
    workers = 1 + load[station, terms.extra_workers] + load[back, terms.extra_workers]
    return workers, terms.walk * crossover


@kernel
def time_for(state: CostState, station: int, workload: float) -> float:
    """How long a station's tasks must take in a cycle to give it this workload W."""
    workers, walk = crew(state, state.load, station)
    return workers * workload - walk


@kernel
def mean_work(state: CostState, station: int) -> float:
    """The time that a station's tasks take on the mean unit."""
    work, back = 0.0, state.opposite[station]
    for model in range(len(state.units)):
        work += state.units[model] * (state.load[station, model] + state.load[back, model])
    return work / len(state.sequence)


@kernel
def safe_load(state: CostState, load: Floats, station: int, front: int, back: int) -> float:
    """The safe workload S of a station with these models on its front and back legs."""
    terms, other = state.terms, state.opposite[station]
    time = load[station, front] + load[other, back]
    if not terms.present:
        return float(time)
    if terms.variances:
        variance = load[station, terms.variances + front] + load[other, terms.variances + back]
        time += terms.z * np.sqrt(max(variance, 0.0))
    workers, walk = crew(state, load, station)
    return float((time + walk) / workers)


@kernel
def safe_times(state: CostState, station: int, front: int, backs: int) -> Any:
    """The tasks' time with its safety margin, for eight models on the back leg from `backs` on.

    Where it is `time_for` some workload, S is that workload.
    """
    terms, load, other = state.terms, state.load, state.opposite[station]
    time = lanes.read(load, (other, backs)) + load[station, front]
    if terms.variances:
        variance = lanes.read(load, (other, terms.variances + backs))
        variance = lanes.larger(variance + load[station, terms.variances + front], 0.0)
        time += lanes.root(variance) * terms.z
    return time
