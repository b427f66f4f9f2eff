"""A paced line as arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.problems.instance import per_model
from metaseq.problems.paced.model import PacedData
from metaseq.problems.sequencing import objective_weights

MEASURES = ("holding", "shortage", "overload")


class Tables:
    def __init__(self, line: PacedData) -> None:
        models, stations = line.models, line.stations
        self.takt, self.walk = float(line.takt), float(line.walk)
        self.units = np.array(line.units, np.int32)
        self.lengths = np.array([station.length for station in stations], np.float64)
        self.times = np.array([per_model(s.time, models) for s in stations], np.float64).T
        """[model, station]"""
        options = [set(station.option) for station in stations]
        self.options = np.array([[m in option for option in options] for m in models], np.float64)
        """[model, station]: 1 where the model needs the station's part."""
        horizon = (self.units.sum() - 1) * self.takt + self.lengths
        self.intervals = horizon / np.maximum(self.units @ self.options, 1)
        """The time between two arrivals of each station's part."""
        self.noise = 1e-12 * min(self.takt, float(self.lengths.min()))
        """A shorter time than this is a rounding error."""
        self.costs = np.array([getattr(line.costs, name) for name in MEASURES], np.float64)

    def least_overload(
        self, late: NDArray[np.float64], work: NDArray[np.float64], units: int
    ) -> NDArray[np.float64]:
        """The paper's lower bound on the overload of the last `units` units, over all stations.

        At each station it is the time needed less the time available, or 0. The time needed is the
        units' `work` and the walks between them. The time available runs from the first unit's
        start, `late` after its launch, until the last unit leaves.
        """
        room = (units - 1) * (self.takt - self.walk) + self.lengths - late
        return np.asarray(np.maximum(work - room, 0).sum(axis=-1) * (units > 0))

    def weights(self, objectives: Sequence[str]) -> NDArray[np.float64]:
        """[objective, measure]: every objective is a weighted sum of the three measures."""
        return objective_weights(objectives, MEASURES, self.costs)
