"""Kernels that list the loads which the next station can take.

The entries that may join are put in one list, each followed by those that it frees. A load takes or
leaves each in turn. A table of the sums that the rest of the list can still make up stops a load as
soon as it can no longer fill the station well enough.
"""

import numpy as np

from metaseq.jit import entry, kernel
from metaseq.problems.line.sizing.beam import Beam

ONE, ALL = np.uint64(1), np.uint64(2**64 - 1)


@kernel
def split(beam: Beam, code: int) -> tuple[int, int]:
    """An entry's item and side."""
    side = int(code >= len(beam.size))
    return code - side * len(beam.size), side


@kernel
def is_owed(beam: Beam, item: int) -> bool:
    """Whether the station must take the item: this is its last chance, or it brings the workers."""
    return bool((beam.last[item] == beam.station) | (item == beam.leader))


@kernel
def is_ready(beam: Beam, code: int) -> bool:
    for arc in range(beam.waits.start[code], beam.waits.start[code + 1]):
        if not beam.taken[beam.waits.tasks[arc]]:
            return False
    return True


@entry
def list_side(beam: Beam, side: int, room: int) -> None:
    """List a side's entries, except those that cannot fit in `room` with all that they wait for."""
    count, waits, top = len(beam.size), beam.waits, 0
    row = min(beam.station, len(beam.barred) - 1)
    for rank in range(count):
        item = beam.order[side, rank]
        if not beam.taken[item]:
            waiting = beam.closed[side, item] + beam.barred[row, item]
            waiting += (beam.workers[item] > 1) & (item != beam.leader)
            code = side * count + item
            for arc in range(waits.start[code], waits.start[code + 1]):
                waiting += 1 - beam.taken[waits.tasks[arc]]
            beam.waiting[item], beam.path[item], beam.stack[top] = waiting, beam.size[item], item
            top += (waiting == 0) & (beam.size[item] <= room)
    beam.work += count + 3 * beam.left * (1 + len(waits.tasks) // (4 * count))
    while top:
        item = beam.stack[top - 1]
        if item < 0:
            beam.after[~item], top = beam.listed, top - 1
            continue
        beam.entry[beam.listed], beam.place[side * count + item] = side * count + item, beam.listed
        beam.stack[top - 1] = ~beam.listed
        beam.listed += 1
        code = (1 - side) * count + item
        for arc in range(waits.start[code], waits.start[code + 1]):
            other = waits.tasks[arc]
            beam.waiting[other] -= 1
            beam.path[other] = max(beam.path[other], beam.path[item] + beam.size[other])
            if beam.waiting[other] == 0 and beam.path[other] <= room and not beam.taken[other]:
                beam.stack[top], top = other, top + 1


@entry
def tabulate(beam: Beam, room: int) -> bool:
    """For each place of the list, find the sizes that the entries from there on can add up to.

    False if an item that the station must take is not on the list.
    """
    sums, words, count = beam.sums, (room >> beam.coarseness) // 64 + 1, len(beam.size)
    for word in range(words):
        sums[beam.listed, word] = word == 0
    beam.best_worth[beam.listed], next_owed, twice, once = 1e-30, beam.listed, 0, 0
    for place in range(beam.listed - 1, -1, -1):
        item, side = split(beam, beam.entry[place])
        if is_owed(beam, item):
            twin = (1 - side) * count + item
            if beam.place[twin] < beam.listed and beam.entry[beam.place[twin]] == twin:
                twice += 1
            else:
                next_owed, once = place, once + 1
        after = beam.after[place]
        beam.forced[place] = next_owed < after
        beam.best_worth[place] = max(beam.best_worth[place + 1], beam.worth[item])
        kept = np.uint64(0) if next_owed < after else ALL
        for word in range(words):
            sums[place, word] = sums[after, word] & kept
        # A size that is rounded may move a sum up by either of two numbers of bits.
        low = beam.size[item] >> beam.coarseness
        for shift in range(low, low + 1 + (low << beam.coarseness < beam.size[item])):
            whole, bits, carry = shift >> 6, np.uint64(shift & 63), np.uint64(0)
            for word in range(whole, words):
                source = sums[place + 1, word - whole]
                sums[place, word] |= source << bits | carry
                carry = source >> ONE >> (np.uint64(63) - bits)
    beam.work += beam.listed * (20 + words)
    return bool(once + twice // 2 == beam.owed)


@kernel
def can_add(beam: Beam, place: int, least: int, most: int) -> bool:
    """Whether the entries from a place on may make up a size from `least` to `most`."""
    if least > most:
        return False
    low, high = least >> beam.coarseness, most >> beam.coarseness
    word = high >> 6
    bits = beam.sums[place, word] & ALL >> np.uint64(63 - (high & 63))
    while not bits and word > low >> 6:
        word -= 1
        bits = beam.sums[place, word]
    return bool(bits >> np.uint64(max(low - 64 * word, 0)))


@kernel
def most_idle(beam: Beam, code: int, place: int, most: int) -> int:
    """The most idle time that a load with this entry may have, and at most `most`.

    With more, a longer item that was left out before `place` could replace this one, and that load
    would be at least as good (Jackson's dominance rule).
    """
    item, side = split(beam, code)
    for arc in range(beam.rivals.start[code], beam.rivals.start[code + 1]):
        rival = beam.rivals.tasks[arc]
        longer, other = beam.size[rival] - beam.size[item], side * len(beam.size) + rival
        beam.work += 2
        if longer > most:
            break
        if not beam.taken[rival] and beam.place[other] < place and is_ready(beam, other):
            return int(longer - 1)
    return most


@kernel
def _within(spare: float, variance: float) -> bool:
    """Whether the spare time covers the safety margin, which is the root of `variance`."""
    return bool((spare >= 0) & (spare * spare >= variance))


@entry
def fits(beam: Beam, item: int, side: int) -> bool:
    """Whether the load can take an item, given the models, the walk, the variances and `apart`."""
    for arc in range(beam.lists.start[item], beam.lists.start[item + 1]):
        if beam.on_list[beam.lists.tasks[arc]]:
            return False
    loads, spreads, far, models = beam.loads, beam.spreads, 1 - side, beam.times.shape[1]
    limit = beam.crew - beam.walk * (beam.on_side[far] > 0)
    beam.work += 8 + 3 * models
    # The opposite leg's time for its heaviest model. For a lower bound, use its lightest, as a
    # sequence might always pair that one.
    sign = -1.0 if beam.relaxed else 1.0
    far_time = far_spread = -np.inf
    for model in range(models):
        far_time = max(far_time, sign * loads[far, model])
        far_spread = max(far_spread, sign * spreads[far, model])
    least_time = least_spread = np.inf
    for model in range(models):
        time = loads[side, model] + beam.times[item, model]
        spread = spreads[side, model] + beam.variances[item, model]
        least_time, least_spread = min(least_time, time), min(least_spread, spread)
        if not _within(limit - time - sign * far_time, spread + sign * far_spread):
            for other in range(models):
                spare = limit - time - loads[far, other]
                if not _within(spare, spread + spreads[far, other]):
                    return False
    for other in range(models * beam.relaxed):
        if not _within(limit - least_time - loads[far, other], least_spread + spreads[far, other]):
            return False
    return True


@kernel
def toggle(beam: Beam, item: int, side: int) -> None:
    """Put an item in the load, or take it out if it is in."""
    sign = 1 - 2 * beam.taken[item]
    beam.taken[item] += sign
    beam.owed -= sign * is_owed(beam, item)
    if not beam.plain:
        beam.on_side[side] += sign
        for arc in range(beam.lists.start[item], beam.lists.start[item + 1]):
            beam.on_list[beam.lists.tasks[arc]] += sign
        for model in range(beam.times.shape[1]):
            beam.loads[side, model] += sign * beam.times[item, model]
            beam.spreads[side, model] += sign * beam.variances[item, model]


@entry
def next_to_join(beam: Beam, place: int, room: int) -> int:
    """The first place from this one whose entry can join the load. It is `listed` if there is
    none, and -1 if an item that is owed cannot."""
    while place < beam.listed:
        code = beam.entry[place]
        item, side = split(beam, code)
        beam.work += 3
        if beam.size[item] <= room and not beam.taken[item] and is_ready(beam, code):
            if not beam.plain:
                if fits(beam, item, side):
                    return place
            # On a plain U the legs are alike, so an item that is ready for both takes the first.
            elif side == beam.side[beam.station] or not is_ready(
                beam, (1 - side) * len(beam.size) + item
            ):
                return place
        if beam.forced[place]:
            return -1
        place = beam.after[place]
    return place
