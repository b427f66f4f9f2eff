"""Several independent runs of one request, with their fronts merged."""

import logging
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import moocore
import numpy as np

from metaseq.core.checks import check_whole
from metaseq.core.errors import InfeasibleError, InputError
from metaseq.core.problem import Plan
from metaseq.core.request import Request
from metaseq.core.result import Progress, Result
from metaseq.running.single import Watcher, with_recommendation
from metaseq.running.workers import jobs, open_pool
from metaseq.running.workers.pool import Ticket, WorkerDiedError

MOST_RUNS = 10_000
WIND_UP_SECONDS = 0.7


def _thinned(front: list[Plan], limit: int) -> list[Plan]:
    from metaseq.algorithms.archive import new_archive, offer_all, thin

    values = np.array([[*plan.values.values()] for plan in front])
    archive = new_archive(limit, 1, np.zeros(values.shape[1]))
    offer_all(archive, values, np.arange(len(front), dtype=np.int32)[:, None].copy())
    if archive.size > limit:
        thin(archive)
    return [front[number] for number in archive.plans[: archive.size, 0]]


def merge(first: Result, second: Result, request: Request) -> Result:
    """The plans of two results that no other dominates, as many as the archive may hold."""
    if first.instance.settled() != second.instance.settled():
        return min(first, second, key=lambda result: result.instance.settled())
    limit, question = request.params.archive_size, request.question
    kept = moocore.is_nondominated(np.vstack([first.values, second.values]), keep_weakly=False)
    front = [plan for plan, keep in zip([*first.front, *second.front], kept, strict=True) if keep]
    whole = len(front) <= limit
    front = sorted(front if whole else _thinned(front, limit), key=lambda p: [*p.values.values()])
    merged = replace(
        first,
        front=front,
        optimal=whole and (first.optimal or second.optimal),
        answer=question.merged(first.answer, second.answer) if question else first.answer,
    )
    return with_recommendation(merged, question)


class _Merger:
    """Takes the runs in the order of their seeds, so that every machine gives the same outcome."""

    def __init__(self, request: Request, runs: int) -> None:
        self.request, self.runs, self.began = request, runs, time.perf_counter()
        self.best: Result | None = None
        self.failure: Exception | None = None
        self.failed: dict[int, str] = {}
        """By seed, a sentence on each run that killed its worker."""
        self.taken = self.merged = self.moves = 0
        self.history: list[Progress] = []

    def take(self, wait: Callable[[], Result | InfeasibleError | None]) -> None:
        """Merge the next run, for which `wait` waits."""
        seed = self.request.seed + self.taken
        try:
            outcome = wait()
        except WorkerDiedError as error:
            outcome, self.failure = None, InputError(f"the run from seed {seed}: {error}")
            self.failed[seed] = f"The run from seed {seed} is left out: {error}."
            logging.getLogger("metaseq").warning("%s", self.failed[seed])
        self.taken += 1
        if isinstance(outcome, Result):
            self.best = merge(self.best, outcome, self.request) if self.best else outcome
            self.merged, self.moves = self.merged + 1, self.moves + outcome.run.moves
            now = self.progress()
            if not self.history or now.seconds > 1.05 * self.history[-1].seconds:
                self.history.append(now)
        elif outcome is not None:
            self.failure = outcome

    def progress(self) -> Progress:
        values = self.best.values if self.best else np.empty((0, 0))
        lowest = values.min(axis=0, initial=math.inf).tolist()
        return Progress(
            seconds=time.perf_counter() - self.began,
            spent=self.taken / self.runs,
            moves=self.moves,
            plans=len(values),
            best=dict(zip(self.request.objectives, lowest, strict=False)),
        )

    def take_the_rest(self, tickets: Sequence[Ticket]) -> None:
        """After Ctrl-C, give the runs a moment to hand in what they have."""
        deadline = time.perf_counter() + WIND_UP_SECONDS
        for ticket in tickets:
            try:
                self.take(partial(ticket.result, max(deadline - time.perf_counter(), 0.001)))
            except TimeoutError:
                self.taken += 1
            if time.perf_counter() > deadline + 0.1:
                return

    def result(self, interrupted: bool) -> Result:
        if self.best is None:
            raise KeyboardInterrupt if interrupted or self.failure is None else self.failure
        last = self.progress()
        run = self.best.run.replace(
            seed=self.request.seed,
            runs=self.merged,
            moves=self.moves,
            seconds=round(last.seconds, 4),
            interrupted=interrupted or None,
            **({"failed_seeds": list(self.failed)} if self.failed else {}),
        )
        notes = [*self.best.notes, f"The fronts of {self.merged:,} runs are merged."]
        notes = [*(notes if self.merged > 1 else self.best.notes), *self.failed.values()]
        return replace(self.best, run=run, notes=notes, history=[*self.history[:-1], last])


def solve_many(
    request: Request, runs: Any, workers: Any, scheduler: Any, watch: Watcher | None
) -> Result:
    """Run the seeds `request.seed`, `request.seed` + 1, ...; by default one for each worker."""
    count = None if runs is None else check_whole("--runs", runs, 1, MOST_RUNS)
    with open_pool([request.problem], request.threads, workers, scheduler, count) as pool:
        merger = _Merger(request, count or pool.slots)
        seeds = iter(range(request.seed, request.seed + merger.runs))
        tickets: list[Ticket] = []

        def tick() -> None:
            if watch:
                watch(merger.progress())

        try:
            while merger.taken < merger.runs:
                for _, seed in zip(range(4 * pool.slots - len(tickets)), seeds, strict=False):
                    tickets.append(pool.submit(partial(jobs.solve, replace(request, seed=seed))))
                merger.take(partial(pool.wait, tickets[0], tick))
                del tickets[0]
        except KeyboardInterrupt:
            pool.stop()
            merger.take_the_rest(tickets)
            return merger.result(interrupted=True)
        return merger.result(interrupted=False)
