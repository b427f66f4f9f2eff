"""The runs of a comparison or a study. One that kills its worker does not end the others."""

import logging
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import tee

import numpy as np

from metaseq.core.request import Request
from metaseq.running.workers import jobs
from metaseq.running.workers.pool import Pool, Ticket, WorkerDiedError

NamedRun = tuple[str, Request]
"""What messages call a run, apart from its seed, and the run."""


def wait_for_run(
    pool: Pool, ticket: Ticket, run: NamedRun, tick: Callable[[], None]
) -> jobs.Measured:
    name, request = run
    try:
        measured: jobs.Measured = pool.wait(ticket, tick)
    except WorkerDiedError as error:
        logging.getLogger("metaseq").warning(
            "%s, seed %d: %s. It counts as a run that found no plan.", name, request.seed, error
        )
        return jobs.Measured(np.empty((0, len(request.measures))), failed=True)
    return measured


def measure_all(
    pool: Pool, runs: Iterable[NamedRun], tick: Callable[[], None]
) -> Iterator[jobs.Measured]:
    """The outcomes, in the order of `runs`."""
    sent, awaited = tee(runs)
    tickets = pool.submit_ahead(partial(jobs.measure, request) for _, request in sent)
    for ticket, run in zip(tickets, awaited, strict=True):
        yield wait_for_run(pool, ticket, run, tick)
