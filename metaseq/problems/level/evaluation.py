"""A sequence's values, computed plainly from the formulas."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from metaseq.problem import Vector
from metaseq.problems.instance import setup_matrix
from metaseq.problems.measures import changeovers, variation
from metaseq.problems.sequencing import table_matrix

if TYPE_CHECKING:
    from metaseq.problems.level.model import Level


def _excess(amounts: NDArray[np.float64], rate: float) -> NDArray[np.float64]:
    """How far the amount used by each stage is above a steady rate."""
    return np.cumsum(amounts - rate)


def values_of(level: "Level", sequence: Vector) -> dict[str, float]:
    length, units = len(sequence), np.array(level.units)
    values = {"prv": variation(sequence)}
    parts = table_matrix(level.parts or {}, level.models)
    if parts.size:
        totals, squares, weighted = units @ parts, np.zeros(length), 0.0
        for quantities, total in zip(parts.T, totals, strict=True):
            excess = _excess(quantities[sequence], total / length)
            squares += excess**2
            weighted += total / totals.sum() * np.abs(excess).sum()
        values |= {"parts": float(np.sqrt(squares).sum()), "weighted_parts": float(weighted)}
    times = table_matrix(level.times or {}, level.models)
    if times.size:
        totals = units @ times
        for name, divisor in (("time_spread", totals.sum()), ("workload", length)):
            values[name] = sum(
                float(np.sum(_excess(column[sequence], total / divisor) ** 2))
                for column, total in zip(times.T, totals, strict=True)
            )
    return values | {"setup": changeovers(sequence, setup_matrix(level.setup, level.models))}
