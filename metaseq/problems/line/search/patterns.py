"""Short patterns that stand in for a long sequence.

A day's demand of 187, 143, 61 and 29 units has a sequence of 420. A search moves slowly on it, and
the balance can hardly change once the sequence suits it. A pattern of 14 units with nearly the same
mix has neither fault, and repeating it gives a good first draft of the day.
"""

from collections.abc import Iterator

import numpy as np

from metaseq.core.problem import Vector
from metaseq.problems.line.model.line import LineData

PATTERNS = 4
LONGEST = 40
WRONG_UNIT, LONGER = 3.0, 0.14
"""Measured on made-up lines: ADW rises by about 3% for each 1% of the units that a pattern gets
wrong, and by 0.14% for each 1% that it is longer."""
LEAST_GAIN = 0.2
"""A pattern that promises less than this does not repay the time that it takes from the day."""


def _rounded(shares: np.ndarray, length: int) -> np.ndarray:
    """Units for each model that add up to `length`: at least 1, then by the largest remainder."""
    units = np.ones(len(shares), np.int64)
    for _ in range(length - len(shares)):
        units[np.argmax(shares * length - units)] += 1
    return units


def _under(line: LineData, mix: np.ndarray) -> LineData:
    demand = line.demand | dict(zip(line.models, mix.tolist(), strict=True))
    short = line.replace(demand=demand, takt=None, size_on=None)
    return short.but(takt=line.takt, size_on=line.size_on)


def patterns(line: LineData, least_gain: float = -np.inf) -> Iterator[LineData]:
    """The line under the short demands that promise the least ADW, the best first.

    Each promises to lower it by at least `least_gain`, as a share. A short sequence has none.
    """
    units = line.tables.units
    length, shares = units.sum(), units / units.sum()

    def gain(mix: np.ndarray) -> float:
        wrong = abs(mix / mix.sum() - shares).sum() / 2
        # Where the day ends in the middle of the pattern, other models meet on the two legs.
        seam = line.station_count / length / 2 if length % mix.sum() else 0
        return -float(WRONG_UNIT * (wrong + seam) + LONGER * np.log(mix.sum() / length))

    lengths = range(len(units), LONGEST + 1) if line.is_unrounded else []
    mixes = (mix for size in lengths if np.gcd.reduce(mix := _rounded(shares, size)) == 1)
    best = sorted(mixes, key=gain, reverse=True)[:PATTERNS]
    return (_under(line, mix) for mix in best if gain(mix) > least_gain)


def lengthened(line: LineData, short: Vector) -> Vector:
    """The same balance, with its pattern repeated over the line's own sequence.

    Units of a model that then has too many are replaced, at even intervals, by those that lack.
    """
    zones, pattern = np.split(short, [len(line.tasks)])
    units = line.tables.units
    sequence = np.resize(pattern, units.sum())
    surplus = np.bincount(sequence, minlength=len(units)) - units
    places, due = [], []
    for model, count in enumerate(surplus.tolist()):
        steps = (np.arange(abs(count)) + 0.5) / max(abs(count), 1)
        if count > 0:
            own = np.flatnonzero(sequence == model)
            places += own[(steps * len(own)).astype(int)].tolist()
        else:
            due += [(step, model) for step in steps.tolist()]
    sequence[sorted(places)] = [model for _, model in sorted(due)]
    return np.concatenate([zones, sequence])
