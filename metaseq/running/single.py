"""One run, from its request to its result."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from metaseq.algorithms.registry import run_algorithm
from metaseq.core.choice import recommend
from metaseq.core.errors import InfeasibleError
from metaseq.core.problem import Plan
from metaseq.core.request import Question, Request
from metaseq.core.result import LiveProgress, Progress, Result, Run
from metaseq.core.version import __version__

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

Watcher = Callable[[Progress], None]
NO_MOVE = (
    "No move was made: the {:g} s ran out while the search was being set up, so no plan here has "
    "been improved by it. Give a longer --time."
)


def run_search(request: Request, watch: Watcher | None = None) -> "Search":
    """After Ctrl-C the search is marked `interrupted`; if it has no plan yet, Ctrl-C is raised."""
    from metaseq.algorithms.search import Search  # It loads Numba, which takes half a second.

    search, run = Search(request), Run(threads=request.threads)

    def look(now: Progress) -> None:
        if watch:
            watch(LiveProgress(**vars(now), current=lambda: _so_far(search, run)))

    search.run(request.problem.answer if request.question else run_algorithm, look)
    if search.interrupted and not search.history[-1].plans and search.draft is None:
        raise KeyboardInterrupt
    return search


def _so_far(search: "Search", run: Run) -> Result | None:
    """The result of a search that is still running, perhaps still preparing its instance."""
    names, now = search.objectives, search.progress()
    if now.plans:
        with suppress(InfeasibleError):  # `sa` empties its archive for a moment.
            return collect(search, run, now)
    if search.draft is None:
        return None
    problem, vector = search.draft
    values = problem.evaluate(plan := problem.decode(vector)).values
    return Result(
        instance=problem,
        objectives=names,
        front=[_with_values(plan, names, [values[name] for name in names])],
        recommended_index=0,
        optimal=False,
        run=_as_run(search, run, now),
        answer=dict(search.answer),
    )


def solve_once(request: Request, watch: Watcher | None = None) -> Result:
    search = run_search(request, watch)
    run = Run(seed=request.seed, threads=request.threads, **_recipe(search))
    search.notes += request.ignored_settings()
    if search.interrupted and not search.history[-1].plans:
        if stopped := _so_far(search, run):
            return stopped
        raise KeyboardInterrupt
    if _ran_out_before_a_move(search):
        search.notes.append(NO_MOVE.format(request.seconds))
    try:
        return collect(search, run)
    except KeyboardInterrupt:  # A first Ctrl-C that comes this late must not lose the search.
        if search.interrupted:
            raise
        search.interrupted = True
        return collect(search, run)


def _ran_out_before_a_move(search: "Search") -> bool:
    if search.moves or search.optimal or search.interrupted or not search.seconds:
        return False
    if search.spent < 1 or not len(plans := search.found()[1]):
        return False
    # More time would not help if the plan has no neighbour, as with one model on one station.
    search.halt[0] = 0
    annealer = search.new_annealer()
    return annealer.load(plans[0]) and len(annealer.sample(16)) > 0


def _recipe(search: "Search") -> dict[str, Any]:
    """The further keys of `run`, with which it can be repeated from the result's file alone."""
    request = search.request
    recipe: dict[str, Any] = {
        "budget": request.budget,
        "params": request.params.model_dump(mode="json"),
    }
    if search.problem is not request.problem:  # Such as a line whose stations were sized.
        given, solved = request.problem.to_dict(), search.problem.to_dict()
        if changed := [key for key in given | solved if given.get(key) != solved.get(key)]:
            recipe["as_given"] = {key: given.get(key) for key in changed}
    return recipe


def _as_run(search: "Search", run: Run, now: Progress) -> Run:
    """A question may have changed the algorithm and the weights that were asked for."""
    return run.replace(
        algorithm=search.algorithm or run.algorithm,
        weights=None if search.weights is None else search.weights.tolist(),
        moves=now.moves,
        seconds=round(now.seconds, 4),
        version=__version__,
        interrupted=search.interrupted or None,
        stages=list(search.stages) or None,
        todays_sequence=search.todays_sequence,
    )


def with_recommendation(result: Result, question: Question | None) -> Result:
    if question and result.run.weights is None:
        return replace(result, recommended_index=question.recommend(result))
    best = recommend(result.instance, result.front, result.run.weights)
    return replace(result, recommended_index=best)


def _with_values(plan: Plan, names: Sequence[str], values: Sequence[float]) -> Plan:
    # Twelve digits hide the rounding of sums, and keep all that the archive tells apart.
    rounded = {name: float(f"{value:.12g}") for name, value in zip(names, values, strict=True)}
    return plan.model_copy(update={"values": rounded})


def collect(search: "Search", run: Run, now: Progress | None = None) -> Result:
    """The result of a search that has run or, with `now`, of one that is running."""
    problem, names, last = search.problem, search.objectives, now or search.history[-1]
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
    result = Result(
        instance=problem,
        objectives=names,
        front=front,
        recommended_index=0,
        optimal=search.optimal,
        run=_as_run(search, run, last),
        start=start,
        notes=search.notes,
        history=search.history,
        answer=search.answer,
    )
    return with_recommendation(result, search.request.question)
