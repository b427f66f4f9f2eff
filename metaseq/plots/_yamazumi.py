"""Each station's tasks, stacked against the takt."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from metaseq.core.errors import InputError, choices, listing, quoted
from metaseq.core.result import Result
from metaseq.core.text import number
from metaseq.plots import _axes
from metaseq.plots._text import fitted, letters_in, literal
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.costs.workload import Floats, Workloads, workloads
from metaseq.report import colours, variants, windows
from metaseq.report.stations import steps

NARROWEST_BAR = 4
"""In points. Where the models' bars would be narrower, one bar shows the mean of the mix."""
SHOWS, MIX = ("models", "busiest", "mean"), "#aab4c3"
NAME_SIZE, FEWEST_LETTERS = 7, 7
WALK: dict[str, Any] = {"facecolor": "#d5dae2", "edgecolor": colours.MUTED}
MARGIN: dict[str, Any] = {"facecolor": "white", "edgecolor": colours.MUTED}
EXCESS: dict[str, Any] = {"facecolor": "none", "edgecolor": colours.ALERT, "hatch": "//////"}
WINDOW: dict[str, Any] = {"facecolor": colours.WINDOW, "lw": 0}


class _Stacks(NamedTuple):
    """One stack at each station, of one model, of the mix or of its busiest cycle."""

    fills: list[str]
    times: Floats
    """Of each task."""
    work: Floats
    safe: Floats
    """Of each station: where the tasks and the walk end, and where the margin ends."""


Box = tuple[float, float, float]
"""Its left edge, its bottom and its top."""


def _has_height(box: Box) -> bool:
    return box[2] > box[1] * (1 + 1e-9)


def _draw(ax: Axes, boxes: Iterable[Box], width: float, **look: Any) -> None:
    corners = [
        [(left, low), (left + width, low), (left + width, high), (left, high)]
        for left, low, high in filter(_has_height, boxes)
    ]
    if corners:
        ax.add_collection(PolyCollection(corners, **look))


def _name(ax: Axes, box: Box, width: float, text: str, fill: str) -> None:
    """Write a task's name on its block, across or upright, if enough of it fits."""
    (left, low, high), (across, up) = box, _axes.size_of(ax)
    sides = across * width / np.ptp(ax.get_xlim()), up * (high - low) / ax.get_ylim()[1]
    letters = letters_in(max(sides) - 3, NAME_SIZE)
    if min(sides) >= NAME_SIZE + 1.5 and letters >= min(len(text), FEWEST_LETTERS):
        text = fitted(text, letters)
        look = {"size": NAME_SIZE, "color": colours.ink_on(fill), **literal(text)}
        place = {"ha": "center", "va": "center", "rotation": 90 * (sides[1] > sides[0])}
        ax.text(left + width / 2, (low + high) / 2, text, **place, **look)


def _draw_stacks(
    ax: Axes, loads: Workloads, plan: LinePlan, own: _Stacks, lefts: Floats, width: float
) -> None:
    line, tops, boxes, fills = loads.line, np.zeros(len(lefts)), [], []
    for task, j, _ in steps(line, plan):
        box = lefts[j], tops[j], tops[j] + own.times[task] / loads.workers[j]
        if _has_height(box):
            boxes.append(box)
            fills.append(own.fills[task])
            _name(ax, box, width, line.tasks[task].name or line.tasks[task].id, fills[-1])
        tops[j] = box[2]
    edge = min(0.7, _axes.size_of(ax)[0] / len(lefts) * width / 12)
    _draw(ax, boxes, width, facecolor=fills, edgecolor="white", lw=edge)
    _draw(ax, zip(lefts, tops, own.work, strict=True), width, lw=edge, **WALK)
    _draw(ax, zip(lefts, own.work, own.safe, strict=True), width, lw=edge, **MARGIN)


def _stacks(loads: Workloads, show: str) -> list[_Stacks]:
    line, tasks = loads.line, np.arange(len(loads.station))
    if show == "mean":
        mean = loads.work.mean(axis=1)
        return [_Stacks([MIX] * len(tasks), line.tables.mean_times, mean, mean)]
    fills, stations = [*variants.unit_colours(line).values()], np.arange(len(loads.workers))
    cycles = [loads.safe.argmin(axis=1)] * (show == "range") + [loads.safe.argmax(axis=1)]
    cases = [loads.models[:, stations, cycle] for cycle in cycles]
    if show == "models":
        cases = [np.full((2, len(stations)), model) for model in range(len(fills))]
    stacks = []
    for models in cases:  # [leg, station]
        own, (work, safe) = models[loads.leg, loads.station], loads.loads(*models[..., None])
        times = line.tables.times[tasks, own]
        stacks.append(_Stacks([fills[model] for model in own], times, work[:, 0], safe[:, 0]))
    return [stacks[0], *_stacks(loads, "mean"), stacks[1]] if show == "range" else stacks


