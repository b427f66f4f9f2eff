"""The stoppages and the idle time of a sequence, computed plainly."""

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Evaluation, Vector
from metaseq.problems.paint.model import PaintData
from metaseq.problems.paint.tables import MEASURES, Tables


def _waits(draws: NDArray[np.float64], takt: float) -> NDArray[np.float64]:
    """How long each unit waits for the scarcest of several steady supplies.

    `draws[unit, supply]` is how many takts of that supply the unit uses up.
    """
    ahead = draws.cumsum(axis=0).max(axis=1, initial=0.0) - np.arange(1, len(draws) + 1)
    return np.where(ahead > 1e-12 * len(draws), ahead * takt, 0.0)


def stoppages(tables: Tables, sequence: Vector) -> NDArray[np.float64]:
    """Each unit's stoppage: its wait for parts or its overrun of the takt, whichever is longer."""
    for_parts = _waits(tables.draws[sequence], tables.takt)
    return np.asarray(np.maximum(for_parts, tables.overruns[sequence]))


def evaluate(line: PaintData, tables: Tables, sequence: Vector) -> Evaluation:
    bodies = _waits(np.diag(1 / tables.rates)[sequence], tables.takt)
    amounts = bodies, stoppages(tables, sequence), tables.idles[sequence]
    by_unit = dict(zip(MEASURES, amounts, strict=True))
    values = {name: float(amount.sum()) for name, amount in by_unit.items()}
    values["cost"] = float(tables.costs @ list(values.values()))
    details = {
        "by_unit": {name: amount.tolist() for name, amount in by_unit.items()},
        "supply_rates": dict(zip(line.models, tables.rates.tolist(), strict=True)),
    }
    return Evaluation(values, details)
