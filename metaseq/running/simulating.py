"""`simulate`: the paint shop and the assembly line over several production periods."""

import logging
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path
from typing import Any

from metaseq.core.checks import check_seed, check_whole
from metaseq.core.errors import InputError, Interrupted, quoted, within_file
from metaseq.core.problem import Problem
from metaseq.core.version import __version__
from metaseq.io.instances import as_problem
from metaseq.problems.paint import Paint
from metaseq.problems.paint.simulation import POLICIES, Settings, Simulation, summarise
from metaseq.running import settings

MOST_PERIODS = 10_000
MOST_REPLICATIONS = 10_000
MOST_BODIES = 2_000_000
"""In one replication."""
MOST_STOCKS = 1_000_000
"""Periods times replications."""
MOVES_PER_UNIT = 300
TICK = 0.1


def simulate(
    instance: Problem | str | Path,
    *,
    periods: int = 30,
    replications: int = 20,
    seed: int = 0,
    moves: int | None = None,
    threads: int | None = None,
    takt: float | None = None,
    demand: Mapping[str, int] | str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """Compare the sequencing that knows of the paint shop with one that ignores it.

    `moves` is the annealer's budget for each sequence, by default 300 for each unit. `takt` and
    `demand` override the instance's own. `progress` is called some ten times a second with the
    share that is done. The same `seed` gives the same figures on any number of `threads`.

    Raises `InputError` for bad input, and for an instance of another kind than `paint`. After
    Ctrl-C it raises `Interrupted`, whose `result` has the replications that are complete.
    """
    line = _as_paint(instance, takt=takt, demand=demand)
    units = sum(line.units)
    asked = Settings(
        periods=check_whole("--periods", periods, 1, min(MOST_PERIODS, MOST_BODIES // units)),
        replications=check_whole("--replications", replications, 1, MOST_REPLICATIONS),
        seed=check_seed(seed),
        moves=check_whole("--moves", MOVES_PER_UNIT * units if moves is None else moves, 1, 10**12),
        version=__version__,
    )
    if (stocks := asked.periods * asked.replications) > MOST_STOCKS:
        raise InputError(
            f"--periods x --replications: {stocks:,} is past the limit of {MOST_STOCKS:,}; "
            "lower one"
        )
    outcomes: list[Any] = []
    try:
        with closing(_replicate(line, asked, settings.check_threads(threads), progress)) as runs:
            for outcome in runs:
                outcomes.append(outcome)
        return summarise(line, asked, outcomes)
    except KeyboardInterrupt:
        if not outcomes:
            raise
    logging.getLogger("metaseq").warning(
        "Interrupted after %d of %d replications.", len(outcomes), asked.replications
    )
    raise Interrupted(summarise(line, asked.replace(replications=len(outcomes)), outcomes))


def _as_paint(instance: Problem | str | Path, **flags: Any) -> Paint:
    problem = as_problem(instance, **flags)
    if not isinstance(problem, Paint):
        kind = getattr(problem, "kind", type(problem).__name__)
        with within_file(instance):
            raise InputError(
                f"simulate needs an instance of kind 'paint', and this is of kind {quoted(kind)}; "
                "`metaseq example vans-paint` prints one"
            )
    return problem


def _replicate(
    line: Paint, asked: Settings, threads: int, progress: Callable[[float], None] | None
) -> Generator[Any, None, None]:
    """Run the replications on other threads. This one shows progress and listens for Ctrl-C."""
    from metaseq.jit import ints
    from metaseq.problems.paint.replication import Replicator

    done, lock = 0, threading.Lock()

    def tick() -> None:
        nonlocal done
        with lock:
            done += 1

    replicator = Replicator(line.tables, asked.periods, asked.moves, asked.seed, ints(1), tick)
    pool = ThreadPoolExecutor(threads, thread_name_prefix="metaseq")
    try:
        futures = [pool.submit(replicator, number) for number in range(asked.replications)]
        for future in futures:
            running = True
            while running:
                running = bool(wait([future], TICK).not_done)
                if progress:
                    progress(done / (len(POLICIES) * asked.periods * asked.replications))
            yield future.result()
    finally:
        replicator.halt[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)
