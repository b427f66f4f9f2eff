"""A sequence's values, computed plainly from the formulas."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.problems.instance import setup_matrix
from metaseq.problems.level.model import LevelData
from metaseq.problems.measures import changeovers, variation
from metaseq.problems.sequencing import table_columns, table_matrix


def _excess(amounts: NDArray[np.float64], rate: float) -> NDArray[np.float64]:
    """At each stage, the amount used so far less what a steady `rate` would have used."""
    return np.cumsum(amounts - rate)


def values_of(level: LevelData, sequence: Vector) -> dict[str, float]:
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


def _furthest(noun: str, names: Sequence[str], uses: Iterable[NDArray[np.float64]]) -> str:
    """A sentence that names the model or part which strays furthest from its steady rate."""
    strays = [float(np.abs(_excess(use, use.mean())).max()) for use in uses]
    most = max(strays)
    worst = f" ({names[strays.index(most)]})" if most >= 0.005 else ""
    return f"No {noun} is ever more than {most:,.2f} units off its steady rate{worst}."


def remarks(level: LevelData, sequence: Vector, repeats: int) -> list[str]:
    """Sentences on how often to run the sequence, and how far it strays from steady rates."""
    run, models = sequence[: len(sequence) // repeats], level.models
    often = "once" if repeats == 1 else f"{repeats:,} times"
    changes = np.count_nonzero(sequence != np.roll(sequence, 1))
    sentences = [
        f"Run it {often} to meet the demand, with {changes:,} changes of model.",
        _furthest("model", models, ((run == model).astype(float) for model in range(len(models)))),
    ]
    if names := table_columns(level.parts or {}, models):
        parts = table_matrix(level.parts or {}, models)
        sentences.append(_furthest("part", names, (quantities[run] for quantities in parts.T)))
    return sentences
