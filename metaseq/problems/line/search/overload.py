"""How far a station passes a takt that is a limit.

The measure is 0 exactly where the station keeps the limit. Otherwise it guides a search towards
plans that do: it lies halfway between the station's worst overload and its mean one, so that it
rewards both a lower peak and fewer late cycles. An overload counts once for each worker.
"""

from metaseq.jit import entry, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_workload import crew, safe_load, safe_times, time_for
from metaseq.problems.line.costs.deviation import count_pairs
from metaseq.problems.line.search.penalties import ANY, MEAN
from metaseq.problems.line.search.state import LineState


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
    if rules.limit == MEAN:
        work, back = 0.0, state.opposite[station]
        for model in range(models):
            work += state.units[model] * (state.load[station, model] + state.load[back, model])
        return max(work / len(state.sequence) - room, 0.0)
    if rules.limit != ANY:
        if len(counts) == 0:
            return overload_by_cycles(state, station)
        if not state.pairs.counted[lag]:
            count_pairs(state, lag)
    worst = total = lanes.spread(0.0)
    for lane in range(0, models, WIDTH):
        for model in range(models):
            if rules.limit == ANY:
                cycles = lanes.read(rules.shares, (lane,)) * float(state.units[model])
                meet = lanes.smaller(cycles * float(len(state.sequence)), 1.0)
            else:
                cycles = lanes.read(counts, (lag, model, lane))
                meet = lanes.smaller(cycles, 1.0)
            over = lanes.larger(safe_times(state, station, model, lane) - room, 0.0)
            worst, total = lanes.larger(worst, over * meet), total + over * cycles
    return (lanes.highest(worst) + lanes.total(total) / len(state.sequence)) / 2
