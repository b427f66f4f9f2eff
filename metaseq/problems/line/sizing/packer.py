"""Beam searches of growing width, one on each thread, for ever fewer stations."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Ints
from metaseq.problems.line.sizing.beam import FOUND, RUNNING, Beam, new_beam, node_bytes, placement
from metaseq.problems.line.sizing.expansion import advance
from metaseq.problems.line.sizing.packing import Packing

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

WORK_PER_MOVE = 40
"""So much of a beam's work takes about as long as a move of the annealer."""
SLICE = 50_000
"""The moves between two looks at the budget."""
MEMORY = 400e6
GROWTH = 1.35


class Proposal(NamedTuple):
    """For each task, a station and a side that keep the precedence."""

    stations: int
    station: Ints
    back: NDArray[np.bool_]


class Packer:
    """Searches packings that need the same number of stations, from `lower` to `upper`."""

    def __init__(self, search: "Search", packings: Sequence[Packing], most: int, seed: int) -> None:
        self.search, self.packings, self.rng = search, packings, np.random.default_rng(seed)
        self.lower, self.upper = max(packing.lower for packing in packings), most + 1
        self.attempts, self.finished = 0, 0
        self._running: dict[int, tuple[Packing, Beam]] = {}

    def _start(self) -> tuple[Packing, Beam]:
        attempt, target = self.attempts, self.upper - 1
        packing = self.packings[attempt % len(self.packings)]
        room = MEMORY / self.search.threads / (node_bytes(packing) * (target + 1) + 800)
        width = int(max(min(GROWTH ** min(attempt, 60), room), 1))
        effort = int(3000 * width ** self.rng.uniform(0.2, 0.8))
        self.attempts += 1
        return packing, new_beam(packing, self.rng, attempt, width, effort, target)

    def _advance(self, thread: int) -> None:
        beam, account = self._running[thread][1], self.search.accounts[thread]
        beam.target, before = min(beam.target, self.upper - 1), beam.work
        left = SLICE if account.moves is None else account.moves - account.charged
        advance(beam, WORK_PER_MOVE * (min(SLICE, left) if left > 0 else SLICE))
        # An attempt that ends at once has still cost its setting up.
        moves = max((beam.work - before) // WORK_PER_MOVE, len(beam.size))
        moves = moves if account.moves is None else min(moves, max(left, 0))
        account.made += moves
        account.charged += moves

    def _proposal(self, packing: Packing, beam: Beam) -> Proposal:
        station, back = placement(beam)
        count = int(np.max(station + 1 + packing.closed[0]))
        station = count - 1 - station if packing.kind == "reversed" else station
        return Proposal(count, station[packing.item], back[packing.item])

    def step(self) -> Iterator[Proposal]:
        """Search for a moment, and give the plans with fewer stations than any before."""
        threads = range(self.search.threads)
        self._running = {t: self._running.get(t) or self._start() for t in threads}
        self.search.parallel(self._advance, threads)
        for thread, (packing, beam) in list(self._running.items()):
            if beam.status == RUNNING:
                continue
            del self._running[thread]
            self.finished += 1
            if beam.status != FOUND:
                self.lower = max(self.lower, (beam.target + 1) * beam.complete)
            elif (proposal := self._proposal(packing, beam)).stations < self.upper:
                self.upper = proposal.stations
                if beam.complete and not packing.closed[0].any():
                    self.lower = self.upper
                yield proposal
