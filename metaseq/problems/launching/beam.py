"""A beam search that rebuilds one stretch of a sequence, while the rest stays as it is.

It launches one unit after another, and at each place keeps the `width` partial sequences with the
least `prv + weight * stoppage`. What a partial sequence will still cost depends only on how many
units of each model it has used, and on its last few units, so of those that agree in both it keeps
one. As the units before and after the stretch are known, the end of the sequence fits its start.

With drift the beam is only a guide, and its caller prices what it finds. It then adds up the
stations' overloads, and also charges for being behind, which makes later overloads likely.
"""

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, entry, floats, ints, kernel
from metaseq.problems.launching.drifting import after_cycle
from metaseq.problems.launching.overloads import Overloads

Bytes = NDArray[np.uint8]
Keys = NDArray[np.uint64]
BASE = 0x9E3779B97F4A7C15
BEHIND = 0.15
"""A worker at the end of the drift counts as an overload of this share of it."""
RUN_UP = 64
"""So many units before a stretch tell how far behind the workers are at its start."""


class Layer(State):
    """The partial sequences of one length."""

    cost: Floats
    made: Ints
    """[node, model]: the units launched since the start of the day."""
    recent: Bytes
    """[node, age]: the model that was launched so many places before the last."""
    behind: Floats
    """[node, station]: with drift, how far behind it is after its cycle on the last unit."""
    recent_key: Keys
    made_key: Keys
    """Hashes of the last `overloads.memory` units, and of `made`."""
    size: int = 0


class Beam(State):
    overloads: Overloads
    credit: Floats
    """Like `overloads.table`: the part of an overload that the beam does not charge. It must be one
    number for the front model plus one for the back model, so that it sums to the same for every
    sequence. Without it, the beam would put off the units whose overloads cannot be avoided."""
    rates: Floats
    """[model]: its share of the demand."""
    codes: Keys
    """[model]: a random number, for the hashes."""
    oldest_factor: Keys
    """One entry: what multiplies the code of the unit that leaves `recent_key`."""
    one: Layer
    other: Layer
    due: Ints
    """[model]: the units launched by the end of the stretch."""
    ahead: Floats
    """[model]: the overloads that it would cause together with the units after the stretch."""
    child_cost: Floats
    child_key: Keys
    child_parent: Ints
    child_model: Bytes
    ranking: Floats
    slots: Ints
    """A hash table of the children, with -1 in its empty slots."""
    parents: NDArray[np.uint16]
    models: Bytes
    """[step, node]: where each node came from."""
    halt: Ints


def new_beam(overloads: Overloads, units: Ints, width: int, longest: int, halt: Ints) -> Beam:
    """Room for stretches of up to `longest` places, and up to `width` nodes (at most 65,536)."""
    models, memory = len(units), overloads.memory
    children = width * models

    def layer() -> Layer:
        return Layer(
            cost=floats(width),
            made=ints(width, models),
            recent=np.zeros((width, memory + 1), np.uint8),
            behind=floats(width, len(overloads.drift)),
            recent_key=np.zeros(width, np.uint64),
            made_key=np.zeros(width, np.uint64),
        )

    return Beam(
        overloads=overloads,
        credit=np.zeros_like(overloads.table),
        rates=units / units.sum(),
        codes=np.random.default_rng(0).integers(2**64, size=models, dtype=np.uint64),
        oldest_factor=np.array([pow(BASE, memory + 1, 2**64)], np.uint64),
        one=layer(),
        other=layer(),
        due=ints(models),
        ahead=floats(models),
        child_cost=floats(children),
        child_key=np.zeros(children, np.uint64),
        child_parent=ints(children),
        child_model=np.zeros(children, np.uint8),
        ranking=floats(children),
        slots=ints(8 * children),
        parents=np.zeros((longest + memory, width), np.uint16),
        models=np.zeros((longest + memory, width), np.uint8),
        halt=halt,
    )


@kernel
def _next_cycle(
    beam: Beam, layer: Layer, node: int, model: int, station: int
) -> tuple[float, float]:
    """With drift: how far behind a station is after its cycle on `model`, and its overload."""
    lag = beam.overloads.back[station] - beam.overloads.front[station]
    partner = layer.recent[node, lag - 1] if lag else model
    behind, over = after_cycle(beam.overloads, station, model, partner, layer.behind[node, station])
    return behind, over - beam.credit[station, model, partner]


