"""A quick estimate of the time that a station loses on a bad day, in one run of the sequence.

It only steers `plan` towards plans that bear such a day, and is never shown: the figures that users
see come from simulation. It has two parts.

- Times vary, so each planned cycle overruns now and then. With drift, it does so more often the
  further behind the worker already is.
- A late unit shifts others by a place, so that models meet at a station which the plan keeps
  apart. Such cycles are taken to have models drawn at random from the mix.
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
MOST_PAIRED = 16
"""With more models, a station's time for random models is taken to be normally distributed."""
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
def _variance(state: LineState, station: int, front: int, back: int) -> float:
    column, load = state.terms.variances, state.load
    if not column:
        return 0.0
    return max(load[station, column + front] + load[state.opposite[station], column + back], 0.0)


@kernel
def _mixed_pairs(state: LineState, station: int, room: float) -> float:
    """The mean overrun with random models on the two legs."""
    shares, load, total = state.penalties.shares, state.load, 0.0
    for front in range(len(state.units)):
        for back in range(len(state.units)):
            slack = room - load[station, front] - load[state.opposite[station], back]
            deviation = np.sqrt(_variance(state, station, front, back))
            total += shares[front] * shares[back] * overrun(slack, deviation)
    return total


@kernel
def _mix_variance(state: LineState, zone: int) -> float:
    """The variance of a zone's time over the models of the mix."""
    shares, mean, total = state.penalties.shares, 0.0, 0.0
    for model in range(len(state.units)):
        mean += shares[model] * state.load[zone, model]
    for model in range(len(state.units)):
        total += shares[model] * (state.load[zone, model] - mean) ** 2
    return total


@entry
def risk_of(state: LineState, station: int) -> float:
    """Under the proposed loads and sequence."""
    sequence, load, other = state.sequence, state.load, state.opposite[station]
    (workers, walk), lag, drifts = crew(state, load, station), state.lag[station], state.drifts
    room, upset = workers * state.tops.takt - walk, 2 * LATE * min(lag, USUAL_SHIFT)
    drift = behind = spread = total = 0.0
    if drifts.present:
        drift, upset = workers * drift_of(state, station), upset + 2 * LATE
        behind = first_behind(state, station, room, drift)
    if drifts.present or (lag and len(state.units) > MOST_PAIRED):
        spread = np.sqrt(_mix_variance(state, station) + _mix_variance(state, other))
    elif lag:
        total = upset * len(sequence) * _mixed_pairs(state, station, room)
    for place in range(len(sequence) if risk_follows_sequence(state) else 0):
        front, back = sequence[place], sequence[earlier(state, place, lag)]
        behind += load[station, front] + load[other, back] - room
        deviation = np.sqrt(_variance(state, station, front, back))
        total += overrun(drift - behind, deviation) + upset * overrun(drift - behind, spread)
        behind = min(max(behind, 0.0), drift)
    return total / workers


@kernel
def risk_follows_sequence(state: LineState) -> bool:
    """If not, every planned cycle fits the takt for certain, and adds nothing."""
    is_certain = state.terms.variances == 0 and state.penalties.limit != MEAN
    return bool(state.drifts.present or not is_certain or len(state.units) > MOST_PAIRED)
