"""`rank`: the objectives in strict order of importance.

A stage anneals one objective, with those before it as penalties. The penalty on each rises while
the walk is worse in it than the best plan, and falls while it is not. So the walk stays at the edge
of what the earlier stages allow, and can cross short stretches of plans that they forbid.

A stage cools again and again, each time for longer, until it reaches the objective's lower bound,
stops gaining, or has spent its share of the budget.
"""

import math
from functools import cached_property, partial

import numpy as np

from metaseq.algorithms.cooling import new_schedule
from metaseq.algorithms.ensemble import SearchThread
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.jit import Floats
from metaseq.problems.day.bounds import lower_bound
from metaseq.problems.day.tables import Tables

HEAT = {
    "late": (1.0, 0.1),
    "high": (0.25, 0.1),
    "stoppage": (0.01, 0.001),
    "colours": (0.3, 0.1),
    "low": (0.4, 0.1),
    "advanced": (2.0, 0.2),
    "level": (3.0, 0.1),
}
"""The first and the last temperature of each objective's stage. The stoppage's are in takts."""
SHARE = 0.6
"""Of the budget that is left, for a stage that is not the last."""
FIRST_MOVES, GROWTH, PATIENCE = 100, 6, 2
"""A stage's first cooling has so many moves for each order, and each further one so many times as
many. A stage gives way to the next after so many coolings in a row without a gain."""
STEPS, SHORTEST_STEP, SLICE = 100, 2_000, 20_000
"""The threads meet after each step of a cooling. Each adjusts its penalties after each slice."""
LEAST_PENALTY, FIRST_PENALTY, MOST_PENALTY, PENALTY_STEP = 0.4, 1.0, 1e4, 1.15
"""At a penalty of 1, an earlier objective is as cold as at the end of its own stage."""
POLISH = 0.05
"""In this last share of a cooling, the walks go on from the best plan, at the highest penalty."""

Rank = tuple[float, ...]


def _rank(values: Floats) -> Rank:
    """Values for comparing plans, without the rounding errors of sums."""
    return tuple(np.round(values, 6).tolist())


class Best:
    """The plan that ranks first so far. It is the only one that the search holds."""

    def __init__(self, search: Search) -> None:
        self.search, self.plan = search, search.starts[0]
        self.rank: Rank = (math.inf,)
        for plan in search.starts:
            self.offer(plan)

    def offer(self, plan: Vector) -> None:
        values = self.search.offer(plan)
        if values is not None and _rank(values) < self.rank:
            self.plan, self.rank = plan, _rank(values)
        self.search.forget()
        self.search.offer_all(np.array([self.rank]), self.plan[None])


class Stage:
    """The search for the last of `names`."""

    def __init__(self, tables: Tables, best: Best, names: list[str]) -> None:
        self.tables, self.best, self.search, self.names = tables, best, best.search, names
        takt = tables.stations.takt if tables.stations else 1
        self.heat = np.array([HEAT[name] for name in names])
        self.heat[np.equal(names, "stoppage")] *= takt
        self.bound = lower_bound(tables, names[-1])
        self.penalties = np.full((self.search.threads, len(names) - 1), FIRST_PENALTY)

    @cached_property
    def threads(self) -> list[SearchThread]:
        search = self.search
        return [
            SearchThread(search, account, search.new_annealer(self.names), search.rng.spawn(1)[0])
            for account in search.accounts
        ]

    @property
    def reached(self) -> Rank:
        return self.best.rank[: len(self.names)]

    @property
    def done(self) -> bool:
        return self.search.done or self.reached[-1] <= self.bound

    def _walk(
        self, moves: float, until: float, temperature: float, least: float, thread: SearchThread
    ) -> Vector | None:
        """One thread's step of a cooling. Gives the best plan that it met, if that is a gain."""
        penalties, annealer = self.penalties[self.threads.index(thread)], thread.annealer
        reached, found = self.reached, None
        while (left := min(moves, thread.moves_until(until))) > 0 and not self.search.halt[0]:
            weights = np.maximum(penalties, least) * temperature / self.heat[:-1, 1]
            thread.aim(np.append(weights, 1))
            annealer.archive.size = 0
            thread.anneal(min(left, SLICE), temperature, temperature)
            moves -= SLICE
            ranks = np.round(annealer.archive.points(), 6).tolist()
            if ranks and tuple(first := min(ranks)) < reached:
                reached, found = tuple(first), annealer.archive.plans[ranks.index(first)].copy()
            if reached[-1] <= self.bound or left <= SLICE:
                moves = 0
            worse = np.greater(_rank(annealer.values[:-1]), reached[:-1])
            penalties *= np.where(worse, PENALTY_STEP, 1 / PENALTY_STEP)
            penalties.clip(LEAST_PENALTY, MOST_PENALTY, out=penalties)
        return found

    def _cool(self, moves: float, until: float) -> None:
        """From the best plan, for so many moves on each thread, or else up to `until`."""
        search, params, begin = self.search, self.search.params, self.search.spent
        hot, cold = self.heat[-1] * [params.hot, params.cold]
        schedule = new_schedule(params, hot, min(cold, hot))
        expected = min(moves, self.threads[0].moves_until(until))
        steps = int(np.clip(expected / SHORTEST_STEP, 4, STEPS))
        polish = steps - math.ceil(POLISH * steps)
        for step in range(steps):
            if self.done:
                break
            for thread in self.threads if step in (0, polish) else ():
                thread.annealer.load(self.best.plan)
            progress = (step + 1) / steps
            end = until if moves < math.inf else begin + (until - begin) * progress
            least = MOST_PENALTY if step >= polish else 0
            walk = partial(self._walk, moves / steps, end, schedule.temperature(progress), least)
            for plan in search.parallel(walk, self.threads):
                if plan is not None:
                    self.best.offer(plan)
            schedule.observe(progress, float(self.threads[0].annealer.values[-1]))

    def run(self, until: float, patience: float) -> None:
        moves, in_vain = FIRST_MOVES * self.tables.count, 0
        while not self.done and in_vain < patience:
            before = self.reached
            self._cool(moves, until)
            moves, in_vain = moves * GROWTH, in_vain + 1 if self.reached == before else 0
            if not self.done and 4 * moves > self.threads[0].moves_until(until):
                self._cool(math.inf, until)
                return


def run(tables: Tables, search: Search) -> None:
    best, names, bounds = Best(search), search.objectives, []
    if tables.count - tables.launched < 2:
        search.optimal = True
        return
    for count, name in enumerate(names, 1):
        if search.halt[0]:
            return
        with search.stage(name):
            stage, is_last = Stage(tables, best, names[:count]), count == len(names)
            stage.run(search.until(1 if is_last else SHARE), math.inf if is_last else PATIENCE)
        bounds.append(stage.bound)
    search.optimal = best.rank == tuple(bounds)
