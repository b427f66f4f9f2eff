"""What the browser's views draw, as plain data. The page and the workbench share it.

Every workload here comes from `Workloads`; the scripts only look them up. With drift they also
carry a worker's lag from cycle to cycle, since a figure for each cycle would make the page large.
Tasks, models and groups go by their place in `line_view`'s lists, and stations count from 0.
On a line with options, `models` are its variants, and each has its model among the `bases`.
"""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.result import Result
from metaseq.core.text import Cell, column
from metaseq.problems.conditions import parse
from metaseq.problems.instance import DemandInstance
from metaseq.problems.line import Line, LinePlan, as_line_result
from metaseq.problems.line.costs.workload import BACK, FRONT, Floats, Workloads
from metaseq.problems.line.model.today import homes
from metaseq.problems.line.verdict import Verdict, verdict
from metaseq.report import colours, floor, variants, windows
from metaseq.report.launch_list import launch_rows

DIGITS, FEW_MODELS = 6, 12
MOST_PRINTED, MOST_COLUMNS = 10_000, 8


def model_views(problem: DemandInstance) -> list[dict[str, Any]]:
    demand = variants.model_demand(problem)
    return [
        {"name": name, "demand": demand[name], "fill": fill, "ink": colours.ink_on(fill)}
        for name, fill in colours.model_colours([*demand]).items()
    ]


def _unit_views(line: Line) -> dict[str, Any]:
    """`options` is None on a line without variants, whose models are their own bases."""
    bases, units = model_views(line), {name: line.unit(name) for name in line.models}
    place, options = {base["name"]: at for at, base in enumerate(bases)}, line.options
    models = [
        bases[at := place[unit.model]]
        | {"name": name, "demand": line.demand[name], "base": at}
        | {"options": [option for option in options if option in unit.options]}
        for name, unit in units.items()
    ]
    return {"bases": bases, "models": models, "options": options if line.variants else None}


def line_view(line: Line) -> dict[str, Any]:
    """What all plans of a line have in common."""
    tables, names = line.tables, list(dict.fromkeys(t.group for t in line.tasks if t.group))
    groups = {name: place for place, name in enumerate(names)}
    today = line.current.stations[:-1] if line.current else []  # The bend has no back leg.
    legs = {task: "back" for station in today for task in station.back}
    columns = variants.full_times(line).tolist(), _short(tables.mean_times), homes(line).tolist()
    tasks = [
        {"id": task.id, "name": task.name, "times": times, "mean": mean}
        | ({"when": task.when, "terms": parse(task.when)} if task.when else {})
        | ({"group": groups[task.group]} if task.group else {})
        | ({"home": home, "homeLeg": legs.get(task.id, "front")} if line.current else {})
        for task, times, mean, home in zip(line.tasks, *columns, strict=True)
    ]
    return {
        "layout": line.layout,
        "takt": line.takt,
        # The longest cycle that counts as within the takt, on a line with drift.
        "capacity": line.capacity if windows.has_windows(line) else None,
        "limit": windows.limit_words(line),
        "margin": floor.margin_words(line) if line.has_margin else None,
        **_unit_views(line),
        "groups": [{"name": n, "fill": fill} for n, fill in colours.model_colours(names).items()],
        "tasks": tasks,
    }


def _short(values: Floats) -> Any:
    """Nested lists, without digits that no view shows."""
    rounded = values.round(DIGITS - math.ceil(math.log10(values.max() or 1)))
    return (rounded if (rounded % 1).any() else rounded.astype(np.int64)).tolist()


class _Cases:
    """The pairs of models that can meet at each station, and their workloads, as [station, case].

    With few models these are all pairs, and so the same for every sequence. With many, they are
    those of the plan's own cycles. A leg without tasks has the model -1. A case is `over` if it is
    an overload even for a worker who starts on time.
    """

    def __init__(self, loads: Workloads) -> None:
        count, models = len(loads.line.models), loads.models
        self.count = count
        self.are_all = count <= FEW_MODELS or count**2 <= 4 * len(loads.sequence)
        if self.are_all:
            models = np.indices((count, count), np.int32).reshape(2, 1, -1)
        self.work, self.safe = loads.loads(models[FRONT], models[BACK])
        self.over = self.safe - loads.drift[:, None] > loads.line.capacity
        self.are_summed = windows.has_windows(loads.line)
        self.models = np.where(loads.in_use[..., None], models, -1)

    def key(self, j: int) -> bytes:
        """Equal for two stations with the same tasks, if they have the same cases."""
        return b"" if self.are_all else np.unique(self._pairs(j)).tobytes()

    def _pairs(self, j: int) -> NDArray[np.int64]:
        front, back = self.models[:, j].astype(np.int64)
        return np.asarray(front * (self.count + 1) + back)

    def at(self, j: int) -> dict[str, list[Any]]:
        """One station's cases, each once, in columns."""
        front, back = self.models[:, j]
        _, own = np.unique(self._pairs(j), return_index=True)
        both = np.array([self.work[j, own], self.safe[j, own]])
        work, safe = both.tolist() if self.are_summed else _short(both)
        columns = {"front": front[own].tolist(), "back": back[own].tolist(), "work": work}
        return columns | {"safe": safe, "over": self.over[j, own].astype(int).tolist()}


