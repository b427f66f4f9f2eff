"""The three phases of `exact`: anneal, list the sequences, and search the balances.

The annealer's plans serve to prune the search. The terms are explained in `tree.py`.
"""

import copy
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from metaseq.algorithms import mosa
from metaseq.algorithms.archive import Archive, new_archive, offer_all
from metaseq.algorithms.budget import Account
from metaseq.algorithms.search import Search
from metaseq.core.errors import InfeasibleError
from metaseq.jit import Floats, Ints, floats
from metaseq.problems.line.exact.branching import explore, plant
from metaseq.problems.line.exact.rivals import meet_front
from metaseq.problems.line.exact.scope import OF_BALANCE, OF_SEQUENCE, count_sequences, separable
from metaseq.problems.line.exact.sequences import (
    Rings,
    list_rings,
    new_judge,
    new_rings,
    sequence_annealer,
)
from metaseq.problems.line.exact.tree import Tree, new_cases, new_rules, new_tree
from metaseq.problems.line.model.line import LineData

MOVES_PER_PAIR = 200
"""The first anneal makes this many moves x (the length of a plan's vector)^2."""
ANNEAL_SHARE = 0.25
"""No anneal takes more of the budget than this."""
ANNEAL_RATE = 2e6
"""A low guess at a thread's moves per second."""
GROWTH = 4
"""After an anneal of n moves, the tree gets GROWTH x n moves, and so does the next anneal."""
FIRST_SLICE, LONGEST_SLICE = 2_000, 1_000_000
"""The threads share their plans after each slice of moves."""
MEMORY = 256 << 20
"""Bytes for all threads' hash tables."""
ROUNDING = 1e-12


