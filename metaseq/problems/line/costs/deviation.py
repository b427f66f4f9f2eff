"""`adw` and `idle`: sums of |workload - target|, station by station.

A station's front works on `sequence[i]` while its back works on `sequence[i - lag]`. Its cost
therefore needs only how often each pair of models meets at that lag: models^2 / 8 vector steps,
however long the sequence is.
"""

import numpy as np

from metaseq.algorithms.step import Step
from metaseq.jit import Ints, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_workload import crew, time_for
from metaseq.problems.line.costs.state import CostState, Deviation


@kernel
def count_pairs(state: CostState, lag: int) -> None:
    counts, sequence = state.pairs.counts, state.sequence
    for model in range(counts.shape[1]):
        for lane in range(0, counts.shape[2], WIDTH):
            lanes.write(counts, (lag, model, lane), lanes.spread(0.0))
    for place in range(len(sequence)):
        counts[lag, sequence[place], sequence[earlier(state, place, lag)]] += 1
    state.pairs.counted[lag] = 1


@kernel
def _cell(state: CostState, station: int, sequence: Ints, place: int, target: float) -> float:
    """|the tasks' time - target| while the station's front works on the unit at `place`."""
    front = state.load[station, sequence[place]]
    back = state.load[state.opposite[station], sequence[earlier(state, place, state.lag[station])]]
    return float(abs(front + back - target))


@kernel
def _walking(state: CostState, measure: Deviation, station: int) -> float:
    return measure.walk_weight * crew(state, state.load, station)[1]


@kernel
def _cost_by_cycles(state: CostState, station: int, target: float) -> float:
    total = 0.0
    for place in range(len(state.sequence)):
        total += _cell(state, station, state.sequence, place, target)
    return total


@kernel
def _deviation(state: CostState, station: int, target: float) -> float:
    counts, lag, back = state.pairs.counts, state.lag[station], state.opposite[station]
    if len(counts) == 0:
        return _cost_by_cycles(state, station, target)
    if not state.pairs.counted[lag]:
        count_pairs(state, lag)
    total = lanes.spread(0.0)
    for lane in range(0, counts.shape[2], WIDTH):
        gap = lanes.read(state.load, (back, lane)) - target
        for model in range(counts.shape[1]):
            total += lanes.read(counts, (lag, model, lane)) * abs(gap + state.load[station, model])
    return lanes.total(total)


@kernel
def station_cost(state: CostState, measure: Deviation, station: int) -> float:
    """A station's part of the sum, under the proposed loads and the kept sequence."""
    cost = _deviation(state, station, time_for(state, station, measure.target))
    return cost + _walking(state, measure, station) if measure.walk_weight else cost


@kernel
def least_change(state: CostState, measure: Deviation, one: int, other: int, flow: float) -> float:
    """A lower bound on two stations' change, if `flow` of mean load goes from one to the other."""
    gaps = abs(state.mean_load[one] - flow - measure.target)
    gaps += abs(state.mean_load[other] + flow - measure.target)
    gaps -= 2 * state.terms.walk  # Walking may fill up either station.
    return float(
        measure.scale * (len(state.sequence) * gaps - measure.cost[one] - measure.cost[other])
    )


@kernel
def hopeless(state: CostState, step: Step) -> bool:
    """Whether a move between two stations makes their mean loads too uneven to be accepted.

    This takes a few additions, and refuses most neighbours. It ignores that a move which shifts the
    other stations' lags might gain something there by chance.
    """
    step.others, weight = state.others, step.weights[state.adw.slot]
    if state.estimate > -np.inf:
        return bool(weight * state.estimate > step.allowance)
    one, other = state.station[state.origin[0]], state.station[state.zone[state.moved[0]]]
    flow, two_stations = 0.0, one != other
    for k in range(state.moved_count):
        task = state.moved[k]
        source, target = state.station[state.origin[k]], state.station[state.zone[task]]
        two_stations &= ((source == one) | (source == other)) & (
            (target == one) | (target == other)
        )
        flow += state.net_time[task] * ((source == one) - (target == one))
    least = weight * least_change(state, state.adw, one, other, flow)
    return bool(two_stations & (least > step.allowance))


@kernel
def price_stations(state: CostState, measure: Deviation) -> float:
    """The change that a task move makes."""
    change = 0.0
    for k in range(state.changed_count):
        station = state.changed[k]
        measure.trial[station] = station_cost(state, measure, station)
        change += measure.trial[station] - measure.cost[station]
    return measure.scale * change


@kernel
def price_cycles(state: CostState, measure: Deviation, edits: int) -> float:
    """The change that a sequence move makes. Only crossover stations feel it."""
    new, old, change = state.sequence, state.before, 0.0
    for station in range(state.stations):
        lag, cost = state.lag[station], measure.cost[station]
        target = time_for(state, station, measure.target)
        if lag and 4 * edits > len(new):
            cost = _cost_by_cycles(state, station, target) + _walking(state, measure, station)
        elif lag:
            for k in range(edits):
                place = state.edits[k]
                cost += _cell(state, station, new, place, target)
                cost -= _cell(state, station, old, place, target)
                later = place + lag - len(new) * (place + lag >= len(new))
                at_back = _cell(state, station, new, later, target)
                at_back -= _cell(state, station, old, later, target)
                cost += at_back * (new[later] == old[later])
        measure.trial[station] = cost
        change += cost - measure.cost[station]
    return measure.scale * change
