"""How searches went."""

from matplotlib.axes import Axes

from metaseq.errors import InputError
from metaseq.plots import _axes
from metaseq.plots._text import fitted
from metaseq.report import colours
from metaseq.result import Result


def progress(result: Result, ax: Axes | None = None, *, objective: str | None = None) -> Axes:
    """The best value of one objective, by default the first, as the search went on."""
    name = result.objectives[_axes.objective_number(result, objective or result.objectives[0])]
    moments = [moment for moment in result.history if name in moment.best]
    if not moments:
        raise InputError("the result holds no record of the search's progress; solve again")
    ax = _axes.axes_for(ax)
    seconds, values = [m.seconds for m in moments], [m.best[name] for m in moments]
    ax.step(seconds, values, where="post", color=colours.ACCENT, marker="o", markevery=[-1])
    if result.start:
        start = ax.axhline(result.start.values[name], color=colours.ALERT, linestyle="--")
        _axes.legend(ax, [(start, "starting plan")])
    ax.set_xlim(left=0)
    _axes.label_axes(ax, "seconds of search", f"best {fitted(name, 28)} so far")
    return ax
