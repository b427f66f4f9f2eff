"""Adapters for pymoo: a problem and operators that hand their work to a `Breeder`."""

# pymoo has no types.
# mypy: disallow-subclassing-any=False

from typing import Any, Self

import numpy as np
from numpy.random import Generator
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from metaseq.algorithms.nsga2.breeder import Breeder
from metaseq.algorithms.nsga2.brood import new_brood
from metaseq.jit import Ints


class BreederProblem(Problem):
    def __init__(self, breeder: Breeder) -> None:
        objectives = len(breeder.search.objectives)
        super().__init__(n_var=breeder.ensemble.plan_length, n_obj=objectives, vtype=int)
        self._breeder = breeder

    def operators(self) -> dict[str, Any]:
        """Keywords for any of pymoo's genetic algorithms."""
        return {
            "sampling": PlanSampling(),
            "crossover": PlanCrossover(),
            "mutation": PlanMutation(),
            "eliminate_duplicates": PlanDuplicates(self),
        }

    def __deepcopy__(self, _: Any) -> Self:
        """pymoo copies algorithms freely, and compiled states cannot be copied."""
        return self

    def _taken(self, rows: Any) -> Ints:
        """Convert pymoo's rows to the contiguous int32 array that the kernels need."""
        return np.ascontiguousarray(rows, np.int32).reshape(-1, self.n_var)

    def _given(self, plans: Ints) -> Population:
        """Wrap feasible plans in a pymoo population."""
        return new_brood(plans, self.n_obj)

    def _begin(self) -> None:
        """Called at the start of each run. Subclasses may override it."""

    def _progress(self, algorithm: Any) -> float:
        return self._breeder.search.spent

    def _evaluate(self, rows: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self._breeder.evaluate(self._taken(rows))


def _generator(options: dict[str, Any]) -> Generator:
    return np.random.default_rng(options.get("random_state"))


def _plans(problem: BreederProblem, population: Population) -> Ints:
    return problem._taken(population.get("X"))


class PlanSampling(Sampling):
    """The starting plans, if there are any, and then random feasible plans."""

    def do(self, problem: BreederProblem, count: int, **options: Any) -> Population:
        problem._begin()
        return problem._given(problem._breeder.sample(count, _generator(options)))


class PlanCrossover(Crossover):
    """The problem's own crossover. Two parents (a, b) have two children: a x b and b x a."""

    def __init__(self) -> None:
        super().__init__(n_parents=2, n_offsprings=2)

    def do(
        self, problem: BreederProblem, pairs: Any, parents: Any = None, **options: Any
    ) -> Population:
        if parents is not None:
            pairs = pairs[np.asarray(parents)]
        elif not isinstance(pairs, Population):
            pairs = np.asarray(pairs, object).view(Population)
        plans = _plans(problem, pairs.ravel())
        others = plans[np.arange(len(plans)) ^ 1]
        return problem._given(problem._breeder.cross(plans, others, _generator(options)))


class PlanMutation(Mutation):
    """One random move of the annealer, and then a short anneal (the improvement)."""

    def do(self, problem: BreederProblem, children: Population, **options: Any) -> Population:
        plans, rng = _plans(problem, children), _generator(options)
        problem._breeder.mutate(plans, rng)
        problem._breeder.improve(plans, problem._progress(options.get("algorithm")), rng)
        return problem._given(plans)


class PlanDuplicates(DuplicateElimination):
    """Drops a child that equals an earlier child, or a plan of the other populations given."""

    def __init__(self, problem: BreederProblem) -> None:
        super().__init__()
        self._problem = problem

    def do(
        self,
        children: Population,
        *others: Population,
        return_indices: bool = False,
        to_itself: bool = True,
    ) -> Any:
        keep = np.zeros(len(children), np.bool_)
        if len(children):
            tables = [group.get("X") for group in (*others, children) if len(group)]
            with np.errstate(invalid="ignore"):  # Evaluation rejects non-integer rows later.
                plans = np.concatenate(tables).astype(np.int32, copy=False)
            prints = self._problem._breeder.fingerprints(plans)
            _, first, group = np.unique(prints, return_index=True, return_inverse=True)
            earlier = len(prints) - len(children)
            origin = first[group[earlier:]] - earlier
            keep = origin == np.arange(len(children)) if to_itself else origin >= 0
        if return_indices:
            return children[keep], np.flatnonzero(keep).tolist(), np.flatnonzero(~keep).tolist()
        return children[keep]
