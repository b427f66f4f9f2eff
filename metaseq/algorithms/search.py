"""One run: its settings, budget, threads and best plans. An algorithm is a function of it."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.archive import Archive, new_archive, offer_all, thin
from metaseq.algorithms.budget import Account
from metaseq.core.errors import InfeasibleError
from metaseq.core.problem import Algorithm, Kernels, Problem, Vector
from metaseq.core.request import Request
from metaseq.core.result import Progress, Stage
from metaseq.jit import Floats, Ints, floats, ints
from metaseq.jit.clock import Clock

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

TICK = 0.1
GRACE = 0.6
"""How long an interrupted algorithm gets to wind up before it is left behind."""


class Search:
    """An algorithm reads the settings here, `offer`s plans, and stops once `done` is true.

    Kernels that run long must watch `halt[0]`, which is set at the deadline and on Ctrl-C.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        """The run as it was asked for. `problem` may differ once the instance is prepared."""
        self.algorithm, self.problem = request.algorithm, request.problem
        self.objectives, self.params = list(request.objectives), request.params
        self.weights = None if request.weights is None else np.array(request.weights, np.float64)
        threads, seconds, moves = request.threads, request.seconds, request.moves
        self.threads, self.rng = threads, np.random.default_rng(request.seed)
        self.clock, self.halt, self.seconds = Clock(), ints(1), seconds
        shares = [moves and (moves + thread) // threads for thread in range(threads)]
        self.accounts = [Account(self.clock, seconds, share) for share in shares]
        self.start = request.start
        self.starts: list[Vector] = []
        """Feasible plans to go on from: the user's, and any that a rule has built."""
        self.draft: tuple[Problem, Vector] | None = None
        """The best instance and plan so far, while the instance is still being prepared."""
        self.optimal = False
        self.interrupted = False
        self.notes: list[str] = []
        """Sentences for the user, kept in the result."""
        self.answer: dict[str, Any] = {}
        """For the result's `answer`."""
        self.stages: list[Stage] = []
        self.todays_sequence: list[str] | None = None
        """Both for the result's `run`."""
        self.history: list[Progress] = []
        self._archive: Archive | None = None
        self._in_overtime = False
        self._lock = threading.RLock()
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), thread_name_prefix="metaseq")

    @property
    def spent(self) -> float:
        return min(account.spent for account in self.accounts)

    @property
    def done(self) -> bool:
        return bool(self.halt[0]) or self.spent >= 1

    @property
    def moves(self) -> int:
        return sum(account.made for account in self.accounts)

    def end_within(self, seconds: float) -> None:
        """Cut what is left of a budget of time down to `seconds`. One of moves stays as it is."""
        if self.seconds is not None:
            self.seconds = min(self.seconds, self.clock.seconds + seconds)
            for account in self.accounts:
                account.seconds = self.seconds

    @contextmanager
    def overtime(self) -> Iterator[None]:
        """Let the deadline pass unheeded, for work without which there would be no answer."""
        with self._lock:
            self._in_overtime, self.halt[0] = True, self.interrupted
        try:
            yield
        finally:
            self._in_overtime = False

    def has_time(self, until: float) -> bool:
        """Whether a stage that ends at this share of the budget may go on."""
        return self.spent < until and not self.halt[0]

    def until(self, share: float) -> float:
        """How much of the budget is spent once a share of what is now left has gone too."""
        return self.spent + share * (1 - self.spent)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Record the time and the moves of a step. It joins the last step if that has its name."""
        seconds, moves = -self.clock.seconds, -self.moves
        try:
            yield
        finally:
            seconds, moves = seconds + self.clock.seconds, moves + self.moves
            if self.stages and self.stages[-1].name == name:
                last = self.stages.pop()
                seconds, moves = seconds + last.seconds, moves + last.moves
            self.stages.append(Stage(name=name, seconds=round(seconds, 4), moves=moves))

    def new_annealer(
        self, objectives: Sequence[str] | None = None, kernels: Kernels | None = None
    ) -> Annealer:
        """An annealer with a state of its own, which prices `objectives`, or else all of them."""
        names = self.objectives if objectives is None else objectives
        size = self.params.archive_size if len(names) > 1 else 1
        with self.clock.paused():
            kernels = kernels or self.problem.kernels(names, self.params)
        return Annealer(kernels, len(names), int(self.rng.integers(2**63)), size, self.halt)

    def parallel(self, job: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """Run `job` on each item, at most one for each thread, all at once."""
        others = [self._pool.submit(job, item) for item in items[1:]]
        try:
            return [job(items[0]), *(other.result() for other in others)]
        except BaseException:
            self.halt[0] = 1
            wait(others)
            raise

    def offer(self, plan: Vector) -> Floats | None:
        """Keep a plan if nothing found dominates it. Gives its values, or None if infeasible."""
        with self._lock:
            if (values := self._judge.values_of(plan)) is not None:
                self.offer_all(values[None], self._judge.plan[None])
            return values

    def offer_all(self, values: Floats, plans: Ints) -> None:
        """Offer feasible plans whose values are known, one to a row."""
        with self._lock:
            if self._archive is None:
                self._archive = self._new_archive(1e-11 * np.abs(values).max(axis=0))
            offer_all(self._archive, values, plans)

    def found(self) -> tuple[Floats, Ints]:
        """Copies of the values and the vectors of the best plans so far."""
        with self._lock:
            if (archive := self._archive) is None:
                return floats(0, len(self.objectives)), ints(0, 0)
            return archive.points().copy(), archive.plans[: archive.size].copy()

    def forget(self) -> None:
        with self._lock:
            self._archive = None

    def _new_archive(self, tolerance: Floats) -> Archive:
        return new_archive(self.params.archive_size, len(self._judge.plan), tolerance)

    def front(self) -> tuple[Floats, Ints]:
        """The best plans, with values recomputed from scratch and no more of them than allowed."""
        with self._lock:
            _, plans = self.found()
            if not len(plans):
                raise InfeasibleError("no feasible plan was found; allow more time")
            values = np.array([self._judge.values_of(plan) for plan in plans], np.float64)
            archive = self._new_archive(1e-10 * np.abs(values).min(axis=0))
            offer_all(archive, values, plans)
            if archive.size > archive.limit:
                self.optimal = False
                thin(archive)
            return archive.points(), archive.plans[: archive.size]

    def progress(self) -> Progress:
        with self._lock:
            points = self._archive.points() if self._archive else floats(0, 0)
            best = points.min(axis=0).tolist() if len(points) else []
        return Progress(
            seconds=self.clock.seconds,
            spent=min(self.spent, 1.0),
            moves=self.moves,
            plans=len(points),
            best=dict(zip(self.objectives, best, strict=False)),
        )

    def begin(self) -> None:
        """Prepare the instance and take in the starting plans."""
        self.problem = self.problem.prepare(self)
        if self.start is not None:
            self.starts.insert(0, self.problem.encode(self.start))
        with self.clock.paused():
            self._judge = self.new_annealer()
        for plan in self.starts:
            self.offer(plan)

    def run(self, strategy: Algorithm, watch: Callable[[Progress], None] | None = None) -> None:
        """Run a strategy on another thread. This one keeps the time and listens for Ctrl-C."""
        failures: list[BaseException] = []
        finished = threading.Event()

        def work() -> None:
            try:
                with self.clock.running():
                    strategy(self)
            except BaseException as error:
                failures.append(error)
            finally:
                self._pool.shutdown(wait=False)
                finished.set()

        threading.Thread(target=work, name="metaseq", daemon=True).start()
        try:
            while not finished.wait(self._until_next_look()):
                self._look(watch)
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            self.halt[0] = 1
            finished.wait(GRACE)
        # Work that is interrupted may well end without a plan, and that is no failure.
        if failures and not (self.interrupted and isinstance(failures[0], InfeasibleError)):
            raise failures[0]
        self.history.append(self.progress())

    def _until_next_look(self) -> float:
        if self.seconds is None or self.halt[0] or self._in_overtime:
            return TICK
        return min(max(self.seconds - self.clock.seconds, 0.001), TICK)

    def _look(self, watch: Callable[[Progress], None] | None) -> None:
        with self._lock:
            if self.seconds is not None and self.clock.seconds >= self.seconds:
                self.halt[0] |= not self._in_overtime
        now = self.progress()
        # Entries are at least 5% apart in time, which keeps the history of a long run short.
        if now.plans and (not self.history or now.seconds > 1.05 * self.history[-1].seconds):
            self.history.append(now)
        if watch:
            watch(now)
