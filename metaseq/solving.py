"""`solve` and `evaluate`."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from metaseq import __version__, settings
from metaseq.algorithms.registry import algorithms_for
from metaseq.errors import InfeasibleError, Interrupted, within
from metaseq.io.documents import check_writable
from metaseq.io.instances import as_problem
from metaseq.io.results import PlanLike, as_plan
from metaseq.params import Params
from metaseq.problem import Evaluation, Plan, Problem
from metaseq.problems.flags import InstanceFlags
from metaseq.result import Progress, Result, Run, recommend

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search


def solve(
    instance: Problem | str | Path,
    *,
    algorithm: str | None = None,
    objectives: str | Sequence[str] | None = None,
    weights: str | Sequence[float] | None = None,
    params: Params | Mapping[str, Any] | str | Path | None = None,
    time: float | None = None,
    moves: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: PlanLike | None = None,
    output: str | Path | None = None,
    progress: Callable[[Progress], None] | None = None,
    **flags: Unpack[InstanceFlags],
) -> Result:
    """Search for the Pareto front of an instance, or of the one in a file.

    The keywords are the flags of `metaseq solve`. `stations`, `takt`, `layout` and `demand`
    override the instance's own. `progress` is called some ten times a second.

    Raises `InputError` for bad input, `InfeasibleError` where `start` is infeasible or no plan is
    found, and after Ctrl-C `Interrupted`, whose `result` is the best front so far.
    """
    problem = as_problem(instance, **flags)
    with within(instance) if isinstance(instance, str | Path) else nullcontext():
        names = settings.check_objectives(problem, objectives)
        method = settings.check_algorithm(problem, algorithm, names)
    preference = settings.check_weights(weights, names)
    seconds, move_count = settings.check_budget(problem, time, moves)
    run = Run(
        algorithm=method,
        seed=settings.check_seed(seed),
        threads=settings.check_threads(threads),
        weights=preference,
    )
    parameters = settings.check_params(params)
    first = None if start is None else _checked_start(problem, start)
    if output is not None:
        check_writable(Path(output), keep=[instance, params])

    from metaseq.algorithms.search import Search

    search = Search(
        problem,
        names,
        params=parameters,
        weights=preference,
        seconds=seconds,
        moves=move_count,
        seed=run.seed,
        threads=run.threads,
        start=first,
    )
    search.run(lambda search: algorithms_for(search.problem)[method](search), progress)
    if search.interrupted and not search.history[-1].plans:
        raise KeyboardInterrupt
    result = collect(search, run)
    if output is not None:
        result.save(output)
    if search.interrupted:
        raise Interrupted(result)
    return result


def _checked_start(problem: Problem, start: PlanLike) -> Plan:
    plan = as_plan(problem, start)
    try:
        problem.encode(plan)
    except InfeasibleError as error:
        name = start if isinstance(start, str | Path) else "start"
        raise InfeasibleError(f"{name}: the starting plan is infeasible: {error}") from None
    return plan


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


def evaluate(
    instance: Problem | str | Path, plan: PlanLike, **flags: Unpack[InstanceFlags]
) -> Evaluation:
    """A plan's value in every objective that the instance defines, or why it is infeasible.

    `plan` is a plan, a result (its recommended plan counts), or either as a dict or a file.
    """
    problem = as_problem(instance, **flags)
    try:
        return problem.evaluate(as_plan(problem, plan))
    except InfeasibleError as error:
        return Evaluation(reason=str(error))
