"""`nsga2`: pymoo's NSGA-II (Deb, Pratap, Agarwal and Meyarivan), on compiled operators.

The front holds the best of all plans that were priced, as the annealer's does, and not only those
of the last generation.
"""

from contextlib import suppress

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mating import Mating
from pymoo.core.termination import NoTermination

from metaseq.algorithms.nsga2.breeder import Breeder, BudgetSpent
from metaseq.algorithms.nsga2.operators import BreederProblem, PlanEvaluator
from metaseq.algorithms.nsga2.selection import CrowdedSurvival, CrowdedTournament
from metaseq.algorithms.search import Search


def new_nsga2(problem: BreederProblem, population: int, seed: int) -> NSGA2:
    parts, selection = problem.operators(), CrowdedTournament()
    # By default pymoo breeds up to a hundred times more, to replace the duplicates that it drops.
    mating = Mating(
        selection,
        parts["crossover"],
        parts["mutation"],
        eliminate_duplicates=parts["eliminate_duplicates"],
        n_max_iterations=1,
    )
    return NSGA2(
        population,
        selection=selection,
        survival=CrowdedSurvival(),
        mating=mating,
        evaluator=PlanEvaluator(),
        seed=seed,
        **parts,
    )


def run(search: Search) -> None:
    breeder = Breeder(search)
    problem = BreederProblem(breeder)
    algorithm = new_nsga2(problem, breeder.population, int(search.rng.integers(2**63)))
    algorithm.setup(problem, termination=NoTermination())
    with suppress(BudgetSpent):
        while not search.done:
            algorithm.next()
            # pymoo would stop after one generation of nothing but duplicates.
            algorithm.termination.force_termination = False
