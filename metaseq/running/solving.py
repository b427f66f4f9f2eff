"""`solve` and `evaluate`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, Unpack

from metaseq.core.checks import split
from metaseq.core.errors import InfeasibleError, within_file
from metaseq.core.problem import Evaluation, Plan, Problem
from metaseq.core.request import Request
from metaseq.core.result import Progress, Result
from metaseq.io.instances import as_problem
from metaseq.io.results import PlanLike, as_plan, plan_fields
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.model.options import with_a_day, with_units_named
from metaseq.running import settings
from metaseq.running.outputs import check_outputs, hand_over
from metaseq.running.single import Watcher, solve_once

Kind = TypeVar("Kind", bound=Problem)
ONE_DRAWN_DAY = (
    "These plans are for one day that was drawn from the take rates, and may not run another. "
    "`metaseq plan` finds a balance that does."
)


class Runs(NamedTuple):
    """How many runs to make of a request, and where."""

    runs: int | None
    workers: int | None
    scheduler: Any

    @property
    def several(self) -> bool:
        return self.runs not in (None, 1) or self.workers is not None or self.scheduler is not None

    def threads(self, given: int | None) -> int | None:
        """Several runs fill the cores themselves, so by default each has one thread."""
        return 1 if self.several and given is None else given

    def solve(self, request: Request, watch: Watcher | None) -> Result:
        if not self.several:
            return solve_once(request, watch)
        from metaseq.running.multistart import solve_many  # Slow to import, and seldom needed.

        return solve_many(request, *self, watch)


def solve(
    instance: Problem | str | Path,
    *,
    algorithm: str | None = None,
    objectives: str | Sequence[str] | None = None,
    weights: str | Sequence[float] | None = None,
    params: settings.ParamsLike | None = None,
    time: float | None = None,
    moves: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: PlanLike | None = None,
    runs: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    output: str | Path | None = None,
    report: str | Path | None = None,
    progress: Callable[[Progress], None] | None = None,
    **flags: Unpack[InstanceFlags],
) -> Result:
    """Search for the Pareto front of an instance, or of the one in a file.

    The keywords are the flags of `metaseq solve`. `stations`, `takt`, `layout` and `demand`
    override the instance's own. `progress` is called some ten times a second.

    With `runs`, `workers` or `scheduler` (an address or a Dask client), several runs from
    successive seeds each get the whole budget, and their fronts are merged.

    Raises `InputError` for bad input, `InfeasibleError` where `start` is infeasible or no plan is
    found, and after Ctrl-C `Interrupted`, whose `result` is the best front so far.
    """
    problem, notes = as_problem(instance, **flags), []
    if isinstance(problem, Line) and problem.lacks_units:
        problem, notes = with_a_day(problem), [ONE_DRAWN_DAY]
    problem, first = settle_start(problem, start, objectives)
    how = Runs(runs, workers, scheduler)
    request = settings.checked_request(
        problem,
        source=instance,
        algorithm=algorithm,
        objectives=objectives,
        weights=weights,
        params=params,
        time=time,
        moves=moves,
        seed=seed,
        threads=how.threads(threads),
        start=first,
    )
    check_outputs(output, report, keep=[instance, params, flags.get("precedence")])
    result = with_findings(how.solve(request, progress))
    return hand_over(replace(result, notes=[*notes, *result.notes]), output, report)


def with_findings(result: Result) -> Result:
    """Once all runs are merged, open the notes with what the problem finds in the only plan."""
    found = result.instance.findings(result.recommended) if len(result.front) == 1 else []
    return replace(result, notes=[*found, *result.notes]) if found else result


def settle_start(
    problem: Kind, start: PlanLike | None, objectives: str | Sequence[str] | None
) -> tuple[Kind, Plan | None]:
    """The problem once it has seen the starting plan, and that plan, checked."""
    if start is None:
        return problem, None
    fields: Any = plan_fields(start)
    with within_file(start):
        problem, fields = problem.with_start(fields, split(objectives or ()))
        if fields is None:
            return problem, None
        plan = problem.parse_plan(fields)
    try:
        problem.encode(plan)
    except InfeasibleError as error:
        name = start if isinstance(start, str | Path) else "start"
        raise InfeasibleError(f"{name}: the starting plan is infeasible: {error}") from None
    return problem, plan


def for_plan(problem: Problem, plan: Plan) -> Problem:
    """A line with take rates has values only for a day, and takes that of the plan's sequence."""
    if isinstance(problem, Line) and isinstance(plan, LinePlan) and problem.lacks_units:
        return with_units_named(problem, plan.sequence)
    return problem


def evaluate(
    instance: Problem | str | Path, plan: PlanLike, **flags: Unpack[InstanceFlags]
) -> Evaluation:
    """A plan's value in every objective that the instance defines, or why it is infeasible.

    `plan` is a plan, a result (its recommended plan counts), or either as a dict or a file.
    """
    problem = as_problem(instance, **flags)
    try:
        parsed = as_plan(problem, plan)
        return for_plan(problem, parsed).evaluate(parsed)
    except InfeasibleError as error:
        return Evaluation(reason=str(error))
