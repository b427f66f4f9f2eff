"""NSGA-II's tournament and survival as pymoo has them, in whole-array steps."""

# pymoo has no types.
# mypy: disallow-subclassing-any=False

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from pymoo.core.population import Population
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.util.randomized_argsort import randomized_argsort

from metaseq.algorithms.nsga2.brood import Brood


def winners(population: Population, pairs: NDArray[np.int64], **_: Any) -> NDArray[np.int64]:
    """Of each pair the plan that dominates, or else the less crowded. Pairs are in random order,
    so a tie may go to the second."""
    one, other = population.get("F")[pairs.T]
    better, worse = (one < other).any(axis=1), (one > other).any(axis=1)
    roomier = np.greater(*population.get("crowding")[pairs.T])
    return np.where(np.where(better == worse, roomier, better), pairs[:, 0], pairs[:, 1])


class CrowdedTournament(TournamentSelection):
    def __init__(self) -> None:
        super().__init__(func_comp=winners)


class CrowdedSurvival(RankAndCrowding):
    """Keeps whole fronts while they fit, and of the next the least crowded plans."""

    def _do(
        self, problem: Any, plans: Population, *, random_state: Generator, n_survive: int, **_: Any
    ) -> Population:
        plans = plans.view(Brood)
        values = plans.get("F")
        fronts = self.nds.do(values, n_stop_if_ranked=n_survive)
        crowding = [self.crowding_func.do(values[front]) for front in fronts]
        if (surplus := sum(map(len, fronts)) - n_survive) > 0:
            order = randomized_argsort(
                crowding[-1], order="descending", method="numpy", random_state=random_state
            )
            fronts[-1], crowding[-1] = fronts[-1][order[:-surplus]], crowding[-1][order[:-surplus]]
        survivors = plans[np.concatenate(fronts)]
        survivors.set("rank", np.repeat(range(len(fronts)), list(map(len, fronts))))
        return survivors.set("crowding", np.concatenate(crowding))
