"""A problem's kernels, compiled and bound to one thread's state."""

import functools
from typing import Any

import numpy as np

from metaseq.algorithms import metropolis
from metaseq.algorithms.archive import new_archive, offer_all
from metaseq.algorithms.step import Step, new_step
from metaseq.core.errors import InputError
from metaseq.core.problem import Kernels, Vector
from metaseq.jit import Floats, Ints, Random, address_of, compile_now, compile_soon, floats, ints


def _new_chain(
    plan: Vector, moves: int, step: Step, seed: int, archive_size: int, halt: Ints
) -> metropolis.Chain:
    """A walk whose addresses are still to be filled in."""
    objectives = len(step.values)
    return metropolis.Chain(
        state=0,
        load=0,
        randomize=0,
        moves=np.zeros((moves, 4), np.int64),
        thresholds=floats(moves - 1),
        warmth=floats(moves),
        plan=plan,
        values=step.values,
        trial=floats(objectives),
        step=step,
        rng=Random(seed=seed),
        archive=new_archive(archive_size, len(plan), floats(objectives)),
        halt=halt,
        best_plan=ints(len(plan)),
    )


@functools.cache
def _engine() -> list[tuple[Any, ...]]:
    """The engine's kernels, each with examples of its arguments, noted for compiling."""
    chain = _new_chain(ints(1), 1, new_step(1), 0, 1, ints(1))
    calls: list[tuple[Any, ...]] = [
        (metropolis.load, chain, False),
        (metropolis.sample, chain, floats(0, 0)),
        (metropolis.anneal, chain, 0, 1.0, 1.0),
        (offer_all, chain.archive, floats(0, 0), ints(0, 0)),
    ]
    for call in calls:
        compile_soon(*call)
    return calls


class Annealer:
    """Anneals one plan on one thread. Building it compiles all the kernels that it will run."""

    def __init__(
        self, kernels: Kernels, objectives: int, seed: int, archive_size: int, halt: Ints
    ) -> None:
        self.kernels = kernels
        _engine()  # First, since building a state may compile too.
        self.state = state = kernels.state()
        self.moves = [move for move in kernels.moves if move.share > 0]
        if not self.moves:
            raise InputError(
                "every move has a probability of 0; change p1, p2, p3 or further_moves"
            )
        self.parts = list(dict.fromkeys(move.pricing.part for move in self.moves))
        self.plan: Vector = state.plan
        step = kernels.step(state) if kernels.step else new_step(objectives)
        self.chain = _new_chain(self.plan, len(self.moves), step, seed, archive_size, halt)
        self.chain.state = state.address
        self.values, self.archive = self.chain.values, self.chain.archive
        self._thresholds = {part: self._cumulative(part) for part in (None, *self.parts)}
        self.aim(np.zeros(objectives))
        self._compile()

    def _compile(self) -> None:
        """Compile the problem's kernels and the engine's, and give the walk their addresses."""
        state, chain = self.state, self.chain
        calls: list[tuple[Any, tuple[Any, ...], bool]] = [
            (self.kernels.load, (state, self.values), True),
            (self.kernels.randomize, (state, chain.rng), False),
        ]
        for move in self.moves:
            calls += [
                (move.propose, (state, chain.rng), True),
                (move.pricing.price, (state, chain.step), True),
                (move.pricing.commit, (state,), False),
                (move.pricing.undo, (state,), False),
            ]
        for function, examples, _ in calls:
            compile_soon(function, *examples)
        chain.load, chain.randomize, *of_moves = (
            address_of(function, *examples, returns_bool=answers)
            for function, examples, answers in calls
        )
        chain.moves[:] = np.reshape(of_moves, chain.moves.shape)
        for call in _engine():
            compile_now(*call)

    def _cumulative(self, part: str | None, blind: bool = False) -> Floats:
        shares = np.array([m.share * (part in (None, m.pricing.part)) for m in self.moves])
        of_blind = shares * [move.blind for move in self.moves]
        total = np.cumsum(of_blind if blind and of_blind.any() else shares)
        return np.asarray(total[:-1] / total[-1])

    def aim(self, weights: Floats, part: str | None = None) -> None:
        """Minimise `weights @ values` from now on, with all moves or with those of one part."""
        self.chain.step.weights[:] = weights
        self.chain.thresholds[:] = self._thresholds[part]
        self.chain.warmth[:] = [1 if part else move.warmth for move in self.moves]

    def load(self, plan: Vector | None) -> bool:
        """Start from a plan, or from a random one. False if it is infeasible."""
        if plan is not None:
            self.plan[:] = plan
        return metropolis.load(self.chain, plan is None)

    def anneal(self, moves: int, hot: float, cold: float) -> int:
        return metropolis.anneal(self.chain, int(moves), float(hot), float(cold))

    def values_of(self, plan: Vector) -> Floats | None:
        """A plan's values, from scratch; None if it is infeasible."""
        return self.values.copy() if self.load(plan) else None

    def sample(self, count: int, part: str | None = None) -> Floats:
        """Sample the objective changes of up to `count` neighbours.

        With `part`, use only its random moves, and leave them selected.
        """
        if part is not None:
            self.chain.thresholds[:] = self._cumulative(part, blind=True)
        deltas = floats(count, len(self.values))
        return deltas[: metropolis.sample(self.chain, deltas)]
