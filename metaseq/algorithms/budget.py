"""How much of a search's time or moves is spent."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class Clock(event.Listener):
    """Wall time that stands still while Numba compiles, or loads what it has compiled."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._banked, self._since, self._pauses = 0.0, time.perf_counter(), 0

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._banked + (0 if self._pauses else time.perf_counter() - self._since)

    def _change(self, pauses: int) -> None:
        with self._lock:
            now = time.perf_counter()
            self._banked += 0 if self._pauses else now - self._since
            self._since, self._pauses = now, max(self._pauses + pauses, 0)

    def on_start(self, _: Any) -> None:
        self._change(1)

    def on_end(self, _: Any) -> None:
        self._change(-1)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For other one-off waits, such as a slow import."""
        self._change(1)
        try:
            yield
        finally:
            self._change(-1)

    @contextmanager
    def running(self) -> Iterator[None]:
        with event.install_listener("numba:compiler_lock", self):
            yield


class Account:
    """One thread's share of the budget: all of the time, or its part of the moves.

    With a budget of moves nothing here reads the clock, which is why such runs repeat.
    """

    def __init__(self, clock: Clock, seconds: float | None, moves: int | None) -> None:
        self.clock, self.seconds, self.moves = clock, seconds, moves
        self.made = 0
        self.charged = 0
        """Also counts moves that were asked for and for which the plan had no neighbour."""

    @property
    def spent(self) -> float:
        """From 0 to 1."""
        if self.seconds is not None:
            return self.clock.seconds / self.seconds
        return self.charged / self.moves if self.moves else 1.0

    def moves_for(self, share: float, rate: float) -> int:
        """How many moves a share of the budget is worth, at `rate` moves a second."""
        if self.seconds is not None:
            return min(int(share * self.seconds * rate), 2**60)
        return round(share * (self.moves or 0))
