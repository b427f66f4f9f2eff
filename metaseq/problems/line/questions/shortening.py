"""The stages that find the shortest takt for a line's stations."""

import math

import numpy as np

from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.questions.stages import given_layouts, stage
from metaseq.problems.line.rules import first_violation
from metaseq.problems.line.search import drafts
from metaseq.problems.line.search.finder import Finder, Found
from metaseq.problems.line.search.repair import Repairer
from metaseq.problems.line.sizing.packer import is_exact
from metaseq.problems.line.sizing.takt import shortest_takt, simple_bound

QUICK_PASS = 0.1
"""The part of the time for the search over station loads, where it does not model the line."""
FINEST_STEP = 0.001
"""The least gain worth asking for, as a share of the takt."""
GROWTH = 1.2
"""A failure at the finest step makes later attempts this much longer."""


def rounded_up(takt: float) -> float:
    """To the first five digits, for a takt that people will quote."""
    if takt <= 0:
        return 1.0  # No task takes any time.
    digits = max(4 - math.floor(math.log10(takt)), 0)
    return round(math.ceil(takt * 10.0**digits * (1 - 1e-10)) / 10.0**digits, digits)


class TaktFinder(Finder):
    """Keeps the plan that needs the shortest takt. Its line has stations and `size_on`."""

    def __init__(self, line: LineData, search: Search) -> None:
        super().__init__(line.but(takt=None), search)
        self.takt, self.least_takt = np.inf, 0.0
        """That of the best plan, and a bound that no plan can beat."""

    @property
    def proven(self) -> bool:
        return self.takt <= self.least_takt * (1 + 1e-9)

    def keep(self, found: Found) -> None:
        """Keep a feasible plan if it beats the best, with the takt that it needs as its limit."""
        loads = Workloads(self.line, found.vector, self.most)
        if (takt := loads.shortest_takt(self.line.size_on or "peak")) < self.takt:
            self.takt = takt
            super().keep(Found(self.line.but(takt=rounded_up(takt)), found.vector))

    def offer(self, vector: Vector) -> None:
        if not first_violation(self.line, vector, self.most):
            self.keep(Found(self.line, vector))

    def draft_for(self, repairer: Repairer, thrifty: bool) -> tuple[Vector, float]:
        if self.best is None:
            return super().draft_for(repairer, thrifty)
        if repairer.rng.random() < 0.3:
            return repairer.random_draft(), 1.0
        return self.best.vector, repairer.rng.uniform(0.3, 1)


@stage("bound")
def bound(finder: TaktFinder) -> None:
    """From the work that the headcount must share, and from the longest task."""
    finder.least_takt = simple_bound(finder.line)


@stage("construct")
def construct(finder: TaktFinder, until: float) -> None:
    """Fill station after station, at many takts. That gives plans, and a better bound."""
    line, spent = finder.line, finder.search.spent
    for layout in given_layouts(finder):
        finder.offer(drafts.draft(line, layout))
    share = 1 if is_exact(line) else QUICK_PASS
    layouts, finder.least_takt = shortest_takt(line, finder.search, spent + share * (until - spent))
    for layout in layouts:
        finder.offer(drafts.draft(line, layout))


@stage("tighten")
def tighten(finder: TaktFinder, until: float) -> None:
    """Ask for a little less, again and again. The step halves when attempts fail."""
    line, times = finder.line, finder.line.tables.times
    is_plain = not line.has_terms and not line.drifts and line.size_on != "mean"
    is_whole = is_plain and np.all(times == times.round())
    finder.moves, step = finder.first_moves, (finder.takt - finder.least_takt) / 2
    while finder.best and not finder.proven and finder.search.has_time(until):
        finest = max(FINEST_STEP * finder.takt, 1.0 if is_whole else 0.0)
        target = max(finder.takt - max(step, finest), finder.least_takt)
        for plan, _ in finder.attempts(line, until, takt=target):
            finder.offer(plan)
        if finder.takt > target * (1 + 1e-9):
            if step <= finest:
                finder.moves = min(finder.moves * GROWTH, finder.most_moves)
            step /= 2
