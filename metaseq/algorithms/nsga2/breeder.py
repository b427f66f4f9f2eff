"""Sample, cross, mutate, improve and evaluate whole populations, with a row for each plan.

*Improvement* is a short anneal of each child. Without it, this is the textbook algorithm.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from metaseq.algorithms.ensemble import Ensemble
from metaseq.algorithms.nsga2 import batches, recipes
from metaseq.algorithms.search import Search
from metaseq.jit import Floats, Ints, address_of

TEXTBOOK_POPULATION = 200
IMPROVED_POPULATION = 24
GENERATIONS = 40
"""The improvement is sized so that the budget lasts for at least this many generations."""
MOVES_PER_PAIR = 30
"""A child's improvement makes at most this many moves x (the length of the plan's vector)^2."""
WORTH_A_THREAD = 5000
"""Waking a thread takes about as long as loading plans with this many entries in all."""


class BudgetSpent(Exception):
    """Ends a run in the middle of a generation."""


class Breeder:
    """The genetic operators. Each makes one compiled call a thread, and charges the budget.

    One move of the budget is the evaluation of a plan, a mutation, or a step of an improvement.
    """

    def __init__(self, search: Search, longest_walk: int = 2**60) -> None:
        self.search, self.params = search, search.params
        self.ensemble = ensemble = Ensemble(search, search.objectives)
        self.population = self.params.population or (
            IMPROVED_POPULATION if self.params.improvement else TEXTBOOK_POPULATION
        )
        self._longest_walk = min(MOVES_PER_PAIR * ensemble.plan_length**2, longest_walk)
        self._mutations = recipes.mutations(ensemble)
        self._rate = 0.0
        annealer, self._crossover = ensemble.threads[0].annealer, 0
        if crossover := annealer.kernels.crossover:
            self._crossover = address_of(
                crossover, annealer.state, annealer.plan, annealer.chain.rng
            )
        self._compile()

    def _compile(self) -> None:
        chain, none = self.ensemble.threads[0].annealer.chain, np.zeros((0, 1), np.int32)
        batches.sample_all(chain, none)
        batches.cross_all(chain, 0, none, none)
        batches.walk_all(chain, self._mutations, none, none[:, 0])
        batches.evaluate_all(chain, none, np.zeros((0, 1)))
        self.fingerprints(none)

    def _on_all_threads(self, job: Callable[..., Any], work: float, *tables: NDArray[Any]) -> int:
        """Split the tables' rows among the threads, call `job(chain, *rows)`, and add up the
        results.

        `work` estimates the job's size, in plan entries loaded. A small job uses fewer threads.
        """
        rows = len(tables[0])
        count = max(min(self.search.threads, rows, int(work / WORTH_A_THREAD)), 1)

        def share(number: int) -> int:
            mine = slice(number * rows // count, (number + 1) * rows // count)
            return (
                job(self.ensemble.threads[number].annealer.chain, *(t[mine] for t in tables)) or 0
            )

        return sum(self.search.parallel(share, range(count)))

    def _seed(self, rng: Generator) -> None:
        """Seed the kernels from pymoo's generator, so that its `seed` makes a run repeatable."""
        for thread in self.ensemble.threads:
            thread.annealer.chain.rng.seed = int(rng.integers(2**63))

    def _moves_left(self) -> int:
        if self.search.seconds is not None:
            return 2**62
        return sum(max((a.moves or 0) - a.charged, 0) for a in self.search.accounts)

    def _charge(self, asked: int, made: int) -> None:
        """Take `asked` moves off the budget, and record that `made` moves were made.

        The threads' budgets are pooled, since a small job runs on only some of them.
        """
        accounts, left = self.search.accounts, max(self._moves_left() - asked, 0)
        accounts[0].made += made
        for number, account in enumerate(accounts):
            if account.moves is not None:
                account.charged = account.moves - (left + number) // len(accounts)

    @contextmanager
    def generation(self) -> Iterator[None]:
        """Charge a generation at least one move for each child.

        Otherwise a generation of duplicates would cost nothing, and the run might never end.
        """
        left = self._moves_left()
        yield
        self._charge(max(self.population - (left - self._moves_left()), 0), 0)

    def _walk(self, book: batches.Recipes, plans: Ints, rng: Generator) -> Ints:
        """Anneal each plan in place by a random recipe from `book`, while the budget lasts."""
        self._seed(rng)
        length = int(book.moves[0].sum())
        rows = plans[: self._moves_left() // length]
        chosen = rng.integers(len(book.moves), size=len(rows), dtype=np.int32)
        made = self._on_all_threads(
            lambda chain, *mine: batches.walk_all(chain, book, *mine),
            rows.size + 10 * length * len(rows),
            rows,
            chosen,
        )
        self._charge(length * len(rows), made)
        return plans

    def sample(self, count: int, rng: Generator) -> Ints:
        """The first population: the starting plans unchanged, then improved random ones."""
        self._seed(rng)
        starts = self.search.starts
        known = np.array(starts or [self.ensemble.first_plan], np.int32)
        plans = known[np.arange(count) % len(known)]
        fresh = plans[min(len(starts), count // 2) :]
        self._on_all_threads(batches.sample_all, fresh.size, fresh)
        self.improve(fresh, 0.0, rng)
        return plans

    def cross(self, plans: Ints, others: Ints, rng: Generator) -> Ints:
        """A child for each pair of rows: their crossover, or else a copy of the first."""
        children = plans.copy()
        if self._crossover:
            self._seed(rng)
            picked = rng.random(len(plans)) < self.params.crossover
            mixed = plans[picked]
            self._on_all_threads(
                lambda chain, *mine: batches.cross_all(chain, self._crossover, *mine),
                mixed.size,
                mixed,
                others[picked],
            )
            children[picked] = mixed
        return children

    def mutate(self, plans: Ints, rng: Generator) -> None:
        picked = rng.random(len(plans)) < self.params.mutation
        plans[picked] = self._walk(self._mutations, plans[picked], rng)

    def _walk_length(self, count: int) -> int:
        """How many moves of improvement each of `count` children gets."""
        seconds = self.search.seconds
        if seconds is None:
            budget: float = sum(account.moves or 0 for account in self.search.accounts)
        else:
            budget = seconds * self._rate
        fitted = min(budget / GENERATIONS / self.population, self._longest_walk)
        return min(max(round(fitted * self.params.improvement), 1), self._moves_left() // count - 1)

    def improve(self, plans: Ints, progress: float, rng: Generator) -> None:
        """Anneal each plan briefly. `progress` is the share of the run that is over."""
        if not self.params.improvement or not len(plans):
            return
        if self.search.seconds is not None and not self._rate:
            self._improve(plans, 200, progress, rng)
        if (moves := self._walk_length(len(plans))) > 0:
            self._improve(plans, moves, progress, rng)

    def _improve(self, plans: Ints, moves: int, progress: float, rng: Generator) -> None:
        book, began = recipes.improvements(self.ensemble, moves, progress, rng), time.perf_counter()
        self._walk(book, plans, rng)
        self._rate = moves * len(plans) / max(time.perf_counter() - began, 1e-6)
        self.ensemble.report()

    def evaluate(self, plans: Ints) -> Floats:
        """Each plan's values. Raises `BudgetSpent` if the search ends before it has them all."""
        values = np.empty((len(plans), len(self.search.objectives)))
        rows = plans[: self._moves_left()]
        self._on_all_threads(batches.evaluate_all, rows.size, rows, values)
        self._charge(len(rows), len(rows))
        self.ensemble.report()
        if self.search.done:
            raise BudgetSpent
        return values

    def fingerprints(self, plans: Ints) -> NDArray[np.uint64]:
        prints = np.empty(len(plans), np.uint64)
        self._on_all_threads(
            lambda _, *mine: batches.fingerprint_all(*mine), plans.size / 16, plans, prints
        )
        return prints
