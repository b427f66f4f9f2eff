"""`sa`: annealing of a weighted sum (Kara, Özcan and Peker).

It minimises E = sum of w f / f0, where f0 is an objective's value at a random feasible plan (or
1, where that is 0), and gives the one best plan.
"""

import numpy as np

from metaseq.algorithms.ensemble import Ensemble
from metaseq.algorithms.population import Population
from metaseq.algorithms.search import Search

TIE_BREAK = 1e-9
"""An objective of weight 0 still decides between plans that are otherwise equal."""


def run(search: Search) -> None:
    ensemble = Ensemble(search, search.objectives)
    given = np.ones(len(search.objectives)) if search.weights is None else search.weights
    first = np.where(ensemble.first_values == 0, 1.0, np.abs(ensemble.first_values))
    weights = given / given.max() / first
    best = Population(ensemble, weights).minimise(1.0)
    search.offer(best)
    ensemble.offer_variants(best)
    values, plans = search.found()
    search.forget()
    search.offer(plans[np.argmin(values @ (weights + TIE_BREAK / first))])
