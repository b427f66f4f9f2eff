"""The jobs that workers do. Each takes a `Request`, and so needs no file and no storage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import InfeasibleError
from metaseq.core.request import Request
from metaseq.core.result import Progress, Result, Run
from metaseq.running.single import Watcher, collect, run_search, solve_once
from metaseq.running.workers.pool import Stopped


@dataclass(frozen=True)
class Measured:
    """A run without its plans."""

    values: NDArray[np.float64]
    """A row for each plan of the front; none where no feasible plan was found."""
    moves: int = 0
    seconds: float = 0.0
    optimal: bool = False
    failed: bool = False
    """Whether the run killed its worker at every attempt."""


def _watcher(stopped: Stopped) -> Watcher:
    def watch(_: Progress) -> None:
        if stopped():
            raise KeyboardInterrupt

    return watch


def measure(request: Request, stopped: Stopped) -> Measured:
    try:
        search = run_search(request, _watcher(stopped))
        values, last = search.front()[0], search.history[-1]
        if request.question:
            score = request.question.score(collect(search, Run()))
            values = np.empty((0, 1)) if score is None else np.array([[score]])
    except (InfeasibleError, KeyboardInterrupt):
        return Measured(np.empty((0, len(request.measures))))
    return Measured(np.array(values), last.moves, last.seconds, search.optimal)


def solve(request: Request, stopped: Stopped) -> Result | InfeasibleError | None:
    """None where it was stopped before it had a plan."""
    try:
        return None if stopped() else solve_once(request, _watcher(stopped))
    except InfeasibleError as error:
        return error
    except KeyboardInterrupt:
        return None
