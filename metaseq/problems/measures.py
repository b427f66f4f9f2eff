"""The two measures of a sequence that every kind of problem uses, computed plainly."""

import numpy as np
from numpy.typing import NDArray

from metaseq.problem import Vector


def variation(sequence: Vector) -> float:
    """The sum over stages k and models m of (units of m in the first k - k d_m / D)^2."""
    stages = np.arange(1, len(sequence) + 1)
    total = 0.0
    for model in np.unique(sequence):
        made = np.cumsum(sequence == model)
        total += float(np.sum((made - stages * made[-1] / len(sequence)) ** 2))
    return total


def changeovers(sequence: Vector, costs: NDArray[np.float64]) -> float:
    """The setup costs between neighbours, the last unit being followed by the first."""
    return float(costs[sequence, np.roll(sequence, -1)].sum())
