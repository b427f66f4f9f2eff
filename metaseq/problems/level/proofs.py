"""`exact` for level scheduling: choose a method, check that the instance fits it, and run it."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from metaseq.core.problem import Vector
from metaseq.problems.instance import setup_matrix
from metaseq.problems.level.model import LevelData

QUICK_PART_SET, LONGEST_PART_SET = 5_000, 10_000
"""For n units, the assignment problem takes 8 n^2 bytes and O(n^3) time."""
QUICK_STEPS, MOST_STEPS = 3 * 10**7, 6 * 10**8
"""A step of the dynamic programme takes some 25 ns."""
MOST_NODES = 25_000_000


def part_set_length(level: LevelData) -> int:
    return sum(level.units) // math.gcd(*level.units)


def _is_plain(level: LevelData, objectives: Sequence[str]) -> bool:
    """Whether it is optimal to make one batch of each model, in any order."""
    one_cost = list(objectives) == ["setup"] and not isinstance(level.setup, dict)
    return one_cost or len(level.models) == 1


def _core(level: LevelData, objectives: Sequence[str]) -> list[int]:
    """How many units of each model the dynamic programme must place.

    That is all of them, unless `setup` is the only objective. Then one unit stands for a whole
    batch, and the other units are added afterwards. A second batch of a model m helps only as a
    short cut, where a -> m -> b is cheaper than a -> b. So each model needs one batch if there is
    no short cut, and otherwise at most one for each other model.
    """
    if list(objectives) != ["setup"]:
        return level.units
    costs = setup_matrix(level.setup, level.models)
    short_cut = any(np.any(costs[:, [via]] + costs[via] < costs) for via in range(len(costs)))
    return [min(units, len(costs) - 1 if short_cut else 1) for units in level.units]


def obstacle(level: LevelData, objectives: Sequence[str], quick: bool = False) -> str | None:
    """Return the reason why the instance is too large for `exact`, or None if it fits.

    With `quick`, use the lower limits up to which `exact` is the default.
    """
    if _is_plain(level, objectives):
        return None
    if list(objectives) == ["prv"]:
        length, limit = part_set_length(level), QUICK_PART_SET if quick else LONGEST_PART_SET
        if length <= limit:
            return None
        return f"the minimum part set has {length:,} units, past the limit of {limit:,}"
    models = len(level.models)
    lasts = models if "setup" in objectives else 1
    firsts = lasts if len(objectives) > 1 else 1
    # Longer sequences have more non-dominated plans to compare. The formula fits measured times.
    comparisons = (4 + sum(level.units) ** 2 // 40) ** min(len(objectives) - 1, 3)
    steps = models * lasts * firsts * comparisons
    limit = min((QUICK_STEPS if quick else MOST_STEPS) // steps, MOST_NODES // lasts)
    if 2**models <= limit and math.prod(n + 1 for n in _core(level, objectives)) <= limit:
        return None
    return (
        f"the product of (units + 1) over the models is past {limit:,}, "
        "the limit for this many models, units and objectives"
    )


def optimal_sequences(
    level: LevelData, objectives: Sequence[str], give_up: Callable[[], bool]
) -> Iterator[Vector]:
    """Yield sequences that cover the Pareto front. Raise `UnfinishedError` on giving up."""
    if _is_plain(level, objectives):
        yield np.repeat(np.arange(len(level.units), dtype=np.int32), level.units)
    elif list(objectives) == ["prv"]:
        from metaseq.problems.level.assignment import least_variation

        yield least_variation(level.units)
    else:
        from metaseq.problems.level.counts import best_sequences

        core = _core(level, objectives)
        for sequence in best_sequences(level.with_units(core), objectives, give_up):
            copies = np.ones(len(sequence), int)
            copies[np.unique(sequence, return_index=True)[1]] += np.subtract(level.units, core)
            yield np.repeat(sequence, copies)
