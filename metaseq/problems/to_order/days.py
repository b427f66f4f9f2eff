"""The days on which a line with options is planned and tried."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from metaseq.problems.conditions import Unit, parse
from metaseq.problems.line import Line
from metaseq.problems.line.costs.workload import Balance
from metaseq.problems.line.model.options import (
    draw_units,
    option_rates,
    typical_units,
    unit_times,
    with_units,
)

SAMPLE = 320
EXTREMES = 24
"""The units on which a balance is annealed: so many usual ones, and at most so many extreme."""
MOST_DRAWN, UNITS_DRAWN = 60, 12_000
"""The days, and their units in all, of which the heaviest are tried."""
TRIED = 8


def units_of(line: Line) -> list[Unit]:
    """One for each unit of the line's part set."""
    pairs = zip(line.models, line.part_set, strict=True)
    return [line.unit(name) for name, count in pairs for _ in range(count)]


def extreme_units(line: Line, rng: np.random.Generator) -> list[Unit]:
    """Of each model, units with every option that only adds work, and with none that only saves it.

    An option that adds work to one task and saves it at another is drawn by lot.
    """
    terms = {term for task in line.tasks if task.when for t in parse(task.when) for term in t}
    chances = {}
    for option, rate in option_rates(line).items():
        adds, saves = (option, True) in terms, (option, False) in terms
        chances[option] = rate if rate in (0, 1) else 0.5 if adds and saves else float(adds)
    models = [model for model, count in line.model_mix.items() if count]
    units = (
        Unit(models[n % len(models)], frozenset(o for o, p in chances.items() if rng.random() < p))
        for n in range(max(EXTREMES, len(models)))
    )
    return list(dict.fromkeys(units))


class Days:
    """`line` has its own day. If that was `drawn` from take rates, other days must run too."""

    def __init__(self, line: Line, drawn: bool, rng: np.random.Generator) -> None:
        self.line, self.drawn, self.rng = line, drawn, rng
        self.count = sum(line.demand.values())

    @cached_property
    def sample(self) -> Line:
        """The line with the units on which balances are annealed."""
        if not self.drawn:
            return self.line
        units = [*typical_units(self.line, SAMPLE, self.rng), *extreme_units(self.line, self.rng)]
        return with_units(self.line, units)

    @cached_property
    def others(self) -> list[list[Unit]]:
        days = int(np.clip(UNITS_DRAWN // self.count, TRIED, MOST_DRAWN)) * self.drawn
        return [draw_units(self.line, self.count, self.rng) for _ in range(days)]

    @cached_property
    def _mean_times(self) -> np.ndarray:
        """[day, task]"""
        return np.array([unit_times(self.line, day)[0].mean(axis=1) for day in self.others])

    def heaviest(self, balance: Balance) -> list[Sequence[Unit]]:
        """The other days that are most likely to stop a balance, the likeliest first.

        The stations take turns to choose their heaviest day, from the one whose load varies most.
        """
        if not self.others:
            return []
        loads = self._mean_times @ (balance.station[:, None] == np.arange(len(balance.workers)))
        loads = loads[:, np.argsort(-np.ptp(loads, axis=0) / balance.workers, kind="stable")]
        chosen = dict.fromkeys(np.argsort(-loads, axis=0, kind="stable").ravel().tolist())
        return [self.others[day] for day in list(chosen)[:TRIED]]
