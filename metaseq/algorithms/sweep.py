"""How `mosa` fills in a front whose plans a short walk can improve.

Such a front has hundreds of plans, and may span orders of magnitude, so weights drawn at random
would nearly all aim at its knee. Here the plan is drawn first, and then weights that suit it.
"""

import numpy as np

from metaseq.algorithms.archive import offer_all
from metaseq.algorithms.ensemble import Ensemble, SearchThread
from metaseq.jit import Floats, Ints

ANCHOR = 0.2
"""The share of their usual time that the ends of such a front need."""
WALKS = 1000
"""A thread's budget lasts for at least about this many walks."""
SHORTEST_WALK = 1500
DRAWS = 48


def spans(points: Floats) -> Floats:
    """What to divide each objective by, so that they count alike on this front."""
    span = np.maximum(np.ptp(points, axis=0), 0.05 * np.abs(points).max(axis=0))
    return np.where(span > 0, span, np.inf)


def weights_for(pick: int, points: Floats, rng: np.random.Generator) -> Floats:
    """Weights under which plan `pick` is among the best: the best of some random draws."""
    drawn = 10 ** rng.uniform(-4, 0, (DRAWS, points.shape[1])) / spans(points)
    energies = drawn @ points.T
    return np.asarray(drawn[np.argmin(np.sum(energies < energies[:, [pick]], axis=1))])


def sweep(
    ensemble: Ensemble, until: float, found: tuple[Floats, Ints], thread: SearchThread
) -> None:
    annealer, rng, archive = thread.annealer, thread.rng, thread.annealer.archive
    offer_all(archive, *found)
    while thread.account.spent < until and not ensemble.search.halt[0]:
        pick = int(rng.integers(archive.size))
        weights = weights_for(pick, archive.points(), rng)
        annealer.load(archive.plans[pick])
        thread.aim(weights)
        hot, cold = ensemble.temperatures(weights)
        moves = min(100 * ensemble.plan_length**2, thread.moves_for(1 / WALKS))
        moves = max(moves, SHORTEST_WALK + 2 * ensemble.plan_length)
        # No weights favour a plan where the front is concave, but a warm walk passes such plans.
        first, last = cold * (hot / cold) ** (
            rng.uniform(0.4, 1.3) * np.array([1, rng.random() / 2])
        )
        thread.anneal(moves, first, last)
