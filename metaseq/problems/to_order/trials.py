"""Whether a balance runs its own day and other days, once each is put in order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.conditions import Unit
from metaseq.problems.day.trial import try_day
from metaseq.problems.line import Line
from metaseq.problems.line.costs.workload import Balance
from metaseq.problems.line.model.options import with_units
from metaseq.problems.line.model.vectors import decode
from metaseq.problems.line.rules import first_violation
from metaseq.problems.line.search.drafts import level_sequence
from metaseq.problems.to_order.days import Days, units_of

MOVES_PER_UNIT, LEAST_MOVES = 100, 5000
"""For a day. It is a small part of what `metaseq sequence` has, so a day that passes is easy."""
OWN_DAY = 4
"""Orders that were given get so many times as many, as no other day has to run."""
CLOSINGS = 4
CATCHING_UP = 16
"""Workers forget an upset within about so many units."""


class Outcome(NamedTuple):
    line: Line
    """With the day of the plan: the line's own, or else one that the balance does not run."""
    vector: Vector
    runs: bool
    others: int = 0
    """How many other days it ran."""


class Trials:
    """Of one balance, on a line that has its stations and its takt."""

    def __init__(self, line: Line, zones: Vector, days: Days, search: Search, seed: int) -> None:
        self.line, self.zones, self.days, self.search, self.seed = line, zones, days, search, seed
        self.balance = Balance(line, zones, line.station_count)
        self.stations = decode(line, np.concatenate([zones, level_sequence(line)])).stations
        self.made: list[int] = []
        """The moves of each search."""

    def _sequenced(self, units: Sequence[Unit], ends: int = 0) -> tuple[list[Unit], bool]:
        """The units in their best order, and whether the line then runs without a stop."""
        moves = max(MOVES_PER_UNIT * len(units), LEAST_MOVES) * (1 if self.days.drawn else OWN_DAY)
        trial = try_day(self.line, self.stations, units, moves, self.seed, self.search.halt, ends)
        self.made.append(trial.moves)
        return [units[index] for index in trial.order], trial.stoppage == 0

    def _vector(self, line: Line, units: Sequence[Unit]) -> Vector:
        """Names that stand for the same unit take its places in turn."""
        numbers: dict[Unit, list[int]] = {}
        for number, (name, count) in enumerate(zip(line.models, line.part_set, strict=True)):
            numbers.setdefault(line.unit(name), []).extend([number] * count)
        return np.concatenate([self.zones, [numbers[unit].pop() for unit in units]]).astype(
            np.int32
        )

    def _own_day(self, line: Line) -> Outcome:
        """A plan's sequence repeats, so its end must also fit its start. To mend that seam, the day
        is turned so that the seam is in the middle, and sequenced again with its ends fixed."""
        units, rng = units_of(line), np.random.default_rng(self.seed)
        units, runs = self._sequenced([units[index] for index in rng.permutation(len(units))])
        reach = int(np.ptp(self.balance.position, axis=0)[self.balance.crossover].max(initial=0))
        ends = min(reach + CATCHING_UP, len(units) // 4)
        for _ in range(CLOSINGS * runs):
            if not first_violation(line, self._vector(line, units), line.station_count):
                break
            turn = int(rng.integers(len(units) // 3, 2 * len(units) // 3 + 1))
            turned, _ = self._sequenced([*units[turn:], *units[:turn]], ends)
            units = [*turned[len(units) - turn :], *turned[: len(units) - turn]]
        vector = self._vector(line, units)
        return Outcome(line, vector, not first_violation(line, vector, line.station_count))

    def _runs(self, units: Sequence[Unit]) -> bool:
        if self.line.size_on == "peak":
            return self._sequenced(units)[1]
        line = with_units(self.line, units)  # The order has no say.
        return not first_violation(line, self._vector(line, units_of(line)), line.station_count)

    def run(self, explain: bool = False) -> Outcome | None:
        """None if a day does not run. With `explain` it gives that day instead."""
        others, search = self.days.heaviest(self.balance), self.search
        for first in range(0, len(others), search.threads):
            batch = others[first : first + search.threads]
            for units, runs in zip(batch, search.parallel(self._runs, batch), strict=True):
                if not runs and not explain:
                    return None
                if not runs and not (failed := self._own_day(with_units(self.line, units))).runs:
                    return failed
        own = self._own_day(self.line)
        return own._replace(others=len(others)) if own.runs or explain else None