def _paled(line: Line, stacks: _Stacks) -> _Stacks:
    """The tasks that every unit gets turn pale, so that those of options stand out."""
    pairs = zip(line.tasks, stacks.fills, strict=True)
    return stacks._replace(
        fills=[
            fill if task.when else colours.mixed(fill, colours.PAPER, 0.6) for task, fill in pairs
        ]
    )


def _draw_limits(ax: Axes, loads: Workloads, takt: float) -> list[tuple[Artist, str]]:
    """The takt, each station's window above it, and what passes them. Gives their keys."""
    middles, limits = np.arange(len(loads.workers)) + 1.0, takt + loads.drift
    level = ax.axhline(takt, color=colours.ALERT, linestyle="--", linewidth=2)
    keys: list[tuple[Artist, str]] = [(level, f"takt {number(takt)}")]
    if loads.drift.any():
        boxes = ((x - 0.5, takt, limit) for x, limit in zip(middles, limits, strict=True))
        _draw(ax, boxes, 1, zorder=0.9, **WINDOW)
        ax.hlines(limits, middles - 0.5, middles + 0.5, colours.ALERT, ":", linewidth=1.2)
        keys.append((Patch(**WINDOW), "window to drift in"))
    late, latest = np.flatnonzero(loads.over_takt.any(axis=1)), windows.ends(loads).max(axis=1)
    _draw(ax, ((middles[j] - 0.44, limits[j], latest[j]) for j in late), 0.88, **EXCESS)
    return keys + [(Patch(**EXCESS), windows.limit_words(loads.line))] * bool(len(late))


def yamazumi(
    result: Result, ax: Axes | None = None, *, plan: int | None = None, show: str = "models"
) -> Axes:
    """Each station's tasks stacked against the takt, with the walk and the margin on top.
    On a line with drift, each station's window stands above the takt.

    `show` is "models" for a stack for each model, with that model on both legs; "busiest" for the
    cycle in which the station has its peak; or "mean" for the mean of the mix. On a line with
    options, "models" gives three stacks: the lightest cycle, the mean and the busiest cycle.
    """
    line, chosen = _axes.line_plan(result, plan, "yamazumi")
    if show not in SHOWS:
        raise InputError(f"show: unknown choice {quoted(show)}; {choices(show, SHOWS)}")
    ax, count, loads = _axes.axes_for(ax), len(chosen.stations), workloads(line, chosen)
    pitch, middles = _axes.size_of(ax)[0] / count, np.arange(count) + 1.0
    if show == "models" and line.variants:
        show = "range"
    if show == "models" and 0.8 * pitch / len(line.models) < NARROWEST_BAR:
        show = "mean"
    stacks, peaks, by_model = _stacks(loads, show), loads.safe.max(axis=1), show != "mean"
    stacks = [_paled(line, own) for own in stacks] if line.variants else stacks
    limit = line.takt + loads.drift.max() if line.takt else 0
    top = max(limit, windows.ends(loads).max(), *(own.safe.max() for own in stacks))
    ax.set(xlim=(0.45, count + 0.55), ylim=(0, 1.05 * top or 1))
    width = 0.8 / len(stacks)
    for place, own in enumerate(stacks):
        _draw_stacks(ax, loads, chosen, own, middles + place * width - 0.4, width)
    keys: list[tuple[Artist, str]] = [(Patch(color=MIX), "mean of the mix")]
    if by_model:
        keys = _axes.model_keys([*variants.model_demand(line)]) + keys * (show == "range")
    keys += [(Patch(color=colours.MUTED), "darker: for an option")] * bool(line.variants)
    keys += [(Patch(**WALK), "walk")] * bool(line.walk and loads.crossover.any())
    keys += [(Patch(**MARGIN), "margin")] * (by_model and line.has_margin)
    peak = ax.hlines(peaks, middles - 0.44, middles + 0.44, colours.INK, linewidth=1.2)
    keys.append((peak, "peak"))
    if line.takt is not None:
        keys += _draw_limits(ax, loads, line.takt)
    _axes.whole_ticks(ax.xaxis, math.ceil(pitch * count / 22))
    shared = [f"{n} at station {j}" for j, n in enumerate(loads.workers, 1) if n > 1]
    workers = f" (workers share the load: {listing(shared, 3)})" * bool(shared)
    order = ": its lightest cycle, the mean and its heaviest" * (show == "range")
    _axes.label_axes(ax, f"station{order}{workers}", "time")
    _axes.legend(ax, keys)
    return ax
