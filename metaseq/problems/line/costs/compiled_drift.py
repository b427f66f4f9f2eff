"""Overloads on a line with drift, in compiled code. `drift.py` has the formulas.

A station's overloads depend on all its earlier cycles, so a move costs a pass over the cycles for
each station that it changes.
"""

import numpy as np

from metaseq.jit import entry, floats, ints, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_workload import crew, mean_work
from metaseq.problems.line.costs.state import CostState, Drifts
from metaseq.problems.line.model.line import ROUNDING, LineData

RUN_UP = 24
"""A worker mostly catches up within so many cycles, and then earlier ones have no effect."""


def set_drifts(drifts: Drifts, line: LineData) -> None:
    """Take the takt, and so the drifts that are shares of it, from a line."""
    if drifts.present:
        of_tasks = line.drift_of_tasks(line.takt)
        drifts.takt, drifts.of_line = float(line.takt or 0), float(of_tasks.max())
        drifts.tight[:] = drifts.tight[np.argsort(of_tasks[drifts.tight])]
        drifts.of_tight[:] = of_tasks[drifts.tight]


def new_drifts(line: LineData, stations: int, has_stoppage: bool) -> Drifts:
    tight = [index for index, task in enumerate(line.tasks) if task.drift is not None]
    rows = (2 * stations * has_stoppage + 1) * line.drifts
    drifts = Drifts(
        present=line.drifts,
        tight=np.array(tight, np.int32),
        of_tight=floats(len(tight)),
        overloads=floats(rows, lanes.padded(sum(line.part_set))),
        kept_row=2 * np.arange(stations, dtype=np.int32),
        trial_row=ints(stations),
    )
    set_drifts(drifts, line)
    return drifts


@kernel
def drift_of(state: CostState, station: int) -> float:
    drifts = state.drifts
    for k in range(len(drifts.tight)):
        if state.station[state.zone[drifts.tight[k]]] == station:
            return float(drifts.of_tight[k])
    return drifts.of_line


@kernel
def first_behind(state: CostState, station: int, room: float, drift: float) -> float:
    """b at the start of the sequence, in its steady state."""
    sequence, load, other = state.sequence, state.load, state.opposite[station]
    first, least, most = max(len(sequence) - RUN_UP, 0), 0.0, drift
    for _ in range(2):
        least, most = 0.0, drift
        for place in range(first, len(sequence)):
            back = sequence[earlier(state, place, state.lag[station])]
            gain = load[station, sequence[place]] + load[other, back] - room
            least, most = min(max(least + gain, 0.0), drift), min(max(most + gain, 0.0), drift)
        if least == most:
            return least
        if first == 0:
            break
        first = 0
    rounding = ROUNDING * state.drifts.takt * crew(state, load, station)[0]
    return most if mean_work(state, station) - room > rounding else least


@entry
def scan_station(state: CostState, station: int, row: int) -> float:
    """Write a station's overloads to a row, under the proposed loads and sequence.

    Gives the mean of their highest and their mean, counted once for each worker. So it works in the
    time of all the station's workers together.
    """
    sequence, load, other, terms = state.sequence, state.load, state.opposite[station], state.terms
    workers, walk = crew(state, load, station)
    room, drift = workers * state.drifts.takt - walk, workers * drift_of(state, station)
    behind, rounding = first_behind(state, station, room, drift), ROUNDING * (room + walk)
    cycle = state.position[station if state.trial_size[station] else other]
    worst, total, share, lag = 0.0, 0.0, 1 / workers, state.lag[station]
    for place in range(len(sequence)):
        front, back = sequence[place], sequence[earlier(state, place, lag)]
        behind += load[station, front] + load[other, back] - room
        over = behind - drift
        if terms.variances:
            variance = load[station, terms.variances + front] + load[other, terms.variances + back]
            over += terms.z * np.sqrt(max(variance, 0.0))
        over = over if over > rounding else 0.0
        worst, total, behind = max(worst, over), total + over, min(max(behind, 0.0), drift)
        state.drifts.overloads[row, cycle] = over * share
        cycle = cycle + 1 if cycle + 1 < len(sequence) else 0
    return (worst + total / len(sequence)) / 2


@entry
def price_stoppage(state: CostState) -> None:
    """Work out `trial_stoppage`."""
    drifts, total = state.drifts, lanes.spread(0.0)
    changes_all = state.changed_count == 0 or state.reshaped != 0
    for station in range(state.stations):
        drifts.trial_row[station] = drifts.kept_row[station]
        if changes_all or state.is_changed[station]:
            drifts.trial_row[station] ^= 1
            scan_station(state, station, drifts.trial_row[station])
    for cycle in range(0, drifts.overloads.shape[1], WIDTH):
        stops = lanes.spread(0.0)
        for station in range(state.stations):
            stops = lanes.larger(
                stops, lanes.read(drifts.overloads, (drifts.trial_row[station], cycle))
            )
        total += stops
    drifts.trial_stoppage = lanes.total(total)


@kernel
def keep_stoppage(drifts: Drifts) -> None:
    drifts.stoppage = drifts.trial_stoppage
    for station in range(len(drifts.kept_row)):
        drifts.kept_row[station] = drifts.trial_row[station]
