"""The instances of a comparison or a study, each with the request that its runs start from."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from metaseq.core.errors import InfeasibleError, InputError, within
from metaseq.core.params import Params
from metaseq.core.problem import Problem
from metaseq.core.request import Request
from metaseq.io.instances import as_problem
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import Line, as_line_result
from metaseq.problems.line.questions import asking
from metaseq.problems.line.questions.asking import LineQuestion
from metaseq.running import settings
from metaseq.running.workers import jobs
from metaseq.running.workers.pool import Pool

Instances = Iterable[Problem | str | Path] | Problem | str | Path
Reporter = Callable[[float, str], None]
"""Hears the share of the work that is done, and a few words on it."""

MOST_SEEDS = 1000
SIZING_MOVES = 3_000_000


@dataclass(frozen=True)
class Case:
    name: str
    request: Request

    def with_request(self, **changes: Any) -> "Case":
        return Case(self.name, replace(self.request, **changes))


def listed(instances: Any) -> list[Any]:
    single = isinstance(instances, Problem | str | Path | Mapping)
    return [instances] if single or not isinstance(instances, Iterable) else list(instances)


def _distinct(names: Sequence[str]) -> list[str]:
    counts = Counter(names)
    return [f"{name} #{k}" if counts[name] > 1 else name for k, name in enumerate(names, 1)]


def _question(problem: Problem, find: str | None, flags: InstanceFlags) -> LineQuestion:
    if not isinstance(problem, Line):
        raise InputError("the algorithm plan needs a line with tasks; leave it out")
    key = asking.which_question(problem, find, takt_given=flags.get("takt") is not None)
    return asking.pose(problem, key, keep_today=find is None)


def read_cases(
    instances: Sequence[Any],
    flags: InstanceFlags,
    objectives: str | Sequence[str] | None,
    time: float | None,
    moves: int | None,
    threads: int,
    plans: bool = False,
    find: str | None = None,
) -> list[Case]:
    """Each request names the annealer, which suits every problem, with the default settings.

    With `plans`, each asks the question that `metaseq plan` would, with this `find`.
    """
    if find is not None and not plans:
        raise InputError("--find chooses the question of the algorithm plan; name that algorithm")
    if not instances:
        raise InputError("there is no instance; give at least one")
    problems = [as_problem(instance, **flags) for instance in instances]
    names = [
        str(given)
        if isinstance(given, str | Path)
        else getattr(problem, "name", None) or type(problem).__name__
        for given, problem in zip(instances, problems, strict=True)
    ]
    cases = []
    for name, problem in zip(_distinct(names), problems, strict=True):
        with within(name):
            question = _question(problem, find, flags) if plans else None
            problem = question.line if question else problem
            usual = asking.floor_objectives(question.line) if question else None
            wanted = settings.check_objectives(problem, usual if objectives is None else objectives)
        seconds, move_count = settings.check_budget(problem, time, moves)
        request = Request(
            problem=problem,
            objectives=wanted,
            algorithm="sa" if len(wanted) == 1 else "mosa",
            params=Params(),
            seconds=seconds,
            moves=move_count,
            threads=settings.check_threads(threads),
            question=question,
        )
        cases.append(Case(name, request))
    return cases


def size_lines(cases: Sequence[Case], pool: Pool, tick: Callable[[], None]) -> dict[str, Problem]:
    """By name, each line that leaves its stations open, with their number settled.

    If every run sized the line by itself, some would have more stations than others.
    """
    unsized = [
        case.with_request(seconds=None, moves=SIZING_MOVES, threads=1, seed=0, params=Params())
        for case in cases
        if isinstance(line := case.request.problem, Line) and line.stations is None
        if not case.request.question
    ]
    outcomes = pool.map((partial(jobs.solve, case.request) for case in unsized), tick)
    sized: dict[str, Problem] = {}
    for case, outcome in zip(unsized, outcomes, strict=True):
        if outcome is None or isinstance(outcome, InfeasibleError):
            raise InfeasibleError(f"{case.name}: {outcome or 'the line could not be sized'}")
        sized[case.name] = line = as_line_result(outcome).instance
        count = line.stations
        logging.getLogger("metaseq").warning("%s: every run has %d stations.", case.name, count)
    return sized
