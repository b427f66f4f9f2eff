"""A quick lower bound on a move's change in the ratio rules, which refuses nearly all bad moves.

It counts the pairs of `ratios.py` for all rules at once, without a branch. A rule has a lane for
each of the pairs that span a cut, and each cut keeps how far that pair's units lie to its left and
right. Only a pair that reaches right across a short block is taken to be wider than it is.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, ints, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.problems.day.model import MOST_ORDERS
from metaseq.problems.day.search.exchange import Exchange, unmoved
from metaseq.problems.day.search.ratios import Ratios

Singles = NDArray[np.float32]
LEFT, RIGHT = 0, 1
WIDER = MOST_ORDERS + 1.0
"""Than any window."""
ALL_LANES = 2**WIDTH - 1


class Screen(State):
    """Its arrays have a row for each block of eight lanes."""

    distance: Singles
    """[block, cut, side, lane]: 1 for the unit next to the cut, and at most the rule's width. A
    rule's lanes go outwards on the left, and inwards on the right."""
    passing: Ints
    """[block, unit, side, lane]: the lane that a distance comes from as the cut passes a unit."""
    turning: Ints
    """[block, turned, lane]: the lanes as they are, and with each rule's in reverse."""
    width: Singles
    leading: Singles
    """1 in the lanes of the rules whose objective has the index `leading_slot`."""
    leading_slot: int
    other_slot: int
    left_out: Ints
    """The rules that need more than one block."""
    edge: int
    """Where only whole windows count, it cannot judge a move this near to an end of the day."""


def new_screen(ratios: Ratios, count: int) -> Screen:
    filled: list[int] = []
    homes = {}
    for rule in np.flatnonzero((ratios.span > 0) & (ratios.span <= WIDTH)):
        span = ratios.span[rule]
        block = next((b for b, used in enumerate(filled) if used + span <= WIDTH), len(filled))
        filled += [0] * (block == len(filled))
        homes[rule] = block, filled[block] + np.arange(span)
        filled[block] += span
    width, leading = np.zeros((2, len(filled), WIDTH), np.float32)
    passing, turning = (
        ints(len(filled), ratios.subject.shape[1], 2, WIDTH),
        ints(len(filled), 2, WIDTH),
    )
    passing[:] = turning[:] = np.arange(WIDTH)
    for rule, (block, own) in homes.items():
        width[block, own], leading[block, own] = (
            ratios.width[rule],
            ratios.slot[rule] == ratios.slot[0],
        )
        listed = np.flatnonzero(ratios.subject[rule] != ratios.inverted[rule])[:, None]
        passing[block, listed, LEFT, own] = [-1, *own[:-1]]
        passing[block, listed, RIGHT, own] = [*own[1:], -1]
        turning[block, 1, own] = own[::-1]
    distance = ints(len(filled), count + 1, 2, WIDTH).view(np.float32)
    for rule, (block, own) in homes.items():
        places, span = ratios.places[rule], len(own)
        after = span + np.count_nonzero(ratios.subject[rule, :count] != ratios.inverted[rule])
        distance[block, 0, LEFT, own] = -places[:span][::-1]
        distance[block, count, RIGHT, own] = places[after : after + span][::-1] - count + 1
    return Screen(
        distance=np.minimum(distance, width[:, None, None], out=distance),
        passing=passing,
        turning=turning,
        width=width,
        leading=leading,
        leading_slot=min(ratios.slot, default=0),
        other_slot=ratios.slot.max(initial=0),
        left_out=np.array([r for r in range(len(ratios.span)) if r not in homes], np.int32),
        edge=ratios.width.max(initial=1) - 1 if ratios.whole else 0,
    )


@kernel
def _measure(screen: Screen, move: Exchange, block: int, side: int, first: int, end: int) -> None:
    """Renew one side's distances across some places, and on until they are as they were."""
    width, way = lanes.read(screen.width, (block, 0)), 1 - 2 * side
    cut = end if side else first
    distance = lanes.read(screen.distance, (block, cut, side, 0))
    for step in range(end if side else move.count - first):
        unit = move.row[move.margin + cut - side]
        distance = lanes.pick(distance, screen.passing, (block, unit, side, 0), 0)
        distance, cut = lanes.smaller(distance + 1.0, width), cut + way
        if step >= end - first:
            kept = lanes.read(screen.distance, (block, cut, side, 0))
            if lanes.at_most(abs(distance - kept), 0.0) == ALL_LANES:
                break
        lanes.write(screen.distance, (block, cut, side, 0), distance)


@kernel
def commit_screen(screen: Screen, move: Exchange) -> None:
    gap, gap_end = unmoved(move)
    for block in range(len(screen.width)):
        for side in range(2):
            for first, end in ((move.a, gap), (gap_end, move.d)):
                if first < end:
                    _measure(screen, move, block, side, first, end)


@kernel
def _pairs(width: Any, left: Any, right: Any, length: int) -> Any:
    """The violations by the pairs that span a cut, and end within so many places of it."""
    within = (float(length + 1) - right) * WIDER
    return lanes.larger(lanes.smaller(width + 1.0 - left - right, within), 0.0)


@kernel
def _join(screen: Screen, block: int, left: Any, first: int, end: int, turned: int) -> Any:
    """Put some units after those that give the distances `left`.

    Gives the change in the violations by pairs that end in them, and the new distances.
    """
    width, length = lanes.read(screen.width, (block, 0)), end - first
    head = lanes.read(screen.distance, (block, first + turned * length, RIGHT - turned, 0))
    tail = lanes.read(screen.distance, (block, end - turned * length, LEFT + turned, 0))
    head = lanes.pick(head, screen.turning, (block, turned, 0), 0)
    tail = lanes.pick(tail, screen.turning, (block, turned, 0), 0)
    old_left = lanes.read(screen.distance, (block, first, LEFT, 0))
    old_right = lanes.read(screen.distance, (block, first, RIGHT, 0))
    change = _pairs(width, left, head, length) - _pairs(width, old_left, old_right, length)
    beyond = lanes.larger(tail - float(length), 0.0) * WIDER
    return change, lanes.smaller(tail + beyond, left + float(length))


@kernel
def least_change(screen: Screen, ratios: Ratios, move: Exchange, weights: Floats) -> float:
    """The weighted violations change by at least this."""
    if min(move.a, move.count - move.d) < screen.edge:
        return -np.inf
    total = leading = lanes.spread(np.float32(0))
    for block in range(len(screen.width)):
        left = lanes.read(screen.distance, (block, move.a, LEFT, 0))
        second, left = _join(screen, block, left, move.c, move.d, move.turn_second)
        between, left = _join(screen, block, left, move.b, move.c, 0)
        first, left = _join(screen, block, left, move.a, move.b, move.turn_first)
        old_left = lanes.read(screen.distance, (block, move.d, LEFT, 0))
        right, width = (
            lanes.read(screen.distance, (block, move.d, RIGHT, 0)),
            lanes.read(screen.width, (block, 0)),
        )
        rest = _pairs(width, left, right, MOST_ORDERS) - _pairs(width, old_left, right, MOST_ORDERS)
        change = second + between + first + rest
        total, leading = total + change, leading + change * lanes.read(screen.leading, (block, 0))
    least = weights[screen.leading_slot] * lanes.total(leading)
    least += weights[screen.other_slot] * lanes.total(total - leading)
    for rule in screen.left_out:
        least -= weights[ratios.slot[rule]] * ratios.violations[rule]
    return float(least)
