"""Lower bounds on the stations.

A *weighing* gives each task a weight such that no station can hold more than 1. The total weight,
rounded up, is then a lower bound. The plain one is time / takt; the others round times up or down
by the dual feasible functions of Fekete and Schepers, which see that, say, no two tasks of more
than half the takt share a station.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from metaseq.jit import Floats

SLACK = 1e-5
"""How far a sum of weights must pass a whole number to count as more."""
MOST_PARTS = 8
MOST_CUTS = 48
KEPT = 3


def stations_for(weight: Floats) -> Floats:
    return np.ceil(weight - SLACK)


def _rounded(shares: Floats, parts: int) -> Floats:
    """Count whole (parts + 1)ths of the takt as whole `parts`ths, unless nothing is left over."""
    scaled = shares * (parts + 1)
    whole = np.floor(scaled + 1e-7)
    return np.where(scaled - whole < 1e-7, whole / (parts + 1), whole / parts)


def _roundings(shares: Floats) -> Iterator[Floats]:
    cuts = np.unique(np.minimum(shares, 1 - shares).clip(0))
    for cut in [0, *cuts[np.linspace(0, len(cuts) - 1, min(len(cuts), MOST_CUTS)).astype(int)]]:
        # A task that leaves less than `cut` fills its station, if those below `cut` count nothing.
        coarse = np.where(shares > 1 - cut + 1e-7, 1.0, np.where(shares < cut, 0.0, shares))
        yield coarse
        yield from (_rounded(coarse, parts) for parts in range(1, MOST_PARTS + 1))


def weighings(shares: Floats, others: Sequence[Floats] = ()) -> Floats:
    """[task, weighing], from columns of time / takt of which each must fit in every station."""
    columns = sorted(shares.T, key=lambda column: -column.sum())[:MOST_PARTS]
    found = [*_roundings(columns[0]), *others]
    found += [_rounded(column, parts) for column in columns for parts in (1, 2)]
    totals = {round(float(weights.sum()), 6): weights for weights in found}
    totals.pop(round(float(columns[0].sum()), 6), None)
    heaviest = [totals[total] for total in sorted(totals, reverse=True)[:KEPT]]
    return np.ascontiguousarray(np.transpose([*columns, *heaviest]))


def with_all_after(weights: Floats, successors: list[list[int]], order: list[int]) -> Floats:
    """For each task, the weights of it and of all that must follow it."""
    count, after = len(order), [0] * len(order)
    for task in reversed(order):
        after[task] = 1 << task
        for other in successors[task]:
            after[task] |= after[other]
    packed = np.frombuffer(b"".join(a.to_bytes(count // 8 + 1, "little") for a in after), np.uint8)
    # Summing by bytes, from a table of each byte's 256 sums, is eight times less work.
    groups = np.zeros((count // 8 + 1, 8, weights.shape[1]))
    groups.reshape(-1, weights.shape[1])[:count] = weights
    sums = (np.arange(256)[:, None] >> np.arange(8) & 1) @ groups
    total = np.zeros_like(weights)
    for table, column in zip(sums, packed.reshape(count, -1).T, strict=True):
        total += table[column]
    return total
