"""`compare`: algorithms x instances x seeds, under equal budgets."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, Unpack

from metaseq.core.checks import check_seed, check_whole, split
from metaseq.core.documents import check_writable, to_json, write_file
from metaseq.core.errors import InputError, Interrupted, quoted, within
from metaseq.core.params import Params
from metaseq.core.request import Request
from metaseq.core.version import __version__
from metaseq.problems.flags import InstanceFlags
from metaseq.running import settings
from metaseq.running.comparing.cases import (
    MOST_SEEDS,
    Case,
    Instances,
    Reporter,
    listed,
    read_cases,
    size_lines,
)
from metaseq.running.workers import jobs, open_pool
from metaseq.running.workers.measuring import measure_all

Algorithms = str | Sequence[str] | Mapping[str, tuple[str, settings.ParamsLike]]
Contenders = dict[str, tuple[str, Params]]


@dataclass(frozen=True, repr=False)
class Comparison:
    """The outcome of `compare`. Print it for the tables."""

    _figures: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """All figures, as `metaseq compare --json` prints them."""
        return self._figures

    def save(self, path: str | Path) -> None:
        write_file(Path(path), to_json(self._figures, levels=5) + "\n")

    def __repr__(self) -> str:
        from metaseq.report.comparison import comparison_text

        return comparison_text(self._figures)


def _contenders(given: Algorithms, params: Params) -> Contenders:
    """By its label, each contender's algorithm and settings."""
    contenders = {}
    for label in split(given):
        if label in contenders:
            raise InputError(f"--algorithms: {quoted(label)} stands twice; keep one")
        entry = given[label] if isinstance(given, Mapping) else str(label).partition(":")[::2]
        if not isinstance(entry, tuple | list) or len(entry) != 2 or not entry[0]:
            raise InputError(f"--algorithms: {quoted(label)} needs an algorithm and its settings")
        contenders[str(label)] = entry[0], settings.check_params(entry[1] or params)
    if not contenders:
        raise InputError("--algorithms: the list is empty; give some, as in mosa,nsga2")
    return contenders


def _requests(case: Case, contenders: Contenders, weights: Any) -> list[Request]:
    request, names = case.request, case.request.objectives
    with within(case.name):
        return [
            replace(
                request,
                algorithm=settings.check_algorithm(request.problem, name, names, "--algorithms"),
                weights=settings.check_weights(weights, names),
                params=params,
            )
            for name, params in contenders.values()
        ]


def _collect(
    cases: Sequence[Case], labels: list[str], seeds: Sequence[int], runs: list[jobs.Measured]
) -> dict[str, Any]:
    """`runs` are by seed, then by instance, then by algorithm."""
    from metaseq.running.comparing.figures import instance_figures, overall_figures

    step = len(cases) * len(labels)
    instances, failed = [], []
    for c, case in enumerate(cases):
        measured = {label: runs[c * len(labels) + a :: step] for a, label in enumerate(labels)}
        lost = [
            {"instance": case.name, "algorithm": label, "seed": seed}
            for label, some in measured.items()
            for seed, run in zip(seeds, some, strict=True)
            if run.failed
        ]
        failed += lost
        if not lost or any(len(run.values) for some in measured.values() for run in some):
            instances.append(instance_figures(case, seeds, measured))
    if not instances:
        raise InputError("no run gave a plan, as their workers died; see the messages above")
    return {
        "format": 1,
        "version": __version__,
        "algorithms": labels,
        "seeds": list(seeds),
        "threads": cases[0].request.threads,
        "instances": instances,
        "overall": overall_figures(instances),
        **({"failed": failed} if failed else {}),
    }


def compare(
    instances: Instances,
    *,
    algorithms: Algorithms | None = None,
    find: str | None = None,
    seeds: int = 5,
    objectives: str | Sequence[str] | None = None,
    weights: str | Sequence[float] | None = None,
    params: settings.ParamsLike | None = None,
    time: float | None = None,
    moves: int | None = None,
    seed: int = 0,
    threads: int = 1,
    workers: int | None = None,
    scheduler: Any = None,
    output: str | Path | None = None,
    progress: Reporter | None = None,
    **flags: Unpack[InstanceFlags],
) -> Comparison:
    """Run each algorithm on each instance from `seeds` seeds, and measure the fronts.

    The keywords are the flags of `metaseq compare`. An algorithm is a name, or `name:FILE` for one
    with settings of its own; a mapping gives `label: (name, params)`. `scheduler` is an address or
    a Dask client. `progress` is called with the share that is done and a few words.

    With the algorithm `plan` among them, every run answers the question of `metaseq plan`, which
    `find` may choose, and is measured by its answer.

    After Ctrl-C it raises `Interrupted`, whose `result` compares the seeds that are complete.
    """
    given = listed(instances)
    named = None if algorithms is None else _contenders(algorithms, settings.check_params(params))
    plans = any(name == "plan" for name, _ in (named or {}).values())
    cases = read_cases(given, flags, objectives, time, moves, threads, plans, find)
    annealer = "sa" if all(case.request.algorithm == "sa" for case in cases) else "mosa"
    contenders = named or _contenders([annealer, "nsga2"], settings.check_params(params))
    each = [
        (case.name, label, request)
        for case in cases
        for label, request in zip(contenders, _requests(case, contenders, weights), strict=True)
    ]
    for note in dict.fromkeys(note for *_, request in each for note in request.ignored_settings()):
        logging.getLogger("metaseq").warning("%s", note)
    first = check_seed(seed)
    all_seeds = range(first, first + check_whole("--seeds", seeds, 1, MOST_SEEDS))
    if output is not None:
        files = [label.partition(":")[2] for label in contenders]
        check_writable(Path(output), keep=[*given, params, *filter(None, files)])

    runs: list[jobs.Measured] = []
    total, problems = len(each) * len(all_seeds), [case.request.problem for case in cases]

    def tick() -> None:
        if progress:
            progress(len(runs) / total, f"{len(runs):,} of {total:,} runs")

    try:
        with open_pool(problems, cases[0].request.threads, workers, scheduler, total) as pool:
            import metaseq.running.comparing.figures  # noqa: F401  (Too slow to import after Ctrl-C.)

            sized = size_lines(cases, pool, tick)
            work = (
                (f"{name}, {label}", replace(r, seed=s, problem=sized.get(name, r.problem)))
                for s, (name, label, r) in product(all_seeds, each)
            )
            for run in measure_all(pool, work, tick):
                runs.append(run)
    except KeyboardInterrupt:
        if len(runs) < len(each):
            raise
    complete = len(runs) // len(each)
    figures = _collect(cases, list(contenders), all_seeds[:complete], runs[: complete * len(each)])
    comparison = Comparison(figures | ({"interrupted": True} if len(runs) < total else {}))
    if output is not None:
        comparison.save(output)
    if len(runs) < total:
        raise Interrupted(comparison)
    return comparison
