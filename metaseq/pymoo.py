"""Any instance as a pymoo problem with its operators, for pymoo's other genetic algorithms.

problem = PymooProblem("problems/ebike.toml")
outcome = minimize(problem, SMSEMOA(40, **problem.operators()), ("n_gen", 20), seed=1)
result = problem.result(outcome)
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.population import Population

from metaseq.algorithms.nsga2.breeder import Breeder
from metaseq.algorithms.nsga2.operators import BreederProblem
from metaseq.algorithms.open_ended import open_search
from metaseq.core.errors import InfeasibleError, InputError
from metaseq.core.problem import Plan, Problem, Vector
from metaseq.core.result import Result, Run
from metaseq.io.instances import as_problem
from metaseq.io.results import PlanLike
from metaseq.jit import Ints
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.vectors import check_vector
from metaseq.running import settings
from metaseq.running.single import collect
from metaseq.running.solving import settle_start

__all__ = ["PymooProblem"]

LONGEST_WALK = 10_000
"""Only pymoo knows the budget, so a child's improvement is kept short."""
MOST_REMEMBERED = 200_000


class _Operators(dict[str, Any]):
    """`**` must not pass `eliminate_duplicates`, which MOEA/D sets itself.

    It was a key once, so it can still be read, popped and deleted by name.
    """

    def __init__(self, operators: dict[str, Any]) -> None:
        super().__init__(operators)
        self._hidden = {"eliminate_duplicates": super().pop("eliminate_duplicates")}

    def __missing__(self, key: str) -> Any:
        return self._hidden[key]

    def __delitem__(self, key: str) -> None:
        self.pop(key)

    def pop(self, key: str, /, *default: Any) -> Any:
        return super().pop(key) if key in self else self._hidden.pop(key, *default)


class PymooProblem(BreederProblem):
    """An instance whose variables are a plan's vector of whole numbers.

    The keywords are those of `metaseq.solve`. Rows that other operators made are checked one by
    one in Python, and one that is no feasible plan raises `InputError`.
    """

    def __init__(
        self,
        instance: Problem | str | Path,
        *,
        objectives: str | Sequence[str] | None = None,
        params: settings.ParamsLike | None = None,
        threads: int | None = None,
        start: PlanLike | None = None,
        **flags: Unpack[InstanceFlags],
    ) -> None:
        problem, first = settle_start(as_problem(instance, **flags), start, objectives)
        names = settings.check_objectives(problem, objectives)
        settings.check_algorithm(problem, "nsga2", names)
        parameters, count = settings.check_params(params), settings.check_threads(threads)
        self._search = open_search(problem, names, parameters, count, first)
        self._feasible: set[int] = set()
        """Fingerprints of rows that need no check."""
        super().__init__(Breeder(self._search, LONGEST_WALK))

    def operators(self) -> dict[str, Any]:
        """Keywords for pymoo's genetic algorithms: `sampling`, `crossover` and `mutation`."""
        return _Operators(super().operators())

    def plan(self, row: ArrayLike) -> Plan:
        """The plan that a row of pymoo's `X` stands for."""
        (vector,) = self._taken(row)
        return self._search.problem.decode(vector)

    def result(self, outcome: Any) -> Result:
        """The best plans in what `minimize` returned: its last population, and any archive.

        Its `run.moves` are all that this problem has made.
        """
        search, groups = self._search, (outcome.pop, outcome.opt, outcome.archive)
        rows = [group.get("X") for group in groups if group is not None and len(group)]
        search.forget()
        for vector in self._taken(np.concatenate(rows)):
            search.offer(vector)
        search.history = [search.progress().replace(seconds=outcome.exec_time or 0.0)]
        algorithm = getattr(outcome, "algorithm", None)
        run = Run(
            algorithm="pymoo" if algorithm is None else f"pymoo.{type(algorithm).__name__}",
            seed=getattr(algorithm, "seed", None) or 0,
            threads=search.threads,
        )
        return replace(collect(search, run), history=[])

    def _taken(self, rows: Any) -> Ints:
        given = np.atleast_2d(rows)
        if given.shape[-1] != self.n_var or given.dtype.kind not in "iuf":
            raise InputError(f"a row must hold {self.n_var} numbers, not {given.shape[-1]}")
        with np.errstate(invalid="ignore"):
            plans = super()._taken(given)
        if not np.array_equal(plans, given):
            raise InputError(
                "a row must hold whole numbers; give the algorithm **problem.operators()"
            )
        prints = self._breeder.fingerprints(plans).tolist()
        if not self._feasible.issuperset(prints):
            for vector, mark in zip(plans, prints, strict=True):
                if mark not in self._feasible:
                    self._check(vector)
                    self._feasible.add(mark)
        return plans

    def _check(self, vector: Vector) -> None:
        try:
            check_vector(self._search.problem, vector)
        except InfeasibleError as error:
            raise InputError(
                f"an operator made an infeasible plan: {error}; use those of problem.operators()"
            ) from None

    def _given(self, plans: Ints) -> Population:
        """Other algorithms than ours need pymoo's own individuals."""
        if len(self._feasible) > MOST_REMEMBERED:
            self._feasible.clear()
        self._feasible.update(self._breeder.fingerprints(plans).tolist())
        return Population.new("X", plans)

    def _begin(self) -> None:
        """Forget the plans of earlier runs: they would scale the weights of the improvement."""
        ensemble = self._breeder.ensemble
        self._search.forget()
        self._search.offer(ensemble.first_plan)
        for thread in ensemble.threads:
            thread.annealer.archive.size = 0

    def _progress(self, algorithm: Any) -> float:
        return float(algorithm.termination.perc) if algorithm else 0.5

    def __reduce__(self) -> Any:
        raise TypeError("a PymooProblem holds compiled states and cannot be pickled; build another")
