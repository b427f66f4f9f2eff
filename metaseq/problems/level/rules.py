"""The published rules for level scheduling, each of which builds a sequence in one pass.

All but `edd` and `miltenburg-2` launch the model with the least score, and each launch changes
every score by a fixed amount. Those amounts are computed here in exact integer arithmetic, reading
0.1 as one tenth. In the formulas, model m has d_m of the D units, x_m of them have been launched,
and k is the stage.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.problems.level.model import LevelData
from metaseq.problems.sequencing import spread_evenly, table_matrix

Exact = NDArray[Any]
"""An array of Python's integers, which do not overflow."""

PIECE = 18
"""Integers are split into pieces of this many bits. A float holds the sum of 2^17 products of two
such pieces exactly."""


def _whole(amounts: NDArray[np.float64]) -> tuple[Exact, int]:
    """Scale a table so that all its entries are integers. Return it and the scale factor."""
    distinct, which = np.unique(amounts, return_inverse=True)
    fractions = [Fraction(repr(amount)) for amount in distinct.tolist()]
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    whole = np.array([int(fraction * scale) for fraction in fractions], object)
    return whole[which].reshape(amounts.shape), scale


def _products(left: Exact, right: Exact) -> Exact:
    """Compute `left @ right.T` exactly, for non-negative integers of any size.

    The integers are split into pieces, so that the work is done by fast float products.
    """

    def pieces(table: Exact) -> list[tuple[int, NDArray[np.float64]]]:
        shifts = range(0, int(table.max()).bit_length(), PIECE)
        return [(shift, (table >> shift & (1 << PIECE) - 1).astype(float)) for shift in shifts]

    sums: dict[int, Any] = {}
    others = pieces(right)
    for shift, piece in pieces(left):
        for more, other in others:
            sums[shift + more] = sums.get(shift + more, 0) + (piece @ other.T).astype(np.int64)
    return np.asarray(sum(part.astype(object) << shift for shift, part in sums.items()))


def _chase(level: LevelData, scores: Exact, changes: Exact) -> Vector:
    """Build a sequence by always launching the model with the least score.

    `changes[launched, model]` is what a launch adds to a model's score.
    """
    from metaseq.problems.level.chasing import DIGIT, chase

    length = sum(level.units)
    largest = int(np.abs(scores).max()) + length * int(np.abs(changes).max())
    top = largest.bit_length() // DIGIT * DIGIT

    def in_digits(numbers: Exact) -> NDArray[np.int64]:
        lower = [numbers >> shift & (1 << DIGIT) - 1 for shift in range(top - DIGIT, -1, -DIGIT)]
        return np.ascontiguousarray(np.stack([numbers >> top, *lower], axis=-1), np.int64)

    sequence = np.zeros(length, np.int32)
    chase(in_digits(scores), in_digits(changes), np.array(level.units, np.int32), sequence)
    return sequence


def _nearest_to_goal(level: LevelData, amounts: Exact, pace: int, divisor: int) -> Vector:
    """Goal chasing: at stage k, launch the model that minimises |X + b - k g|^2.

    Here b is the model's row of `amounts`, X is the sum of the rows launched so far, and the goal
    for one stage is g = (the whole demand's amounts) x `pace` / `divisor`. Without the terms that
    are the same for all models, the score is |b|^2 + 2 b.X - 2 k b.g.
    """
    products = _products(amounts, amounts)
    pull = 2 * pace * (products @ np.array(level.units, object))
    return _chase(level, divisor * products.diagonal() - pull, 2 * divisor * products - pull)


def goal_chasing_1(level: LevelData) -> Vector:
    """Launch the model that leaves the use of parts nearest to its steady rate (Monden)."""
    parts, _ = _whole(table_matrix(level.parts or {}, level.models))
    return _nearest_to_goal(level, parts, 1, sum(level.units))


def time_spread(level: LevelData) -> Vector:
    """Goal chasing on station times, where stage k's goal is k times a station's share of work."""
    times, scale = _whole(table_matrix(level.times or {}, level.models))
    return _nearest_to_goal(level, times, scale, np.array(level.units, object) @ times.sum(axis=1))


def goal_chasing_2(level: LevelData) -> Vector:
    """Launch the model whose parts are furthest behind their steady rates, in sum (Monden).

    Each part that the model uses counts once, whatever its quantity.
    """
    parts, _ = _whole(table_matrix(level.parts or {}, level.models))
    shared = _products(parts, (parts > 0).astype(int).astype(object))
    pull = np.array(level.units, object) @ shared
    return _chase(level, -pull, sum(level.units) * shared - pull)


def _furthest_behind(level: LevelData, halves_ahead: int) -> Vector:
    """At stage k, launch the model that minimises x_m - (k + halves_ahead / 2) d_m / D."""
    units = np.array(level.units, np.int64)
    changes = 2 * (units.sum() * np.eye(len(units), dtype=np.int64) - units)
    return _chase(level, -(2 + halves_ahead) * units, changes)


def miltenburg_1(level: LevelData) -> Vector:
    """Miltenburg's algorithm 3 with heuristic 1: launch the model that is furthest behind.

    As published, algorithm 3 follows the counts of algorithm 1, and goes back to use a heuristic
    where one of them would fall. Wherever none falls, either heuristic picks those same counts. So
    using the heuristic throughout gives the same sequence, in one pass.
    """
    return _furthest_behind(level, 0)


def miltenburg_2(level: LevelData) -> Vector:
    """Miltenburg's algorithm 3 with heuristic 2: minimise this stage's and the next's variation."""
    from metaseq.problems.level.chasing import look_ahead

    units = np.array(level.units, np.int32)
    sequence = np.zeros(units.sum(), np.int32)
    look_ahead(units, np.zeros(len(units), np.int64), units.copy(), sequence)
    return sequence


def mohammadi(level: LevelData) -> Vector:
    """Launch the model that is furthest behind half a stage later (Mohammadi and Mohammadi)."""
    return _furthest_behind(level, 1)


def edd(level: LevelData) -> Vector:
    """Earliest due date: sort the units by (j + 1/2) / d_m, for a model's j-th unit from 0.

    Ties go to the larger demand. Floats are exact enough here: equal fractions round to the same
    float, and unequal ones, for demands d and d', differ by at least 1 / (2 d d').
    """
    units = np.array(level.units)
    order = np.argsort(-units, kind="stable").astype(np.int32)
    return order[spread_evenly(units[order])]


def bound_by_stage(units: list[int]) -> NDArray[np.float64]:
    """The least that each stage can add to `prv`, by Miltenburg's algorithm 1."""
    from metaseq.problems.level.chasing import nearest_points

    stages = np.zeros(sum(units))
    nearest_points(np.array(units, np.int32), np.zeros(len(units), np.int64), stages)
    return stages


class Rule(NamedTuple):
    build: Callable[[LevelData], Vector]
    aim: str
    """The objective that the rule aims at. The rule needs that objective's data."""


RULES = {
    "goal-chasing-1": Rule(goal_chasing_1, "parts"),
    "goal-chasing-2": Rule(goal_chasing_2, "parts"),
    "time-spread": Rule(time_spread, "time_spread"),
    "edd": Rule(edd, "prv"),
    "miltenburg-1": Rule(miltenburg_1, "prv"),
    "miltenburg-2": Rule(miltenburg_2, "prv"),
    "mohammadi": Rule(mohammadi, "prv"),
}
