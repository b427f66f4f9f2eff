"""The annealer's threads, and the temperatures that they fit to the instance."""

import time
from collections.abc import Sequence

import numpy as np

from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.budget import Account
from metaseq.algorithms.search import Search
from metaseq.core.errors import InfeasibleError
from metaseq.core.problem import StandIn, Vector
from metaseq.jit import Floats

SAMPLES = 256
SAMPLED_PLANS = 4
TRIES = 20


class SearchThread:
    """One thread's annealer, and its account of the budget."""

    def __init__(
        self, search: Search, account: Account, annealer: Annealer, rng: np.random.Generator
    ) -> None:
        self.search, self.account, self.annealer, self.rng = search, account, annealer, rng
        self.guessed_rate = 1e4
        self._rates: dict[str | None, float] = {}
        """Moves a second: before any were timed, and as measured for each part of the plan."""
        self._part: str | None = None

    def aim(self, weights: Floats, part: str | None = None) -> None:
        self.annealer.aim(weights, part)
        self._part = part

    def fresh_plan(self) -> Vector:
        """Load a random feasible plan. If none comes up, load one of the starting plans."""
        if not any(self.annealer.load(None) for _ in range(TRIES)):
            if not self.search.starts:
                raise InfeasibleError(
                    "no feasible plan was found to start from; give one (--start)"
                )
            self.annealer.load(self.search.starts[self.rng.integers(len(self.search.starts))])
        return self.annealer.plan.copy()

    def moves_for(self, share: float) -> int:
        return self.account.moves_for(share, self._rates.get(self._part, self.guessed_rate))

    def moves_until(self, spent: float) -> int:
        return self.moves_for(spent - self.account.spent)

    def count(self, asked: int, made: int, began: float) -> None:
        """Charge moves to the account, and learn their speed. `began` is a `perf_counter`."""
        self.account.charge(asked, made)
        if made:
            rate = made / max(time.perf_counter() - began, 1e-6)
            self._rates[self._part] = (self._rates.get(self._part, rate) + rate) / 2

    def anneal(self, moves: float, hot: float, cold: float, overdraw: bool = False) -> None:
        """Anneal the loaded plan. Only with `overdraw` may it pass a budget of moves."""
        if self.account.moves is not None and not overdraw:
            moves = min(moves, self.moves_until(1))
        began = time.perf_counter()
        self.count(int(moves), self.annealer.anneal(int(moves), hot, cold), began)


class Ensemble:
    """The search's threads, annealing some or all objectives of the problem or of a stand-in."""

    def __init__(
        self, search: Search, objectives: Sequence[str], stand_in: StandIn | None = None
    ) -> None:
        self.search, self.objectives, self.stand_in = search, objectives, stand_in
        kernels = stand_in.kernels if stand_in else None
        self.threads = [
            SearchThread(
                search, account, search.new_annealer(objectives, kernels), search.rng.spawn(1)[0]
            )
            for account in search.accounts
        ]
        annealer = self.threads[0].annealer
        self.parts = annealer.parts
        self.plan_length = len(annealer.plan)
        self._pricings = {move.pricing.part: move.pricing for move in reversed(annealer.moves)}
        self.first_plan = self.threads[0].fresh_plan()
        self.first_values = annealer.values.copy()
        search.offer(self.lifted(self.first_plan))
        self.changes = self._sample()
        """For each part, a sample of its moves on random plans: a row of objective changes each."""
        self.hard = np.any(self.changes[self.parts[0]], axis=0)
        """For each objective, whether the plan's hardest part changes it."""
        for thread in self.threads:
            thread.annealer.archive.tolerance[:] = 1e-11 * np.abs(self.first_values)

    def lifted(self, plan: Vector) -> Vector:
        """One of this ensemble's plans, as a plan of the search's problem."""
        return self.stand_in.lift(plan) if self.stand_in else plan

    def _sample(self) -> dict[str, Floats]:
        thread = self.threads[0]
        rows: dict[str, list[Floats]] = {part: [] for part in self.parts}
        thread.aim(np.ones_like(self.first_values))
        for _ in range(SAMPLED_PLANS):
            thread.fresh_plan()
            for part, found in rows.items():
                share = 1 if part == self.parts[0] else 0.125
                found.append(thread.annealer.sample(int(SAMPLES * share), part))
        changes = {part: np.concatenate(found) for part, found in rows.items()}
        for deltas in changes.values():
            deltas[np.abs(deltas) <= 1e-11 * np.abs(self.first_values)] = 0
        return changes

    def temperatures(self, weights: Floats, part: str | None = None) -> tuple[float, float]:
        """The first and the last temperature for a part.

        Without `part`, they are those of the first part whose moves matter under these weights.
        """
        params = self.search.params
        for name in self.parts if part is None else [part]:
            steps = np.abs(self.changes[name] @ weights)
            if count := np.count_nonzero(steps):
                scale, pricing = steps.sum() / count, self._pricings[name]
                hot = scale * pricing.hot * params.hot
                return hot, min(scale * pricing.cold * params.cold, hot)
        # No sampled move changed anything, so any small temperature will do.
        tiny = 1e-6 * float(np.abs(weights @ self.first_values)) or 1e-12
        return tiny, tiny

    def offer_variants(self, plan: Vector) -> None:
        variants = self.threads[0].annealer.kernels.variants
        for variant in variants(plan) if variants and self.search.params.further_moves else ():
            if not self.search.halt[0]:
                self.search.offer(variant)

    def report(self) -> None:
        """Hand the threads' plans to the search, in a fixed order so that runs repeat."""
        for thread in self.threads:
            archive = thread.annealer.archive
            if len(archive.tolerance) == len(self.search.objectives) and not self.stand_in:
                if archive.size:
                    self.search.offer_all(archive.points(), archive.plans[: archive.size])
            else:
                for plan in archive.plans[: archive.size]:
                    self.search.offer(self.lifted(plan))