class Proof:
    def __init__(self, line: LineData, search: Search) -> None:
        self.search, self.line, self.names = search, line, search.objectives
        self.length, self.tasks = sum(self.line.part_set), len(self.line.tasks)
        self.of_sequence = np.isin(self.names, OF_SEQUENCE)
        self.tolerance = self._tolerance()
        self.front = self._new_archive(self.tolerance)
        self.whole = True
        """False once a plan of the Pareto front may have been dropped, as by a full archive."""
        self._annealed = self._explored = 0

    def _tolerance(self) -> Floats:
        """For each objective, the difference below which two values count as equal.

        It is `ROUNDING` times the size of the largest sums in that objective.
        """
        line, tables = self.line, self.line.tables
        work = self.length * max(tables.mean_times.sum(), line.takt or 0)
        costs = [task.setup for task in line.tasks]
        setup = sum(
            max((c for row in cost.values() for c in row.values()), default=0)
            if isinstance(cost, dict)
            else cost
            for cost in costs
        )
        scale: dict[str, float] = {
            "usage": self.tasks * self.length,
            "prv": self.length,
            "moved": 1,
        }
        scale |= {"setup": setup * self.length, "peak": work / self.length}
        return ROUNDING * np.array([scale.get(name, work) for name in self.names], np.float64)

    def _new_archive(self, tolerance: Floats) -> Archive:
        """An archive with spare room for plans that are found early and dominated later."""
        limit = max(2 * self.search.params.archive_size, 1000)
        return new_archive(limit, self.tasks + self.length, tolerance)

    def _keep(self, values: Floats, plans: Ints) -> None:
        if len(values):
            self.whole &= self.front.size + len(values) <= len(self.front.values)
            offer_all(self.front, values, plans)
            self.search.offer_all(values, plans)

    def _spend(self, account: Account, moves: int) -> None:
        account.made += moves
        account.charged += moves

    def _moves_left(self, account: Account, most: int) -> int:
        return most if account.moves is None else min(most, account.moves - account.charged)

    @property
    def _stopped(self) -> bool:
        """With a budget of moves, the first thread to run out ends the search."""
        return self.search.done or any(self._moves_left(a, 1) < 1 for a in self.search.accounts)

    def anneal(self) -> None:
        """Run `mosa` briefly. Its plans prune the tree, and are the result if time runs out."""
        search, accounts = self.search, self.search.accounts
        wanted = max(MOVES_PER_PAIR * (self.tasks + self.length) ** 2, GROWTH * self._annealed)
        most = min(a.moves_for(ANNEAL_SHARE * (1 - a.spent), ANNEAL_RATE) for a in accounts)
        self._annealed, self._explored = wanted, 0
        short = copy.copy(search)
        short.accounts = [Account(search.clock, None, min(wanted, most)) for _ in accounts]
        # Under tight constraints the annealer may find no plan where the tree will.
        with suppress(InfeasibleError):
            mosa.run(short)
        for account, part in zip(accounts, short.accounts, strict=True):
            self._spend(account, part.made)
        self._keep(*short.found())

    def list_sequences(self) -> tuple[Rings, Archive] | None:
        """List all rings, and the Pareto front of the objectives that depend on the sequence alone.

        Return None if the budget runs out.
        """
        search, names = self.search, [name for name in self.names if name in OF_SEQUENCE]
        with search.clock.paused():
            annealer = sequence_annealer(self.line, names, search.halt)
        judge = new_judge(annealer, self._new_archive(self.tolerance[self.of_sequence]))
        rings = new_rings(self.line, count_sequences(self.line), len(names))
        while rings.count < len(rings.rings):
            account = min(search.accounts, key=lambda account: account.charged)
            if self._stopped or (moves := self._moves_left(account, 20_000)) < self.length:
                return None
            self._spend(account, list_rings(rings, judge, moves - self.length + 1))
        self.whole &= not (judge.lost and separable(self.line, self.names))
        return rings, judge.archive

    def _explore(self, moves: int, job: tuple[Tree, Account]) -> int:
        tree, account = job
        made = explore(tree, self._moves_left(account, moves))
        self._spend(account, made)
        return made

    def _search_batch(self, trees: list[Tree]) -> bool:
        search, moves, met = self.search, FIRST_SLICE, self.front.points().copy()
        for tree in trees:
            meet_front(tree, met)
            plant(tree)
        while jobs := [
            job for job in zip(trees, search.accounts, strict=True) if job[0].depth >= 0
        ]:
            if self._stopped:
                return False
            if self._explored > GROWTH * self._annealed:
                self.anneal()
            if not np.array_equal(met, self.front.points()):
                met = self.front.points().copy()
                search.parallel(partial(_meet, met), jobs)
            self._explored += max(search.parallel(partial(self._explore, moves), jobs))
            moves = min(2 * moves, LONGEST_SLICE)
            for tree in trees:
                found = tree.judge.archive
                self._keep(found.points(), found.plans[: found.size])
                self.whole &= not tree.judge.lost
                found.size = 0
        return not search.halt[0]

    def search_balances(self, rings: NDArray[np.uint8], best: Floats, turns: int) -> bool:
        """Search every balance with these rings, a batch at a time. True if that finished."""
        search, rules = self.search, new_rules(self.line)
        annealers = [search.new_annealer() for _ in search.accounts]
        trees = [
            new_tree(
                rules,
                new_cases(self.line, self.names, self.tolerance, len(rings), turns),
                new_judge(annealer, self._new_archive(self.tolerance)),
                (thread, search.threads),
                min(MEMORY // search.threads, 64 << self.tasks),
            )
            for thread, annealer in enumerate(annealers)
        ]
        size = len(trees[0].cases.rings)
        for first in range(0, len(rings), size):
            batch, count = slice(first, first + size), min(size, len(rings) - first)
            for cases in (tree.cases for tree in trees):
                cases.rings[:count], cases.best[:count] = rings[batch], best[batch]
                cases.first_ring, cases.ring_count, cases.rival_count[:] = first, count, 0
            if not self._search_batch(trees):
                return False
        return True

    def jointly(self) -> bool:
        """Search balances and sequences together. Return whether that finished."""
        if (listed := self.list_sequences()) is None:
            return False
        rings, best = listed[0].rings, listed[0].best
        # The rings with the best sequences go first, since their plans prune the other rings.
        order = np.argsort((best / np.maximum(best.max(axis=0), 1e-300)).sum(axis=1), kind="stable")
        turns = self.length if {"usage", "prv"} & {*self.names} else 1
        return self.search_balances(rings[order], best[order], turns)

    def separately(self) -> bool:
        """Find the best balances and the best sequences apart, and combine them in all pairs."""
        sequences = None
        if self.of_sequence.any():
            if (listed := self.list_sequences()) is None:
                return False
            sequences = listed[1]
        finished = True
        if not self.front.size or any(name in OF_BALANCE for name in self.names):
            any_sequence = np.repeat(np.arange(len(self.line.models)), self.line.part_set)
            worst = np.full((1, self.of_sequence.sum()), np.inf)
            finished = self.search_balances(any_sequence[None].astype(np.uint8), worst, 1)
        return finished & (sequences is None or self._pair(sequences))

    def _pair(self, sequences: Archive) -> bool:
        balances = self._new_archive(self.tolerance)
        offer_all(
            balances, self.front.points() * ~self.of_sequence, self.front.plans[: self.front.size]
        )
        values, plans = floats(sequences.size, len(self.names)), sequences.plans[: sequences.size]
        for balance in range(balances.size):
            if balance and self.search.halt[0]:
                return False
            values[:], plans[:, : self.tasks] = (
                balances.values[balance],
                balances.plans[balance, : self.tasks],
            )
            values[:, self.of_sequence] = sequences.points()
            self._keep(values, plans)
        return True


def _meet(front: Floats, job: tuple[Tree, Account]) -> None:
    meet_front(job[0], front)


def prove(line: LineData, search: Search) -> None:
    proof = Proof(line, search)
    proof.anneal()
    finished = proof.separately() if separable(proof.line, proof.names) else proof.jointly()
    front, most = proof.front, search.params.archive_size
    if not finished:
        fix = "" if search.interrupted else f"; raise {'--time' if search.seconds else '--moves'}"
        search.notes.append(f"The proof was cut short, so better plans may exist{fix}.")
        return
    if not front.size:
        raise InfeasibleError("no plan keeps all the constraints and limits; relax one of them")
    # The search's own archive may have dropped plans when it was full, so refill it.
    search.forget()
    search.offer_all(front.points(), front.plans[: front.size])
    search.optimal = proof.whole and front.size <= most
    if not search.optimal:
        search.notes.append(
            f"The front may have more than the {most:,} plans that are kept; "
            "for all of it, raise archive_size in --params or ask for fewer objectives."
        )
