"""Every objective but `setup` in one form: a vector that drifts with each launch, and its norm."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.problems.sequencing import table_matrix

if TYPE_CHECKING:
    from metaseq.problems.level.model import Level

SQUARED, EUCLIDEAN, ABSOLUTE = range(3)
DRIFTS = ("prv", "parts", "weighted_parts", "time_spread", "workload")


class Drift(NamedTuple):
    steps: NDArray[np.float64]
    """[model, column]: what one unit adds to the vector."""
    norm: int
    """The objective is the sum of this norm of the vector over all stages."""


def _narrowed(steps: NDArray[np.float64], norm: int) -> NDArray[np.float64]:
    """The same norms from fewer columns: a bill of materials has far more parts than models."""
    if norm == ABSOLUTE:
        # Columns that are multiples of each other add up.
        size = np.abs(steps).max(axis=0)
        size[size == 0] = 1
        shapes, which = np.unique(steps / size, axis=1, return_inverse=True)
        return np.asarray(shapes * np.bincount(which.ravel(), size))
    if steps.shape[1] <= len(steps):
        return steps
    # A rotation keeps lengths, and n vectors span n dimensions at most.
    return np.asarray(np.linalg.qr(steps.T, mode="r")).T


def drift_of(level: "Level", objective: str) -> Drift:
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
