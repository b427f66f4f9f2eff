"""The line from above. Station j stands at x = j; the aisle runs along y = 0."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from metaseq.core.result import Result
from metaseq.core.text import Cell, counted, number
from metaseq.plots import _axes
from metaseq.plots._text import fitted, letters_in, literal, wrapped
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.costs.workload import workloads
from metaseq.report import colours
from metaseq.report.stations import floor_columns

BELT, BELT_COLOUR = 0.27, "#d5dae2"
"""How far each leg is from the middle of the aisle, which is 1 from the drawing's edge."""
FEWEST_LETTERS = 5
"""A narrower station shows a dash for each task."""
ENDS = 84
"""Points that the entry and the bend take together."""


def _task_list(tasks: Sequence[str], letters: int, lines: int) -> str:
    """One task to a line, or several, or as many as fit."""
    if len(tasks) <= lines:
        return "\n".join(text for task in tasks for text in wrapped([task], letters))
    for count in range(min(len(tasks), lines * letters), 0, -1):
        rest = [f"+{len(tasks) - count}"] if count < len(tasks) else []
        if len(texts := wrapped([*tasks[:count], *rest], letters)) <= lines:
            return "\n".join(texts)
    return counted(len(tasks), "task")


def _conveyor(ax: Axes, count: int, is_u: bool, pitch: float) -> None:
    start, end, radius = 0.5 - 8 / pitch, count + 0.5, 30 / pitch
    turn = np.linspace(np.pi / 2, -np.pi / 2, 40)
    if is_u:
        x = [start, *(end + radius * np.cos(turn)), start]
        y = [BELT, *(BELT * np.sin(turn)), -BELT]
    else:
        x, y = [start, end + 8 / pitch], [BELT, BELT]
    ax.plot(x, y, color=BELT_COLOUR, linewidth=11, solid_capstyle="butt")
    arrows = np.arange(0.5, count + 1, math.ceil(40 / pitch))
    for leg, marker in [(BELT, ">"), (-BELT, "<")][: 1 + is_u]:
        ax.plot(arrows, [leg] * len(arrows), marker, color=colours.MUTED, markersize=4.5)
    out = (start, -BELT, "OUT ", "right") if is_u else (x[-1], BELT, " OUT", "left")
    for across, up, word, side in ((start, BELT, "IN ", "right"), out):
        ax.text(across, up, word, ha=side, va="center", size=_axes.SMALL, weight="bold")


def _label(j: int, facts: Mapping[str, Sequence[Cell]], letters: int) -> str:
    """A station's number and, as far as they fit, its workers, its walk and its groups."""
    own = {name: cells[j - 1] for name, cells in facts.items()}
    workers, wide = own.get("workers", 1), letters >= 8
    words = [f"Station {j}" if letters >= 12 else str(j)]
    if workers != 1:
        words[0] += f", {workers} workers" if letters >= 22 else f" (x{workers})"
    details = [f"walk {number(float(walk))}"] if (walk := own.get("walk")) else []
    details += [str(groups)] if (groups := own.get("groups")) else []
    return "\n".join([*words, *[fitted(detail, letters) for detail in details] * wide])


def _stations(ax: Axes, line: Line, plan: LinePlan, pitch: float, lines: int) -> None:
    facts = floor_columns(workloads(line, plan))
    letters, every = (
        letters_in(pitch - 8, _axes.SMALL),
        1 if pitch >= 22 else 5 * math.ceil(6 / pitch),
    )
    fullest = max(max(len(station.front), len(station.back)) for station in plan.stations)
    for j, station in enumerate(plan.stations, 1):
        crossover = bool(station.front and station.back)
        colour = colours.ACCENT if crossover else colours.MUTED
        if crossover:
            ax.fill_between([j - 0.46, j + 0.46], -1, 1, color=colours.CROSSOVER, lw=0, zorder=0)
        for tasks, sign, edge in ((station.front, 1, "bottom"), (station.back, -1, "top")):
            if tasks:
                width = min(3 if crossover else 1.5, pitch / 3)
                ax.plot([j, j], [0, sign * BELT], color=colour, linewidth=width, zorder=1)
            if letters < FEWEST_LETTERS:
                heights = sign * (BELT + 0.08 + np.arange(len(tasks)) * min(0.6 / fullest, 0.06))
                ax.hlines(heights, j - 0.3, j + 0.3, colours.MUTED, linewidth=min(40 / fullest, 2))
            elif tasks:
                text = _task_list(tasks, letters, lines)
                look = {"ha": "center", "va": edge, "size": _axes.SMALL, **literal(text)}
                ax.text(j, sign * (BELT + 0.1), text, **look)
        if j % every == 0:
            box = {"boxstyle": "round,pad=0.3", "facecolor": "white", "edgecolor": colour}
            name = _label(j, facts, letters)
            ax.text(j, 0, name, ha="center", va="center", size=7.5, bbox=box, **literal(name))


def layout(result: Result, ax: Axes | None = None, *, plan: int | None = None) -> Axes:
    """The line from above, with each station's task ids, as far as they fit."""
    line, chosen = _axes.line_plan(result, plan, "layout")
    count, is_u = len(chosen.stations), line.layout == "u"
    ax = _axes.axes_for(ax, min(max(1.3 * count + 1.5, 6), 16), 4.2 if is_u else 2.8)
    (width, height), bottom = _axes.size_of(ax), -1 if is_u else -0.2
    pitch = max(width - ENDS, 20) / count
    lines = int(height / (1 - bottom) * (0.88 - BELT) / (1.25 * _axes.SMALL))
    _conveyor(ax, count, is_u, pitch)
    _stations(ax, line, chosen, pitch, max(lines, 1))
    margin = ENDS / 2 / pitch
    ax.set(xlim=(0.5 - margin, count + 0.5 + margin), ylim=(bottom, 1))
    ax.set_axis_off()
    keys: list[tuple[Artist, str]] = []
    if any(station.front and station.back for station in chosen.stations):
        keys.append((Patch(fc=colours.CROSSOVER, ec=colours.ACCENT), "crossover station"))
    if letters_in(pitch - 8, _axes.SMALL) < FEWEST_LETTERS:
        keys.append((Line2D([], [], color=colours.MUTED, linewidth=2), "a task"))
    if keys:
        _axes.legend(ax, keys)
    return ax
