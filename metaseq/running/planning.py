"""`plan`: the engineer's question. It chooses the settings, and runs the same search as `solve`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack, overload

from metaseq.core.errors import InfeasibleError, InputError, Interrupted, listing, within_file
from metaseq.core.problem import Problem, title
from metaseq.core.request import Request
from metaseq.core.result import Progress, Result
from metaseq.core.text import counted
from metaseq.io.instances import as_problem, line_for_orders
from metaseq.io.results import PlanLike
from metaseq.problems import to_order
from metaseq.problems.flags import OtherFlags
from metaseq.problems.line import Line, LineResult, as_line_result
from metaseq.problems.line.model.options import with_a_day
from metaseq.problems.line.questions import asking
from metaseq.problems.line.questions.answers import answer_of
from metaseq.problems.line.questions.asking import LineQuestion, PlanThatHolds
from metaseq.running import settings
from metaseq.running.outputs import check_outputs, hand_over, save_report
from metaseq.running.ranges import Options, one_or_many
from metaseq.running.solving import Runs, settle_start

LONGEST_DEFAULT = 8.5
"""In seconds. With start-up and reports, a command then ends within ten."""


class PlanKeywords(settings.RunKeywords, OtherFlags, total=False):
    orders: str | Path | None
    find: str | None
    size_on: str | None
    algorithm: str | None
    objectives: str | Sequence[str] | None
    params: settings.ParamsLike | None
    start: PlanLike | None
    runs: int | None
    workers: int | None
    scheduler: Any


def _request_for(question: LineQuestion, source: object = None, **keywords: Any) -> Request:
    """The checked request that answers a question. The keywords are those of `checked_request`."""
    line = question.line
    if keywords.get("objectives") is None:
        unasked = ("prv", "setup") if question.strategy else ()
        keywords["objectives"] = [n for n in asking.floor_objectives(line) if n not in unasked]
    if keywords.get("weights") is None and "plan" in line.algorithms():
        keywords["algorithm"] = keywords.get("algorithm") or "plan"
    # Where the stations are given, a takt that they cannot hold is an answer and no error.
    may_miss = isinstance(question, PlanThatHolds) and keywords.get("algorithm") != "exact"
    request = settings.checked_request(
        line.but(size_on=None) if may_miss else line, source=source, **keywords
    )
    return replace(request, problem=line, question=question)


def _answered(question: LineQuestion, found: Result) -> LineResult:
    result = as_line_result(found)
    answer, notes = answer_of(question, result.instance, result.recommended, result.answer)
    result = replace(result, answer=answer, notes=[*notes, *result.notes])
    if isinstance(question.strategy, to_order.Strategy):
        return to_order.with_days(result, question.strategy.drawn)
    return result


def _for_a_row(request: Request, rows: int, shorter: Result | None) -> Request:
    """One row's part of the budget. It starts from the plan for a shorter takt, so that a longer
    takt never gets more stations."""
    return replace(
        request,
        seconds=request.seconds and request.seconds / rows,
        moves=request.moves and max(round(request.moves / rows), 1),
        start=shorter.recommended if shorter else request.start,
    )


def _over_range(
    line: Line,
    key: str,
    values: list[float],
    answer: Callable[[Line, int, Result | None], LineResult],
) -> Options:
    rows: list[dict[str, Any]] = []
    results: list[LineResult] = []
    failures: list[Exception] = []
    lines = [line.replace(**{"stations": None, key: value}) for value in values]
    try:
        for done, (value, own) in enumerate(zip(values, lines, strict=True)):
            try:
                shorter = results[-1] if results and key == "takt" else None
                results.append(answer(own, done, shorter))
            except (InfeasibleError, InputError) as error:
                failures.append(error)
                rows.append({key: value, "reason": str(error)})
                continue
            rows.append({"units_a_day": None} | results[-1].answer)
            if results[-1].run.interrupted:
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        if not results:
            raise
        return Options(title(line), rows, results, interrupted=True)
    if not results:
        raise failures[0]
    return Options(title(line), rows, results)


def _as_line(problem: Problem, instance: object) -> Line:
    if not isinstance(problem, Line):
        with within_file(instance):
            raise InputError("plan needs a line with tasks; for this kind, use metaseq solve")
    return problem


def _read_line(
    instance: Problem | str | Path, orders: str | Path | None, flags: dict[str, Any]
) -> tuple[Line, list[str]]:
    """With `orders`, they are the line's day. It also gives sentences on what it left unused."""
    if orders is None:
        return _as_line(as_problem(instance, **flags), instance), []
    from metaseq.running import standing  # Slow to load.

    standing.refuse_demand(flags)
    draft = _as_line(line_for_orders(instance, None, **flags), instance)
    file = standing.order_file(orders, draft)
    brought = standing.options_offered(draft, file)
    line = _as_line(line_for_orders(instance, brought, **flags), instance)
    ordered = file.read(line.options)
    notes = list(ordered.notes)
    if unused := [fact for fact in ordered.facts if fact != "options"]:
        notes.append(f"The orders' {listing(unused)} had no say here; `sequence` uses them.")
    if held := sum(order.quantity for order in ordered.orders if order.is_held):
        notes.append(f"Left out, as blocked with no end: {counted(held, 'unit')}.")
    return standing.for_orders(line, ordered, orders), notes