def _windows(loads: Workloads) -> dict[str, list[Any]]:
    """By station: the lag at the start of the first cycle, the furthest behind that it gets,
    and whether a cycle is an overload. `order` has the stations, the worst first."""
    return {
        "start": loads.behind[:, 0].tolist(),
        "behind": _short(windows.furthest_behind(loads)),
        "over": loads.over_takt.any(axis=1).astype(int).tolist(),
        "order": windows.worst_first(loads),
    }


class PlanViews:
    """Views of several plans of one line. A station that many plans have is described once."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.stations: list[dict[str, Any]] = []
        self._places: dict[Hashable, int] = {}

    def _station_places(self, plan: LinePlan, loads: Workloads) -> Iterator[int]:
        number, models = self.line.tables.number, np.arange(len(self.line.models))[None]
        cases, alone = _Cases(loads), np.stack(loads.loads(models, models), axis=2)
        for j, station in enumerate(plan.stations):
            key = tuple(station.front), tuple(station.back), cases.key(j)
            if key not in self._places:
                self._places[key] = len(self.stations)
                described = {
                    "front": [number[task] for task in station.front],
                    "back": [number[task] for task in station.back],
                    "workers": int(loads.workers[j]),
                    # How high a unit of a task's or the walk's time stands in the station's bar.
                    "scale": 1 / int(loads.workers[j]),
                    "walk": (self.line.walk or 0) * bool(loads.crossover[j]),
                    "mean": _short(loads.work[j].mean()),
                    "cases": cases.at(j),
                }
                if not self.line.variants:
                    # [leg][model]: the time of the leg's tasks.
                    described["totals"] = _short(loads.times[:, j])
                    # [model]: the workload and the safe workload with that model on both legs.
                    described["alone"] = _short(alone[j])
                if windows.has_windows(self.line):
                    described["drift"] = float(loads.drift[j])
                self.stations.append(described)
            yield self._places[key]

    def of(self, plan: LinePlan, figures: Verdict) -> dict[str, Any]:
        """As `plan_view`, but a station is [place in `stations`, *busiest, *first, *lightest]."""
        loads, stations = figures.loads, np.arange(len(plan.stations))
        busiest, lightest = (
            np.where(loads.in_use, loads.models[:, stations, cycles], -1)
            for cycles in (loads.safe.argmax(axis=1), loads.safe.argmin(axis=1))
        )
        first = -loads.position % len(loads.sequence)
        legs = [busiest, first, lightest] if self.line.variants else [busiest, first]
        headline = floor.headline(self.line, figures)
        return {
            "sequence": loads.sequence.tolist(),
            "windows": _windows(loads) if windows.has_windows(self.line) else None,
            "floor": figures.figures(),
            "verdict": figures.sentence(),
            "figures": [[own.name, own.shown, own.meaning] for own in headline],
            "stations": np.vstack([[*self._station_places(plan, loads)], *legs]).T.tolist(),
        }


def plan_view(line: Line, plan: LinePlan) -> dict[str, Any]:
    """The plan must have every task once, and a sequence of the demand's part set.

    It may break any other rule, as it can while someone is editing it. For each leg of a station,
    `busiest` has the model in the cycle with the peak, and `first` has the place in the sequence of
    the unit that is there in the first cycle. A line with options has the `lightest` cycle's too.
    """
    views = PlanViews(line)
    view = views.of(plan, verdict(line, plan))
    stations = [
        views.stations[place] | {"busiest": legs[:2], "first": legs[2:4], "lightest": legs[4:]}
        for place, *legs in view["stations"]
    ]
    return view | {"stations": stations}


def printed_launches(result: Result, index: int) -> list[list[Cell]]:
    """The launch list for paper: without empty columns, and as many as a page has room for.

    A demand of more than `MOST_PRINTED` units is no day's, and gets one run of the sequence.
    """
    line = as_line_result(result).instance
    units = sum(line.demand.values())
    rows = launch_rows(result, index, units if units <= MOST_PRINTED else sum(line.part_set))
    columns = [own for own in zip(*rows, strict=True) if any(c is not None for c in own[1:])]
    return [list(row) for row in zip(*columns[:MOST_COLUMNS], strict=True)]


def launch_view(result: Result, index: int) -> list[dict[str, Any]]:
    """The printed launch list's columns. Those that the sequence gives have no cells."""
    columns, known = [], ["Model", *["Options"] * variants.has_variants(result.instance)]
    for name, *cells in zip(*printed_launches(result, index), strict=True):
        texts = ["" if cell is None else str(cell) for cell in cells]
        if name in ("Launch time", "Delay"):
            texts = column(cells)
        columns.append({"name": name, "cells": None if name in known else texts})
    return columns
