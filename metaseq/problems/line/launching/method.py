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
from metaseq.problems.line import Line
from metaseq.problems.line.launching.overloads import Overloads, overloads_of
from metaseq.problems.line.launching.problem import Launching
from metaseq.problems.line.launching.sequencer import FIRM, QUICK_MOVES, STRICT, Sequencer

MOST_ENUMERATED = 20_000
LENIENT = [0.0, 0.2, 0.4, 0.8, 1.5, 3.0, 6.0]
"""Weights of a typical overload against `prv` that give the more level part of the Pareto front."""
BATCHING = [0.5, 1.5, 4.0, 12.0, 40.0, 150.0]
"""Weights of the setups against `prv`, for the sequences that trade only these two."""
RUNGS = 8
ROUNDS = 4
"""How often the threads take over the best sequence of any of them."""


class Hand:
    """One thread's sequencer, and its part of the budget."""

    def __init__(self, line: Line, overloads: Overloads, thread: SearchThread) -> None:
        self.search, self.account, self.rng = thread.search, thread.account, thread.rng
        self.sequencer = Sequencer(line, overloads, thread.annealer, self.search.halt)
        self.batched: list[Vector] = []
        self.rate = 1e6
        """Moves a second, as last measured."""

    def spend(self, share: float, step: Callable[[float], object]) -> None:
        """Call `step` with the number of moves that a share of the budget is worth."""
        if (share := min(share, 1 - self.account.spent)) <= 0 or self.search.halt[0]:
            return
        clock, sequencer = self.search.clock, self.sequencer
        began, sequencer.moves = clock.seconds, 0
        step(max(self.account.moves_for(share, self.rate), 1))
        self.account.made += sequencer.moves
        self.account.charged += max(sequencer.moves, 1)
        self.rate = (self.rate + sequencer.moves / max(clock.seconds - began, 1e-6)) / 2

    def improve(self, until: float) -> None:
        """Work on the best sequence, with steps drawn at random."""
        sequencer = self.sequencer
        while (left := until - self.account.spent) > 0 and not self.search.halt[0]:
            draw = self.rng.random()
            if sequencer.can_rebuild and draw < (0.9 if sequencer.holds else 0.5):
                self.spend(min(left, 0.1 * self.rng.random()), self._rebuild)
            elif sequencer.can_rebuild and draw < 0.7:
                self.spend(min(left, 0.15), self._start_afresh)
            else:
                self.spend(min(left, 0.03 if sequencer.holds else 0.15), self._reheat)

    def _rebuild(self, moves: float) -> None:
        sequencer, rng = self.sequencer, self.rng
        shortest = min(sequencer.memory + 8, sequencer.longest)
        reach = min(rng.uniform(0, 1.4), 1)
        size = int(shortest * (sequencer.longest / shortest) ** reach)
        # Over a long stretch, a very strict beam would put the hard units off until its end.
        strictness = FIRM * 10 ** rng.uniform(0, 3 - 1.7 * reach)
        stretches = sequencer.stretches(size, int(rng.integers(size)))
        sequencer.rebuild(sequencer.best, strictness, stretches, moves, judged_at=STRICT)

    def _start_afresh(self, moves: float) -> None:
        """The beam finds a level sequence with little stoppage, and annealing lowers that."""
        sequencer, strictness = self.sequencer, FIRM * 10 ** self.rng.uniform(0.3, 1.5)
        found = sequencer.rebuild(sequencer.level, strictness, sequencer.whole_day(), 0.5 * moves)
        hot = strictness * 10 ** self.rng.uniform(-1.5, -0.7)
        found = sequencer.anneal(found, 5 * strictness, hot, hot / 10, 0.4 * moves)
        sequencer.polish(found, 0.1 * moves)

    def _reheat(self, moves: float) -> None:
        sequencer, rng = self.sequencer, self.rng
        moves = min(moves, 1000 * sequencer.length**2)
        # The stricter, the hotter in terms of `prv`, and a long sequence is slow to level again.
        most = 1 if sequencer.holds else 1.7 if sequencer.can_rebuild else 3
        strictness = FIRM * 10 ** rng.uniform(most / 3, most)
        hot = strictness * 10 ** rng.uniform(-1.5, -0.7 if sequencer.can_rebuild else -0.3)
        found = sequencer.anneal(sequencer.best, strictness, hot, strictness / 200, 0.8 * moves)
        sequencer.polish(found, 0.2 * moves)

    def relax(self, strictnesses: list[float], share: float) -> None:
        """Build sequences that bear some stoppage to be more level."""
        sequencer = self.sequencer
        for strictness in strictnesses if sequencer.can_rebuild else ():
            step = partial(sequencer.rebuild, sequencer.level, strictness, sequencer.whole_day())
            self.spend(share / len(strictnesses), step)

    def batch(self, weights: list[float], share: float) -> None:
        """Build sequences that are less level to have fewer setups."""

        def step(weight: float, moves: float) -> None:
            self.batched.append(self.sequencer.batch(weight, moves))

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


