"""A plan's workloads and values, by the plain formulas and without compiling anything."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from metaseq.problem import Evaluation, Vector
from metaseq.problems.instance import setup_matrix
from metaseq.problems.line.plan import LinePlan, encode
from metaseq.problems.measures import changeovers, variation

if TYPE_CHECKING:
    from metaseq.problems.line.model import Line


def workloads(line: "Line", vector: Vector, stations: int) -> NDArray[np.float64]:
    """The workload of each station (row) in each cycle (column)."""
    zones, sequence = np.split(vector, [len(line.tasks)])
    table = np.zeros((stations, len(sequence)))
    for position, zone in enumerate(np.unique(zones)):
        load = line.tables.times[zones == zone].sum(axis=0)
        table[min(zone, 2 * stations - 2 - zone)] += load[np.roll(sequence, position)]
    return table


def evaluate(line: "Line", plan: LinePlan) -> Evaluation:
    vector = encode(line, plan)
    sequence, table = vector[len(line.tasks) :], workloads(line, vector, len(plan.stations))
    models, usage, setup = line.models, 0.0, 0.0
    for group in line.tables.groups:
        seen = sequence[group.serves[sequence]]
        usage += len(group.setups) * variation(seen)
        setup += sum(changeovers(seen, setup_matrix(costs, models)) for costs in group.setups)
    values = {
        "adw": np.abs(table - table.mean()).sum(),
        "usage": usage,
        "setup": setup,
        "prv": variation(sequence),
        "peak": table.max(),
    }
    if line.takt is not None:
        values["stoppage"] = np.maximum(table.max(axis=0) - line.takt, 0).sum()
        values["idle"] = np.maximum(line.takt - table, 0).sum()
    return Evaluation({name: float(v) for name, v in values.items()}, {"workloads": table.tolist()})
