"""Settings for mutating and improving a child. Both are short runs of the annealer.

A plan has one or more *parts*, such as a line's balance and its sequence. The first is the main
part, and the others are the lesser parts.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from metaseq.algorithms.ensemble import Ensemble
from metaseq.algorithms.nsga2.batches import Recipes
from metaseq.jit import Floats

AIMS = 12
"""How many sets of weights the children of one generation share."""
ANYTHING_GOES = 1e200
"""A temperature at which every feasible neighbour is taken."""
FIRST_HEAT, LAST_HEAT, HEAT_RANGE = 1.0, 0.6, 0.5
"""Heat is a starting temperature on a log scale: 0 is the annealer's coldest, and 1 its hottest.
Its upper limit falls from FIRST_HEAT to LAST_HEAT over the run. Each recipe draws a heat that is
up to HEAT_RANGE below that limit."""
LESSER_SHARE = 0.05
"""The largest share of the moves for annealing the lesser parts, each at its own temperatures."""
MAIN_ALONE = 0.3
"""The share of the recipes whose cooling changes only the plan's main part."""
QUENCH = 0.05
"""The share of the moves that are made last, below the annealer's coldest temperature."""


class Stage(NamedTuple):
    part: str | None
    moves: int
    hot: float
    cold: float


def _recipes(ensemble: Ensemble, weights: Floats, stages: Sequence[Sequence[Stage]]) -> Recipes:
    annealer, thresholds, warmth = ensemble.threads[0].annealer, {}, {}
    for part in (None, *ensemble.parts):
        annealer.aim(weights[0], part)
        thresholds[part] = annealer.chain.thresholds.copy()
        warmth[part] = annealer.chain.warmth.copy()
    return Recipes(
        weights=weights,
        thresholds=np.array([[thresholds[stage.part] for stage in row] for row in stages]),
        warmth=np.array([[warmth[stage.part] for stage in row] for row in stages]),
        moves=np.array([[stage.moves for stage in row] for row in stages], np.int64),
        hot=np.array([[stage.hot for stage in row] for row in stages], np.float64),
        cold=np.array([[stage.cold for stage in row] for row in stages], np.float64),
    )


def mutations(ensemble: Ensemble) -> Recipes:
    """One recipe for each part of the plan: a single random move, accepted whatever it costs."""
    stages = [[Stage(part, 1, ANYTHING_GOES, ANYTHING_GOES)] for part in ensemble.parts]
    return _recipes(ensemble, np.zeros((len(stages), len(ensemble.first_values))), stages)


def _random_weights(points: Floats, rng: Generator) -> Floats:
    low, high = points.min(axis=0), points.max(axis=0)
    span = np.maximum(high - low, 0.05 * np.abs(high))
    return np.asarray(rng.exponential(size=(AIMS, len(span))) ** 2 / np.where(span > 0, span, 1))


def _stages(
    ensemble: Ensemble, weights: Floats, moves: int, heat: float, rng: Generator
) -> list[Stage]:
    main, *lesser = ensemble.parts
    each = min(10 * ensemble.plan_length**1.3, LESSER_SHARE * moves / len(ensemble.parts))
    length = int(each) * int(rng.integers(2))
    hot, cold = ensemble.temperatures(weights)
    part, quench = main if rng.random() < MAIN_ALONE else None, int(QUENCH * moves)
    return [
        *(Stage(name, length, *ensemble.temperatures(weights, name)) for name in lesser),
        Stage(part, moves - length * len(lesser) - quench, cold * (hot / cold) ** heat, cold),
        Stage(part, quench, cold, cold / 4),
    ]


def improvements(ensemble: Ensemble, moves: int, progress: float, rng: Generator) -> Recipes:
    """Recipes for anneals of `moves` moves, each with random weights on the objectives.

    `progress` is the share of the run that is over. Later anneals start colder.
    """
    weights = _random_weights(ensemble.search.found()[0], rng)
    highest = np.interp(progress, (0, 1), (FIRST_HEAT, LAST_HEAT))
    heats = highest - rng.uniform(0, HEAT_RANGE if progress else 0, AIMS)
    stages = [
        _stages(ensemble, aim, moves, heat, rng) for aim, heat in zip(weights, heats, strict=True)
    ]
    return _recipes(ensemble, weights, stages)
