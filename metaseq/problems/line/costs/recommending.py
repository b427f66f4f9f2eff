"""Which plans of a line's Pareto front may be recommended. docs/search.md gives the rule."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Plan, Vector
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.model.vectors import zones_of

SPARE_RUN = 3
"""A run may be this many units longer than the mix forces."""
IMPORTANCE = {"adw": 2.0, "scatter": 2.0, "stoppage": 20.0, "risk": 3.0}
"""How much an objective counts under `plan`, if not 1."""
SLIGHT_LOSS = 0.001
"""A loss of this share of the day, half a minute in 8 hours, is as good as none."""


def _excess_run(line: LineData, sequence: Vector) -> int:
    """By how many units the longest run of one model passes what counts as a mixed rhythm."""
    units = line.tables.units
    forced = -(-units // (len(sequence) - units))
    starts = np.flatnonzero(sequence != np.roll(sequence, 1))
    lengths = np.diff(starts, append=starts[0] + len(sequence))
    return max(int(np.max(lengths - forced[sequence[starts]])) - SPARE_RUN, 0)


def _holds(line: LineData, plan: LinePlan, sequence: Vector) -> bool:
    vector = np.concatenate([zones_of(line, plan), sequence])
    # Most plans that miss the takt miss it early, and all cycles of a large line take long.
    firsts = [None] if line.drifts else [8, None]
    looks = (Workloads(line, vector, len(plan.stations), first) for first in firsts)
    return not any(look.over_takt.any() for look in looks)


def recommendable(line: LineData, front: Sequence[Plan], weighted: bool) -> list[int]:
    plans = dict(enumerate(map(LinePlan.of, front)))
    sequences = {n: line.encode_sequence(plan.sequence, line.part_set) for n, plan in plans.items()}
    numbers = list(plans)
    if line.takt is not None and line.size_on not in ("peak", "any"):
        numbers = [n for n in numbers if _holds(line, plans[n], sequences[n])] or numbers
    if not weighted and line.is_unrounded:
        excess = {number: _excess_run(line, sequences[number]) for number in numbers}
        least = min(excess.values())
        numbers = [number for number in numbers if excess[number] == least]
    return numbers


def _offsets(line: LineData, names: Sequence[str]) -> NDArray[np.float64]:
    """For each objective, a value that is as good as 0 on the floor."""
    length = sum(line.part_set)
    work = length * float(line.tables.mean_times.sum())
    small = {"prv": length / 12, "scatter": len(line.tables.work_groups), "setup": 1e-9, "moved": 1}
    small["risk"] = SLIGHT_LOSS * length * (line.takt or 0)
    return np.array([small.get(name, 0.01 * work + 1e-9) for name in names])


def _importance(names: Sequence[str]) -> NDArray[np.float64]:
    return np.array([IMPORTANCE.get(name, 1.0) for name in names])


def floor_costs(
    line: LineData, names: Sequence[str], values: NDArray[np.float64]
) -> NDArray[np.float64]:
    """For each row of `values`, the weighted geometric mean of the objectives.

    Each objective then counts by how many times its best it is, whatever its unit.
    """
    logarithms = np.log(np.abs(values) + _offsets(line, names))
    return np.asarray(np.exp(np.average(logarithms, axis=1, weights=_importance(names))))


def floor_ranking(line: LineData, names: Sequence[str], values: NDArray[np.float64]) -> list[int]:
    """The rows of `values`, from the one that `plan` would recommend first.

    The least stoppage comes first, and then the fewest reassigned tasks. Among equals it takes the
    least of the `floor_costs`.
    """
    first = [
        values[:, names.index(name)].round(6) for name in ("moved", "stoppage") if name in names
    ]
    return [int(row) for row in np.lexsort([floor_costs(line, names, values), *first])]


def floor_choice(line: LineData, names: Sequence[str], values: NDArray[np.float64]) -> int:
    return floor_ranking(line, names, values)[0]


def floor_weights(
    line: LineData, names: Sequence[str], values: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The weights under which a plan with these values moves towards a better `floor_choice`."""
    return np.asarray(_importance(names) / (np.abs(values) + _offsets(line, names)))
