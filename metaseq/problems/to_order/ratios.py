"""The ratio rules that a balance asks of a day's sequence, for planners with another sequencer.

A rule is worked out for one condition at one station, with the station's other options at their
mean. So it is exact where a station has one option, and a guide where several meet.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from metaseq.problems.conditions import Features
from metaseq.problems.line.costs.workload import Floats, Workloads

LONGEST_RUN, WIDEST = 4, 50
MOST_PAIRED = 6
"""At a station with more conditions, pairs of them get no rules."""


def _ratio(gain: float, relief: float, drift: float) -> tuple[int, int] | None:
    """(most, in), where a unit puts a worker `gain` behind, and any other makes up `relief`."""
    runs = range(1, min(math.floor(drift / gain + 1e-9), LONGEST_RUN) + 1)
    ratios = [(run, run + math.ceil(run * gain / relief - 1e-9)) for run in runs]
    ratios = [ratio for ratio in ratios if ratio[1] <= WIDEST]
    return max(ratios, key=lambda ratio: ratio[0] / ratio[1], default=None)


def _both(one: str, other: str) -> str:
    parts = (f"{a.strip()} & {b.strip()}" for a in one.split("|") for b in other.split("|"))
    return " | ".join(parts)


def _conditions(loads: Workloads, leg: int, station: int) -> list[str]:
    """Those of a zone's tasks, and the models for which their times differ."""
    line, own = loads.line, np.flatnonzero((loads.station == station) & (loads.leg == leg))
    tasks = [line.tasks[task] for task in own]
    by_model = any(isinstance(task.time, dict) for task in tasks)
    models = [model for model, count in line.model_mix.items() if count and by_model]
    return list(dict.fromkeys([*(task.when for task in tasks if task.when), *models]))


def _zone_rules(
    loads: Workloads, features: Features, leg: int, station: int
) -> Iterator[dict[str, Any]]:
    line, workers = loads.line, loads.workers[station]
    units, takt = line.tables.units, line.takt or 0
    other_leg = np.average(loads.times[1 - leg, station], weights=units)
    walk = (line.walk or 0) * loads.crossover[station]
    work: Floats = (loads.times[leg, station] + other_leg + walk) / workers
    margin = line.z * np.sqrt(loads.variances[:, station].max(axis=1).sum()) / workers

    def rule_for(when: str) -> dict[str, Any] | None:
        has = features.meet(when)
        if has.all() or not has.any():
            return None
        heavy, light = (np.average(work[own], weights=units[own]) for own in (has, ~has))
        if not light < takt < heavy / (1 + 1e-9):
            return None
        ratio = _ratio(heavy - takt, takt - light, loads.drift[station] - margin)
        return ratio and {"station": station + 1, "when": when, "most": ratio[0], "in": ratio[1]}

    alone = {when: rule_for(when) for when in _conditions(loads, leg, station)}
    yield from filter(None, alone.values())
    harmless = [when for when, rule in alone.items() if rule is None]
    if len(harmless) <= MOST_PAIRED:
        yield from filter(None, (rule_for(_both(*pair)) for pair in combinations(harmless, 2)))


def ratio_rules(loads: Workloads) -> list[dict[str, Any]]:
    features = Features([loads.line.unit(name) for name in loads.line.models])
    zones = np.argwhere(loads.in_use.T).tolist()
    return [rule for station, leg in zones for rule in _zone_rules(loads, features, leg, station)]
