"""`solve`'s arguments, checked before anything is compiled."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

from metaseq.algorithms.registry import algorithms_for
from metaseq.core.checks import check_seed, check_whole, split
from metaseq.core.errors import InputError, choices, quoted, within, within_file
from metaseq.core.params import Params
from metaseq.core.problem import Plan, Problem
from metaseq.core.request import Request
from metaseq.core.result import Progress

MOST_THREADS = 256

ParamsLike = Params | Mapping[str, Any] | str | Path


class RunKeywords(TypedDict, total=False):
    """The keywords that `plan` and `sequence` share, for the types of their overloads."""

    weights: str | Sequence[float] | None
    time: float | None
    moves: int | None
    seed: int
    threads: int | None
    output: str | Path | None
    report: str | Path | None
    progress: Callable[[Progress], None] | None


def check_objectives(problem: Problem, given: str | Sequence[str] | None) -> list[str]:
    names, known = (
        split(problem.default_objectives() if given is None else given),
        problem.objectives(),
    )
    if not names:
        raise InputError(f"--objectives: the list is empty; {choices('', known)}")
    for name in names:
        if need := problem.lacks_for(name):
            raise InputError(f"--objectives: {name} needs {need}; or {choices('', known)}")
        if name not in known:
            raise InputError(
                f"--objectives: unknown objective {quoted(name)}; {choices(name, known)}"
            )
        if names.count(name) > 1:
            raise InputError(f"--objectives: {name} stands twice; keep one")
    return names


def check_algorithm(
    problem: Problem, given: str | None, objectives: Sequence[str], flag: str = "--algorithm"
) -> str:
    name, known = given or problem.default_algorithm(objectives), algorithms_for(problem)
    if not isinstance(name, str) or name not in known:
        raise InputError(f"{flag}: no {quoted(name)} for this instance; {choices(name, known)}")
    problem.check_request(name, objectives)
    return name


def check_weights(given: Any, objectives: Sequence[str]) -> list[float] | None:
    if given is None:
        return None
    try:
        weights = [float(weight) for weight in split(given)]
    except (TypeError, ValueError):
        raise InputError(
            f"--weights: expected numbers such as 2,1,1, not {quoted(given)}"
        ) from None
    if len(weights) != len(objectives):
        raise InputError(
            f"--weights: {len(weights)} given; give one each for {', '.join(objectives)}"
        )
    if not all(0 <= weight < math.inf for weight in weights) or not any(weights):
        raise InputError("--weights: each must be 0 or more, and at least one more than 0")
    return weights


def check_budget(problem: Problem, time: Any, moves: Any) -> tuple[float | None, int | None]:
    """Seconds or moves; the other is None."""
    if time is not None and moves is not None:
        raise InputError("--time and --moves are two kinds of budget; give one")
    if moves is not None:
        return None, check_whole("--moves", moves, 1, 10**15)
    if time is None:
        return problem.default_seconds(), None
    if isinstance(time, bool) or not isinstance(time, int | float) or not 0 < time <= 1e8:
        raise InputError(f"--time: give a number of seconds above 0, not {quoted(time)}")
    return float(time), None


def count_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)


def check_threads(given: Any) -> int:
    return count_cores() if given is None else check_whole("--threads", given, 1, MOST_THREADS)


def check_params(given: ParamsLike | None) -> Params:
    if isinstance(given, str | Path):
        return Params.load(given)
    with within("params"):
        return given if isinstance(given, Params) else Params.from_dict(given or {})


def checked_request(
    problem: Problem,
    *,
    source: object = None,
    algorithm: str | None = None,
    objectives: str | Sequence[str] | None = None,
    weights: Any = None,
    params: ParamsLike | None = None,
    time: Any = None,
    moves: Any = None,
    seed: Any = 0,
    threads: Any = None,
    start: Plan | None = None,
) -> Request:
    """The keywords are those of `solve`. `source` is the problem's file, for messages."""
    with within_file(source):
        names = check_objectives(problem, objectives)
        usual = problem.usual_algorithm() if objectives is None and weights is None else None
        method = check_algorithm(problem, algorithm or usual, names)
    seconds, move_count = check_budget(problem, time, moves)
    return Request(
        problem=problem,
        objectives=names,
        algorithm=method,
        weights=check_weights(weights, names),
        seconds=seconds,
        moves=move_count,
        seed=check_seed(seed),
        threads=check_threads(threads),
        params=check_params(params),
        start=start,
    )
