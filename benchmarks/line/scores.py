"""Quality on one scale for all lines.

For `adw` a run scores its ADW over the best known. For `front` it scores its hypervolume over the
reference front's, both up to 1.1 times that front's worst values. A line without a reference is
held against the best of all runs in the file.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import moocore
import numpy as np

from benchmarks.line.results import BASELINE, OURS, Row, with_threads


def share(points: Sequence[Sequence[float]], front: Sequence[Sequence[float]]) -> float:
    worst = np.max(front, axis=0)
    # An objective that is 0 all over the reference would leave no volume.
    corner = np.where(worst > 0, 1.1 * worst, 1.0)
    volume = moocore.hypervolume(points, ref=corner) if points else 0.0
    return float(volume / moocore.hypervolume(front, ref=corner))


def mean(goal: str, scores: Iterable[float]) -> float:
    """Geometric for ratios of ADW, arithmetic for shares."""
    if goal == "front":
        return statistics.fmean(scores)
    return math.exp(statistics.fmean(math.log(score) for score in scores))


class Run(NamedTuple):
    score: float
    adw: float
    """Its least ADW over the best known, whatever its goal."""
    seconds: float
    """Its budget, or its time of search where that was longer."""


class Scores:
    def __init__(self, rows: list[Row], threads: int) -> None:
        self.runs: dict[tuple[str, str, float], dict[str, list[Run]]] = {}
        """By goal, solver and budget, and then by line: a run for each seed."""
        self.best_known: dict[str, float] = {}
        self.least_adw: dict[str, float] = {}
        """By line, over all runs of the checkout."""
        quality = [r for r in with_threads(rows, threads) if r["section"] == "quality"]
        quality = [row for row in quality if "points" in row]
        self.outside = list(dict.fromkeys(row["solver"] for row in quality if row.get("outside")))
        self.full: float = max((r["budget"] for r in quality if r["solver"] == OURS), default=0)
        """The checkout's longest budget, at which the solvers are compared."""
        facts = (row for row in rows if row["section"] == "instance")
        for line in sorted(facts, key=lambda row: row["tasks"]):
            self._add(line, [row for row in quality if row["instance"] == line["instance"]])
        self.lines = list(self.best_known)

    def _add(self, line: Row, rows: list[Row]) -> None:
        name, points = line["instance"], [point for row in rows for point in row["points"]]
        if not points:
            return
        best = self.best_known[name] = line.get("best_adw", min(p[0] for p in points))
        if (front := line.get("front")) is None:
            full = [point for point in points if len(point) > 1]
            front = moocore.filter_dominated(np.array(full)) if full else [[1.0] * 3]
        for row in rows:
            goal, solver, budget = row["goal"], row["solver"], row["budget"]
            adw = min((point[0] for point in row["points"]), default=math.inf)
            if solver == OURS:
                self.least_adw[name] = min(adw, self.least_adw.get(name, math.inf))
            ratio = adw / best if best else math.inf if adw else 1.0
            score = ratio if goal == "adw" else share(row["points"], front)
            run = Run(score, ratio, max(budget, row.get("seconds") or 0))
            self.runs.setdefault((goal, solver, budget), defaultdict(list))[name].append(run)

    def solvers(self, goal: str) -> list[str]:
        names = {solver for own, solver, _ in self.runs if own == goal}
        return sorted(names, key=lambda n: (n != OURS, n != BASELINE, n not in self.outside, n))

    def budgets(self, goal: str, solver: str) -> list[float]:
        return sorted(budget for *own, budget in self.runs if own == [goal, solver])

    def of(self, goal: str, solver: str, budget: float, line: str) -> list[Run]:
        return self.runs.get((goal, solver, budget), {}).get(line, [])

    def lines_of(self, goal: str, solver: str) -> list[str]:
        """The lines on which a solver ran with its longest budget."""
        budget = max(self.budgets(goal, solver), default=0)
        return [line for line in self.lines if self.of(goal, solver, budget, line)]

    def overall(self, goal: str, solver: str, budget: float, lines: Sequence[str]) -> float | None:
        """The mean of these lines' means; None unless all of them were measured."""
        by_line = [self.of(goal, solver, budget, line) for line in lines]
        if not by_line or not all(by_line):
            return None
        return mean(goal, (mean(goal, (run.score for run in runs)) for runs in by_line))

    def curve(self, goal: str, solver: str, lines: Sequence[str]) -> list[tuple[float, float]]:
        """Mean seconds and score, for each budget that was measured on all these lines."""
        points = []
        for budget in self.budgets(goal, solver):
            if (score := self.overall(goal, solver, budget, lines)) is not None:
                runs = (run for line in lines for run in self.of(goal, solver, budget, line))
                points.append((statistics.fmean(run.seconds for run in runs), score))
        return points
