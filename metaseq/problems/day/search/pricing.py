"""Loading a plan, and pricing a move: the cheapest objectives first, giving up as soon as it can.

`room` is the allowance, less the weighted changes so far, plus all that the objectives still to be
priced could gain. The move is refused once it is negative, and for most moves that is before any
unit has been moved.
"""

from metaseq.algorithms.step import Step
from metaseq.jit import Floats, kernel
from metaseq.problems.day.search.exchange import carry_out, copy_changed, mark_all, unmoved
from metaseq.problems.day.search.level import commit_leads, level_within, price_leads
from metaseq.problems.day.search.ratios import commit_ratios, load_ratios, price_ratios
from metaseq.problems.day.search.screen import commit_screen, least_change
from metaseq.problems.day.search.state import ABSENT, DayState
from metaseq.problems.day.search.stoppage import commit_stops, load_stops, price_stops, undo_stops
from metaseq.problems.day.tables import NO_COLOUR


@kernel
def colour_at(state: DayState, place: int) -> int:
    """Without the proposed move."""
    return int(state.colour[state.move.kept[state.move.margin + place]])


@kernel
def _differ(one: int, other: int) -> int:
    return int((one != other) & (one != NO_COLOUR) & (other != NO_COLOUR))


@kernel
def _price_colours(state: DayState) -> int:
    move, change = state.move, 0
    old = new = colour_at(state, move.a - 1)
    for first, end in ((move.a, move.b), (move.b, move.c), (move.c, move.d)):
        if first < end:
            change -= _differ(old, colour_at(state, first))
            old = colour_at(state, end - 1)
    for first, end, turned in (
        (move.c, move.d, move.turn_second),
        (move.b, move.c, move.turn_first * 0),
        (move.a, move.b, move.turn_first),
    ):
        if first < end:
            change += _differ(new, colour_at(state, end - 1 if turned else first))
            new = colour_at(state, first if turned else end - 1)
    following = colour_at(state, move.d)
    return change + _differ(new, following) - _differ(old, following)


@kernel
def batch_fits(state: DayState, place: int) -> bool:
    """Whether the plan's batch at a place keeps the limit."""
    plan, colour = state.plan, state.colour[state.plan[place]]
    if colour == NO_COLOUR or state.batch_limit == len(plan):
        return True
    first, end = place, place + 1
    while first > 0 and state.colour[plan[first - 1]] == colour:
        first -= 1
    while end < len(plan) and state.colour[plan[end]] == colour:
        end += 1
    return end - first <= state.batch_limit


@kernel
def _batches_fit(state: DayState) -> bool:
    """Only a batch that spans a cut can have grown."""
    move, plan = state.move, state.plan
    for cut in (move.a, move.a + move.d - move.c, move.a + move.d - move.b, move.d):
        joins = 0 < cut < len(plan) and state.colour[plan[cut - 1]] == state.colour[plan[cut]]
        if joins and not batch_fits(state, cut):
            return False
    return True


@kernel
def _price_places(state: DayState, delta: Floats) -> bool:
    """Write the changes in `late` and `advanced`. False if an order comes before its earliest."""
    move, late, advanced = state.move, 0, 0
    gap, gap_end = unmoved(move)
    for first, end in ((move.a, gap), (gap_end, move.d)):
        for place in range(first, end):
            new, old = state.plan[place], state.before[place]
            if place < state.earliest[new]:
                return False
            late += max(place - state.latest[new], 0) - max(place - state.latest[old], 0)
            advanced += max(state.planned[new] - place, 0) - max(state.planned[old] - place, 0)
    if state.late != ABSENT:
        delta[state.late] = late
    if state.advanced != ABSENT:
        delta[state.advanced] = advanced
    return True


@kernel
def _weighted(step: Step, values: Floats, slot: int) -> float:
    return 0.0 if slot == ABSENT else float(step.weights[slot] * values[slot])


@kernel
def _room_to_gain(state: DayState, step: Step, slot: int) -> float:
    return max(_weighted(step, step.values, slot) - _weighted(step, state.least, slot), 0.0)


@kernel
def price(state: DayState, step: Step) -> bool:
    move, delta, room = state.move, step.delta, step.allowance
    for slot in range(len(delta)):
        delta[slot] = 0.0
    if state.colours != ABSENT:
        delta[state.colours] = _price_colours(state)
    timing = _room_to_gain(state, step, state.late) + _room_to_gain(state, step, state.advanced)
    stoppage = _room_to_gain(state, step, state.stoppage)
    level = (
        0.0
        if state.level == ABSENT
        else step.weights[state.level] * level_within(state.leads, move)
    )
    room += timing + stoppage + level - _weighted(step, delta, state.colours)
    if least_change(state.screen, state.ratios, move, step.weights) > room:
        return False
    room = price_ratios(state.ratios, move, step.weights, room, delta)
    if room < 0:
        return False
    carry_out(move)
    state.carried_out = 1
    if not _batches_fit(state) or (state.timed and not _price_places(state, delta)):
        return False
    room -= timing + _weighted(step, delta, state.late) + _weighted(step, delta, state.advanced)
    if state.level != ABSENT and room >= 0:
        delta[state.level] = price_leads(state.leads, move)
        room -= level + _weighted(step, delta, state.level)
    if state.stoppage != ABSENT and room >= 0:
        most = (room - stoppage) / max(step.weights[state.stoppage], 1e-100)
        delta[state.stoppage] = price_stops(state.stops, move, most)
        return bool(delta[state.stoppage] <= most)
    return room >= 0


@kernel
def _keep(state: DayState) -> None:
    move = state.move
    copy_changed(move, move.row, move.kept)
    gap, gap_end = unmoved(move)
    for first, end in ((move.a, gap), (gap_end, move.d)):
        for place in range(first, end):
            state.place_of[state.plan[place]] = place
    commit_screen(state.screen, move)
    commit_leads(state.leads, move)
    state.carried_out = 0


@kernel
def commit(state: DayState) -> None:
    _keep(state)
    commit_ratios(state.ratios, state.move)
    commit_stops(state.stops)


@kernel
def undo(state: DayState) -> None:
    if state.carried_out:
        copy_changed(state.move, state.move.kept, state.move.row)
        undo_stops(state.stops)
        state.carried_out = 0


@kernel
def load(state: DayState, values: Floats) -> bool:
    mark_all(state.move)
    _keep(state)
    state.style.moves_left = 0
    late, advanced, colours = 0, 0, 0
    for place in range(len(state.plan)):
        order, colour = state.plan[place], colour_at(state, place)
        starts_batch = place == 0 or colour != colour_at(state, place - 1)
        if place < state.earliest[order] or (place < state.launched and order != place):
            return False
        if starts_batch and not batch_fits(state, place):
            return False
        late += max(place - state.latest[order], 0)
        advanced += max(state.planned[order] - place, 0)
        colours += _differ(colour_at(state, place - 1), colour)
    for slot in range(len(values)):
        values[slot] = 0.0
    load_ratios(state.ratios, state.move, values)
    for slot, value in (
        (state.late, float(late)),
        (state.advanced, float(advanced)),
        (state.colours, float(colours)),
        (state.stoppage, load_stops(state.stops, state.move)),
        (state.level, level_within(state.leads, state.move)),
    ):
        if slot != ABSENT:
            values[slot] = value
    return True
