"""`peak` and `stoppage`, which follow from each cycle's *top*: its highest safe workload.

A move costs one pass over the cycles, and one over the stations for each cycle whose highest
workload it may have lowered. With drift, `compiled_drift.py` gives the stoppage.
"""

from metaseq.jit import Floats, Ints, call, entry, kernel
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_drift import keep_stoppage
from metaseq.problems.line.costs.compiled_workload import safe_load
from metaseq.problems.line.costs.state import CostState

UNKNOWN = -1.0


@kernel
def wants_tops(state: CostState) -> bool:
    return state.tops.peak_slot >= 0 or state.tops.stoppage_slot >= 0


@kernel
def _workload(state: CostState, load: Floats, sequence: Ints, station: int, cycle: int) -> float:
    front = sequence[earlier(state, cycle, state.position[station])]
    back = sequence[earlier(state, cycle, state.position[state.opposite[station]])]
    return safe_load(state, load, station, front, back)


@kernel
def forget_tops(state: CostState) -> None:
    for cycle in range(len(state.sequence)):
        state.tops.trial[cycle] = UNKNOWN


@entry
def follow_tasks(state: CostState) -> None:
    """Update the tops after a task move that leaves every unit where it is."""
    for cycle in range(len(state.sequence)):
        top, old, new = state.tops.top[cycle], 0.0, 0.0
        for k in range(state.changed_count):
            station = state.changed[k]
            old = max(old, _workload(state, state.kept_load, state.sequence, station, cycle))
            new = max(new, _workload(state, state.load, state.sequence, station, cycle))
        state.tops.trial[cycle] = new if new >= top else top if old < top else UNKNOWN


@entry
def follow_sequence(state: CostState, edits: int) -> None:
    """After a sequence move, forget the tops of the cycles with an edited unit on the line."""
    length, stale_until = len(state.sequence), 0
    for cycle in range(length):
        state.tops.trial[cycle] = state.tops.top[cycle]
    for k in range(edits):
        end = state.edits[k] + min(state.most_units, length)
        for cycle in range(max(state.edits[k], stale_until), end):
            state.tops.trial[cycle - length * (cycle >= length)] = UNKNOWN
        stale_until = end


@entry
def price_tops(state: CostState, delta: Floats) -> None:
    """Find the tops that are unknown, and write the change in `peak` and `stoppage`."""
    tops, old_peak, new_peak, stoppage = state.tops, 0.0, 0.0, 0.0
    for cycle in range(len(state.sequence)):
        old, new = tops.top[cycle], tops.trial[cycle]
        if new == UNKNOWN:
            for station in range(state.stations):
                new = max(new, _workload(state, state.load, state.sequence, station, cycle))
            tops.trial[cycle] = new
        old_peak, new_peak = max(old_peak, old), max(new_peak, new)
        stoppage += max(new - tops.takt, 0.0) - max(old - tops.takt, 0.0)
    if tops.peak_slot >= 0:
        delta[tops.peak_slot] = new_peak - old_peak
    if tops.stoppage_slot >= 0:
        if state.drifts.present:
            call(state.drifts.price, (state,))
            stoppage = state.drifts.trial_stoppage - state.drifts.stoppage
        delta[tops.stoppage_slot] = stoppage


@kernel
def keep_tops(state: CostState) -> None:
    if wants_tops(state):
        for cycle in range(len(state.sequence)):
            state.tops.top[cycle] = state.tops.trial[cycle]
        if state.drifts.present:
            keep_stoppage(state.drifts)
