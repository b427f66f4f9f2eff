"""Quality on one scale for all lines.

For `adw` a run scores its ADW over the best known. For `front` it scores its hypervolume over the
reference front's, both up to 1.1 times that front's worst values. A line without a reference is
held against the best of all runs in the file.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence

import moocore
import numpy as np

from benchmarks.line.results import OURS, Row


def share(points: Sequence[Sequence[float]], front: Sequence[Sequence[float]]) -> float:
    worst = np.max(front, axis=0)
    # An objective that is 0 all over the reference would leave no volume.
    corner = np.where(worst > 0, 1.1 * worst, 1.0)
    volume = moocore.hypervolume(points, ref=corner) if points else 0.0
    return float(volume / moocore.hypervolume(front, ref=corner))


def _score(row: Row, best_adw: float, front: Sequence[Sequence[float]]) -> float:
    if row["goal"] == "adw":
        adw = min((point[0] for point in row["points"]), default=math.inf)
        return adw / best_adw if best_adw else math.inf if adw else 1.0
    return share(row["points"], front)


def mean(goal: str, scores: Iterable[float]) -> float:
    """Geometric for ratios of ADW, arithmetic for shares."""
    if goal == "front":
        return statistics.fmean(scores)
    return math.exp(statistics.fmean(math.log(score) for score in scores))


class Scores:
    def __init__(self, rows: list[Row]) -> None:
        self.runs: dict[tuple[str, str, float], dict[str, list[float]]] = {}
        """By goal, solver and seconds, and then by line: a score for each seed."""
        self.lines: list[str] = []
        quality = [row for row in rows if row["section"] == "quality" and "points" in row]
        self.peers = list(dict.fromkeys(row["solver"] for row in quality if row.get("peer")))
        self.outside = list(dict.fromkeys(row["solver"] for row in rows if row.get("outside")))
        most = max((row["threads"] for row in quality if row["solver"] == OURS), default=1)
        facts = (row for row in rows if row["section"] == "instance")
        for line in sorted(facts, key=lambda row: row["tasks"]):
            own = [row for row in quality if row["instance"] == line["instance"]]
            self._add(line, own, most)

    def _add(self, line: Row, rows: list[Row], threads: int) -> None:
        points = [point for row in rows for point in row["points"]]
        if not points:
            return
        self.lines.append(line["instance"])
        best_adw, front = line.get("best_adw", min(p[0] for p in points)), line.get("front")
        if front is None:
            full = [point for point in points if len(point) > 1]
            front = moocore.filter_dominated(np.array(full)) if full else [[1.0] * 3]
        for row in rows:
            fewer = row["solver"] == OURS and row["threads"] < threads
            solver = f"{OURS}, threads {row['threads']}" if fewer else row["solver"]
            by_line = self.runs.setdefault((row["goal"], solver, row["budget"]), defaultdict(list))
            by_line[row["instance"]].append(_score(row, best_adw, front))

    def solvers(self, goal: str) -> list[str]:
        names = {solver for own, solver, _ in self.runs if own == goal}
        return sorted(names, key=lambda name: (not name.startswith(OURS), name in self.peers, name))

    def budgets(self, goal: str, solver: str) -> list[float]:
        return sorted(budget for *own, budget in self.runs if own == [goal, solver])

    def by_line(self, goal: str, solver: str, budget: float) -> dict[str, float]:
        runs = self.runs.get((goal, solver, budget), {})
        return {line: mean(goal, scores) for line, scores in runs.items()}

    def overall(self, goal: str, solver: str, budget: float, lines: Sequence[str]) -> float | None:
        """The mean over these lines; None unless all of them were measured."""
        scores = self.by_line(goal, solver, budget)
        if not lines or any(line not in scores for line in lines):
            return None
        return mean(goal, (scores[line] for line in lines))

    def main_lines(self, goal: str) -> list[str]:
        """The lines on which metaseq ran with its shortest budget: means are taken over these."""
        solver = next(iter(self.solvers(goal)), OURS)
        return list(self.by_line(goal, solver, min(self.budgets(goal, solver), default=0)))
