"""The takt for a balance that is to run many days, none of whose sequences is known yet.

The line's models are then a sample of units, and its sequence is a random order that never changes.
Two things are limits, because no sequence mends them: a unit that is too heavy by itself, and a day
that is too heavy on average. The rest is the station's *burden*: how often the random order
overloads it, and so how much it asks of whoever sequences the day.
"""

import numpy as np

from metaseq.jit import entry, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_drift import drift_of
from metaseq.problems.line.costs.compiled_workload import crew
from metaseq.problems.line.search.penalties import ANY, PEAK
from metaseq.problems.line.search.state import LineState

SLIGHT = 0.2
"""An overload of this share of the takt counts as half of one."""
CROWDED = 0.05
"""A burden of this size counts twice, since one hard station is worse than two mild ones."""


@entry
def _figures(state: LineState, zone: int) -> tuple[float, float, float]:
    """The mean of a zone's time over the units, its variance, and its highest with the margin."""
    if state.load[zone, 0] == 0 and state.trial_size[zone] == 0:
        return 0.0, 0.0, 0.0
    terms = state.terms
    total = squares = highest = lanes.spread(0.0)
    for lane in range(0, len(state.units), WIDTH):
        shares = lanes.read(state.penalties.shares, (lane,))
        time = lanes.read(state.load, (zone, lane)) * lanes.smaller(shares * 1e12, 1.0)
        total, squares = total + shares * time, squares + shares * time * time
        if terms.variances:
            variance = lanes.larger(lanes.read(state.load, (zone, terms.variances + lane)), 0.0)
            time += lanes.root(variance) * terms.z
        highest = lanes.larger(highest, time)
    mean = lanes.total(total)
    return mean, max(lanes.total(squares) - mean * mean, 0.0), lanes.highest(highest)


@kernel
def _room(state: LineState, station: int) -> tuple[float, float]:
    """The time for a station's tasks within the takt, and its drift, for all its workers."""
    workers, walk = crew(state, state.load, station)
    drift = drift_of(state, station) if state.drifts.present else 0.0
    return workers * state.penalties.capacity - walk, workers * drift


@entry
def measure_unmendable(state: LineState, station: int) -> None:
    """How far a station passes the two limits."""
    rules, (room, drift) = state.penalties, _room(state, station)
    mean, variance, highest = _figures(state, station)
    back_mean, back_variance, back_highest = _figures(state, state.opposite[station])
    heaviest = 0.0
    if rules.of_units == PEAK:
        heaviest = max(highest + back_mean, mean + back_highest) - drift
    elif rules.of_units == ANY:
        heaviest = highest + back_highest
    heavy_day = mean + back_mean + rules.day_spread * np.sqrt(variance + back_variance)
    rules.measured = max(heaviest - room, 0.0) + max(heavy_day - room, 0.0)


@entry
def measure_burden(state: LineState, station: int) -> None:
    sequence, load, other, terms = state.sequence, state.load, state.opposite[station], state.terms
    room, drift = _room(state, station)
    if _figures(state, station)[2] + _figures(state, other)[2] <= room:
        state.penalties.measured = 0.0
        return
    behind, total, slight = 0.0, 0.0, SLIGHT * abs(room)
    for place in range(len(sequence)):
        front, back = sequence[place], sequence[earlier(state, place, state.lag[station])]
        behind += load[station, front] + load[other, back] - room
        over = behind - drift
        if terms.variances:
            variance = load[station, terms.variances + front] + load[other, terms.variances + back]
            over += terms.z * np.sqrt(max(variance, 0.0))
        over = max(over, 0.0)
        total, behind = total + over / (over + slight), min(max(behind, 0.0), drift)
    share = total / len(sequence)
    state.penalties.measured = share * (1 + share / CROWDED)
