"""The annealer's inner loop by itself, for timing."""

from collections.abc import Sequence

import numpy as np

from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.ensemble import Ensemble
from metaseq.algorithms.search import Search
from metaseq.core.params import Params
from metaseq.core.problem import Problem
from metaseq.core.request import Request


def fresh_annealer(
    problem: Problem, objectives: Sequence[str], seed: int, **params: float
) -> tuple[Annealer, float, float]:
    """An annealer at a random plan under the paper's weights, and its two temperatures."""
    search = Search(
        Request(
            problem=problem,
            objectives=list(objectives),
            params=Params.from_dict(params),
            moves=1,
            seed=seed,
        )
    )
    search.begin()
    ensemble = Ensemble(search, objectives)
    thread, weights = ensemble.threads[0], 1 / np.maximum(ensemble.first_values, 1e-9)
    thread.fresh_plan()
    thread.aim(weights)
    return thread.annealer, *ensemble.temperatures(weights)
