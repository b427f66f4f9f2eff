"""One run of the search: can a packing's items go into `target` stations of a given capacity?

It is a branch and bound over station loads, breadth first. A node is the set of items that the
stations so far hold, and its children come from the loads of the next station. A child is dropped
if it is known already, if another load dominates its own, or if a lower bound on the rest shows
that it cannot end within the target. Of the others, the `width` with the highest value go on. A run
that never dropped a child for lack of room, and never cut a listing of loads short, is `complete`:
if it fails, it has proved that the target cannot be met.

`loads.py` lists a node's loads, and `levels.py` keeps the children.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, floats, ints
from metaseq.operators.balance import Arcs
from metaseq.problems.line.sizing.bounds import Sizes
from metaseq.problems.line.sizing.packing import NEVER
from metaseq.problems.line.sizing.scale import Scale

RUNNING, FOUND, FAILED = range(3)
MOST_SUMS = 2**14
ALL_SUMS = 2**23
"""The bits of one row of the table of sums, and of all its rows."""


class Style(NamedTuple):
    """How a run ranks and prunes partial plans. None of it changes what a complete run proves."""

    width: int
    effort: int
    """The work that a node may take on average."""
    lean: float
    """A station is filled from the back if the front offers more than `lean` times its items."""
    worth: Floats
    """For each item, the value of packing one unit of its size."""
    order: Ints
    """[side, place]: the items, the one to try first at the end."""


class Beam(State):
    """An *entry* is an item on a side, `side * items + item`."""

    # The packing and its scale.
    size: Sizes
    room: int
    plain: int
    both_sides: int
    relaxed: int
    times: Floats
    variances: Floats
    walk: float
    """These three are in shares of the capacity, and count only where the packing is not plain."""
    workers: Ints
    shared: Ints
    """-1, and then the items for several workers."""
    extra_workers: int
    weights: Floats
    waits: Arcs
    """For each entry, the items that must be packed first."""
    rivals: Arcs
    lists: Arcs
    closed: Ints
    barred: NDArray[np.uint8]
    last: Ints
    deadlines: int
    keys: Sizes
    """Random. A set's hash is the exclusive or of its items' keys."""

    # The style, and how far the run has come.
    width: int
    effort: int
    lean: float
    worth: Floats
    order: Ints
    target: int
    for_proof: int
    """Whether to give up as soon as the run is not complete."""
    status: int = RUNNING
    complete: int = 1
    work: int = 0
    level_ends: int = 0
    """The `work` by which this station's nodes should all be expanded."""
    station: int = 0
    side: Ints
    """For each station, the side that it takes from, or on a U takes from first."""

    # The nodes. Those after station j are numbered from (j + 1) x width.
    sets: Sizes
    """[node, 0, word] are the items packed, and on a U [node, 1, word] those on the back leg."""
    parent: Ints
    parents: int = 1
    expanded: int = 0
    children: int = 0
    queue: Ints
    """The parents' slots, the best first."""
    heap: Ints
    """The children's slots. Once there are `width`, the worst is first."""
    key: Sizes
    value: Floats
    rest: Floats
    """[station's parity, slot]: a node's hash, its value, and by weighing what is left to pack."""
    bucket: Ints
    chain: Ints
    """A hash table of the children: each bucket's first slot + 1, and each slot's next."""

    # The node being expanded.
    slot: int = 0
    left: int = 0
    owed: int = 0
    """How many items are not yet packed, and how many of them must join the load."""
    leader: int = -1
    crew: int = 1
    """The item for several workers that the load is to have, or -1, and the station's workers."""
    bar: float = 0.0
    """The value that a load must pass for its child to be kept."""
    taken: Ints
    due_work: Floats
    waiting: Ints
    path: Sizes
    stack: Ints

    # Its list: the entries that may join the load, each followed by those that it frees.
    listed: int = 0
    entry: Ints
    place: Ints
    """Each listed entry's place in `entry`."""
    after: Ints
    """For each place, the next one that is open if its entry is left out."""
    forced: Ints
    """Whether leaving it out would leave out an item that is owed."""
    best_worth: Floats
    sums: NDArray[np.uint64]
    coarseness: int
    """From a place on: the highest worth, and bit `s >> coarseness` for each size s of a load."""

    # The load being built.
    chosen: Ints
    saved: Sizes
    gains: Floats
    """By depth: the place taken, and the room, the most idle time and the value before that."""
    loads: Floats
    spreads: Floats
    """[side, model]: its time and variance."""
    on_side: Ints
    on_list: Ints
    trial: Floats


