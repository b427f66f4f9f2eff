"""Attempts at a plan that keeps a line's rules, and the one with the fewest stations so far."""

from collections import deque
from typing import Any, NamedTuple

import numpy as np

from metaseq.algorithms.search import Search
from metaseq.core.errors import InfeasibleError
from metaseq.core.problem import Vector
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.task import MOST_STATIONS
from metaseq.problems.line.rules import first_violation, may_have_a_plan, rules_of
from metaseq.problems.line.search import drafts
from metaseq.problems.line.search.drafts import Layout
from metaseq.problems.line.search.repair import Attempt, Outcome, Repairer

MOVES_PER_TASK = 300
"""For the first attempts at a repair."""
MOVES_PER_PAIR = 3000
"""Longer attempts than this, for each pair of tasks, are not worth making."""
MOST_MISSES = 24


class Found(NamedTuple):
    line: LineData
    """With the stations of the plan."""
    vector: Vector


class Finder:
    """Looks for a plan with `fewest` to `most` stations, and keeps the one with the fewest."""

    def __init__(self, line: LineData, search: Search, fewest: int = 1) -> None:
        """If the line has a number of stations, no other is tried."""
        self.line, self.search = line, search
        self.most = line.stations or min(len(line.tasks), MOST_STATIONS)
        self.fewest = line.stations or min(fewest, self.most)
        self.rng = search.rng.spawn(1)[0]
        self.bound = 1
        """No plan has fewer stations."""
        self.best: Found | None = None
        self.leads: list[Layout] = []
        """Layouts that are, or nearly are, feasible."""
        self.misses: deque[Found] = deque(maxlen=MOST_MISSES)
        """The plans with which the last attempts failed."""
        self.shown_up_to = self.most
        """A plan with more stations is no answer, so the search does not show it as its draft."""
        entries = len(line.tasks) + min(sum(line.part_set), len(line.tasks))
        self.first_moves, self.most_moves = MOVES_PER_TASK * entries, MOVES_PER_PAIR * entries**2
        self.moves: float = self.first_moves
        """How long the next attempt is. Stages make it longer as attempts fail."""
        self._lines: dict[int, LineData | None] = {}
        self._repairers: dict[tuple[int, str | None], list[Repairer]] = {}

    @property
    def ceiling(self) -> int:
        """The most stations that a plan may have to be better than the best."""
        return self.most if self.best is None else self.best.line.station_count - 1

    @property
    def found(self) -> Found:
        """The best plan. Raises `InfeasibleError` if there is none."""
        if self.best:
            return self.best
        kept = " and ".join(dict.fromkeys(rule.name for rule in rules_of(self.line)))
        if self.bound <= self.most:
            raise InfeasibleError(
                f"no plan was found that keeps {kept or 'the precedence'}; allow more time, "
                "or loosen that"
            )
        if self.line.stations is None:
            raise InfeasibleError(
                f"no plan of up to {self.most} stations keeps {kept}; loosen that"
            )
        raise InfeasibleError(
            f"no plan keeps {kept}: that takes at least {self.bound} stations, not {self.most}"
        )

    @property
    def settled(self) -> bool:
        """Whether nothing is left to look for."""
        self.fewest = max(self.fewest, self.bound)
        while self.fewest <= self.ceiling and not self.with_stations(self.fewest):
            self.bound += self.bound == self.fewest
            self.fewest += 1
        return self.fewest > self.ceiling

    def with_stations(self, count: int) -> LineData | None:
        """None where the rules leave no plan with so many."""
        if count not in self._lines:
            line = self.line.but(stations=count)
            self._lines[count] = line if may_have_a_plan(line) else None
        return self._lines[count]

    def consider(self, layout: Layout) -> None:
        """Note a layout, and keep it if it is feasible and has fewer stations than the best."""
        count = max(layout.stations, self.fewest)
        line = self.with_stations(count) if count <= self.ceiling else None
        if line and not first_violation(line, vector := drafts.draft(line, layout), count):
            self.keep(Found(line, vector))
        else:
            self.leads.append(layout)

    def keep(self, found: Found) -> None:
        """Take a feasible plan as the best."""
        self.best, count = found, found.line.station_count
        self.leads.append(drafts.layout_of(self.line, found.vector, count))
        if count <= self.shown_up_to:
            self.search.draft = found

    def draft_for(self, repairer: Repairer, thrifty: bool) -> tuple[Vector, float]:
        """A plan to begin an attempt with, and how hot to begin."""
        line, rng, heat = repairer.line, repairer.rng, repairer.rng.uniform(0.5, 1)
        # `plan` wants few reassigned tasks even of its first feasible plan.
        is_first = self.search.request.question and not self.best
        stays_near = line.max_moved is not None or thrifty or is_first
        if line.current and stays_near and rng.random() < 0.75:
            return repairer.windows.fitted(drafts.todays_vector(line, line.current)), heat
        if self.leads and rng.random() < 0.6:
            gaps = [abs(lead.stations - line.station_count) for lead in self.leads]
            lead = self.leads[np.argmin(gaps + 2 * rng.random(len(gaps)))]
            shape = drafts.recut if lead.stations > line.station_count else drafts.draft
            return repairer.windows.fitted(shape(line, lead)), heat
        return repairer.random_draft(), 1.0

    def attempts(
        self, line: LineData, until: float, thrifty: bool = False, **limits: Any
    ) -> list[Outcome]:
        """One attempt on each thread, at the line with some number of stations."""

        def attempt(repairer: Repairer) -> Outcome:
            draft, heat = self.draft_for(repairer, thrifty)
            return repairer.repair(draft, Attempt(limits, self.moves, until, thrifty, heat))

        if (key := (line.station_count, line.size_on)) not in self._repairers:
            self._repairers = dict(list(self._repairers.items())[-3:])
            self._repairers[key] = [
                Repairer(self.search, line, account, self.rng.spawn(1)[0])
                for account in self.search.accounts
            ]
        return self.search.parallel(attempt, self._repairers[key])

    def tried(self, count: int, until: float) -> bool:
        """Make attempts with so many stations, and keep a plan if one succeeds."""
        if line := self.with_stations(count):
            for outcome in self.attempts(line, until):
                if outcome.feasible:
                    self.keep(Found(line, outcome.plan))
                    return True
                self.misses.append(Found(line, outcome.plan))
        return False
