"""`rank`: the objectives in strict order of importance.

A stage anneals one objective, and keeps those before it as good as they are; `walk.py` says how.
It cools again and again, each time for longer, until it reaches the objective's lower bound,
stops gaining, or has spent its share of the budget.
"""

import math
from functools import cached_property
from operator import methodcaller

import numpy as np

from metaseq.algorithms.cooling import new_schedule
from metaseq.algorithms.ensemble import SearchThread
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.day.bounds import lower_bound
from metaseq.problems.day.search.walk import Rank, Walk, rank_of
from metaseq.problems.day.tables import Tables

HEAT = {
    "late": (2.0, 0.1),
    "high": (0.2, 0.1),
    "stoppage": (0.01, 0.001),
    "colours": (0.16, 0.1),
    "low": (0.4, 0.12),
    "advanced": (10.0, 0.3),
    "level": (3.0, 0.1),
}
"""The first and the last temperature of each objective's stage. The stoppage's are in takts."""
FIRST_PENALTY = 50
"""In temperatures. The colours' stage starts at 1, as a move gains only a few changes."""
SHARE = 0.6
"""Of the budget that is left, for a stage that is not the last."""
LAST_ROUND = 0.9
"""No further round of the stages begins once this share of the budget is spent."""
FIRST_MOVES, GROWTH, PATIENCE = 100, 6, 2
"""A stage's first cooling has so many moves for each order, and each further one so many times as
many. A stage gives way to the next after so many coolings in a row without a gain."""
STEPS, SHORTEST_STEP = 100, 2_000
"""After each step of a cooling, all threads go on from the plan of the one that is ahead."""


class Best:
    """The plan that ranks first so far. It is the only one that the search holds."""

    def __init__(self, search: Search) -> None:
        self.search, self.plan = search, search.starts[0]
        self.rank: Rank = (math.inf,)
        for plan in search.starts:
            self.offer(plan)

    def offer(self, plan: Vector) -> None:
        values = self.search.offer(plan)
        if values is not None and rank_of(values) < self.rank:
            self.plan, self.rank = plan, rank_of(values)
        self.search.forget()
        self.search.offer_all(np.array([self.rank]), self.plan[None])


class Stage:
    """The search for the last of `names`."""

    def __init__(self, tables: Tables, best: Best, names: list[str]) -> None:
        self.tables, self.best, self.search, self.names = tables, best, best.search, names
        takt = tables.stations.takt if tables.stations else 1
        self.heat = np.array([HEAT[name] for name in names])
        self.heat[np.equal(names, "stoppage")] *= takt
        self.moves = FIRST_MOVES * tables.count
        """For each thread, in the next cooling."""

    @cached_property
    def bound(self) -> float:
        return round(lower_bound(self.tables, self.names[-1]), 6)

    @cached_property
    def walks(self) -> list[Walk]:
        search = self.search
        threads = (
            SearchThread(search, account, search.new_annealer(self.names), search.rng.spawn(1)[0])
            for account in search.accounts
        )
        penalty = self.heat[-1, 0] * (1 if self.names[-1] == "colours" else FIRST_PENALTY)
        return [Walk(thread, self.heat[:-1, 1], penalty) for thread in threads]

    @property
    def reached(self) -> Rank:
        return self.best.rank[: len(self.names)]

    @property
    def is_at_bound(self) -> bool:
        return self.reached[-1] == 0 or self.reached[-1] <= self.bound

    @property
    def done(self) -> bool:
        return self.search.done or self.is_at_bound

    def _step(self, moves: float, until: float, temperature: float) -> None:
        go = methodcaller("go", moves, until, temperature, self.reached, self.bound)
        for plan in self.search.parallel(go, self.walks):
            if plan is not None:
                self.best.offer(plan)
        leader = min(self.walks, key=lambda walk: walk.rank)
        for walk in self.walks:
            if walk.rank[:-1] > self.reached[:-1]:
                walk.start(self.best.plan)
            elif walk.rank > leader.rank:
                walk.start(leader.footing)

    def _cool(self, moves: float, until: float) -> None:
        """From the best plan, for so many moves on each thread, or else up to `until`."""
        params, begin = self.search.params, self.search.spent
        hot, cold = self.heat[-1] * [params.hot, params.cold]
        schedule = new_schedule(params, hot, min(cold, hot))
        expected = min(moves, self.walks[0].thread.moves_until(until))
        steps = int(np.clip(expected / SHORTEST_STEP, 4, STEPS))
        for walk in self.walks:
            walk.start(self.best.plan)
        for progress in np.arange(1, steps + 1) / steps:
            if self.done:
                break
            end = until if moves < math.inf else begin + (until - begin) * progress
            self._step(moves / steps, end, schedule.temperature(progress))
            schedule.observe(progress, min(walk.rank for walk in self.walks)[-1])

    def run(self, until: float, patience: float) -> None:
        in_vain = 0
        while not self.done and in_vain < patience:
            before = self.reached
            if 4 * self.moves > self.walks[0].thread.moves_until(until) and self.walks[0].has_moved:
                self._cool(math.inf, until)
                return
            self._cool(self.moves, until)
            self.moves *= GROWTH
            in_vain = in_vain + 1 if self.reached == before else 0


def run(tables: Tables, search: Search) -> None:
    """What the last stages leave of the budget goes to another round of all that can still gain."""
    best, names = Best(search), search.objectives
    stages = [Stage(tables, best, names[: count + 1]) for count in range(len(names))]
    while not search.optimal and not search.done:
        for stage in stages:
            if stage.done:
                continue
            with search.stage(stage.names[-1]):
                if stage is stages[-1]:
                    stage.run(1, math.inf)
                else:
                    stage.run(search.until(SHARE), PATIENCE)
        search.optimal = not search.halt[0] and all(stage.is_at_bound for stage in stages)
        if search.spent > LAST_ROUND:
            return