def bytes_per_width(scale: Scale, target: int) -> int:
    """The memory that a run takes for each unit of its width."""
    packing = scale.packing
    node = 8 * (1 + (packing.kind != "straight")) * (packing.count // 64 + 1) + 4
    return int(node * (target + 1) + 16 * scale.weights.shape[1] + 60)


def new_beam(
    scale: Scale, target: int, style: Style, for_proof: bool, rng: np.random.Generator
) -> Beam:
    packing, width = scale.packing, style.width
    count, models = packing.times.shape
    sides, largest = 1 + (packing.kind != "straight"), scale.room * int(packing.workers.max())
    coarseness = max(math.ceil(math.log2((largest + 1) / min(MOST_SUMS, ALL_SUMS / count))), 0)
    if not packing.plain:
        coarseness = max(largest.bit_length() - 8, 0)
    rest = floats(2, width, scale.weights.shape[1])
    rest[0, 0] = scale.weights.sum(axis=0)
    last = np.where(packing.closed[0], np.minimum(packing.last, target - 2), packing.last)
    return Beam(
        size=scale.size,
        room=scale.room,
        plain=packing.plain,
        both_sides=sides == 2,
        relaxed=packing.kind == "relaxed",
        times=scale.shares(packing.times),
        variances=scale.shares(packing.variances, 2),
        walk=packing.walk / scale.capacity,
        workers=packing.workers,
        shared=np.append(-1, np.flatnonzero(packing.workers > 1)).astype(np.int32),
        extra_workers=packing.extra_workers,
        weights=scale.weights,
        waits=packing.waits,
        rivals=packing.rivals,
        lists=packing.lists,
        closed=packing.closed,
        barred=packing.barred,
        last=last.astype(np.int32),
        deadlines=bool(last.min() < NEVER),
        keys=rng.integers(0, 2**63, size=(count,)),
        **style._asdict(),
        target=target,
        for_proof=for_proof,
        side=ints(target + 1),
        sets=np.zeros((width * (target + 1), sides, count // 64 + 1), np.int64),
        parent=ints(width * (target + 1)),
        queue=ints(width),
        heap=ints(width),
        key=np.zeros((2, width), np.int64),
        value=floats(2, width),
        rest=rest,
        bucket=ints(2 << width.bit_length()),
        chain=ints(width),
        taken=ints(count),
        due_work=floats(target),
        waiting=ints(count),
        path=np.zeros(count, np.int64),
        stack=ints(2 * count),
        entry=ints(2 * count),
        place=ints(2 * count),
        after=ints(2 * count),
        forced=ints(2 * count),
        best_worth=floats(2 * count + 1),
        sums=np.zeros((2 * count + 1, (largest >> coarseness) // 64 + 1), np.uint64),
        coarseness=coarseness,
        chosen=ints(count),
        saved=np.zeros((count, 2), np.int64),
        gains=floats(count),
        loads=floats(2, models),
        spreads=floats(2, models),
        on_side=ints(2),
        on_list=ints(packing.list_count),
        trial=floats(scale.weights.shape[1]),
    )


def placement(beam: Beam) -> tuple[Ints, NDArray[np.bool_]]:
    """Each item's station, and whether it is on the back leg, once the run has found a plan."""
    count = beam.station + 1
    nodes = [count * beam.width]
    while nodes[-1]:
        nodes.append(beam.parent[nodes[-1]])
    words = beam.sets[nodes[:-1]].astype("<i8").view(np.uint8)
    sets = np.unpackbits(words, axis=2, count=len(beam.size), bitorder="little")
    from_end = beam.side[:count] * (not beam.both_sides)
    number = np.where(from_end, count - from_end.cumsum(), (1 - from_end).cumsum() - 1)
    return number[np.sum(sets[:, 0] == 0, axis=0)].astype(np.int32), sets[0, 1:].sum(axis=0) > 0
