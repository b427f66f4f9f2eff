"""How `metaseq sequence` spends its budget: mostly on the recommended sequence, and the rest on the
Pareto front between it and the most level one."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from metaseq.algorithms import sweep
from metaseq.algorithms.archive import offer_all, thin
from metaseq.algorithms.ensemble import Ensemble, SearchThread
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.batches import cheap_order, ladder
from metaseq.problems.instance import setup_matrix
from metaseq.problems.launching.kernels import Launches
from metaseq.problems.launching.sequencer import FIRM, QUICK_MOVES, STRICT, Sequencer

MOST_ENUMERATED = 20_000
LENIENT = [0.0, 0.2, 0.4, 0.8, 1.5, 3.0, 6.0]
"""Weights of a typical overload against `prv` that give the more level part of the Pareto front."""
BATCHING = [0.5, 1.5, 4.0, 12.0, 40.0, 150.0]
"""Weights of the setups against `prv`, for the sequences that trade only these two."""
RUNGS = 8
ROUNDS = 4
"""How often the threads take over the best sequence of any of them."""


class BudgetedSequencer(Sequencer):
    """Chooses a sequencer's steps, and gives each its share of the thread's budget."""

    def __init__(self, launches: Launches, thread: SearchThread) -> None:
        super().__init__(launches, thread)
        self.batched: list[Vector] = []

    def spend(self, share: float, step: Callable[[float], object]) -> None:
        """Call `step` with the number of moves that a share of the budget is worth."""
        if (share := min(share, 1 - self.thread.account.spent)) > 0 and not self.halt[0]:
            self.thread.account.charge(1, 0)  # Never free, so that a loop of steps ends.
            step(max(self.thread.moves_for(share), 1))

    def improve(self, until: float) -> None:
        """Work on the best sequence, with steps drawn at random."""
        while (left := until - self.thread.account.spent) > 0 and not self.halt[0]:
            draw = self.thread.rng.random()
            if self.can_rebuild and draw < (0.9 if self.holds else 0.5):
                self.spend(min(left, 0.1 * self.thread.rng.random()), self._rebuild)
            elif self.can_rebuild and draw < 0.7:
                self.spend(min(left, 0.15), self._start_afresh)
            else:
                self.spend(min(left, 0.03 if self.holds else 0.15), self._reheat)

    def _rebuild(self, moves: float) -> None:
        rng = self.thread.rng
        shortest = min(self.memory + 8, self.longest)
        reach = min(rng.uniform(0, 1.4), 1)
        size = int(shortest * (self.longest / shortest) ** reach)
        # Over a long stretch, a very strict beam would put the hard units off until its end.
        strictness = FIRM * 10 ** rng.uniform(0, 3 - 1.7 * reach)
        stretches = self.stretches(size, int(rng.integers(size)))
        self.rebuild(self.best, strictness, stretches, moves, judged_at=STRICT)

    def _start_afresh(self, moves: float) -> None:
        """The beam finds a level sequence with little stoppage, and annealing lowers that."""
        strictness = FIRM * 10 ** self.thread.rng.uniform(0.3, 1.5)
        found = self.rebuild(self.level, strictness, self.whole_day(), 0.5 * moves)
        hot = strictness * 10 ** self.thread.rng.uniform(-1.5, -0.7)
        found = self.anneal(found, 5 * strictness, hot, hot / 10, 0.4 * moves)
        self.polish(found, 0.1 * moves)

    def _reheat(self, moves: float) -> None:
        rng = self.thread.rng
        moves = min(moves, 1000 * self.length**2)
        # The stricter, the hotter in terms of `prv`, and a long sequence is slow to level again.
        most = 1 if self.holds else 1.7 if self.can_rebuild else 3
        strictness = FIRM * 10 ** rng.uniform(most / 3, most)
        hot = strictness * 10 ** rng.uniform(-1.5, -0.7 if self.can_rebuild else -0.3)
        found = self.anneal(self.best, strictness, hot, strictness / 200, 0.8 * moves)
        self.polish(found, 0.2 * moves)

    def relax(self, strictnesses: list[float], share: float) -> None:
        """Build sequences that bear some stoppage to be more level."""
        for strictness in strictnesses if self.can_rebuild else ():
            step = partial(self.rebuild, self.level, strictness, self.whole_day())
            self.spend(share / len(strictnesses), step)

    def trade_for_setups(self, weights: list[float], share: float) -> None:
        """Build sequences that are less level to have fewer setups."""

        def step(weight: float, moves: float) -> None:
            self.batched.append(self.batch(weight, moves))

        for weight in weights:
            self.spend(share / len(weights), partial(step, weight))


def _orders(units: list[int]) -> Iterator[list[int]]:
    """Every sequence that has so many units of each model."""
    sequence = np.repeat(range(len(units)), units).tolist()
    while True:
        yield sequence
        rises = (p for p in range(len(sequence) - 2, -1, -1) if sequence[p] < sequence[p + 1])
        if (place := next(rises, None)) is None:
            return
        sequence[place + 1 :] = sequence[:place:-1]
        other = next(p for p in range(place + 1, len(sequence)) if sequence[p] > sequence[place])
        sequence[place], sequence[other] = sequence[other], sequence[place]


def _few_orders(units: list[int]) -> bool:
    logarithm = math.lgamma(sum(units) + 1) - sum(math.lgamma(count + 1) for count in units)
    return logarithm <= math.log(MOST_ENUMERATED) and sum(units) <= 200


def _share_best(sequencers: list[BudgetedSequencer], *others: Vector) -> None:
    best = [*others, *(sequencer.best for sequencer in sequencers)]
    for sequencer in sequencers:
        for sequence in best:
            sequencer.consider(sequence)


def _begin(sequencers: list[BudgetedSequencer], share: float) -> None:
    """Find a first good sequence, and give it to every thread."""
    first = sequencers[0]
    first.spend(share, lambda moves: first.search_quickly(min(moves, QUICK_MOVES)))
    _share_best(sequencers)
    for sequencer in sequencers[1:] if not first.holds else ():
        sequencer.allow_for_the_unavoidable()


def lower_stoppage(launches: Launches, threads: list[SearchThread], start: Vector) -> Vector:
    """Spend the rest of the budget on one sequence: with less stoppage, and then more level."""
    search, sequencers = threads[0].search, [BudgetedSequencer(launches, t) for t in threads]
    _share_best(sequencers, start)
    _begin(sequencers, 0.1 * (1 - search.spent))
    for until in np.linspace(search.spent, 1, ROUNDS + 1)[1:]:
        search.parallel(partial(BudgetedSequencer.improve, until=until), sequencers)
        _share_best(sequencers)
    return sequencers[0].best


class DaysSearch:
    """The stages of `metaseq sequence`, on a search whose plans are sequences."""

    def __init__(self, launches: Launches, search: Search) -> None:
        self.launches, self.search = launches, search
        self.ensemble = Ensemble(search, search.objectives)
        self.sequencers = [BudgetedSequencer(launches, thread) for thread in self.ensemble.threads]

    def _share(self) -> None:
        """Hand what was found to the search, and the best of it to every thread."""
        self.ensemble.report()
        values, plans = self.search.found()
        _share_best(self.sequencers, plans[np.lexsort(values.T[::-1])[0]])

    def _in_turns(self, step: Callable[..., None], values: list[float], share: float) -> None:
        """Deal the values out to the threads, and have each take the step with its own."""
        count = len(self.sequencers)
        self.search.parallel(
            lambda turn: step(self.sequencers[turn], values[turn::count], share), range(count)
        )

    def _improve_best(self, until: float) -> None:
        self.search.parallel(partial(BudgetedSequencer.improve, until=until), self.sequencers)
        self._share()

    def construct(self) -> None:
        """Try every sequence if there are few, and else build a good one and some in batches."""
        launches, first, units = self.launches, self.sequencers[0], self.launches.units.tolist()
        if _few_orders(units):
            for order in _orders(units):
                first.consider(np.array(order, np.int32))
            self.search.optimal = True
        else:
            _begin(self.sequencers, 0.2)
        if launches.setups and not self.search.optimal:
            setups = (setup for group in launches.setups for setup in group.setups)
            costs = sum(setup_matrix(setup, launches.models) for setup in setups)
            for sequence in ladder(units, cheap_order(np.asarray(costs)), RUNGS):
                if not self.search.halt[0]:
                    first.consider(sequence)
        self._share()

    def improve(self) -> None:
        """Most of the time goes to the best sequence, and the rest to the Pareto front."""
        search, with_setups = self.search, bool(self.launches.setups)
        self._in_turns(BudgetedSequencer.relax, LENIENT, 0.1)
        for until in np.linspace(search.spent, 0.55 if with_setups else 0.85, ROUNDS + 1)[1:]:
            self._improve_best(until)
        if with_setups:
            self._in_turns(BudgetedSequencer.trade_for_setups, BATCHING, 0.25)
            self._share()
        sweeping = partial(sweep.sweep, self.ensemble, 0.95, search.found())
        search.parallel(sweeping, self.ensemble.threads)
        self._share()
        self._improve_best(1.0)

    def publish(self) -> None:
        """Thin the Pareto front here, because the search's own thinning may drop the sequences that
        matter most: the best one, and those that have as little stoppage with fewer setups."""
        search, first = self.search, self.sequencers[0]
        archive = first.annealer.archive
        chosen = [first.best, *(found for own in self.sequencers for found in own.batched)]
        offer_all(archive, *search.found())
        archive.limit -= len(chosen)
        search.optimal &= archive.size < archive.limit
        thin(archive)
        search.forget()
        for sequence in chosen:
            search.offer(sequence)
        search.offer_all(archive.points(), archive.plans[: archive.size])


def run(launches: Launches, search: Search) -> None:
    with search.stage("construct"):
        day = DaysSearch(launches, search)
        day.construct()
    if not search.optimal:
        with search.stage("improve"):
            day.improve()
    day.publish()
