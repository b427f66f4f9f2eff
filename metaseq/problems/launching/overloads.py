"""`stoppage` on a fixed balance, from a table of each station's overloads.

With the tasks in place, a station's workload depends only on the models on its two legs, and those
two units are always the same distance apart in the sequence. In each cycle the line stands for as
long as the largest overload of any station.
"""

from metaseq.jit import Floats, Ints, State, floats, ints, kernel
from metaseq.operators.sequence import SequenceState, earlier


class Overloads(State):
    """The stations that some sequence would overload, from the bend of the U outwards."""

    table: Floats
    """[station, model on the front leg, model on the back leg]: the overload of a worker who starts
    the cycle on time."""
    gain: Floats
    excess: Floats
    """Like `table`: W - takt and S - takt. On a rigid line they have no stations."""
    drift: Floats
    rounding: float
    """On a line with drift: each station's, and the overload that counts as none."""
    front: Ints
    back: Ints
    """In cycle r a leg works on the unit r minus this. A station with one leg has it in both."""
    memory: int
    """The most places between two units that are at these stations in the same cycle."""


class Stops(State):
    """How long the line stands in each cycle of one sequence."""

    overloads: Overloads
    kept: Floats
    trial: Floats
    """[cycle]: without and with the proposed change."""
    changed: Ints
    count: int = 0
    """The first `count` of `changed` are the cycles in which the two differ."""


def new_stops(overloads: Overloads, length: int) -> Stops:
    return Stops(
        overloads=overloads, kept=floats(length), trial=floats(length), changed=ints(length)
    )


@kernel
def _stop_in(overloads: Overloads, state: SequenceState, cycle: int) -> float:
    stop = 0.0
    for station in range(len(overloads.front)):
        front = state.sequence[earlier(state, cycle, overloads.front[station])]
        back = state.sequence[earlier(state, cycle, overloads.back[station])]
        stop = max(stop, overloads.table[station, front, back])
    return stop


@kernel
def load_stops(stops: Stops, state: SequenceState) -> float:
    total, stops.count = 0.0, 0
    for cycle in range(len(state.sequence)):
        stops.kept[cycle] = stops.trial[cycle] = _stop_in(stops.overloads, state, cycle)
        total += stops.kept[cycle]
    return total


@kernel
def price_stops(stops: Stops, state: SequenceState) -> float:
    """The change that the marked stretch makes. `settle_stops` must follow."""
    overloads, new, old, change = stops.overloads, state.sequence, state.before, 0.0
    for place in range(state.first, state.last + 1):
        if new[place] == old[place]:
            continue
        for leg in range(2 * len(overloads.front)):
            station = leg >> 1
            to_front, to_back = overloads.front[station], overloads.back[station]
            cycle = earlier(state, place, len(new) - (to_back if leg & 1 else to_front))
            front, back = earlier(state, cycle, to_front), earlier(state, cycle, to_back)
            overload = overloads.table[station, new[front], new[back]]
            if (
                overload == overloads.table[station, old[front], old[back]]
                or stops.trial[cycle] != stops.kept[cycle]
            ):
                continue
            stop = stops.trial[cycle] = _stop_in(overloads, state, cycle)
            if stop != stops.kept[cycle]:
                change += stop - stops.kept[cycle]
                stops.changed[stops.count] = cycle
                stops.count += 1
    return change


@kernel
def settle_stops(stops: Stops, source: Floats, target: Floats) -> None:
    """Keep the proposed change by copying `trial` to `kept`, or drop it by the reverse."""
    for index in range(stops.count):
        target[stops.changed[index]] = source[stops.changed[index]]
    stops.count = 0
