"""The test bench of `check`: it runs one kernel at a time, and recomputes after each."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from metaseq.algorithms.step import new_step
from metaseq.core.errors import InfeasibleError
from metaseq.core.params import Params
from metaseq.core.problem import Move, Problem, Vector
from metaseq.jit import Floats, Random, floats, ints
from metaseq.jit.bounds import checking_bounds
from metaseq.plugins.calling import bound
from metaseq.plugins.vetting import vetted_kernels
from metaseq.problems.vectors import NoPlanError, check_vector

TOLERANCE = 1e-8
"""A value may be off by this share of its size."""
TRIES = 50


class CheckError(AssertionError):
    """A kernel disagrees with a full recomputation. The message names the kernel to look at."""


class Bench:
    """`state` is moved one kernel at a time. `judge` only loads, and so gives the true values."""

    def __init__(
        self, problem: Problem, names: Sequence[str], params: Params, starts: Sequence[Vector]
    ) -> None:
        with checking_bounds():
            self.kernels = kernels = vetted_kernels(problem.kernels(names, params))
        self.problem, self.names, self.starts = problem, names, starts
        self.state, self.judge = kernels.state(), kernels.state()
        self.plan: Vector = self.state.plan
        if np.shares_memory(self.plan, self.judge.plan):
            raise CheckError("Kernels.state must build a new plan each time: threads cannot share")
        self.rng, self.step = Random(seed=0), new_step(len(names))
        self.truth, self.other = floats(len(names)), ints(len(self.plan))
        self.draws = np.random.default_rng(0)
        self._contents: set[int] = set()
        """For the feasible plans seen so far, hashes of their entries in sorted order."""
        self._calls: dict[tuple[int, ...], Callable[[], bool]] = {}

    def run(self, name: str, function: Any, *arguments: Any, answers: bool = False) -> bool:
        key = tuple(map(id, (function, *arguments)))
        if key not in self._calls:
            self._calls[key] = bound(function, *arguments, returns_bool=answers)
        try:
            return self._calls[key]()
        except IndexError:
            raise CheckError(f"{name} takes an index out of an array's bounds") from None

    def load(self, plan: Vector) -> bool:
        self.plan[:], self.step.values[:] = plan, np.nan
        return self.run("load", self.kernels.load, self.state, self.step.values, answers=True)

    def recomputed(self) -> Floats | None:
        self.judge.plan[:] = self.plan
        feasible = self.run("load", self.kernels.load, self.judge, self.truth, answers=True)
        return self.truth if feasible else None

    def flaw(self, maker: str) -> str | None:
        """Why the plan is infeasible, if it is."""
        try:
            check_vector(self.problem, self.plan.copy())
        except NoPlanError as error:
            raise CheckError(f"{maker} makes no plan at all: {error}") from None
        except InfeasibleError as error:
            return str(error)
        return None

    def mismatch(self, values: Floats, truth: Floats, base: Any = 0.0) -> str | None:
        scale = np.maximum(np.abs(truth), np.abs(base)) + 1e-4
        for o in np.flatnonzero(~(np.abs(values - truth) <= TOLERANCE * scale)).tolist():
            got, right = (values - base)[o], (truth - base)[o]
            return f"{self.names[o]} {got:.10g}, and recomputation gives {right:.10g}"
        return None

    def fresh_plan(self) -> Vector:
        """Load a random plan, and see that `load` agrees with the plain evaluation."""
        for _ in range(TRIES):
            self.run("randomize", self.kernels.randomize, self.state, self.rng)
            if self.load(self.plan):
                break
        else:
            if not self.starts or not self.load(self.starts[0]):
                reason = self.flaw("randomize") or "load refuses them all"
                raise CheckError(f"randomize makes no feasible plan in {TRIES} tries: {reason}")
        if flaw := self.flaw("randomize"):
            raise CheckError(f"load takes a plan that is infeasible: {flaw}")
        plain = self.problem.evaluate(self.problem.decode(self.plan.copy())).values
        if wrong := self.mismatch(self.step.values, np.array([plain[n] for n in self.names])):
            raise CheckError(f"load must rebuild everything and write every value: it has {wrong}")
        self._note_contents()
        return self.plan.copy()

    def _note_contents(self) -> None:
        if len(self._contents) < 2:
            self._contents.add(hash(np.sort(self.plan).tobytes()))

    def is_reordering(self) -> bool:
        """Whether all plans so far have held the same entries, as permutations do."""
        return len(self._contents) == 1

    def _draw_allowance(self, truth: Floats) -> bool:
        """Set random weights, and an allowance near the move's true weighted change.

        Gives whether the annealer would take the move.
        """
        step, count = self.step, len(self.names)
        used = self.draws.random(count) < 0.7
        used[self.draws.integers(count)] = True
        step.weights[:] = used * 10 ** self.draws.uniform(-2, 2, count)
        change = float(step.weights @ (truth - step.values))
        if change > 0 and self.draws.random() < 0.5:
            step.allowance = change * self.draws.random()
            return False
        rounding = 100 * TOLERANCE * float(step.weights @ (np.abs(truth) + np.abs(step.values)))
        step.allowance = max(change, 0.0) + rounding
        return True

    def _blame_the_allowance(self, move: Move, seed: int, neighbour: Vector, truth: Floats) -> None:
        """A move that should be taken was refused. Is it priced once there is no limit?"""
        step, label, after = self.step, f"move {move.name!r}:", self.rng.seed
        change, allowance = step.weights @ (truth - step.values), step.allowance
        self.rng.seed, step.allowance = seed, np.inf
        if self.run(f"{label} propose", move.propose, self.state, self.rng, answers=True):
            same = np.array_equal(self.plan, neighbour)
            priced = self.run(f"{label} price", move.pricing.price, self.state, step, answers=True)
            self.run(f"{label} undo", move.pricing.undo, self.state)
            if priced and same:
                raise CheckError(
                    f"{label} price refuses early a neighbour that should be taken: its weighted "
                    f"change is {change:.6g}, within the allowance of {allowance:.6g}"
                )
        self.rng.seed = after

    def try_move(self, move: Move, keep: bool, suspect: str, limited: bool = False) -> bool:
        """Make one step of the annealer and check it. True if a neighbour was priced.

        If `limited`, `price` gets a finite allowance, and so may refuse early.
        """
        seed = self.rng.seed
        label, before, step = f"move {move.name!r}:", self.plan.copy(), self.step
        if not self.run(f"{label} propose", move.propose, self.state, self.rng, answers=True):
            if not np.array_equal(self.plan, before):
                raise CheckError(f"{label} propose returns False and yet changes the plan")
            return False
        flaw, neighbour = self.flaw(f"{label} propose"), self.plan.copy()
        step.delta[:], step.weights[:], step.allowance = np.nan, 1.0, np.inf
        truth = None if flaw else self.recomputed()
        wanted = limited and truth is not None and self._draw_allowance(truth)
        priced = self.run(f"{label} price", move.pricing.price, self.state, step, answers=True)
        if priced:
            if truth is None:
                raise CheckError(f"{label} an infeasible neighbour is priced: {flaw or 'see load'}")
            if wrong := self.mismatch(step.values + step.delta, truth, step.values):
                raise CheckError(f"{label} {suspect}: the change is priced at {wrong}")
            self._note_contents()
        if priced and keep:
            self.run(f"{label} commit", move.pricing.commit, self.state)
            step.values[:] = self.truth
            if not np.array_equal(self.plan, neighbour):
                raise CheckError(f"{label} commit leaves another plan than the proposed one")
        else:
            self.run(f"{label} undo", move.pricing.undo, self.state)
            if not np.array_equal(self.plan, before):
                raise CheckError(f"{label} undo does not bring back the plan: {_unmarked(move)}")
        if wanted and truth is not None and not priced:
            self._blame_the_allowance(move, seed, neighbour, truth)
        return priced

    def cross(self, first: Vector, other: Vector, seed: int, loaded: Vector) -> Vector:
        """The child of two plans, made in a state that last loaded the plan `loaded`."""
        self.load(loaded)
        self.plan[:], self.other[:], self.rng.seed = first, other, seed
        self.run("crossover", self.kernels.crossover, self.state, self.other, self.rng)
        if not np.array_equal(self.other, other):
            raise CheckError("crossover writes to other, which is a parent that lives on")
        return self.plan.copy()


def _unmarked(move: Move) -> str:
    return f"it misses a change to part {move.pricing.part!r}, or propose does not record one"
