"""The tasks that task exchange considers: up to nine that could cross between two stations.

They are staged, each with its zone at the other station. A *subset* of them is a number with a
bit for each staged task, and a set of subsets is eight words with a bit for each subset.
"""

from typing import Any

import numpy as np

from metaseq.jit import Ints, Random, below, kernel
from metaseq.jit.lanes import trailing_zeros
from metaseq.jit.scratch import scratch
from metaseq.operators.balance import Arcs, stage
from metaseq.problems.line.search.penalties import may_go
from metaseq.problems.line.search.state import LineState

MOST_TASKS = 9
WORDS = (1 << MOST_TASKS) // 64
HOLDING = np.packbits(
    np.arange(64 * WORDS) >> np.arange(MOST_TASKS)[:, None] & 1, axis=1, bitorder="little"
).view(np.int64)
"""For each staged task, the set of the subsets that hold it."""
LOOKED_AT = 16
"""How many tasks of each zone are considered, so that a large station costs no more."""
FOUND = 2 * (4 * LOOKED_AT + MOST_TASKS + 1)


@kernel
def _list_movable(
    state: LineState, zone: int, first: int, found: Ints, count: int, draw: int
) -> int:
    """Add to `found` the tasks of a zone that could go to zone `first`, or else to its opposite.

    Each is followed by the zone that it would take. Gives the new count.
    """
    size, second = state.size[zone], state.opposite[first]
    begin = (draw * (size - LOOKED_AT + 1)) >> 8 if size > LOOKED_AT else 0
    for seat in range(begin, min(size, begin + LOOKED_AT)):
        task = state.members[zone, seat]
        low, high = state.earliest[task], state.latest[task]
        fits = (low <= first) & (first <= high)
        found[2 * count], found[2 * count + 1] = task, first if fits else second
        count += fits | ((low <= second) & (second <= high))
    return count


@kernel
def _needs(state: LineState, arcs: Arcs, task: int, zone: int, way: int) -> int:
    """The staged tasks among those linked to `task` that must move for it to go to `zone`.

    Gives a bit for each, or -1 if a linked task stands in the way even then. `way` is 1 for
    predecessors and -1 for successors.
    """
    needed = 0
    for arc in range(arcs.start[task], arcs.start[task + 1]):
        other = arcs.tasks[arc]
        k = state.offer_number[other]
        is_staged = (k < state.moved_count) & (state.moved[k] == other)
        needed |= -((state.zone[other] - zone) * way > 0)
        needed |= (is_staged & ((state.origin[k] - zone) * way > 0)) << k
    return needed


@kernel
def _require(valid: Any, k: int, needed: int) -> None:
    """Strike out the subsets that hold the k-th task without all of the `needed` ones."""
    while needed:
        for word in range(WORDS):
            valid[word] &= ~HOLDING[k, word] | HOLDING[trailing_zeros(needed), word]
        needed &= needed - 1


@kernel
def stage_offers(
    state: LineState, task: int, zone: int, most: int, valid: Any, rng: Random
) -> None:
    """Stage up to `most` tasks to cross between the station of `task` and that of `zone`.

    That task comes first, if it may go. `valid` gets the subsets that keep every precedence, but
    for the empty one.
    """
    found, count, origin = scratch(FOUND, np.int32), 0, state.zone[task]
    draws = below(rng, 1 << 32)
    for side in range(4):
        draw = draws >> 8 * side & 255
        here, there = (origin, zone) if side < 2 else (zone, origin)
        here = state.opposite[here] if side & 1 else here
        there += (draw & 1) * (state.opposite[there] - there)
        count = _list_movable(state, here, there, found, count, draw)
    for word in range(WORDS):
        valid[word] = -1 - (word == 0)
    found[2 * count], found[2 * count + 1] = task, zone
    pick, staged = count, 0
    count += (state.earliest[task] <= zone) & (zone <= state.latest[task])
    while count and state.moved_count < most:
        pick = pick if pick == count - 1 else below(rng, count)
        task, zone = found[2 * pick], found[2 * pick + 1]
        count -= 1
        found[2 * pick], found[2 * pick + 1] = found[2 * count], found[2 * count + 1]
        pick, origin = -1, state.zone[task]
        if state.station[origin] == state.station[zone] or not may_go(state.penalties, task, zone):
            continue
        if state.neighbours[task] & staged:
            needed = _needs(state, state.predecessors, task, zone, 1)
            needed |= _needs(state, state.successors, task, zone, -1)
            if needed < 0:
                continue
            _require(valid, state.moved_count, needed)
        state.offer_number[task] = state.moved_count
        stage(state, task, zone)
        # As in `neighbours`, a clear bit says that a task is certainly not staged.
        staged |= 1 << (task & 63)
        # A task that this one held back may now follow it.
        arcs = state.predecessors if zone > origin else state.successors
        begin, end = arcs.start[task], arcs.start[task + 1]
        if begin < end:
            follower = arcs.tasks[begin + below(rng, end - begin)]
            found[2 * count], found[2 * count + 1] = follower, zone
            count += (state.zone[follower] == origin) & ~(staged >> (follower & 63)) & 1


@kernel
def keep_only(state: LineState, subset: int) -> None:
    """Put back the staged tasks that are not in the subset."""
    staged, state.moved_count = state.moved_count, 0
    for k in range(staged):
        task, origin = state.moved[k], state.origin[k]
        state.moved[state.moved_count], state.origin[state.moved_count] = task, origin
        state.moved_count += subset >> k & 1
        state.zone[task] = state.zone[task] if subset >> k & 1 else origin
