"""The beam search's kernels: list a node's loads, and keep the best children."""

from metaseq.jit import entry, kernel
from metaseq.problems.line.sizing.beam import FAILED, FOUND, RUNNING, Beam
from metaseq.problems.line.sizing.bounds import SLACK


@kernel
def _split(beam: Beam, code: int) -> tuple[int, int]:
    """An entry's item and side."""
    side = int(code >= len(beam.size))
    return code - side * len(beam.size), side


@kernel
def _due(beam: Beam, item: int) -> int:
    """The last station at which an item can be."""
    return int(min(beam.last[item], beam.target - beam.tail[item]))


@entry
def _open(beam: Beam, node: int) -> bool:
    """Find what is ready at a node. False if the items with a deadline can no longer meet it."""
    count, station, frees = len(beam.size), beam.station, beam.frees
    beam.owed = beam.ready_count = 0
    for later in range(station, beam.target):
        beam.due_work[later] = 0.0
    for group in range(len(beam.listed)):
        beam.listed[group] = 0
    for item in range(count):
        beam.taken[item] = (beam.sets[node, 0, item >> 6] >> (item & 63)) & 1
        barred = beam.barred[min(station, len(beam.barred) - 1), item]
        for side in range(beam.sets.shape[1]):
            beam.waiting[side * count + item] = beam.closed[side, item] + barred
    for item in range(count):
        if not beam.taken[item]:
            due = _due(beam, item)
            if due < station:
                return False
            beam.owed += due == station
            beam.due_work[due] += beam.size[item]
            for code in range(item, len(beam.waiting), count):
                for arc in range(frees.start[code], frees.start[code + 1]):
                    beam.waiting[frees.tasks[arc]] += 1
    spare = SLACK
    for later in range(station, beam.target):
        spare += 1 - beam.due_work[later]
        if spare < 0:
            return False
    for code in beam.order:
        beam.ready[beam.ready_count] = code
        beam.ready_count += (beam.waiting[code] == 0) & (beam.taken[_split(beam, code)[0]] == 0)
    return True


@entry
def _suits_every_model(beam: Beam, item: int, side: int, depth: int) -> bool:
    top, low, other_top, other_low = 0.0, 1.0, 0.0, 1.0
    for model in range(beam.times.shape[1]):
        load = beam.loads[depth, side, model] + beam.times[item, model]
        other = beam.loads[depth, 1 - side, model]
        top, other_top = max(top, load), max(other_top, other)
        low, other_low = min(low, load), min(other_low, other)
    return (max(top + other_low, low + other_top) if beam.hopeful else top + other_top) <= 1


@kernel
def _next_fit(beam: Beam, depth: int, begin: int, end: int) -> int:
    """The first place of `ready` from `begin` whose entry fits the load, or `end`."""
    room, by_model, lists = 1 - beam.filled[depth], beam.times.shape[1] > 0, beam.lists
    for place in range(begin, end):
        item, side = _split(beam, beam.ready[place])
        if beam.size[item] > room or beam.taken[item]:
            continue
        # With one model the two sides are alike, so an item that is ready for both takes the front.
        fits = by_model or not side or beam.waiting[item] > 0
        for group in range(lists.start[item], lists.start[item + 1]):
            fits &= beam.listed[lists.tasks[group]] == 0
        beam.work += beam.times.shape[1]
        if fits and (not by_model or _suits_every_model(beam, item, side, depth)):
            beam.work += place - begin
            return place
    beam.work += end - begin
    return end


@kernel
def _mark(beam: Beam, code: int, sign: int) -> None:
    """Put an entry in the load (sign 1), or take the last one out (-1)."""
    item, _ = _split(beam, code)
    beam.taken[item] += sign
    beam.owed -= sign * (_due(beam, item) == beam.station)
    for group in range(beam.lists.start[item], beam.lists.start[item + 1]):
        beam.listed[beam.lists.tasks[group]] += sign
    for arc in range(beam.frees.start[code], beam.frees.start[code + 1]):
        other = beam.frees.tasks[arc]
        beam.ready_count -= beam.waiting[other] == 0
        beam.waiting[other] -= sign
        if beam.waiting[other] == 0:
            beam.ready[beam.ready_count] = other
            beam.ready_count += 1


