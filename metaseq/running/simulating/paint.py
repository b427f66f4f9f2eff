"""The paint shop and its assembly line, over several production periods."""

import logging
import threading
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from typing import Any

from metaseq.core.checks import check_seed, check_whole
from metaseq.core.errors import InputError, Interrupted
from metaseq.core.version import __version__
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


def simulate_paint(
    line: Paint,
    periods: int,
    replications: int,
    seed: int,
    moves: int | None,
    threads: int | None,
    progress: Callable[[float], None] | None,
) -> Simulation:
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