def _offer_batches(search: Search, line: Line, sequencer: Sequencer) -> None:
    costs = sum(setup_matrix(task.setup, line.models) for task in line.tasks)
    for sequence in ladder(line.part_set, cheap_order(np.asarray(costs)), RUNGS):
        if not search.halt[0]:
            sequencer.consider(sequence)


def _share(ensemble: Ensemble, hands: list[Hand]) -> None:
    """Hand what was found to the search, and the best of it to every thread."""
    ensemble.report()
    values, plans = ensemble.search.found()
    best = [plans[np.lexsort(values.T[::-1])[0]], *(hand.sequencer.best for hand in hands)]
    for hand in hands:
        for sequence in best:
            hand.sequencer.consider(sequence)


def _publish(search: Search, hands: list[Hand]) -> None:
    """Thin the Pareto front here, because the search's own thinning may drop the sequences that
    matter most: the best one, and those that have as little stoppage with fewer setups."""
    archive = hands[0].sequencer.annealer.archive
    chosen = [hands[0].sequencer.best, *(found for hand in hands for found in hand.batched)]
    offer_all(archive, *search.found())
    archive.limit -= len(chosen)
    search.optimal &= archive.size < archive.limit
    thin(archive)
    search.forget()
    for sequence in chosen:
        search.offer(sequence)
    search.offer_all(archive.points(), archive.plans[: archive.size])


def _search(line: Line, ensemble: Ensemble, hands: list[Hand]) -> None:
    search, first = ensemble.search, hands[0]
    first.spend(0.2, lambda moves: first.sequencer.search_quickly(min(moves, QUICK_MOVES)))
    if line.has_setups:
        _offer_batches(search, line, first.sequencer)
    _share(ensemble, hands)
    for hand in hands[1:] if not first.sequencer.holds else ():
        hand.sequencer.allow_for_the_unavoidable()
    turns, step = range(len(hands)), len(hands)
    search.parallel(lambda turn: hands[turn].relax(LENIENT[turn::step], 0.1), turns)
    for until in np.linspace(search.spent, 0.55 if line.has_setups else 0.85, ROUNDS + 1)[1:]:
        search.parallel(partial(Hand.improve, until=until), hands)
        _share(ensemble, hands)
    if line.has_setups:
        search.parallel(lambda turn: hands[turn].batch(BATCHING[turn::step], 0.25), turns)
        _share(ensemble, hands)
    search.parallel(partial(sweep.sweep, ensemble, 0.95, search.found()), ensemble.threads)
    _share(ensemble, hands)
    search.parallel(partial(Hand.improve, until=1.0), hands)


def run(search: Search) -> None:
    problem = search.problem
    assert isinstance(problem, Launching)
    line, overloads = problem.line, overloads_of(problem.balance)
    ensemble = Ensemble(search, search.objectives)
    hands = [Hand(line, overloads, thread) for thread in ensemble.threads]
    first = hands[0].sequencer
    if _few_orders(line.part_set):
        for sequence in _orders(line.part_set):
            first.consider(np.array(sequence, np.int32))
        search.optimal = True
    else:
        _search(line, ensemble, hands)
    _share(ensemble, hands)
    _publish(search, hands)
