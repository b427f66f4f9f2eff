"""A line and its paint shop as arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.problems.instance import per_model
from metaseq.problems.paint.model import PaintData, columns
from metaseq.problems.sequencing import by_due_date, objective_weights, table_matrix

MEASURES = ("paint_stoppage", "stoppage", "idle")


def due_order(units: NDArray[np.int32], rates: NDArray[Any]) -> Vector:
    """Sort the units by due date, a model's k-th being due at k / rate. Ties go to the first model.

    At the forecast rates this minimises `paint_stoppage`. Among the first t units of any other
    sequence is one that is due no sooner than this sequence's t-th, so its wait at t is at least as
    long.
    """
    pairs = zip(units, rates, strict=True)
    return by_due_date([np.arange(1, count + 1) / rate for count, rate in pairs])


class Tables:
    def __init__(self, line: PaintData) -> None:
        self.takt, self.defect_rate = float(line.takt), float(line.defect_rate)
        self.units = np.array(line.units, np.int32)
        self.length = int(self.units.sum())
        self.corrections = np.array(per_model(line.correction, line.models), np.float64)
        # The 1e-9 guards the floor against rounding: 0.29 x 100 is 28.999... in floating point.
        delays = np.floor(self.defect_rate * self.units * self.corrections / self.takt + 1e-9)
        self.rates = self.units / (self.length + delays)
        """The forecast: how many bodies of each model the paint shop supplies in a takt."""
        parts = table_matrix(line.parts, line.models)
        self.draws = parts * self.length / (self.units @ parts)
        """[model, part]: how many takts of the part's steady supply one unit uses up."""
        times = table_matrix(line.times, line.models)
        self.overruns = np.max(times - self.takt, axis=1, initial=0.0)
        """By how much each model's longest station time exceeds the takt."""
        named = columns({model: line.times.get(model, {}) for model in line.models})
        unused = len(named) - times.shape[1]  # Stations at which every time is 0.
        self.spare_stations = len(columns(line.times)) - len(named)
        """How many stations are named only by models of demand 0. They take no part."""
        self.idles = np.maximum(self.takt - times, 0).sum(axis=1) + unused * self.takt
        self.costs = np.array([getattr(line.costs, name) for name in MEASURES], np.float64)

    def weights(self, objectives: Sequence[str]) -> NDArray[np.float64]:
        """[objective, measure]: every objective is a weighted sum of the three measures."""
        return objective_weights(objectives, MEASURES, self.costs)
