"""One run's checked settings. A request holds all that a run needs, so any worker can run it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from metaseq import __version__
from metaseq.algorithms.registry import algorithms_for
from metaseq.params import Params
from metaseq.problem import Plan, Problem
from metaseq.result import Progress, Result, Run, recommend

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

Watcher = Callable[[Progress], None]


@dataclass(frozen=True, kw_only=True)
class Request:
    problem: Problem
    objectives: list[str]
    algorithm: str
    params: Params
    weights: list[float] | None = None
    seconds: float | None
    moves: int | None
    seed: int = 0
    threads: int = 1
    start: Plan | None = None

    def search(self, watch: Watcher | None = None) -> "Search":
        """Run it. After Ctrl-C the search is `interrupted`, unless it has no plan to show yet."""
        from metaseq.algorithms.search import Search

        search = Search(
            self.problem,
            self.objectives,
            algorithm=self.algorithm,
            params=self.params,
            weights=self.weights,
            seconds=self.seconds,
            moves=self.moves,
            seed=self.seed,
            threads=self.threads,
            start=self.start,
        )
        search.run(lambda search: algorithms_for(search.problem)[self.algorithm](search), watch)
        if search.interrupted and not search.history[-1].plans:
            raise KeyboardInterrupt
        return search

    def solve(self, watch: Watcher | None = None) -> Result:
        run = Run(
            algorithm=self.algorithm, seed=self.seed, threads=self.threads, weights=self.weights
        )
        return collect(self.search(watch), run)


def _with_values(plan: Plan, names: Sequence[str], values: Sequence[float]) -> Plan:
    # Twelve digits hide the rounding of sums, and keep all that the archive tells apart.
    rounded = {name: float(f"{value:.12g}") for name, value in zip(names, values, strict=True)}
    return plan.model_copy(update={"values": rounded})


def collect(search: "Search", run: Run) -> Result:
    """The result of a search that has run."""
    problem, names, last = search.problem, search.objectives, search.history[-1]
    values, vectors = search.front()
    front = [
        _with_values(problem.decode(vector), names, row)
        for row, vector in zip(values.tolist(), vectors, strict=True)
    ]
    front.sort(key=lambda plan: list(plan.values.values()))
    start = search.start
    if start is not None:
        at_start = problem.evaluate(start).values
        start = _with_values(start, names, [at_start[name] for name in names])
    return Result(
        instance=problem,
        objectives=names,
        front=front,
        recommended_index=recommend(np.array([[*p.values.values()] for p in front]), run.weights),
        optimal=search.optimal,
        run=run.replace(
            moves=last.moves,
            seconds=round(last.seconds, 4),
            version=__version__,
            interrupted=search.interrupted or None,
        ),
        start=start,
        notes=search.notes,
        history=search.history,
    )
