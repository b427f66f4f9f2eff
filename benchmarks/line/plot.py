"""Quality against time: a column for each goal, and a curve for each solver.

The first row has all lines. An outside solver that ran only some of them gets a row for those.
"""

import io
import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from benchmarks.line.results import BASELINE, GOALS, OURS, Row
from benchmarks.line.scores import Scores
from metaseq.core.documents import write_file
from metaseq.core.errors import InputError

LABELS = {
    "adw": "ADW over the best known (lower is better)",
    "front": "hypervolume share (higher is better)",
}
STYLES = [("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"), ("#CC79A7", "D"), ("#E69F00", "v")]
"""Okabe and Ito's colours, and a marker each for print."""
PLAIN = FuncFormatter(lambda value, _: f"{value:g}")


def _panel(axes: Axes, scores: Scores, goal: str, lines: Sequence[str]) -> None:
    solvers = [OURS, BASELINE, *scores.outside]
    for place, solver in enumerate(solvers):
        if known := [point for point in scores.curve(goal, solver, lines) if point[1] < math.inf]:
            colour, marker = STYLES[place % len(STYLES)]
            width = 2.6 if solver == OURS else 1.4
            x, y = zip(*known, strict=True)
            axes.plot(x, y, color=colour, marker=marker, ms=6, lw=width, label=solver)
    if (level := scores.overall(goal, BASELINE, scores.full, lines)) is not None:
        label = f"the baseline's quality at {scores.full:g} s"
        axes.axhline(level, color=STYLES[1][0], ls="--", lw=1, label=label)
    axes.axhline(1, color="#555555", ls=":", lw=1.2, label="best known")
    axes.set(xlabel="seconds of search", ylabel=LABELS[goal], xscale="log")
    axes.set_xticks(sorted({time for name in solvers for time in scores.budgets(goal, name)}))
    axes.xaxis.set_major_formatter(PLAIN)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    axes.grid(color="#E4E4E4")
    axes.spines[["top", "right"]].set_visible(False)


def draw(rows: list[Row], threads: int, path: Path) -> None:
    """A point is a mean over its panel's lines, and is left out unless all were measured."""
    scores = Scores(rows, threads)
    if not (goals := [goal for goal in GOALS if scores.lines_of(goal, OURS)]):
        raise InputError("--plot: the results hold no quality yet; run that section first")
    everything = scores.lines_of(goals[0], OURS)
    groups = {f"Mean of all lines ({len(everything)})": everything}
    for name in scores.outside:
        lines = [line for line in scores.lines_of(goals[0], name) if line in everything]
        if lines and lines != everything:
            groups[f"Mean of the lines that {name} ran ({len(lines)})"] = lines
    figure = Figure(figsize=(10, 0.4 + 3.8 * len(groups)), layout="constrained")
    panels, legend = figure.subplots(len(groups), len(goals), squeeze=False), {}
    for row, (title, lines) in zip(panels, groups.items(), strict=True):
        for axes, goal in zip(row, goals, strict=True):
            _panel(axes, scores, goal, lines)
            axes.set_title(title, loc="left", fontsize=11)
            legend |= {curve.get_label(): curve for curve in axes.lines}
    handles = sorted(legend.values(), key=lambda curve: curve.get_linestyle() != "-")
    figure.legend(handles=handles, loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(content := io.BytesIO(), format=path.suffix[1:], dpi=130)
    write_file(path, content.getvalue())
