"""Swaps, insertions and reversals, as in the local search of Estellon, Gardi and Nouioua.

Each only sets the cuts of an `Exchange`. It starts from a place, often one at which something is
broken, and a partner: one nearby, or an order of the same colour or under the same rules, so that
the move leaves some objective as it is.
"""

from metaseq.jit import Random, below, entry, kernel, uniform
from metaseq.problems.day.search.pricing import batch_fits, colour_at
from metaseq.problems.day.search.ratios import crowded_place
from metaseq.problems.day.search.state import ABSENT, DayState, Peers
from metaseq.problems.day.search.stoppage import stopping_place

STYLE_MOVES = 24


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


@entry
def _new_style(state: DayState, rng: Random) -> None:
    style, odds = state.style, state.odds
    style.moves_left, style.partner, style.batches = STYLE_MOVES, uniform(rng), uniform(rng)
    style.sides = below(rng, 16)
    style.trouble = _find_trouble(state, rng) if uniform(rng) < odds.trouble else ABSENT
    if state.colours == ABSENT:
        style.batches = 1.0


@kernel
def _peer(state: DayState, peers: Peers, rng: Random, place: int) -> int:
    order = state.plan[place]
    return int(state.place_of[peers.members[peers.first[order] + below(rng, peers.size[order])]])


@kernel
def _two_places(state: DayState, rng: Random, near: float) -> tuple[int, int]:
    """In rising order. They may be the same."""
    style, odds, first, count = state.style, state.odds, state.launched, len(state.plan)
    if style.moves_left == 0:
        _new_style(state, rng)
    style.moves_left -= 1
    one = style.trouble if first <= style.trouble < count else first + below(rng, count - first)
    far = (style.partner - near) / max(1 - near, 1e-9)
    if far < 0:
        reach = 1 + below(rng, odds.reach)
        other = min(max(one + below(rng, 2 * reach + 1) - reach, first), count - 1)
    elif far < odds.same_rules:
        other = _peer(state, state.same_rules, rng, one)
    elif far < odds.same_rules + odds.same_colour and state.colours != ABSENT:
        other = _peer(state, state.same_colour, rng, one)
    else:
        other = first + below(rng, count - first)
    return min(one, other), max(one, other)


@kernel
def _batch_edge(state: DayState, place: int, after: int) -> int:
    """The cut before or after the batch at a place."""
    colour = colour_at(state, place)
    if after:
        while place < len(state.plan) and colour_at(state, place) == colour:
            place += 1
    else:
        while place > state.launched and colour_at(state, place - 1) == colour:
            place -= 1
    return place


@kernel
def _cut(state: DayState, place: int, after: int) -> int:
    """A cut before or after the unit at a place, or often its whole batch."""
    if state.style.batches < state.odds.batch_cut:
        return _batch_edge(state, place, after)
    return place + after


@kernel
def _block(state: DayState, rng: Random, place: int, sides: int) -> tuple[int, int]:
    """A few units from a place on, or else its batch: the bits of `sides` say up to which edges."""
    if state.style.batches < state.odds.batch_block:
        first = _batch_edge(state, place, 0) if sides & 1 else place
        return first, _batch_edge(state, place, 1) if sides & 2 else place + 1
    length = 1 + below(rng, 1 + below(rng, state.odds.longest_block))
    return place, min(place + length, len(state.plan))


@kernel
def _set(state: DayState, a: int, b: int, c: int, d: int, turns: int) -> bool:
    move = state.move
    move.a, move.b, move.c, move.d = a, b, c, d
    move.turn_first, move.turn_second = turns & 1, turns >> 1
    return a <= b <= c <= d and d - a > 1


@kernel
def swap(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng, state.odds.near_swap)
    if state.style.batches < state.odds.batch_edge:
        last, other_last = state.style.sides & 1, state.style.sides >> 3
        one = _batch_edge(state, one, last) - last
        other = _batch_edge(state, other, other_last) - other_last
    differ = state.twins.first[state.plan[one]] != state.twins.first[state.plan[other]]
    return bool(differ) and _set(state, one, one + 1, other, other + 1, 0)


@kernel
def block_swap(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng, state.odds.near_shift)
    a, b = _block(state, rng, one, state.style.sides)
    c, d = _block(state, rng, other, state.style.sides >> 2)
    return _set(state, a, b, c, d, below(rng, 4))


@kernel
def insertion(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng, state.odds.near_shift)
    forward, after = state.style.sides >> 3, state.style.sides >> 2 & 1
    first, end = _block(state, rng, one if forward else other, state.style.sides)
    cut = _cut(state, other if forward else one, after)
    if forward:
        return _set(state, first, end, cut, cut, below(rng, 2))
    return _set(state, cut, cut, first, end, 2 * below(rng, 2))


@kernel
def reversal(state: DayState, rng: Random) -> bool:
    one, other = _two_places(state, rng, state.odds.near_shift)
    after = state.style.sides & 1
    first, end = _cut(state, one, after), _cut(state, other, after)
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
