"""Beam search over station loads.

A node is the set of items that the stations so far hold. Its children are the loads of the next
station to which no item can be added; some plan with the fewest stations has only such loads. A
child is dropped if it was seen before, or if a lower bound on the rest shows that it cannot end
within the target. Of the others, the `width` with the least work left go on. A search that never
had to choose, and never cut a listing of loads short, has proved that the target cannot be met.

An *entry* is an item on a side: `side * count + item`. Expanding a node costs a pass over the
items and arcs, and at most `effort` looks at an entry.
"""

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, floats, ints
from metaseq.operators.balance import Arcs
from metaseq.problems.line.floor.rules import as_arcs, memberships
from metaseq.problems.line.sizing.packing import Packing

RUNNING, FOUND, FAILED = range(3)
Words = NDArray[np.int64]


class Beam(State):
    size: Floats
    times: Floats
    """[item, model], with no column where `size` says it all."""
    hopeful: int
    weights: Floats
    """[item, weighing]; the last column is the bonus."""
    frees: Arcs
    """For each entry, those that wait for it."""
    lists: Arcs
    """For each item, the lists of items that it must stay apart from."""
    closed: Ints
    barred: NDArray[np.uint8]
    last: Ints
    tail: Ints
    order: Ints
    keys: Words
    """Random; a set is known by the exclusive or of its items' keys."""
    width: int
    effort: int
    target: int
    status: int = RUNNING
    complete: int = 1
    work: int = 0
    station: int = 0
    parents: int = 1
    expanded: int = 0
    children: int = 0
    """The station being loaded, the nodes before it and how many are expanded, and those after."""
    sets: Words
    """[node, side, word]: the items packed, and those of them at the back. The nodes after
    station j are numbered from (j + 1) x width."""
    parent: Ints
    key: Words
    rest: Floats
    """[slot, weighing]: what a node of the last two levels has yet to pack."""
    score: Floats
    heap: Ints
    """The children's slots, the worst first."""
    seen: Words
    taken: Ints
    waiting: Ints
    listed: Ints
    ready: Ints
    ready_count: int = 0
    owed: int = 0
    """How many items that cannot wait for a later station are not yet in the load."""
    due_work: Floats
    chosen: Ints
    cursor: Ints
    filled: Floats
    loads: Floats
    """By depth of the load being built: its entries, where the scan of `ready` stands, the sum
    of its sizes, and [depth, side, model] its times."""
    trial: Floats


def node_bytes(packing: Packing) -> int:
    return 8 * packing.sides * (packing.count // 64 + 1) + 4


def new_beam(
    packing: Packing, rng: np.random.Generator, attempt: int, width: int, effort: int, target: int
) -> Beam:
    count, sides, nodes = packing.count, packing.sides, width * (target + 1)
    order, bonus = packing.preferences(rng, attempt)
    weights = np.ascontiguousarray(np.column_stack([packing.weights, bonus]))
    models = packing.times.shape[1] * (packing.times.shape[1] > 1)
    rest = floats(2 * width, weights.shape[1])
    rest[0] = weights.sum(axis=0)
    return Beam(
        size=packing.size,
        times=np.ascontiguousarray(packing.times[:, :models]),
        hopeful=packing.kind == "hopeful",
        weights=weights,
        frees=packing.frees,
        lists=as_arcs(memberships(packing.apart, count)),
        closed=packing.closed,
        barred=packing.barred,
        last=packing.last,
        tail=packing.tail,
        order=order,
        keys=rng.integers(2**63, size=count),
        width=width,
        effort=effort,
        target=target,
        sets=np.zeros((nodes, sides, count // 64 + 1), np.int64),
        parent=ints(nodes),
        key=np.zeros(2 * width, np.int64),
        rest=rest,
        score=floats(width),
        heap=ints(width),
        seen=np.zeros(32 << width.bit_length(), np.int64),
        taken=ints(count),
        waiting=ints(sides * count),
        listed=ints(len(packing.apart)),
        ready=ints(sides * count),
        due_work=floats(target),
        chosen=ints(count + 1),
        cursor=ints(count + 1),
        filled=floats(count + 1),
        loads=floats(count + 1, 2, models),
        trial=floats(weights.shape[1]),
    )


def placement(beam: Beam) -> tuple[Ints, NDArray[np.bool_]]:
    """Each item's station, and whether it is at the back, once the search has found a plan."""
    nodes = [(beam.station + 1) * beam.width]
    while nodes[-1]:
        nodes.append(beam.parent[nodes[-1]])
    words = beam.sets[nodes[:-1]].astype("<i8").view(np.uint8)
    sets = np.unpackbits(words, axis=2, count=len(beam.size), bitorder="little")
    return np.sum(sets[:, 0] == 0, axis=0, dtype=np.int32), sets[0, 1:].sum(axis=0) > 0