@entry
def _added_with_drift(beam: Beam, layer: Layer, node: int, model: int) -> float:
    total = 0.0
    for station in range(len(beam.overloads.drift)):
        before, drift = layer.behind[node, station], beam.overloads.drift[station]
        behind, overload = _next_cycle(beam, layer, node, model, station)
        total += overload + (BEHIND * (behind**2 - before**2) / drift if drift else 0.0)
    return total


@kernel
def _added_stoppage(beam: Beam, layer: Layer, node: int, model: int) -> float:
    """What launching `model` next adds. A cycle's stop is charged bit by bit: a station adds what
    its overload has over those of the stations further in, whose units were launched earlier."""
    overloads, recent, total = beam.overloads, layer.recent, 0.0
    if len(overloads.drift):
        return _added_with_drift(beam, layer, node, model)
    for station in range(len(overloads.front)):
        now = overloads.front[station]
        lag = overloads.back[station] - now
        partner = recent[node, lag - 1] if lag else model
        overload = overloads.table[station, model, partner]
        total -= beam.credit[station, model, partner]
        if overload > 0:
            charged = 0.0
            for inner in range(station):
                to_front, to_back = overloads.front[inner] - now, overloads.back[inner] - now
                front = recent[node, to_front - 1] if to_front else model
                back = recent[node, to_back - 1] if to_back else model
                charged = max(charged, overloads.table[inner, front, back])
            total += max(overload - charged, 0.0)
    return total


@kernel
def _estimate(beam: Beam, station: int, front: int, back: int) -> float:
    """What a pair of models costs if no other station is late in its cycle."""
    return float(beam.overloads.table[station, front, back] - beam.credit[station, front, back])


@kernel
def _recent_key(beam: Beam, layer: Layer, node: int, model: int) -> np.uint64:
    memory = beam.overloads.memory
    leaving = layer.recent[node, memory - 1] if memory else model
    key = (layer.recent_key[node] + beam.codes[model]) * np.uint64(BASE)
    return key - beam.codes[leaving] * beam.oldest_factor[0]  # type: ignore[no-any-return]


@kernel
def _branch(beam: Beam, layer: Layer, place: int, weight: float) -> int:
    """List the children of a layer, of equal ones only the cheapest. Returns how many."""
    count, bits = 0, 1
    while 1 << bits < 3 * layer.size * len(beam.rates):
        bits += 1
    for slot in range(1 << bits):
        beam.slots[slot] = -1
    for node in range(layer.size):
        base = layer.cost[node] + 1.0
        for model in range(len(beam.rates)):
            base += (layer.made[node, model] - (place + 1) * beam.rates[model]) ** 2
        for model in range(len(beam.rates)):
            if layer.made[node, model] == beam.due[model]:
                continue
            stoppage = _added_stoppage(beam, layer, node, model)
            lead = layer.made[node, model] - (place + 1) * beam.rates[model]
            cost = base + 2 * lead + weight * (stoppage + beam.ahead[model])
            key = _recent_key(beam, layer, node, model) + layer.made_key[node] + beam.codes[model]
            slot = int(np.int64(key >> np.uint64(64 - bits)))
            while beam.slots[slot] >= 0 and beam.child_key[beam.slots[slot]] != key:
                slot = (slot + 1) & ((1 << bits) - 1)
            child = beam.slots[slot]
            if child < 0:
                child = beam.slots[slot] = count
                count += 1
            elif beam.child_cost[child] <= cost:
                continue
            beam.child_cost[child], beam.child_key[child] = cost, key
            beam.child_parent[child], beam.child_model[child] = node, model
    return count


@kernel
def _follow(beam: Beam, layer: Layer, model: int, past_end: int, weight: float) -> int:
    """Give each node the one child that the unit `past_end` places after the stretch makes."""
    overloads = beam.overloads
    for node in range(layer.size):
        stoppage = _added_stoppage(beam, layer, node, model)
        for station in range(len(overloads.front)):
            # Take back the estimate that `ahead` made of this.
            lag = overloads.back[station] - overloads.front[station]
            if lag > past_end:
                stoppage -= _estimate(beam, station, model, layer.recent[node, lag - 1])
        beam.child_cost[node] = layer.cost[node] + weight * stoppage
        beam.child_parent[node], beam.child_model[node] = node, model
    return layer.size


