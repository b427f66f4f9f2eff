"""Attempts at a balance that runs a line's days, and the best one so far."""

from typing import NamedTuple

import numpy as np

from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.line import Line
from metaseq.problems.line.rules import may_have_a_plan
from metaseq.problems.line.search import drafts
from metaseq.problems.line.search.drafts import Layout
from metaseq.problems.to_order.balancing import Balancer, Draft
from metaseq.problems.to_order.days import Days
from metaseq.problems.to_order.trials import Outcome, Trials

MOVES_PER_TASK, LEAST_MOVES_PER_TASK, MOST_MOVES_PER_TASK = 250, 40, 4000
LONGEST_ATTEMPT = 0.08
"""The share of the budget, unless that is less than the least moves."""
GROWTH = 1.25
"""An attempt that fails makes the next ones so many times longer."""
WORTH_A_TRIAL = 0.9
"""After a balance's trial, another gets one only if it has at most this share of its cost."""


class Found(NamedTuple):
    draft: Draft
    outcome: Outcome

    @property
    def line(self) -> Line:
        return self.outcome.line


class Planner:
    def __init__(self, line: Line, drawn: bool, search: Search) -> None:
        self.line, self.search, self.rng = line, search, search.rng.spawn(1)[0]
        self.days = Days(line, drawn, self.rng)
        self.moves: float = MOVES_PER_TASK * len(line.tasks)
        self.leads: dict[int, Layout] = {}
        """For each number of stations that was tried, the balance that came nearest."""
        self._nearest: dict[tuple[int, float | None], Draft] = {}
        self._failed: dict[tuple[int, float | None], float] = {}
        """By stations and takt: the best draft, and the least cost of one that failed its trial."""
        self._balancers: dict[int, list[Balancer]] = {}

    def _answers(self, line: Line) -> bool:
        """Whether a plan for this line answers the question, and is not only advice."""
        asked = self.search.request.problem
        keys = (key for key in ("stations", "takt") if getattr(asked, key) is not None)
        return all(getattr(asked, key) == getattr(line, key) for key in (*keys, "drift"))

    def _start_for(self, line: Line, rng: np.random.Generator) -> tuple[Vector, float]:
        """Zones to begin an attempt with, and how hot to begin."""
        count = line.station_count
        if line.current and rng.random() < 0.75:
            return drafts.todays_vector(line, line.current), rng.uniform(0.3, 0.8)
        if not self.leads or rng.random() < 0.15:
            return drafts.draft(line, drafts.even_layout(line)), 1.0
        lead = self.leads[min(self.leads, key=lambda stations: abs(stations - count))]
        if lead.stations == count:
            return drafts.draft(line, lead), rng.uniform(0.6, 1)
        return drafts.recut(line, lead), 1.0

    def drafts_for(self, line: Line, given: Layout | None = None) -> list[Draft]:
        """One from each thread, the best first. A `given` balance is only judged."""
        search, count, tasks = self.search, line.station_count, len(line.tasks)
        if count not in self._balancers:
            self._balancers = dict(list(self._balancers.items())[-2:])
            self._balancers[count] = [
                Balancer(search, self.days, count, account, self.rng.spawn(1)[0])
                for account in search.accounts
            ]

        def anneal(balancer: Balancer) -> Draft:
            if given:
                return balancer.anneal(line, drafts.draft(line, given)[:tasks], 0, 0)
            start, heat = self._start_for(line, balancer.rng)
            moves = min(self.moves, balancer.thread.moves_for(LONGEST_ATTEMPT))
            moves = max(moves, LEAST_MOVES_PER_TASK * tasks)
            return balancer.anneal(line, start[:tasks], moves, heat)

        found = sorted(search.parallel(anneal, self._balancers[count][: 1 if given else None]))
        key = count, line.takt
        nearest = self._nearest[key] = min(found[0], self._nearest.get(key, found[0]))
        vector = np.concatenate([nearest.zones, drafts.level_sequence(line)])
        self.leads[count] = drafts.layout_of(line, vector.astype(np.int32), count)
        return found

    def trial(self, line: Line, draft: Draft, explain: bool = False) -> Found | None:
        zones, seed = np.array(draft.zones, np.int32), int(self.rng.integers(2**31))
        outcome = (trials := Trials(line, zones, self.days, self.search, seed)).run(explain)
        for account in self.search.accounts:
            account.charge(*[sum(trials.made) // self.search.threads] * 2)
        return outcome and Found(draft, outcome)

    def attempt(
        self, line: Line, rival: Found | None = None, given: Layout | None = None
    ) -> Found | None:
        """Look for a balance with the stations and limits of `line` that beats a `rival`."""
        if not may_have_a_plan(line):
            for account in self.search.accounts:  # So that a loop of attempts uses up its budget.
                account.charge(round(self.moves), 0)
            return None
        key = line.station_count, line.takt
        for draft in self.drafts_for(line, given):
            is_better = not rival or (draft.moved, draft.cost) < (
                rival.draft.moved,
                WORTH_A_TRIAL * rival.draft.cost,
            )
            if draft.faults or not is_better or draft.cost > self._failed.get(key, np.inf):
                continue
            if found := self.trial(line, draft):
                if self._answers(line):
                    self.search.draft = found.line, found.outcome.vector
                return found
            self._failed[key] = WORTH_A_TRIAL * draft.cost
        self.moves = min(self.moves * GROWTH, MOST_MOVES_PER_TASK * len(line.tasks))
        return None
