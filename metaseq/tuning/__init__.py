"""`tune`: an Optuna study that fits the search's settings to a family of instances."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from metaseq.core.checks import check_whole
from metaseq.core.documents import check_writable
from metaseq.core.errors import InputError, choices, quoted, within
from metaseq.core.params import Params
from metaseq.problems.flags import InstanceFlags
from metaseq.running import settings
from metaseq.running.comparing.cases import Case, Instances, Reporter, listed, read_cases
from metaseq.running.workers import open_pool
from metaseq.tuning.design import Design

if TYPE_CHECKING:
    import optuna

    from metaseq.tuning.space import Space

TUNABLE = ("mosa", "sa", "nsga2", "plan")
DEFAULT_SECONDS = 1.0
MOST_TRIALS = 100_000


def _tunable(case: Case, algorithm: str | None, baseline: Params, own_space: bool) -> Case:
    request = case.request
    name = algorithm or request.algorithm
    if name not in TUNABLE and not own_space:
        raise InputError(f"--algorithm: cannot tune {quoted(name)}; {choices(name, TUNABLE)}")
    with within(case.name):
        settings.check_algorithm(request.problem, name, request.objectives)
    return case.with_request(algorithm=name, params=baseline)


def tune(
    instances: Instances,
    *,
    trials: int = 50,
    algorithm: str | None = None,
    find: str | None = None,
    objectives: str | Sequence[str] | None = None,
    params: settings.ParamsLike | None = None,
    time: float | None = None,
    moves: int | None = None,
    seeds: int | None = None,
    holdout: int | None = None,
    seed: int = 0,
    threads: int = 1,
    workers: int | None = None,
    scheduler: Any = None,
    storage: "str | Path | optuna.storages.BaseStorage | None" = None,
    study: str | None = None,
    output: str | Path | None = None,
    report: str | Path | None = None,
    space: "Space | None" = None,
    sampler: "optuna.samplers.BaseSampler | None" = None,
    pruner: "optuna.pruners.BasePruner | None" = None,
    progress: Reporter | None = None,
    **flags: Unpack[InstanceFlags],
) -> "optuna.Study":
    """Search for the settings that do best on these instances, and check them on fresh runs.

    The keywords are the flags of `metaseq tune`. `params` is the baseline to beat, and `scheduler`
    an address or a Dask client. `space` takes an Optuna trial and gives a dict of settings.
    `progress` is called with the share that is done and a few words.

    The study's `user_attrs["summary"]` has the winner's `params`, its gain, and the `recommended`
    settings: the winner's if the gain held up, and otherwise the baseline's. After Ctrl-C it
    raises `Interrupted`, whose `result` is the study so far.
    """
    given, baseline = listed(instances), settings.check_params(params)
    time = DEFAULT_SECONDS if time is None and moves is None else time
    cases = [
        _tunable(case, algorithm, baseline, own_space=space is not None)
        for case in read_cases(
            given, flags, objectives, time, moves, threads, algorithm == "plan", find
        )
    ]
    total = check_whole("--trials", trials, 1, MOST_TRIALS)
    design = Design.of(cases, baseline, holdout, seed, seeds)
    if report is not None and Path(report).suffix.lower() != ".html":
        raise InputError(f"{report}: a study's report is a page; end its name in .html")
    outputs = [Path(path) for path in (output, report) if path is not None]
    for number, path in enumerate(outputs):
        check_writable(path, keep=[*given, params, *outputs[:number]])
    problems = [case.request.problem for case in cases]
    with open_pool(problems, design.threads, workers, scheduler) as pool:
        # The workers start up while Optuna loads.
        from metaseq.tuning.session import Session, check_parts, in_stored_order
        from metaseq.tuning.storage import Store, explained, file_of

        check_parts(space, sampler, pruner)
        for path in outputs:
            check_writable(path, keep=[file_of(storage)])
        with explained(storage):
            store = Store(storage, study, design)
            cases = in_stored_order(cases, design, store.design)
            session = Session(store, cases, total, output, report, progress)
            return session.run(pool, space, sampler, pruner)
