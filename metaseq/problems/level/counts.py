"""The whole Pareto front of a small demand, by dynamic programming.

A state is a vector of *counts*: how many units of each model have been launched. A *way* is a
partial sequence that reaches a state. A stage's cost depends only on the counts, so of all ways to
one state only the non-dominated ones need to be extended.

Setup costs also depend on the order. With `setup`, a state therefore includes the last model, and
the table is filled once for each first model.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from metaseq.core.problem import Vector
from metaseq.jit import Floats, Ints, State, entry, floats, ints, kernel
from metaseq.problems.instance import setup_matrix
from metaseq.problems.level.drift import ABSOLUTE, EUCLIDEAN, drift_of
from metaseq.problems.level.model import LevelData
from metaseq.problems.level.unfinished import UnfinishedError

MOST_VALUES = 1 << 26
SLICE = 1 << 12
"""How many states are filled in between two checks of the time limit."""


class Table(State):
    units: Ints
    strides: Ints
    counts: Ints
    """The state that is being filled in. Its index is `counts @ strides`."""
    steps: Floats
    drifts: Floats
    """[model, column], with the columns of all objectives side by side (see `drift.py`). `steps[m]`
    is one unit's drift, and `drifts[m]` the sum of `counts[i] * steps[i]` over all i >= m."""
    edges: Ints
    norms: Ints
    """Objective o has the columns from `edges[o]` to `edges[o + 1]`; `setup` has none."""
    setup_slot: int
    setups: Floats
    first_model: int = 0
    lasts: int
    """The number of models if a state includes the last model, and otherwise 1."""
    begins: Ints
    """[index x lasts + last model]: the first of the ways to that state. They are consecutive."""
    values: Floats
    parents: Ints
    models: Ints
    """[way]: its costs, the way that it extends, and the model that it adds. Way 0 is empty."""
    size: int = 0
    stage: Floats
    trial: Floats


def _new_table(level: LevelData, objectives: Sequence[str]) -> Table:
    units = np.array(level.units, np.int32)
    drifts = [None if name == "setup" else drift_of(level, name) for name in objectives]
    blocks = [drift.steps if drift else floats(len(units), 0) for drift in drifts]
    steps, sizes = np.ascontiguousarray(np.hstack(blocks)), np.cumprod([1, *(units + 1)])
    lasts = len(units) if "setup" in objectives else 1
    nodes = int(sizes[-1]) * lasts
    room = 2 + (nodes if len(objectives) == 1 else min(nodes << 9, MOST_VALUES // len(objectives)))
    return Table(
        units=units,
        strides=sizes[:-1].astype(np.int32),
        counts=ints(len(units)),
        steps=steps,
        drifts=floats(len(units) + 1, steps.shape[1]),
        edges=np.cumsum([0, *(block.shape[1] for block in blocks)], dtype=np.int32),
        norms=np.array([drift.norm if drift else 0 for drift in drifts], np.int32),
        setup_slot=objectives.index("setup") if "setup" in objectives else -1,
        setups=setup_matrix(level.setup, level.models),
        lasts=lasts,
        begins=ints(nodes + 1),
        values=floats(room, len(objectives)),
        parents=ints(room),
        models=ints(room),
        stage=floats(len(objectives)),
        trial=floats(len(objectives)),
    )


@kernel
def _next_counts(table: Table) -> None:
    """Step to the next counts, like an odometer, and write their costs to `table.stage`."""
    turned = 0
    while table.counts[turned] == table.units[turned]:
        table.counts[turned] = 0
        turned += 1
    table.counts[turned] += 1
    for o in range(len(table.stage)):
        cost = 0.0
        for column in range(table.edges[o], table.edges[o + 1]):
            drift = table.counts[turned] * table.steps[turned, column]
            drift += table.drifts[turned + 1, column]
            for model in range(turned + 1):
                table.drifts[model, column] = drift
            cost += abs(drift) if table.norms[o] == ABSOLUTE else drift * drift
        table.stage[o] = np.sqrt(cost) if table.norms[o] == EUCLIDEAN else cost


@kernel
def _covers(one: Floats, other: Floats) -> bool:
    """Whether `one` is at least as good as `other` in every objective, up to rounding."""
    covers = True
    for o in range(len(one)):
        covers &= one[o] <= other[o] * (1 + 1e-13)
    return covers


@kernel
def _write(table: Table, way: int, values: Floats, parent: int, model: int) -> None:
    for o in range(len(values)):
        table.values[way, o] = values[o]
    table.parents[way], table.models[way] = parent, model


@kernel
def _offer(table: Table, begin: int, parent: int, model: int) -> None:
    """Add `trial` to the ways from `begin` on, unless one is as good. Drop those it dominates."""
    way = begin
    while way < table.size:
        if _covers(table.values[way], table.trial):
            return
        if _covers(table.trial, table.values[way]):
            end = table.size = table.size - 1
            _write(table, way, table.values[end], table.parents[end], table.models[end])
        else:
            way += 1
    _write(table, way, table.trial, parent, model)
    table.size += 1


@entry
def settle(table: Table, start: int, stop: int) -> bool:
    """Find the ways to the states with indices `start` to `stop - 1`. False if memory runs out."""
    lasts, slot = table.lasts, table.setup_slot
    for number in range(start, stop):
        _next_counts(table)
        for model in range(len(table.units)):
            node, source = number * lasts + model % lasts, number - table.strides[model]
            if table.counts[model] and (source or slot < 0 or model == table.first_model):
                for way in range(table.begins[source * lasts], table.begins[(source + 1) * lasts]):
                    if table.size == len(table.values):
                        return False
                    for o in range(len(table.trial)):
                        table.trial[o] = table.values[way, o] + table.stage[o]
                    if slot >= 0:
                        table.trial[slot] += table.setups[table.models[way], model]
                    _offer(table, table.begins[node], way, model)
            table.begins[node + 1] = table.size
    return True


def _sequence(table: Table, way: int) -> Vector:
    backwards = []
    while way:
        backwards.append(table.models[way])
        way = table.parents[way]
    return np.array(backwards[::-1], np.int32)


def best_sequences(
    level: LevelData, objectives: Sequence[str], give_up: Callable[[], bool]
) -> Iterator[Vector]:
    """Yield at least one sequence for each point of the Pareto front, and maybe dominated ones."""
    table = _new_table(level, objectives)
    numbers = (len(table.begins) - 1) // table.lasts
    # The sequence is cyclic, so if `setup` is the only objective, one first model is enough.
    for first in range(1 if len(objectives) == 1 else table.lasts):
        table.first_model = table.models[0] = first
        table.counts[:], table.drifts[:] = 0, 0
        table.size = table.begins[1 : table.lasts + 1] = 1
        for start in range(1, numbers, SLICE):
            if give_up():
                raise UnfinishedError("time")
            if not settle(table, start, min(start + SLICE, numbers)):
                raise UnfinishedError("memory")
        for way in range(table.begins[-1 - table.lasts], table.size):
            yield _sequence(table, way)
