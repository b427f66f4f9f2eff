"""`mosa` for rebalancing: first climb a ladder of limits on `moved`.

The engineer wants to know what each further reassigned task buys. A weighted sum would skip any
number of them that buys less than its neighbours do. So the other objectives are annealed with at
most 0 reassigned tasks, then 1, and so on, each time from the best plan of the rungs below.
"""

from functools import partial

import numpy as np

from metaseq.algorithms import mosa
from metaseq.algorithms.archive import offer_all
from metaseq.algorithms.ensemble import Ensemble, SearchThread
from metaseq.algorithms.search import Search
from metaseq.jit import Floats, Ints

SHARE = 0.5
CLIMBS = 4
THRIFT = 3
"""The highest price of a reassigned task, as a multiple of the first temperature."""
SIDE_PART = 0.03
"""Moves for the sequence alone, against those for the whole plan. Each takes far longer."""
SPACING = 0.25
"""The step to the next rung, as a share of how far this one is above the lowest; at least 1."""


def _rungs(fewest: int, most: int) -> list[int]:
    rungs = [fewest]
    while rungs[-1] < most:
        rungs.append(min(rungs[-1] + max(int(SPACING * (rungs[-1] - fewest)), 1), most))
    return rungs


def _climb(
    ensemble: Ensemble, until: float, most: int, found: tuple[Floats, Ints], thread: SearchThread
) -> None:
    annealer, rng, archive = thread.annealer, thread.rng, thread.annealer.archive
    slot = ensemble.search.objectives.index("moved")
    offer_all(archive, *found)
    weights = rng.exponential(size=len(ensemble.first_values)) / np.where(
        ensemble.first_values > 0, ensemble.first_values, 1.0
    )
    weights[slot] = 0
    rungs = _rungs(round(archive.points()[:, slot].min()), most)
    for done, limit in enumerate(rungs):
        if ensemble.search.halt[0] or thread.account.spent >= until:
            return
        annealer.state.penalties.max_moved = limit
        moves = thread.moves_until(until) / (len(rungs) - done)
        for part in ensemble.parts:
            points = archive.points()
            energies = np.where(points[:, slot] < limit + 0.5, points @ weights, np.inf)
            annealer.load(archive.plans[energies.argmin()])
            hot, cold = ensemble.temperatures(weights, part)
            start = cold * (hot / cold) ** rng.uniform(0.3, 1)
            # With a price on them, the walk takes back reassignments that buy little.
            price = np.eye(len(weights))[slot] * start * rng.uniform(0, THRIFT)
            is_main = part == ensemble.parts[0]
            thread.aim(weights + price, None if is_main else part)
            thread.anneal(max(moves * (1 if is_main else SIDE_PART), 1), start, cold)


def run(search: Search, end: float = 1.0) -> None:
    if "moved" in search.objectives and len(search.objectives) > 1:
        ensemble = Ensemble(search, search.objectives)
        # A plug-in's problem may have a state of its own.
        if rules := getattr(ensemble.threads[0].annealer.state, "penalties", None):
            most = min(rules.max_moved, int(np.sum(rules.home >= 0)))
            top = search.spent + SHARE * (end - search.spent)
            for until in np.linspace(search.spent, top, CLIMBS + 1)[1:]:
                search.parallel(
                    partial(_climb, ensemble, until, most, search.found()), ensemble.threads
                )
                ensemble.report()
    mosa.run(search, end)
