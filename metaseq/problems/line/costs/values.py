"""A plan's value in each objective, by the plain formulas and without compiling anything."""

import numpy as np

from metaseq.problems.instance import setup_matrix
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.today import reassigned
from metaseq.problems.measures import changeovers, variation


def values_of(loads: Workloads) -> dict[str, float]:
    line, sequence, workers = loads.line, loads.sequence, loads.workers[:, None]
    models, usage, setup = line.models, 0.0, 0.0
    for group in line.tables.groups:
        seen = sequence[group.serves[sequence]]
        usage += len(group.setups) * variation(seen)
        changes = np.count_nonzero(seen != np.roll(seen, -1))
        for costs in group.setups:  # A matrix for one cost would be huge with many variants.
            if isinstance(costs, dict):
                setup += changeovers(seen, setup_matrix(costs, models))
            else:
                setup += costs * int(changes)
    even_share = line.tables.mean_times.sum() / workers.sum()
    values = {
        "adw": (workers * np.abs(loads.work - even_share)).sum(),
        "usage": usage,
        "setup": setup,
        "prv": variation(sequence),
        "peak": loads.safe.max(),
    }
    if line.takt is not None:
        values["stoppage"] = loads.stops.sum()
        values["idle"] = (workers * np.maximum(line.takt - loads.work, 0)).sum()
    if groups := line.tables.work_groups:
        values["scatter"] = sum(len(set(loads.station[tasks].tolist())) - 1 for tasks in groups)
    if line.current:
        values["moved"] = reassigned(line, loads.station)
    return {name: float(value) for name, value in values.items()}
