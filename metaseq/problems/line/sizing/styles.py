"""How a beam search ranks partial plans, when it cannot keep them all.

Least idle time so far is a poor guide by itself: it uses up the short items that would fill the
gaps later. Which correction helps differs from line to line, and matters more than the beam's
width. So each search draws its own settings, half of the time near those that filled most stations.
"""

import numpy as np

from metaseq.jit import Floats
from metaseq.problems.line.sizing.beam import Style
from metaseq.problems.line.sizing.scale import Scale

RANGES = {
    "long": (1e-3, 0.3),  # A bonus for long items.
    "opening": (1e-3, 0.12),  # A bonus for items with much work behind them.
    "sparing": (3e-4, 0.25),  # A charge for each item, which saves the short ones for later.
    "evenly": (0.7, 1.0),  # How little that charge grows with the item: 1 is not at all.
    "bulky": (0.01, 3.0),  # How far an item counts by its bin-packing weight, not its time.
    "urgent": (0.03, 1.0),  # A bonus for items with a deadline.
    "noise": (1e-4, 0.02),  # A random bonus, so that searches differ.
    "effort": (5e3, 8e4),  # The work allowed for listing one partial plan's next loads.
}
"""Each is drawn so that its logarithm is uniform."""
ENDS = (1.0, np.inf, 0.0)
"""Values of `Style.lean`. They build the line from whichever end has fewer tasks to choose from,
from its first task, and from its last."""
MUTATION = 0.15
"""The standard deviation of a draw near the best settings."""
FORGETTING = 0.003
"""Each search lowers the best settings' record by this, so that a lucky one is replaced in time."""


class SettingsSearch:
    """Draws the settings for one beam search: a value from 0 to 1 for each range in `RANGES`, then
    an index into `ENDS`, which says from which end of the line it builds."""

    def __init__(self) -> None:
        self.best, self._reach, self._drawn = np.append(np.full(len(RANGES), 0.6), 0), 0.0, 0

    def draw(self, rng: np.random.Generator) -> Floats:
        turn = self._drawn
        self._drawn += 1
        if turn % 2:
            return np.append(rng.random(len(RANGES)), (turn // 2 + 1) % len(ENDS))
        near = self.best[:-1] + rng.normal(0, MUTATION * (turn > 0), len(RANGES))
        return np.append(near.clip(0, 1), self.best[-1])

    def note(self, settings: Floats, reach: float) -> None:
        """`reach` is the share of the stations that a run with these settings could fill."""
        self._reach -= FORGETTING
        if reach >= self._reach:
            self.best, self._reach = settings, reach


def effort_of(settings: Floats) -> int:
    return int(_values(settings)["effort"])


def _values(settings: Floats) -> dict[str, float]:
    pairs = zip(RANGES.items(), settings.tolist(), strict=False)
    return {name: low * (high / low) ** place for (name, (low, high)), place in pairs}


def new_style(
    scale: Scale, settings: Floats, width: int, effort: int, rng: np.random.Generator
) -> Style:
    packing, of = scale.packing, _values(settings)
    lean = np.inf if packing.numbered and packing.kind == "straight" else ENDS[int(settings[-1])]
    share, jitter = np.maximum(scale.size / scale.room, 1e-9), rng.random(packing.count)
    behind = packing.behind / (packing.behind.max() or 1.0)
    one_way = packing.kind == "straight" and lean != ENDS[0]
    urgency = of["urgent"] * (1 - np.minimum(packing.last, scale.lower) / scale.lower)
    worth = 1 + of["long"] * share + of["noise"] * jitter + urgency
    worth += of["opening"] * (behind[int(lean == 0)] if one_way else behind.max(axis=0))
    worth += min(of["bulky"], 1) * (scale.bulk / share - 1)
    # Where a station takes many items, the charge must not outweigh the work that they do.
    worth -= of["sparing"] * min(6 * share.mean(), 1) / share ** of["evenly"]
    rank = share / share.max() + 0.3 * behind + 0.05 * jitter + 10 * urgency
    return Style(width, effort, lean, worth, np.argsort(rank, axis=1).astype(np.int32))
