"""The steps that improve a sequence on a fixed balance."""

import time

import numpy as np

from metaseq.algorithms.ensemble import SearchThread
from metaseq.core.problem import Vector
from metaseq.jit import Floats
from metaseq.problems.batches import in_batches
from metaseq.problems.launching.beam import new_beam, rebuild
from metaseq.problems.launching.bounds import unavoidable
from metaseq.problems.launching.kernels import PRV, SETUP, STOPPAGE, Launches

LONGEST_STRETCH = 600
"""The beam's memory grows with its stretch, so a longer sequence is rebuilt piece by piece."""
MOST_CHILDREN = 32_768
MOST_STATIONS_PRICED = 50
CHILDREN_PER_MOVE = 3
"""The beam prices this many partial sequences in the time of one move, and they count as one."""
QUICK_MOVES = 330_000
FIRM, STRICT = 12.0, 1e6
"""What a typical overload weighs against `prv`. The first avoids nearly every overload that can be
avoided, and with the second no gain in `prv` makes up for one."""


class Sequencer:
    """One thread's beam and annealer, and the best sequence that they have found: the one with the
    least stoppage and, among those, the least `prv`."""

    def __init__(self, launches: Launches, thread: SearchThread) -> None:
        self.thread, self.annealer, self.halt = thread, thread.annealer, thread.search.halt
        self.units, overloads = launches.units, launches.overloads
        thread.guessed_rate = 1e6
        self.length, self.memory = int(self.units.sum()), overloads.memory
        self.can_rebuild = self.length > 2 * self.memory + 1
        self.longest = min(max(LONGEST_STRETCH, 4 * self.memory), self.length - self.memory)
        self.widest = MOST_CHILDREN // len(self.units)
        if self.can_rebuild:
            self._beam = new_beam(overloads, self.units, self.widest, self.longest, self.halt)
        rigid = overloads.excess if len(overloads.drift) else overloads.table
        pairs = np.outer(self.units, self.units.astype(float)) * (rigid > 0)
        self.typical = float((pairs * rigid).sum() / pairs.sum()) if pairs.any() else 1.0
        """The mean size of an overload in a random sequence, were there no drift."""
        self.level = in_batches(
            self.units.astype(np.int64),
            np.argsort(-self.units, kind="stable").astype(np.int32),
            self.units.astype(np.int64),
        )
        """Each model's units at even distances, whatever that overloads."""
        self.best, self.best_values = self.level, np.full(len(self.annealer.values), np.inf)
        self.consider(self.level)

    @property
    def holds(self) -> bool:
        """Whether the best sequence never stops the line."""
        return bool(self.best_values[STOPPAGE] == 0)

    def consider(self, sequence: Vector) -> Floats:
        """Load a sequence, keep it if it is the best, and return its values."""
        self.annealer.load(sequence)
        values = self.annealer.values.copy()
        for value, best in zip(values, self.best_values, strict=True):
            if abs(value - best) > 1e-10 * value:
                if value < best:
                    self.best, self.best_values = sequence.copy(), values
                break
        return values

    def allow_for_the_unavoidable(self) -> None:
        """Stop charging the beam for the overloads that every sequence has."""
        if self.can_rebuild:
            for station, table in enumerate(self._beam.overloads.table[:MOST_STATIONS_PRICED]):
                self._beam.credit[station] = np.add.outer(*unavoidable(table, self.units))

    def weights(self, strictness: float) -> Floats:
        weights = np.zeros(len(self.best_values))
        weights[STOPPAGE], weights[PRV] = strictness / self.typical, 1.0
        return weights

    def stretches(self, size: int, offset: int) -> list[tuple[int, int]]:
        """Overlapping stretches of up to `size` places that cover the sequence. They run from
        `offset` to its end, and then the last one mends its start."""
        size = min(size, self.longest)
        offset, overlap = offset % size, min(3 * self.memory + 20, size // 2)
        firsts = range(offset, self.length - overlap, size - overlap)
        found = [(first, min(first + size, self.length)) for first in firsts]
        return [*found, (0, min(offset + overlap + 1, size))]

    def whole_day(self) -> list[tuple[int, int]]:
        return self.stretches(self.longest, self.memory)

    def rebuild(
        self,
        start: Vector,
        strictness: float,
        stretches: list[tuple[int, int]],
        moves: float,
        judged_at: float | None = None,
    ) -> Vector:
        """Run the beam on each stretch in turn, as wide as `moves` allows. Keep what is no worse at
        the same strictness, or at the one that it is `judged_at`."""
        weight, weights = strictness / self.typical, self.weights(judged_at or strictness)
        places = sum(end - first for first, end in stretches)
        width = int(np.clip(moves * CHILDREN_PER_MOVE / (places * len(self.units)), 1, self.widest))
        energy = weights @ self.consider(start)
        for first, end in stretches:
            if self.halt[0]:
                break
            trial, began = start.copy(), time.perf_counter()
            made = rebuild(self._beam, trial, first, end, width, weight) // CHILDREN_PER_MOVE
            self.thread.count(made, made, began)
            if (found := weights @ self.consider(trial)) <= energy:
                start, energy = trial, found
        return start

    def anneal(
        self, start: Vector, strictness: float, hot: float, cold: float, moves: float
    ) -> Vector:
        """Anneal `prv` and the weighted stoppage, and return the best sequence on the way."""
        return self._anneal(start, self.weights(strictness), hot, cold, moves)

    def _anneal(
        self, start: Vector, weights: Floats, hot: float, cold: float, moves: float
    ) -> Vector:
        self.annealer.aim(weights)
        self.annealer.load(start)
        self.thread.anneal(moves, hot, cold)
        found = self.annealer.chain.best_plan.copy()
        self.consider(found)
        return found

    def polish(self, start: Vector, moves: float) -> None:
        """Make a sequence more level, with no more stoppage."""
        self.anneal(start, STRICT, 0.4, 0.03, moves)

    def batch(self, weight: float, moves: float) -> Vector:
        """A less level sequence than the best, with fewer setups and, if it can, no more stoppage.
        `weight` is what the best one's mean setup for a unit weighs against `prv`."""
        found, scale = self.best, 1 + weight
        for strictness, hot, share in ((2 * FIRM, 1.0, 0.8), (STRICT, 0.1, 0.2)):
            weights = self.weights(strictness * scale)
            weights[SETUP] = weight * self.length / (self.best_values[SETUP] or 1)
            found = self._anneal(found, weights, hot * scale, 0.03 * scale, share * moves)
        return found

    def search_quickly(self, moves: float) -> None:
        """Try the beam, and anneal where that leaves a stop. Each step takes about `moves`."""
        if len(self.units) == 1:
            return
        if self.can_rebuild:
            start = self.rebuild(self.level, FIRM, self.whole_day(), moves)
            if not self.holds:
                self.allow_for_the_unavoidable()
                start = self.rebuild(start, 8 * FIRM, self.whole_day(), moves)
            if not self.holds and not self._beam.credit.any():
                self.rebuild(start, 1000 * FIRM, self.whole_day(), moves)
            if self.holds:
                return
        moves = min(moves, 150 * self.length**3)
        coolings = max(int(moves / (200 * self.length**2)), 1)
        for _ in range(coolings):
            self.anneal(self.level, 20 * FIRM, 6 * FIRM, 0.2 * FIRM, moves / coolings)
        self.polish(self.best, moves / 4)
