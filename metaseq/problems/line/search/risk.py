"""A quick estimate of the time that a station loses on a bad day, in one run of the sequence.

It only steers `plan` towards plans that bear such a day, and is never shown: the figures that users
see come from simulation. It has three parts.

- Times vary, so each planned cycle overruns now and then. With drift, it does so more often the
  further behind the worker already is.
- The units that a late one lets pass move up by a place. So a crossover station gets two units
  that are one place nearer or further apart than planned.
- The late unit itself arrives out of turn, perhaps while a worker is behind.
"""

import numpy as np

from metaseq.jit import entry, kernel
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_drift import drift_of, first_behind
from metaseq.problems.line.costs.compiled_workload import crew
from metaseq.problems.line.search.penalties import MEAN
from metaseq.problems.line.search.state import LineState

LATE = 1 / 80
"""The share of the units that come late."""
USUAL_SHIFT = 5
"""A late unit passes about so many others."""
FAR = 3.2
"""Standard deviations beyond which an overrun counts as impossible."""


@kernel
def overrun(slack: float, deviation: float) -> float:
    """The mean time by which a normal variable passes its mean plus `slack`.

    The polynomial is within 0.01 deviations of the true value, and far quicker.
    """
    near = max(1 - abs(slack) / (FAR * deviation), 0.0) if deviation > 0 else 0.0
    return max(-slack, 0.0) + 0.399 * deviation * (near * near) * (near * near)


@kernel
def _overrun_with(state: LineState, station: int, front: int, back: int, room: float) -> float:
    """The mean time by which a station's tasks pass `room`, with these models on its legs."""
    load, other, column = state.load, state.opposite[station], state.terms.variances
    slack = room - load[station, front] - load[other, back]
    if not column:
        return float(max(-slack, 0.0))
    variance = load[station, column + front] + load[other, column + back]
    return overrun(slack, np.sqrt(max(variance, 0.0)))


@kernel
def _risk_of(state: LineState, station: int) -> float:
    """Under the proposed loads and sequence."""
    sequence, length, lag = state.sequence, len(state.sequence), state.lag[station]
    if not (lag or state.drifts.present or state.terms.variances or state.penalties.limit == MEAN):
        return 0.0
    workers, walk = crew(state, state.load, station)
    room, drift, behind = workers * state.tops.takt - walk, 0.0, 0.0
    if state.drifts.present:
        drift = workers * drift_of(state, station)
        behind = first_behind(state, station, room, drift)
    planned = shifted = strayed = 0.0
    for place in range(length):
        at_back, left = earlier(state, place, lag), room + drift - behind
        front, back = sequence[place], sequence[at_back]
        planned += _overrun_with(state, station, front, back, left)
        for step in (1, length - 1):
            neighbour = sequence[earlier(state, at_back, step)]
            shifted += _overrun_with(state, station, front, neighbour, left)
        # It comes from 2 to 9 places back. A rigid station with one unit does not mind the order.
        places = min(2 + (place * 3 & 7), length) if lag or drift else 0
        stray = sequence[earlier(state, place, places)]
        strayed += _overrun_with(state, station, stray, back if lag else stray, left)
        if drift:
            behind += state.load[station, front] + state.load[state.opposite[station], back] - room
            behind = min(max(behind, 0.0), drift)
    return (planned + LATE * (min(lag, USUAL_SHIFT) * shifted + 2 * strayed)) / workers


@entry
def measure_risk(state: LineState, station: int) -> None:
    state.penalties.measured = _risk_of(state, station)
