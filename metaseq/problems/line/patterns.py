"""Short patterns that stand in for a long sequence.

A day's demand of 187, 143, 61 and 29 units has a sequence of 420. A search moves slowly on it, and
the balance can hardly change once the sequence suits it. A pattern of 14 units with nearly the same
mix has neither fault, and repeating it gives a good first draft of the day.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from metaseq.algorithms.budget import Account
from metaseq.core.problem import Vector

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search
    from metaseq.problems.line.model import Line

PATTERNS = 4
LONGEST = 40
WRONG_UNIT, LONGER = 3.0, 0.14
"""Measured on made-up lines: ADW rises by about 3% for each 1% of the units that a pattern gets
wrong, and by 0.14% for each 1% that it is longer."""
LEAST_GAIN = 0.2
"""A pattern that promises less than this does not repay the time that it takes from the day."""
RESEQUENCING_MOVES = 100_000
"""So many moves of the annealer take about as long as `resequenced`."""


def _rounded(shares: np.ndarray, length: int) -> np.ndarray:
    """Units for each model that add up to `length`: at least 1, then by the largest remainder."""
    units = np.ones(len(shares), np.int64)
    for _ in range(length - len(shares)):
        units[np.argmax(shares * length - units)] += 1
    return units


def _mixes(line: "Line") -> list[tuple[float, np.ndarray]]:
    """Short demands near the line's own, each after the share of the units that it gets wrong."""
    units = line.tables.units
    shares = units / units.sum()
    lengths = range(len(units), LONGEST + 1) if line.is_unrounded else []
    mixes = (_rounded(shares, length) for length in lengths)
    return [(abs(m / m.sum() - shares).sum() / 2, m) for m in mixes if np.gcd.reduce(m) == 1]


def _under(line: "Line", mix: np.ndarray) -> "Line":
    demand = line.demand | dict(zip(line.models, mix.tolist(), strict=True))
    short = line.replace(demand=demand, takt=None, size_on=None)
    return short.model_copy(update={"takt": line.takt, "size_on": line.size_on})


def rounded_lines(line: "Line") -> list["Line"]:
    """The line under the short demands that come nearest to its mix; none if its own is short."""
    # Longer patterns are nearer by nature, so each is judged against what its length allows.
    mixes = sorted(_mixes(line), key=lambda pair: pair[0] * pair[1].sum() ** 0.5)
    return [_under(line, mix) for _, mix in mixes[:PATTERNS]]


def smooth_lines(line: "Line", stations: int) -> Iterator["Line"]:
    """The line under the short demands that promise far less ADW, the best first."""
    length = sum(line.part_set)

    def loss(wrong: float, mix: np.ndarray) -> float:
        # Where the day ends in the middle of the pattern, other models meet on the two legs.
        seam = stations / length / 2 if length % mix.sum() else 0
        return float(WRONG_UNIT * (wrong + seam) + LONGER * np.log(mix.sum() / length))

    mixes = sorted(_mixes(line), key=lambda pair: loss(*pair))
    return (_under(line, pair[1]) for pair in mixes[:PATTERNS] if -loss(*pair) > LEAST_GAIN)


def lengthened(line: "Line", short: Vector) -> Vector:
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


def resequenced(line: "Line", vector: Vector, search: "Search", account: Account) -> Vector:
    """The same balance, under the most level sequence that was found to stop the line least."""
    assert line.stations is not None
    zones = vector[: len(line.tasks)]
    with search.clock.paused():
        from metaseq.problems.line.launching import sequencer  # Short sequences never need it.
    account.charge(RESEQUENCING_MOVES, RESEQUENCING_MOVES)
    return np.concatenate(
        [zones, sequencer.best_sequence(line, zones, line.stations, halt=search.halt)]
    )
