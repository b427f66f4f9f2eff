"""One common form for every level objective except `setup`.

Each launch adds the model's amounts (of units, parts or work), less the target rate, to a vector.
This vector is the *drift* from the target, and the objective is the sum of its norm over the
stages.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.problems.level.model import LevelData
from metaseq.problems.sequencing import table_matrix

SQUARED, EUCLIDEAN, ABSOLUTE = range(3)
DRIFTS = ("prv", "parts", "weighted_parts", "time_spread", "workload")


class Drift(NamedTuple):
    steps: NDArray[np.float64]
    """[model, column]: what one unit adds to the vector."""
    norm: int
    """The objective is the sum of this norm of the vector over all stages."""


def _narrowed(steps: NDArray[np.float64], norm: int) -> NDArray[np.float64]:
    """Reduce the number of columns without changing any norm. Parts often far outnumber models."""
    if norm == ABSOLUTE:
        # Columns that are positive multiples of each other can be added into one.
        size = np.abs(steps).max(axis=0)
        size[size == 0] = 1
        shapes, which = np.unique(steps / size, axis=1, return_inverse=True)
        return np.asarray(shapes * np.bincount(which.ravel(), size))
    if steps.shape[1] <= len(steps):
        return steps
    # The n models' rows span at most n dimensions. QR rotates them into n columns, keeping lengths.
    return np.asarray(np.linalg.qr(steps.T, mode="r")).T


def drift_of(level: LevelData, objective: str) -> Drift:
    units = np.array(level.units)
    if objective == "prv":
        return Drift(np.eye(len(units)) - units / units.sum(), SQUARED)
    table = level.times if objective in ("time_spread", "workload") else level.parts
    amounts = table_matrix(table or {}, level.models)
    totals = units @ amounts
    steps = amounts - totals / (totals if objective == "time_spread" else units).sum()
    if objective == "weighted_parts":
        return Drift(_narrowed(steps * totals / totals.sum(), ABSOLUTE), ABSOLUTE)
    norm = EUCLIDEAN if objective == "parts" else SQUARED
    return Drift(_narrowed(steps, norm), norm)
