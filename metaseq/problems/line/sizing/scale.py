"""A packing at one takt: its sizes in whole numbers, its weighings and its lower bound."""

import numpy as np

from metaseq.jit import Floats
from metaseq.problems.line.sizing.bounds import best_weighing, stations_for, weighings
from metaseq.problems.line.sizing.packing import NEVER, Packing

FINEST = 2**40
"""The capacity in whole numbers, where the times have no common step."""
MOST_MODELS = 8


def _most_variance(packing: Packing, time: float) -> float:
    """No items that fit in so much time together have a higher sum of variances."""
    varying = packing.variances.any(axis=1)
    variances, times = packing.variances[varying], packing.times[varying]
    rates = (variances / np.where(times > 0, times, 1)).max(axis=1)
    densest = np.argsort(-rates)
    most = np.append(0, variances.max(axis=1)[densest])
    return float(np.interp(time, np.append(0, most[1:] / rates[densest]).cumsum(), most.cumsum()))


class Scale:
    """A packing measured against one capacity. Sizes round down, so no load that fits is lost."""

    def __init__(self, packing: Packing, capacity: float) -> None:
        self.packing, self.capacity = packing, capacity
        times, crew = packing.times, int(packing.workers.max())
        if varying := packing.variances.any():
            # The root of a sum of variances is at least that sum over the root of the highest one.
            times = times + packing.variances / np.sqrt(_most_variance(packing, crew * capacity))
        mean = times @ packing.mix
        models = [] if packing.kind == "relaxed" or times.shape[1] == 1 else list(times.T)
        columns = np.array([mean, *sorted(models, key=np.sum, reverse=True)[:MOST_MODELS]])
        # Rounding the capacity down to a step would cost a station of several workers too much.
        stepped = crew == 1 and not varying and 0 < packing.unit <= capacity < packing.unit * FINEST
        unit = packing.unit if stepped else capacity / FINEST
        self.room = int(capacity / unit * (1 + 1e-14))
        # Anything too long for the largest station may as well be just too long.
        columns = np.minimum(columns / unit, self.room * crew + 1)
        self._columns = (columns.round() if stepped else columns).astype(np.int64)
        """[column, item]: the mean, and the heaviest models. Each must fit in every station."""
        self.size, self._heaviest = self._columns[0], self._columns[min(len(models), 1)]
        # Each further worker takes one station's work off the item that asks for them.
        found = list(self._columns / self.room - (packing.workers - 1))
        if crew == 1:
            found += weighings(self._heaviest, self.room)
        if packing.apart:
            longest = max(packing.apart, key=len)
            found.append(np.isin(np.arange(packing.count), longest).astype(np.float64))
        self._weigh(found)
        self.sharpened = crew > 1
        self.work = 0
        """The work that beam searches at this capacity have taken so far."""

    def _weigh(self, found: list[Floats]) -> None:
        packing = self.packing
        self.weights = np.ascontiguousarray(np.transpose(found))
        """[item, weighing]; the first is the plain one."""
        self.bulk = self.weights[:, self.weights.sum(axis=0).argmax()] + packing.workers - 1
        """How much of a station each item takes up, for ranking partial plans."""
        if not packing.plain:
            self.bulk = (self.size + self._columns.max(axis=0)) / 2 / self.room
        self.lower = max(int(stations_for(self.weights.sum(axis=0)).max()), 1)
        """No packing has fewer stations."""
        spans = np.ones((2, packing.count))
        if packing.kind == "straight" and not packing.extra_workers:
            spans = stations_for(packing.with_all_behind(self.weights).max(axis=2)).clip(1)
        # An item needs stations for what comes before it and after it. The last has no back leg.
        first = np.maximum(spans[1], packing.barred.argmin(axis=0) + 1)
        self.lower = max(self.lower, int(np.max(first + spans[0] + packing.closed[0])) - 1)
        if self._columns.max() > self.room * int(packing.workers.max()):
            self.lower = NEVER

    def sharpen(self) -> None:
        """Add the strongest weighing, which takes a linear program to find."""
        if not self.sharpened:
            self._weigh([*self.weights.T, best_weighing(self._heaviest, self.room)])
        self.sharpened = True

    def shares(self, times: Floats, power: int = 1) -> Floats:
        """As shares of the capacity, rounded so that adding and taking away is exact."""
        return np.ascontiguousarray(np.floor(times / self.capacity**power * 2**44) / 2**44)
