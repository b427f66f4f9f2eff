"""`stoppage` on a fixed balance with drift.

A change in the sequence alters how far behind a worker is, from the first changed unit on. But the
worker soon catches up or reaches the end of the drift, and from then on all is as it was. So a move
goes through a station's cycles only that far.
"""

import numpy as np

from metaseq.jit import Floats, Ints, State, entry, floats, ints, kernel
from metaseq.operators.sequence import SequenceState, earlier
from metaseq.problems.launching.overloads import Overloads, Stops

KEPT, TRIAL = 0, 1


class Drifting(State):
    behind: Floats
    overload: Floats
    """[kept or trial, station, cycle]: b when the cycle starts, and the cycle's overload."""
    first: Ints
    count: Ints
    """[station]: the cycles in which the two copies may differ. They run on round the end."""
    mean_gain: Floats
    """[station]: the mean of W - takt, which is the same for every sequence."""
    is_listed: Ints
    """[cycle]: whether it is among the `changed` ones of `Stops`."""


def new_drifting(overloads: Overloads, units: Ints) -> Drifting:
    stations, shares = len(overloads.drift), units / units.sum()
    return Drifting(
        behind=floats(2, stations, int(units.sum())),
        overload=floats(2, stations, int(units.sum())),
        first=ints(stations),
        count=ints(stations),
        mean_gain=np.asarray(overloads.gain @ shares @ shares),
        is_listed=ints(int(units.sum())),
    )


@kernel
def after_cycle(
    overloads: Overloads, station: int, front: int, back: int, behind: float
) -> tuple[float, float]:
    """How far behind a station is after a cycle with these models, and the cycle's overload."""
    drift = overloads.drift[station]
    over = behind + overloads.excess[station, front, back] - drift
    after = min(max(behind + overloads.gain[station, front, back], 0.0), drift)
    return after, over if over > overloads.rounding else 0.0


@entry
def _scan(
    drifting: Drifting, stops: Stops, state: SequenceState, station: int, behind: float, span: int
) -> float:
    """Go through a station's cycles from its `first` on: `span` of them, and then until b is the
    kept one. Gives -1 if it came to that, and else b after one run of the sequence."""
    overloads, cycle, length = stops.overloads, drifting.first[station], len(state.sequence)
    for done in range(length):
        if done >= span and behind == drifting.behind[KEPT, station, cycle]:
            drifting.count[station] = done
            return -1.0
        front = state.sequence[earlier(state, cycle, overloads.front[station])]
        back = state.sequence[earlier(state, cycle, overloads.back[station])]
        drifting.behind[TRIAL, station, cycle] = behind
        behind, over = after_cycle(overloads, station, front, back, behind)
        drifting.overload[TRIAL, station, cycle] = over
        if over != drifting.overload[KEPT, station, cycle] and not drifting.is_listed[cycle]:
            drifting.is_listed[cycle], stops.changed[stops.count] = 1, cycle
            stops.count += 1
        cycle = cycle + 1 if cycle + 1 < length else 0
    drifting.count[station] = length
    return behind


@entry
def price_drifting(drifting: Drifting, stops: Stops, state: SequenceState) -> float:
    """The change that the marked stretch makes. `settle_drifting` must follow."""
    overloads, length, change = stops.overloads, len(state.sequence), 0.0
    for station in range(len(overloads.drift)):
        lag = earlier(state, overloads.back[station], overloads.front[station])
        first = earlier(state, state.first, length - overloads.front[station])
        drifting.first[station], gain = first, drifting.mean_gain[station]
        # A station that works just the takt on average has many steady states, so it starts anew.
        span = state.last - state.first + 1 + lag if abs(gain) > overloads.rounding else length
        if _scan(drifting, stops, state, station, drifting.behind[KEPT, station, first], span) >= 0:
            behind = overloads.drift[station] if gain > overloads.rounding else 0.0
            for _ in range(2):
                behind = _scan(drifting, stops, state, station, behind, length)
    for index in range(stops.count):
        cycle, stop = stops.changed[index], 0.0
        for station in range(len(overloads.drift)):
            stop = max(stop, drifting.overload[TRIAL, station, cycle])
        drifting.is_listed[cycle], stops.trial[cycle] = 0, stop
        change += stop - stops.kept[cycle]
    return change


@entry
def settle_drifting(drifting: Drifting, source: int, target: int) -> None:
    """Keep the proposed change by copying `TRIAL` to `KEPT`, or drop it by the reverse."""
    behind, overload = drifting.behind, drifting.overload
    for station in range(len(drifting.first)):
        cycle = drifting.first[station]
        for _ in range(drifting.count[station]):
            behind[target, station, cycle] = behind[source, station, cycle]
            overload[target, station, cycle] = overload[source, station, cycle]
            cycle = cycle + 1 if cycle + 1 < behind.shape[2] else 0
        drifting.count[station] = 0
