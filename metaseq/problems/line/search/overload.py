"""How far a station passes a takt that is a limit.

The measure is 0 exactly where the station keeps the limit. Otherwise it guides a search towards
plans that do: it lies halfway between the station's worst overload and its mean one, so that it
rewards both a lower peak and fewer late cycles. An overload counts once for each worker.
"""

from metaseq.jit import call, entry, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_drift import drift_of, scan_station
from metaseq.problems.line.costs.compiled_workload import (
    crew,
    mean_work,
    safe_load,
    safe_times,
    time_for,
)
from metaseq.problems.line.costs.deviation import count_pairs
from metaseq.problems.line.search.penalties import ANY, MEAN, UNSEQUENCED
from metaseq.problems.line.search.state import LineState


@kernel
def by_address(state: LineState, address: int, station: int) -> float:
    call(address, (state, int(station)))
    return state.penalties.measured


@entry
def measure_drifting(state: LineState, station: int) -> None:
    state.penalties.measured = scan_station(state, station, len(state.drifts.overloads) - 1)


@kernel
def overload_at(state: LineState, station: int, place: int) -> float:
    """S - takt while the station's front leg works on the unit at `place`."""
    back = state.sequence[earlier(state, place, state.lag[station])]
    return (
        safe_load(state, state.load, station, state.sequence[place], back)
        - state.penalties.capacity
    )


@entry
def overload_by_cycles(state: LineState, station: int) -> float:
    """The measure under the proposed sequence, for a limit on the peak."""
    if state.drifts.present and state.drifts.takt > 0:
        return by_address(state, state.penalties.measure, station)
    worst, total = 0.0, 0.0
    for place in range(len(state.sequence)):
        over = max(overload_at(state, station, place), 0.0)
        worst, total = max(worst, over), total + over
    return crew(state, state.load, station)[0] * (worst + total / len(state.sequence)) / 2


@entry
def overload(state: LineState, station: int) -> float:
    """The measure under the proposed loads and the kept sequence."""
    rules, counts, lag = state.penalties, state.pairs.counts, state.lag[station]
    room, models = time_for(state, station, rules.capacity), len(state.units)
    if rules.limit == UNSEQUENCED:
        return by_address(state, rules.measure, station)
    if rules.limit == MEAN:
        return max(mean_work(state, station) - room, 0.0)
    if rules.limit != ANY:
        if len(counts) == 0:
            return overload_by_cycles(state, station)
        if not state.pairs.counted[lag]:
            count_pairs(state, lag)
    worst = total = lanes.spread(0.0)
    drift = 0.0
    if state.drifts.present and rules.limit == ANY:
        drift = crew(state, state.load, station)[0] * drift_of(state, station)
    for lane in range(0, models, WIDTH):
        for model in range(models):
            if rules.limit == ANY:
                cycles = lanes.read(rules.shares, (lane,)) * float(state.units[model])
                meet = lanes.smaller(cycles * float(len(state.sequence)), 1.0)
            else:
                cycles = lanes.read(counts, (lag, model, lane))
                meet = lanes.smaller(cycles, 1.0)
            time = safe_times(state, station, model, lane)
            if drift > 0:  # Under any order, the drift is only room for the margin.
                usual = lanes.read(state.load, (state.opposite[station], lane))
                time = lanes.larger(time - drift, usual + state.load[station, model])
            over = lanes.larger(time - room, 0.0)
            worst, total = lanes.larger(worst, over * meet), total + over * cycles
    if state.drifts.present and rules.limit != ANY and lanes.highest(worst) > 0:
        return overload_by_cycles(state, station)
    return (lanes.highest(worst) + lanes.total(total) / len(state.sequence)) / 2
