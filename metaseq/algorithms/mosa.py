"""`mosa`: Pareto annealing.

First each objective is cooled alone, which anchors the ends of the front. On a line, one long
cooling then goes to the compromise between them. Last, plans from the archive are annealed again
and again under ever new weights, which fills the front in.
"""

from functools import partial

import numpy as np

from metaseq.algorithms import sweep
from metaseq.algorithms.archive import offer_all
from metaseq.algorithms.ensemble import Ensemble, SearchThread
from metaseq.algorithms.population import Population
from metaseq.algorithms.search import Search
from metaseq.jit import Floats, Ints

EASY = 0.06
"""How much time an objective gets that only the plan's easier parts change, such as `setup`,
as a share of the time for one that its hardest part changes.
"""
ENDS, KNEE = 0.6, 0.6
"""Where a plan has several parts: the share of their usual time that the ends of the front get,
and the share of what is then left that goes to its knee.
"""
ROUNDS = 20
ANY_MEMBER, REARRANGED = 0.3, 0.35
"""The shares of the walks that begin at any member, and that anneal the easier parts first."""
DRAWS = 4
"""How many sets of limits are drawn, in case no member keeps to the first."""


def _anchor(search: Search, ensemble: Ensemble, share: float, end: float) -> None:
    """Minimise each objective alone, in the `share` of the budget that is left up to `end`."""
    hard = ensemble.hard
    shares = np.where(hard, 1.0, EASY)
    shares *= (end - search.spent) * share / shares.sum()
    for o in np.argsort(~hard, kind="stable"):
        if search.done or not shares[o]:
            return
        population = Population(Ensemble(search, [search.objectives[o]]), np.ones(1))
        if hard[o]:
            ensemble.offer_variants(population.minimise(search.spent + shares[o]))
        else:
            values, plans = search.found()
            population.cool(search.spent + shares[o], [plans[values[:, o].argmin()]])


def _knee(search: Search, ensemble: Ensemble, until: float) -> None:
    """Cool the compromise between the ends of the front, where a gain counts for the most plans."""
    points, plans = search.found()
    room = _corner(points) - points.min(axis=0)
    weights = 1 / np.where(room > 0, room, np.inf)
    if not search.done:
        start = plans[np.argmin(points @ weights)]
        ensemble.offer_variants(Population(ensemble, weights).cool(until, [start]))


def _corner(points: Floats) -> Floats:
    """A point a little worse than the whole front, as for measuring its hypervolume."""
    worst = points.max(axis=0)
    return np.asarray(worst + 0.1 * np.abs(worst))


def _pick(ensemble: Ensemble, points: Floats, rng: np.random.Generator) -> int:
    """A member of the archive to go on from.

    Mostly it is the best in a hard objective under random limits on the others. A member is then
    picked as often as a gain there would add to the hypervolume.
    """
    if rng.random() < ANY_MEMBER or not ensemble.hard.any():
        return int(rng.integers(len(points)))
    goal, corner = rng.choice(np.flatnonzero(ensemble.hard)), _corner(points)
    limits = rng.uniform(points.min(axis=0), corner, (DRAWS, len(corner)))
    limits[:, goal] = np.inf
    within = np.all(points <= limits[:, None], axis=2)
    return int(np.argmin(np.where(within[within.any(axis=1).argmax()], points[:, goal], np.inf)))


def _spread(
    ensemble: Ensemble, until: float, found: tuple[Floats, Ints], thread: SearchThread
) -> None:
    """Fill in the Pareto front with long walks, each from a plan of the archive under new weights.

    A walk is long enough to rebuild the plan's hardest part. Some anneal the other parts first.
    """
    annealer, rng, archive = thread.annealer, thread.rng, thread.annealer.archive
    offer_all(archive, *found)
    while thread.account.spent < until and not ensemble.search.halt[0]:
        pick = _pick(ensemble, archive.points(), rng)
        weights = sweep.weights_for(pick, archive.points(), rng)
        annealer.load(archive.plans[pick])
        for part in ensemble.parts[1:] if rng.random() < REARRANGED else ():
            thread.aim(weights, part)
            moves = min(10 * ensemble.plan_length**1.3, thread.moves_for(0.005))
            thread.anneal(moves, *ensemble.temperatures(weights, part))
        hot, cold = ensemble.temperatures(weights)
        thread.aim(weights)
        moves = min(2 * ensemble.plan_length**2 * 12 ** rng.random(), thread.moves_for(1 / 60))
        moves = max(min(moves, thread.moves_until(until)), 64)
        thread.anneal(moves, cold * (hot / cold) ** rng.uniform(0.4, 1.05), cold / 3)


def run(search: Search, end: float = 1.0) -> None:
    """Search until the share `end` of the budget is spent."""
    ensemble = Ensemble(search, search.objectives)
    if len(search.objectives) == 1:
        Population(ensemble, np.ones(1)).minimise(end)
        return
    short = ensemble.threads[0].annealer.kernels.short_walks
    has_knee = len(ensemble.parts) > 1 and not short
    ends = sweep.ANCHOR if short else ENDS if has_knee else 1
    _anchor(search, ensemble, search.params.anchor_share * ends, end)
    if has_knee:
        _knee(search, ensemble, search.spent + KNEE * (end - search.spent))
    fill = sweep.sweep if short else _spread
    for until in np.linspace(search.spent, end, ROUNDS + 1)[1:]:
        search.parallel(partial(fill, ensemble, until, search.found()), ensemble.threads)
        ensemble.report()
