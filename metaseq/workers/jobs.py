"""The jobs that workers do. Each takes a `Request`, and so needs no file and no storage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metaseq.errors import InfeasibleError
from metaseq.request import Request, Watcher
from metaseq.result import Progress, Result
from metaseq.workers.pool import Stopped


@dataclass(frozen=True)
class Measured:
    """A run without its plans."""

    values: NDArray[np.float64]
    """A row for each plan of the front; none where no feasible plan was found."""
    moves: int = 0
    seconds: float = 0.0
    optimal: bool = False


def _watcher(stopped: Stopped) -> Watcher:
    def watch(_: Progress) -> None:
        if stopped():
            raise KeyboardInterrupt

    return watch


def measure(request: Request, stopped: Stopped) -> Measured:
    try:
        search = request.search(_watcher(stopped))
        values, last = search.front()[0], search.history[-1]
    except (InfeasibleError, KeyboardInterrupt):
        return Measured(np.empty((0, len(request.objectives))))
    return Measured(np.array(values), last.moves, last.seconds, search.optimal)


def solve(request: Request, stopped: Stopped) -> Result | InfeasibleError | None:
    """None where it was stopped before it had a plan."""
    try:
        return None if stopped() else request.solve(_watcher(stopped))
    except InfeasibleError as error:
        return error
    except KeyboardInterrupt:
        return None
