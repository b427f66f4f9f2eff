"""The moves of Estellon, Gardi and Nouioua (2008): swaps, insertions and reversals.

Each only sets the cuts of an `Exchange`. It starts from a place, often one at which something is
broken, and a partner: one nearby, or an order of the same colour or under the same rules, so that
the move leaves some objective as it is.
"""

from metaseq.jit import Random, below, kernel, uniform
from metaseq.problems.day.search.pricing import batch_fits, colour_at
from metaseq.problems.day.search.ratios import crowded_place
from metaseq.problems.day.search.state import ABSENT, DayState, Peers
from metaseq.problems.day.search.stoppage import stopping_place

TROUBLE_MOVES = 32


@kernel
def _find_trouble(state: DayState, rng: Random) -> int:
    slot, count = below(rng, len(state.step.values)), len(state.plan)
    if state.step.values[slot] <= 0:
        return ABSENT
    if slot == state.stoppage:
        return stopping_place(state.stops, rng)
    if slot != state.late:
        return crowded_place(state.ratios, state.move, rng, slot)
    start = below(rng, count)
    for step in range(count):
        place = start + step - count * (start + step >= count)
        if place > state.latest[state.plan[place]]:
            return place
    return ABSENT


@kernel
def _peer(state: DayState, peers: Peers, rng: Random, place: int) -> int:
    order = state.plan[place]
    return int(state.place_of[peers.members[peers.first[order] + below(rng, peers.size[order])]])


@kernel
def _two_places(state: DayState, rng: Random) -> tuple[int, int]:
    """In rising order. They may be the same."""
    first, count = state.launched, len(state.plan)
    one = first + below(rng, count - first)
    if uniform(rng) < state.odds.trouble:
        if state.trouble_left == 0:
            state.trouble, state.trouble_left = _find_trouble(state, rng), TROUBLE_MOVES
        state.trouble_left -= 1
        one = state.trouble if first <= state.trouble < count else one
    way = uniform(rng)
    if way < state.odds.near:
        reach = 1 + below(rng, state.odds.reach)
        other = min(max(one + reach * (2 * below(rng, 2) - 1), first), count - 1)
    elif way < state.odds.near + state.odds.same_rules:
        other = _peer(state, state.same_rules, rng, one)
    elif (
        way < state.odds.near + state.odds.same_rules + state.odds.same_colour
        and state.colours != ABSENT
    ):
        other = _peer(state, state.same_colour, rng, one)
    else:
        other = first + below(rng, count - first)
    return min(one, other), max(one, other)


@kernel
def _batch_start(state: DayState, place: int) -> int:
    colour = colour_at(state, place)
    while place > state.launched and colour_at(state, place - 1) == colour:
        place -= 1
    return place


@kernel
def _batch_end(state: DayState, place: int) -> int:
    colour = colour_at(state, place)
    while place < len(state.plan) and colour_at(state, place) == colour:
        place += 1
    return place


@kernel
def _by_batches(state: DayState, rng: Random, share: float) -> bool:
    return state.colours != ABSENT and uniform(rng) < share


@kernel
def _cut(state: DayState, rng: Random, place: int, after: int) -> int:
    """A cut before or after the unit at a place, or often its whole batch."""
    if _by_batches(state, rng, state.odds.batch_cut):
        return _batch_end(state, place) if after else _batch_start(state, place)
    return place + after


@kernel
def _block(state: DayState, rng: Random, place: int) -> tuple[int, int]:
    """A few units from a place on, or its batch, or the part of that on one side of it."""
    if _by_batches(state, rng, state.odds.batch_block):
        sides = 1 + below(rng, 3)
        first = _batch_start(state, place) if sides & 1 else place
        return first, _batch_end(state, place) if sides & 2 else place + 1
    return place, min(
        place + 1 + below(rng, 1 + below(rng, state.odds.longest_block)), len(state.plan)
    )


@kernel
def _set(state: DayState, a: int, b: int, c: int, d: int, turns: int) -> bool:
    move = state.move
    move.a, move.b, move.c, move.d = a, b, c, d
    move.turn_first, move.turn_second = turns & 1, turns >> 1
    return a <= b <= c <= d and d - a > 1


@kernel
def swap(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng)
    if _by_batches(state, rng, state.odds.batch_edge):
        one = _batch_start(state, one) if below(rng, 2) else _batch_end(state, one) - 1
        other = _batch_start(state, other) if below(rng, 2) else _batch_end(state, other) - 1
    group = state.twins.first
    differ = group[state.plan[one]] != group[state.plan[other]]
    return bool(differ) and _set(state, one, one + 1, other, other + 1, 0)


@kernel
def block_swap(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng)
    a, b = _block(state, rng, one)
    c, d = _block(state, rng, other)
    return _set(state, a, b, c, d, below(rng, 4))


@kernel
def insertion(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng)
    forward = below(rng, 2)
    first, end = _block(state, rng, one if forward else other)
    cut = _cut(state, rng, other if forward else one, below(rng, 2))
    if forward:
        return _set(state, first, end, cut, cut, below(rng, 2))
    return _set(state, cut, cut, first, end, 2 * below(rng, 2))


@kernel
def reversal(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng)
    after = below(rng, 2)
    first, end = _cut(state, rng, one, after), _cut(state, rng, other, after)
    return _set(state, first, end, end, end, 1)


@kernel
def randomize(state: DayState, rng: Random) -> None:
    """Shuffle a plan that keeps the hard rules, by swaps that keep them too."""
    plan, first = state.plan, state.launched
    for place in range(len(plan)):
        plan[place] = state.start[place]
    for _ in range(4 * (len(plan) - first)):
        one, other = first + below(rng, len(plan) - first), first + below(rng, len(plan) - first)
        if state.earliest[plan[one]] > other or state.earliest[plan[other]] > one:
            continue
        plan[one], plan[other] = plan[other], plan[one]
        if not (batch_fits(state, one) and batch_fits(state, other)):
            plan[one], plan[other] = plan[other], plan[one]