@kernel
def _nth_cheapest(beam: Beam, count: int, nth: int) -> float:
    """By Hoare's selection, which is linear in `count`."""
    costs, low, high = beam.ranking, 0, count - 1
    for child in range(count):
        costs[child] = beam.child_cost[child]
    while low < high:
        pivot, left, right = costs[(low + high) >> 1], low, high
        while left <= right:
            while costs[left] < pivot:
                left += 1
            while costs[right] > pivot:
                right -= 1
            if left <= right:
                costs[left], costs[right] = costs[right], costs[left]
                left, right = left + 1, right - 1
        if right < nth:
            low = left
        if nth < left:
            high = right
    return costs[nth]  # type: ignore[no-any-return]


@kernel
def _prune(beam: Beam, old: Layer, new: Layer, count: int, width: int, step: int) -> None:
    """Make the `width` cheapest children the next layer."""
    limit, ties = _nth_cheapest(beam, count, min(count, width) - 1), width
    for child in range(count):
        ties -= beam.child_cost[child] < limit
    size = 0
    for child in range(count):
        cost = beam.child_cost[child]
        ties -= cost == limit
        if cost > limit or (cost == limit and ties < 0):
            continue
        parent, model = beam.child_parent[child], beam.child_model[child]
        beam.parents[step, size], beam.models[step, size] = parent, model
        new.cost[size] = cost
        for other in range(len(beam.rates)):
            new.made[size, other] = old.made[parent, other] + (other == model)
        for age in range(new.recent.shape[1] - 1):
            new.recent[size, age + 1] = old.recent[parent, age]
        new.recent[size, 0] = model
        for station in range(new.behind.shape[1]):
            new.behind[size, station] = _next_cycle(beam, old, parent, model, station)[0]
        new.recent_key[size] = _recent_key(beam, old, parent, model)
        new.made_key[size] = old.made_key[parent] + beam.codes[model]
        size += 1
    new.size = size


@kernel
def _begin(beam: Beam, sequence: Ints, first: int, end: int) -> None:
    root = beam.one
    root.size, root.cost[0], root.recent_key[0], root.made_key[0] = 1, 0.0, 0, 0
    for model in range(len(beam.rates)):
        root.made[0, model] = beam.due[model] = 0
    for place in range(end):
        root.made[0, sequence[place]] += place < first
        beam.due[sequence[place]] += 1
    for age in range(root.recent.shape[1]):
        root.recent[0, age] = sequence[(first - 1 - age) % len(sequence)]
    for station in range(root.behind.shape[1]):
        lag, behind = beam.overloads.back[station] - beam.overloads.front[station], 0.0
        for place in range(first - RUN_UP, first):
            front, back = sequence[place % len(sequence)], sequence[(place - lag) % len(sequence)]
            behind = after_cycle(beam.overloads, station, front, back, behind)[0]
        root.behind[0, station] = behind


@kernel
def _look_ahead(beam: Beam, sequence: Ints, place: int, end: int) -> None:
    overloads = beam.overloads
    for model in range(len(beam.rates)):
        beam.ahead[model] = 0.0
        for station in range(len(overloads.front)):
            later = place + overloads.back[station] - overloads.front[station]
            if later >= end:
                beam.ahead[model] += _estimate(
                    beam, station, sequence[later % len(sequence)], model
                )


@entry
def rebuild(beam: Beam, sequence: Ints, first: int, end: int, width: int, weight: float) -> int:
    """Reorder the units from `first` up to `end`, and return how many children that priced.

    At least `overloads.memory` units must lie outside the stretch. Once `halt` is set, it
    leaves the sequence as it was.
    """
    _begin(beam, sequence, first, end)
    layer, following, priced = beam.one, beam.other, 0
    steps = end - first + layer.recent.shape[1] - 1
    for step in range(steps):
        place = first + step
        if beam.halt[0]:
            return priced
        if place < end:
            _look_ahead(beam, sequence, place, end)
            count = _branch(beam, layer, place, weight)
        else:
            count = _follow(beam, layer, sequence[place % len(sequence)], place - end, weight)
        priced += count
        _prune(beam, layer, following, count, width, step)
        layer, following = following, layer
    best = 0
    for node in range(layer.size):
        if layer.cost[node] < layer.cost[best]:
            best = node
    for step in range(steps - 1, -1, -1):
        if first + step < end:
            sequence[first + step] = beam.models[step, best]
        best = beam.parents[step, best]
    return priced