@kernel
def _seat(beam: Beam, score: float) -> int:
    """A slot for a child: a free one, or that of the worst. The heap is put in order."""
    heap = beam.heap
    if beam.children < beam.width:
        slot = place = beam.children
        beam.children += 1
        while place and beam.score[heap[(place - 1) >> 1]] < score:
            heap[place], place = heap[(place - 1) >> 1], (place - 1) >> 1
    else:
        slot, place = heap[0], 0
        while 2 * place + 1 < beam.width:
            below = 2 * place + 1
            below += (
                below + 1 < beam.width and beam.score[heap[below + 1]] > beam.score[heap[below]]
            )
            if beam.score[heap[below]] <= score:
                break
            heap[place], place = heap[below], below
    heap[place], beam.score[slot] = slot, score
    return slot


@entry
def _offer(beam: Beam, depth: int, left: int) -> None:
    """Make a child of the load, if it is full and may lead somewhere. `left` items are to come."""
    width, bonus, station = beam.width, len(beam.trial) - 1, beam.station
    source, key, bound = (station & 1) * width + beam.expanded, 0, 0.0
    beam.work += depth * (bonus + 1)
    for column in range(bonus + 1):
        rest = beam.rest[source, column]
        for k in range(depth):
            rest -= beam.weights[_split(beam, beam.chosen[k])[0], column]
        beam.trial[column], bound = rest, max(bound, rest * (column < bonus))
        if bound > beam.target - station - 1 + SLACK:
            return
    score, crowded = bound + beam.trial[bonus], beam.children == width
    worse = left > 0 and crowded and score >= beam.score[beam.heap[0]] - 1e-12
    if worse and not beam.complete:
        return
    key = beam.key[source] ^ (station + 1) ^ station
    for k in range(depth):
        key ^= beam.keys[_split(beam, beam.chosen[k])[0]]
    begin, cell = beam.cursor[depth], key & (len(beam.seen) - 1)
    if beam.seen[cell] == key or _next_fit(beam, depth, 0, begin) < begin:
        return
    beam.complete &= not crowded
    if worse:
        return
    beam.seen[cell], slot = key, _seat(beam, score) if left else 0
    beam.status = RUNNING if left else FOUND
    parent, node = station * width + beam.expanded, (station + 1) * width + slot
    slot += (~station & 1) * width
    beam.parent[node], beam.key[slot] = parent, key
    for column in range(bonus + 1):
        beam.rest[slot, column] = beam.trial[column]
    for side in range(beam.sets.shape[1]):
        for word in range(beam.sets.shape[2]):
            beam.sets[node, side, word] = beam.sets[parent, side, word]
    for k in range(depth):
        item, side = _split(beam, beam.chosen[k])
        beam.sets[node, 0, item >> 6] |= 1 << (item & 63)
        beam.sets[node, side, item >> 6] |= 1 << (item & 63)


@entry
def _expand(beam: Beam) -> None:
    """List the loads depth first, each once: entries join in the order in which they are ready."""
    left, depth, grew, limit = 0, 0, True, beam.work + beam.effort
    for taken in beam.taken:
        left += 1 - taken
    beam.cursor[0] = 0
    while beam.status == RUNNING:
        place = _next_fit(beam, depth, beam.cursor[depth], beam.ready_count)
        if place < beam.ready_count:
            beam.chosen[depth] = code = beam.ready[place]
            item, side = _split(beam, code)
            _mark(beam, code, 1)
            beam.cursor[depth] = beam.cursor[depth + 1] = place + 1
            beam.filled[depth + 1] = beam.filled[depth] + beam.size[item]
            for model in range(beam.times.shape[1]):
                load = beam.loads[depth, side, model] + beam.times[item, model]
                beam.loads[depth + 1, side, model] = load
                beam.loads[depth + 1, 1 - side, model] = beam.loads[depth, 1 - side, model]
            depth, grew, beam.work = depth + 1, True, beam.work + 12
            continue
        if grew and beam.owed == 0:
            _offer(beam, depth, left - depth)
        if depth == 0:
            return
        if beam.work > limit:
            beam.complete = 0
            return
        depth, grew = depth - 1, False
        _mark(beam, beam.chosen[depth], -1)


@entry
def advance(beam: Beam, work: int) -> None:
    """Search on until `beam.work` has grown by `work`, or `beam.status` changes."""
    until = beam.work + work
    while beam.status == RUNNING and beam.work < until:
        if beam.expanded == beam.parents:
            beam.parents, beam.expanded, beam.children = beam.children, 0, 0
            beam.station += 1
        if beam.parents == 0 or beam.station >= beam.target:
            beam.status = FAILED
            return
        if _open(beam, beam.station * beam.width + beam.expanded):
            _expand(beam)
        beam.work += 3 * len(beam.waiting) + len(beam.frees.tasks) // 2
        beam.expanded += 1
