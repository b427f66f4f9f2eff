"""Rebuilding a line's state, and its values, from nothing but the plan."""

from metaseq.jit import Floats, kernel
from metaseq.operators.balance import load_balance
from metaseq.operators.sequence import load_sequence
from metaseq.problems.line.costs.deviation import station_cost
from metaseq.problems.line.costs.tops import forget_tops, keep_tops, price_tops, wants_tops
from metaseq.problems.line.costs.variation import forget_variation
from metaseq.problems.line.search.sequence_pricing import (
    forget_pairs,
    keep_variations,
    price_variations,
)
from metaseq.problems.line.search.state import LineState
from metaseq.problems.line.search.task_pricing import add_task, find_lags, release
from metaseq.problems.setups import total_setups


@kernel
def _load_zones(state: LineState) -> None:
    for zone in range(len(state.size)):
        state.trial_size[zone] = state.size[zone]
        state.mean_load[state.station[zone]] = 0.0
        for column in range(state.load.shape[1]):
            state.load[zone, column] = 0.0
    for task in range(len(state.zone)):
        add_task(state, task, state.zone[task], 1.0)
        state.mean_load[state.station[state.zone[task]]] += state.net_time[task]
    for zone in range(len(state.size)):
        for column in range(state.load.shape[1]):
            state.kept_load[zone, column] = state.load[zone, column]
    find_lags(state)
    release(state)


@kernel
def load_line(state: LineState, values: Floats) -> bool:
    feasible = load_balance(state)
    load_sequence(state)
    _load_zones(state)
    forget_pairs(state)
    for measure in (state.adw, state.idle):
        if measure.slot >= 0:
            total = 0.0
            for station in range(state.stations):
                measure.cost[station] = station_cost(state, measure, station)
                total += measure.cost[station]
            values[measure.slot] = max(measure.scale * total + measure.offset, 0.0)
    if wants_tops(state):
        for cycle in range(len(state.sequence)):
            state.tops.top[cycle] = 0.0
        state.drifts.stoppage = 0.0
        forget_tops(state)
        price_tops(state, values)
        keep_tops(state)
    forget_variation(state.usage)
    forget_variation(state.prv)
    price_variations(state, values)
    keep_variations(state)
    if state.setup_slot >= 0:
        values[state.setup_slot] = total_setups(state.setups, state)
    return feasible
