"""Kernels that expand the nodes of one station after another, and keep the best children."""

from typing import cast

import numpy as np

from metaseq.jit import Ints, entry, kernel
from metaseq.problems.line.sizing.beam import FAILED, FOUND, RUNNING, Beam
from metaseq.problems.line.sizing.bounds import SLACK
from metaseq.problems.line.sizing.loads import (
    can_add,
    fits,
    is_ready,
    list_side,
    most_idle,
    next_to_join,
    split,
    tabulate,
    toggle,
)

MOST_EFFORT = 20_000_000
"""The most work for one node, so that the budget is looked at often enough."""
ZERO = cast(int, np.int64(0))
"""A literal 0 would have Numba compile all that it is passed to twice."""


@entry
def _sift(beam: Beam, size: int, anew: bool) -> None:
    """Make a heap of `size` children. Unless `anew`, only the first is out of place."""
    heap, now = beam.heap, ~beam.station & 1
    for start in range(size // 2 * anew, -1, -1):
        slot, place = heap[start], start
        while 2 * place + 1 < size:
            below = 2 * place + 1
            if below + 1 < size:
                below += beam.value[now, heap[below + 1]] < beam.value[now, heap[below]]
            if beam.value[now, heap[below]] >= beam.value[now, slot]:
                break
            heap[place], place = heap[below], below
            beam.work += 6
        heap[place] = slot


@kernel
def _raise_bar(beam: Beam) -> None:
    """Once the beam is full, a new load must beat the worst child that is kept."""
    before = beam.station & 1
    worst = beam.value[1 - before, beam.heap[0]] - beam.value[before, beam.slot]
    beam.bar = worst + 1e-9 * beam.room if beam.children == beam.width else -np.inf


@entry
def _is_undominated(beam: Beam, depth: int, room: int) -> bool:
    """Whether no item could join the load, or stand in for a shorter one."""
    if beam.plain:
        for k in range(depth):
            if most_idle(beam, beam.entry[beam.chosen[k]], 2 * len(beam.size), room) < room:
                return False
        return True
    beam.work += 2 * beam.listed
    for place in range(beam.listed):
        item, side = split(beam, beam.entry[place])
        free = beam.size[item] <= room and not beam.taken[item]
        if free and is_ready(beam, beam.entry[place]) and fits(beam, item, side):
            return False
    return True


@kernel
def _is_known(beam: Beam, key: int, node: int, depth: int) -> bool:
    """Whether a child has the very items that the load would lead to."""
    slot, now = beam.bucket[key & (len(beam.bucket) - 1)] - 1, ~beam.station & 1
    while slot >= 0 and beam.key[now, slot] != key:
        slot = beam.chain[slot] - 1
    if slot < 0:
        return False
    other, same = (beam.station + 1) * beam.width + slot, True
    for word in range(beam.sets.shape[2]):
        bits = beam.sets[node, 0, word]
        for k in range(depth):
            item = split(beam, beam.entry[beam.chosen[k]])[0]
            bits |= int(item >> 6 == word) << (item & 63)
        same &= bits == beam.sets[other, 0, word]
    return same


@kernel
def _free_slot(beam: Beam) -> int:
    """A slot for a child: a new one, or that of the worst child, which is forgotten."""
    if beam.children < beam.width:
        beam.heap[beam.children] = beam.children
        return beam.children
    slot = beam.heap[0]
    cell = beam.key[~beam.station & 1, slot] & (len(beam.bucket) - 1)
    other = beam.bucket[cell] - 1
    if other == slot:
        beam.bucket[cell] = beam.chain[slot]
    else:
        while beam.chain[other] != slot + 1:
            other = beam.chain[other] - 1
        beam.chain[other] = beam.chain[slot]
    return int(slot)


@entry
def _offer(beam: Beam, depth: int, room: int, gain: float) -> None:
    """Add the load as a child, unless it is known, is dominated, or leaves too much to pack."""
    before, width, weighings = beam.station & 1, beam.width, len(beam.trial)
    key, parent = beam.key[before, beam.slot], beam.station * width + beam.slot
    beam.work += 30 + depth * weighings
    for column in range(weighings):
        beam.trial[column] = beam.rest[before, beam.slot, column]
    for k in range(depth):
        item = split(beam, beam.entry[beam.chosen[k]])[0]
        key ^= beam.keys[item]
        for column in range(weighings):
            beam.trial[column] -= beam.weights[item, column]
    for column in range(weighings):
        if beam.trial[column] > beam.target - beam.station - 1 + SLACK:
            return
    if depth == beam.left:
        beam.status, slot = FOUND, 0
    # Always keep a station's first child: the listing may end before the load that dominates it.
    elif beam.children and (
        _is_known(beam, key, parent, depth) or not _is_undominated(beam, depth, room)
    ):
        return
    else:
        slot = _free_slot(beam)
    node, cell = (beam.station + 1) * width + slot, key & (len(beam.bucket) - 1)
    beam.chain[slot], beam.bucket[cell] = beam.bucket[cell], slot + 1
    beam.parent[node], beam.key[1 - before, slot] = parent, key
    beam.value[1 - before, slot] = beam.value[before, beam.slot] + gain
    for column in range(weighings):
        beam.rest[1 - before, slot, column] = beam.trial[column]
    for side in range(beam.sets.shape[1]):
        for word in range(beam.sets.shape[2]):
            beam.sets[node, side, word] = beam.sets[parent, side, word]
    for k in range(depth):
        item, side = split(beam, beam.entry[beam.chosen[k]])
        beam.sets[node, 0, item >> 6] |= 1 << (item & 63)
        beam.sets[node, side * beam.both_sides, item >> 6] |= 1 << (item & 63)
    beam.work += 40
    if beam.status == RUNNING:
        filling = beam.children < width
        beam.children += filling
        if beam.children == width:
            beam.complete = 0
            _sift(beam, width, filling)
            _raise_bar(beam)


@entry
def _try_loads(beam: Beam, effort: int) -> None:
    """Offer each load that leaves little enough idle time, depth first, for `effort` work."""
    room, beam.listed = beam.room * beam.crew, 0
    for turn in range(1 + beam.both_sides):
        list_side(beam, beam.side[beam.station] ^ turn, room)
    if not tabulate(beam, room):
        return
    _raise_bar(beam)
    stations_left = beam.target - beam.station - beam.rest[beam.station & 1, beam.slot, 0]
    most = int(min((stations_left + SLACK) * beam.room, room))
    place, depth, gain, until = ZERO, ZERO, float(beam.room - room), beam.work + effort
    while beam.status == RUNNING:
        beam.work += 12
        least = max((beam.bar - gain) / beam.best_worth[place], room - most, 0.0)
        if least <= room and can_add(beam, place, int(least), room):
            place = next_to_join(beam, place, room)
            if 0 <= place < beam.listed:
                beam.chosen[depth], beam.gains[depth] = place, gain
                beam.saved[depth, 0], beam.saved[depth, 1] = room, most
                item, side = split(beam, beam.entry[place])
                toggle(beam, item, side)
                room, gain = room - beam.size[item], gain + beam.size[item] * beam.worth[item]
                most = most_idle(beam, beam.entry[place], place, most)
                place, depth = place + 1, depth + 1
                continue
            # A station stays empty only while items wait for a later one.
            wanted = place >= 0 and beam.owed == 0 and depth + beam.deadlines > 0
            if wanted and room <= most and gain > beam.bar:
                _offer(beam, depth, room, gain)
        if depth == 0:
            return
        # Go on without the last entry taken. Once the time is up, that only empties the load.
        depth -= 1
        place, gain = beam.chosen[depth], beam.gains[depth]
        room, most = beam.saved[depth, 0], beam.saved[depth, 1]
        item, side = split(beam, beam.entry[place])
        toggle(beam, item, side)
        if beam.plain and item != beam.leader:
            most = min(most, beam.size[item] - 1)
        if beam.work > until or beam.for_proof > beam.complete:
            beam.complete, most = 0, -1
        place, most = beam.after[place], -1 if beam.forced[place] else most


@entry
def _open(beam: Beam) -> bool:
    """Read which items the node has packed. False if an item can no longer meet its deadline."""
    node, beam.left, beam.owed = beam.station * beam.width + beam.slot, 0, 0
    for item in range(len(beam.size)):
        beam.taken[item] = (beam.sets[node, 0, item >> 6] >> (item & 63)) & 1
        beam.left += 1 - beam.taken[item]
    beam.work += 50 + len(beam.size)
    if not beam.deadlines:
        return True
    for later in range(beam.station, beam.target):
        beam.due_work[later] = 0.0
    for item in range(len(beam.size)):
        if not beam.taken[item] and beam.last[item] < beam.target:
            if beam.last[item] < beam.station:
                return False
            beam.owed += beam.last[item] == beam.station
            beam.due_work[beam.last[item]] += beam.size[item] / beam.room
    spare = SLACK + beam.extra_workers
    for later in range(beam.station, beam.target):
        spare += 1 - beam.due_work[later]
        if spare < 0:
            return False
    return True


@kernel
def _choose_side(beam: Beam) -> None:
    """Fill the station from the end of the line at which the best node has fewer items ready."""
    beam.listed, beam.leader, front = 0, -1, 0
    for side in range(2):
        front = beam.listed
        list_side(beam, side, beam.room)
    beam.side[beam.station] = (beam.listed - front + 1) * beam.lean < front + 1


@kernel
def _next_station(beam: Beam) -> None:
    """The children become the parents, the best first."""
    count = beam.children
    for size in range(count - 1, -1, -1):
        _sift(beam, size + 1, size + 1 == count)
        slot = beam.queue[size] = beam.heap[0]
        beam.bucket[beam.key[~beam.station & 1, slot] & (len(beam.bucket) - 1)] = 0
        beam.heap[0] = beam.heap[size]
    beam.parents, beam.expanded, beam.children = count, 0, 0
    beam.station += 1


@entry
def advance(beam: Beam, work: int, pause: Ints) -> None:
    """Search on until `beam.work` has grown by `work`, `beam.status` changes, or another thread
    sets `pause[0]`. It is set on leaving."""
    until = beam.work + work
    while beam.status == RUNNING:
        if beam.expanded == beam.parents:
            _next_station(beam)
        if beam.parents == 0 or beam.station >= beam.target or beam.for_proof > beam.complete:
            beam.status = FAILED
            break
        beam.slot = beam.queue[beam.expanded]
        is_open = _open(beam)
        if beam.expanded == 0:
            _choose_side(beam)
            beam.level_ends = beam.work + beam.width * beam.effort
        owed, effort = beam.owed, (beam.level_ends - beam.work) // (beam.parents - beam.expanded)
        # First the loads for one worker, and then those with each item for several workers.
        for leader in beam.shared:
            if is_open and beam.status == RUNNING and (leader < 0 or not beam.taken[leader]):
                beam.leader, beam.crew = leader, beam.workers[leader] if leader >= 0 else 1
                beam.owed = owed + (leader >= 0 and beam.last[leader] != beam.station)
                _try_loads(beam, min(max(effort, beam.effort), MOST_EFFORT))
        beam.expanded += 1
        if beam.work >= until or pause[0]:
            break
    pause[0] = 1
