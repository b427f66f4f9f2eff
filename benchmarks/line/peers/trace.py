"""A peer's clock, and its best plans at each of several moments of one run."""

import time
from collections.abc import Sequence

import numpy as np

from benchmarks.line.peers.formulas import Ints

Found = list[tuple[list[float], Ints]]
"""Plans that do not dominate each other: values and vector."""


class Trace:
    def __init__(self, front: bool, moments: Sequence[float]) -> None:
        self.front, self.moments = front, sorted(moments)
        self.moves = 0
        self.snapshots: list[tuple[int, Found]] = []
        """The moves made and the plans found by each moment that has passed."""
        self._points = np.zeros((0, 3 if front else 1))
        self._plans: list[Ints] = []
        self.start()

    def start(self) -> None:
        """A peer calls this once its imports and its model are ready, which cost it nothing."""
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def catch_up(self, seconds: float) -> None:
        for moment in self.moments[len(self.snapshots) :]:
            if moment < seconds:
                found = list(zip(self._points.tolist(), self._plans, strict=True))
                self.snapshots.append((self.moves, found))

    def add(self, values: Sequence[float], zone: Ints, sequence: Ints) -> None:
        self.catch_up(self.seconds)
        point = np.array(values)
        if not (self._points <= point * (1 + 1e-10)).all(axis=1).any():
            kept = np.flatnonzero((self._points < point).any(axis=1))
            self._points = np.vstack([self._points[kept], point])
            self._plans = [*(self._plans[k] for k in kept), np.concatenate([zone, sequence])]
