"""A simulation's stock."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from metaseq.plots import _axes
from metaseq.problems.paint.simulation import POLICIES, Simulation
from metaseq.report import colours


def stock(simulation: Simulation, ax: Axes | None = None) -> Axes:
    """The painted bodies in the buffer by period, for both policies, with confidence bands."""
    ax = _axes.axes_for(ax)
    keys: list[tuple[Artist, str]] = []
    for (policy, words), style in zip(POLICIES.items(), ("o-", "s--"), strict=True):
        stocks, colour = simulation.policies[policy].stock_by_period, colours.POLICIES[policy]
        periods = range(1, len(stocks) + 1)
        lows = [s.mean if s.low is None else s.low for s in stocks]
        highs = [s.mean if s.high is None else s.high for s in stocks]
        ax.fill_between(periods, lows, highs, color=colour, alpha=0.15, linewidth=0)
        size = 4 if len(stocks) <= 60 else 0
        (line,) = ax.plot(periods, [s.mean for s in stocks], style, color=colour, markersize=size)
        keys.append((line, words))
    ax.set_ylim(bottom=0)
    _axes.whole_ticks(ax.xaxis)
    _axes.label_axes(ax, "period", "painted bodies in the buffer")
    _axes.legend(ax, keys)
    return ax