@overload
def plan(
    instance: Problem | str | Path,
    *,
    takt: float | None = None,
    stations: int | None = None,
    **keywords: Unpack[PlanKeywords],
) -> LineResult: ...
@overload
def plan(
    instance: Problem | str | Path,
    *,
    takt: list[float] | tuple[float, ...] | range,
    **keywords: Unpack[PlanKeywords],
) -> Options: ...
@overload
def plan(
    instance: Problem | str | Path,
    *,
    stations: list[int] | tuple[int, ...] | range,
    **keywords: Unpack[PlanKeywords],
) -> Options: ...
@overload
def plan(
    instance: Problem | str | Path,
    *,
    takt: float | str | Sequence[float] | None = None,
    stations: int | str | Sequence[int] | None = None,
    **keywords: Unpack[PlanKeywords],
) -> LineResult | Options: ...
def plan(
    instance: Problem | str | Path,
    *,
    takt: float | str | Sequence[float] | None = None,
    stations: int | str | Sequence[int] | None = None,
    orders: str | Path | None = None,
    find: str | None = None,
    size_on: str | None = None,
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
    **flags: Unpack[OtherFlags],
) -> LineResult | Options:
    """Plan a line so that it holds its takt.

    With a takt it finds the fewest stations, with stations the shortest takt, and with both a plan
    that holds the takt or, failing that, one that loses little time. `find` ("stations" or
    "takt") sets the line's own value of that aside. A file of `orders` is the day to plan for. The
    other keywords are those of `solve`.

    It returns a `Result`, whose `answer["holds"]` says whether the takt is held. For several values
    of `takt` or of `stations`, such as `[80, 90]` or `"80..120"`, it returns `Options`.
    """
    given = {"takt": one_or_many("takt", takt), "stations": one_or_many("stations", stations)}
    ranged = next((key for key, value in given.items() if isinstance(value, list)), None)
    values = given[ranged] if ranged else []
    if ranged:
        if find == ranged:
            raise InputError(f"a range for --{ranged} leaves none to find; leave out --find")
        find = find or ("takt" if ranged == "stations" else "stations")
        asking.check_findable(find)
        if given[find] is not None:
            raise InputError(f"a range for --{ranged} asks for the {find}; leave out --{find}")
        given[ranged] = values[0]
    line, remarks = _read_line(instance, orders, {**flags, **given})
    strategy = to_order.Strategy(line.lacks_units) if to_order.builds_to_order(line) else None
    if strategy and (algorithm or objectives or weights):
        raise InputError(
            "a line with options or ratio rules has a search of its own, which takes no "
            "--algorithm, --objectives or --weights; leave them out, or use metaseq solve"
        )
    line, keep_today = with_a_day(line), find is None
    if size_on and stations is None and line.takt is not None:
        find = find or "stations"  # As under `solve`, --size-on asks for sizing.
    if time is None and moves is None:
        time = min(2 * line.default_seconds() * (len(values) or 1), LONGEST_DEFAULT)
    how = Runs(runs, workers, scheduler)
    check_outputs(output, report, keep=[instance, orders, params, flags.get("precedence")])

    def answer(own: Line, row: int = 0, shorter: Result | None = None) -> LineResult:
        with within_file(instance):
            key = asking.which_question(own, find, takt_given=takt is not None)
            question = asking.pose(own, key, size_on, keep_today)
        # A starting plan need not hold the takt yet.
        loose, first = settle_start(question.line.but(size_on=None), start, objectives)
        limited = loose.but(size_on=question.line.size_on)
        question = replace(question, line=limited, for_bad_days=objectives is None)
        question = strategy.adopt(question) if strategy else question
        request = _request_for(
            question,
            instance,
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
        rows = len(values) or 1

        def watch(now: Progress) -> None:
            if progress:
                progress(now.model_copy(update={"spent": (row + now.spent) / rows}))

        result = _answered(question, how.solve(_for_a_row(request, rows, shorter), watch))
        if shorter:  # The user gave no starting plan.
            notes = [note for note in result.notes if not note.startswith("The starting plan")]
            result = replace(result, start=None, notes=notes)
        result = replace(result, notes=[*result.notes, *remarks])
        return replace(result, run=result.run.replace(budget=request.budget))

    if not ranged:
        return hand_over(answer(line), output, report)
    options = _over_range(line, ranged, values, answer)
    if output is not None:
        options.save(output)
    save_report(options, report)
    if options.interrupted:
        raise Interrupted(options)
    return options
