"""The launch sequence."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from metaseq.core.errors import InputError
from metaseq.core.problem import Vector
from metaseq.core.result import Result, plan_number
from metaseq.plots import _axes
from metaseq.plots._text import fitted, letters_in, literal, width_of
from metaseq.problems.instance import DemandInstance
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.sequencing import SequencePlan
from metaseq.report import colours, variants

ROW_LENGTHS = (10, 20, 25, 50, 100, 200, 500, 1000)
LOWEST_ROW = 14
"""In points."""
MOST_POINTS = 4000


def _launches(result: Result, plan: int | None) -> tuple[list[str], Vector]:
    """The models, and the number of each unit's model."""
    problem, chosen = result.instance, result.front[plan_number(result, plan)]
    if not isinstance(problem, DemandInstance) or not isinstance(chosen, LinePlan | SequencePlan):
        raise InputError("this result's plans have no launch sequence; try front")
    number = {model: index for index, model in enumerate(variants.model_demand(problem))}
    models = (variants.unit_of(problem, name).model or name for name in chosen.sequence)
    return [*number], np.array([number[model] for model in models], np.int32)


def _option_strips(ax: Axes | None, line: Line, plan: LinePlan) -> Axes:
    """A row for each option, with a mark in the model's colour for each unit that has it."""
    strips, fills = variants.strips(line, plan.sequence), variants.unit_colours(line)
    ax = _axes.axes_for(ax, 10, min(1.2 + 0.2 * len(strips), 12))
    marks = np.array([*strips.values()])[..., None]
    cells = np.where(marks, to_rgba_array([fills[name] for name in plan.sequence]), 1.0)
    extent = (0.5, len(plan.sequence) + 0.5, len(strips) + 0.5, 0.5)
    ax.imshow(cells, aspect="auto", extent=extent, interpolation="nearest")
    ax.hlines(np.arange(len(strips)) + 0.5, *extent[:2], colours.PAPER, linewidth=2)
    _axes.name_ticks(ax.yaxis, [*strips], 1, letters=20)
    _axes.whole_ticks(ax.xaxis, 10)
    _axes.label_axes(ax, "place in the sequence", "", grid=False)
    return ax


def _name_units(ax: Axes, names: list[str], fills: list[str], units: Vector, across: int) -> None:
    for place, model in enumerate(units.tolist()):
        row, column = divmod(place, across)
        look = {"color": colours.ink_on(fills[model]), "size": _axes.SMALL, **literal(names[model])}
        ax.text(column + 1, row, names[model], ha="center", va="center", **look)


def sequence(result: Result, ax: Axes | None = None, *, plan: int | None = None) -> Axes:
    """The units in launch order and in their models' colours. A long sequence takes more rows.
    A line with options has a row for each option instead."""
    if variants.has_variants(result.instance):
        return _option_strips(ax, *_axes.line_plan(result, plan, "sequence"))
    models, units = _launches(result, plan)
    ax = _axes.axes_for(ax, 10, 1.4 if len(units) <= 25 else 3.5)
    (width, height), fills = _axes.size_of(ax), list(colours.model_colours(models).values())
    needed = math.ceil(len(units) / max(height // LOWEST_ROW, 1))
    across = next((length for length in ROW_LENGTHS if length >= needed), needed)
    across = len(units) if len(units) <= max(across, 25) else across
    rows = math.ceil(len(units) / across)
    cells = np.zeros((rows * across, 4))
    cells[: len(units)] = to_rgba_array(fills)[units]
    x, y = np.arange(across + 1) + 0.5, np.arange(rows + 1) - 0.5
    edges = {"edgecolors": "white", "linewidth": 1} if across <= 100 else {"rasterized": True}
    ax.pcolormesh(x, y, cells.reshape(rows, across, 4), **edges)
    letters = letters_in(width / across - 4, _axes.SMALL)
    whole = max(map(width_of, models)) <= letters
    if whole or letters >= 6:
        _name_units(ax, [fitted(model, letters) for model in models], fills, units, across)
    if not whole:
        _axes.legend(ax, _axes.model_keys(models))
    ax.set_ylim(rows - 0.5, -0.5)
    ax.set_yticks(
        range(rows) if rows > 1 else [], [f"{r * across + 1:,}" for r in range(rows) if rows > 1]
    )
    _axes.whole_ticks(ax.xaxis, 25 if across <= 25 else 10)
    titles = ("place in the row", "first unit") if rows > 1 else ("place in the sequence", "")
    _axes.label_axes(ax, *titles, grid=False)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    return ax


def usage(result: Result, ax: Axes | None = None, *, plan: int | None = None) -> Axes:
    """How many units of each model, and with each option, have been launched, against a perfectly
    steady rate."""
    models, units = _launches(result, plan)
    having = {name: units == model for model, name in enumerate(models)}
    if has_options := variants.has_variants(result.instance):
        line, chosen = _axes.line_plan(result, plan, "usage")
        having = variants.strips(line, chosen.sequence)
    ax, count = _axes.axes_for(ax), len(units)
    stages = np.unique(np.linspace(0, count, MOST_POINTS).round().astype(int))
    for name, colour in colours.model_colours([*having]).items():
        made = np.searchsorted(np.flatnonzero(having[name]), stages)
        ax.plot(stages, made, color=colour, linewidth=1.6)
        ax.plot([0, count], [0, made[-1]], color=colour, linestyle=":", linewidth=1)
    ax.set(xlim=(0, count), ylim=(0, None))
    _axes.whole_ticks(ax.xaxis, 10)
    _axes.whole_ticks(ax.yaxis, 8)
    _axes.label_axes(ax, "units launched", f"units{'' if has_options else ' of the model'} so far")
    ideal = Line2D([], [], color=colours.INK, linestyle=":")
    _axes.legend(ax, [*_axes.model_keys([*having]), (ideal, "ideal")])
    return ax
