"""The plain line's kernels, wrapped to price the rules' penalties, `moved`, `scatter` and risk.

A task move costs a few steps more for each task, and the `overload` of each changed station.
"""

import numpy as np

from metaseq.algorithms.step import Step
from metaseq.jit import Floats, call, kernel
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_workload import crew, is_shared
from metaseq.problems.line.search.overload import (
    by_address,
    overload,
    overload_at,
    overload_by_cycles,
)
from metaseq.problems.line.search.penalties import NO_LIMIT, PEAK, UNSEQUENCED, Columns, Penalties
from metaseq.problems.line.search.state import LineState

RISK_GAIN = 0.5
"""A task move is refused early if it would not pay even with this share off its stations' risk."""


@kernel
def _tie_faults(rules: Penalties, task: int, station: int) -> int:
    """The stations between a task and its two mates, if it were at `station`."""
    if rules.next_mate[task] == task:
        return 0
    ahead, behind = rules.at[rules.next_mate[task]], rules.at[rules.last_mate[task]]
    return int(abs(ahead - station) + abs(behind - station))


@kernel
def _count_in(columns: Columns, task: int, station: int, sign: float) -> float:
    """Add a task's amounts to a station's totals, or take them off. Gives the change in faults."""
    change, of_task = 0.0, columns.of_task
    for arc in range(of_task.start[task], of_task.start[task + 1]):
        column = of_task.tasks[arc]
        before, limit = columns.total[column, station], columns.limit[column]
        after = columns.total[column, station] = before + sign * columns.amount[arc]
        change += max(after, limit) - max(before, limit)
    return change


@kernel
def _put(rules: Penalties, task: int, station: int) -> float:
    """Count a task at another station. Gives the change in the faults of ties and columns."""
    origin, change = rules.at[task], 0.0
    if rules.constrained:
        change += _tie_faults(rules, task, station) - _tie_faults(rules, task, origin)
        change += _count_in(rules.columns, task, origin, -1.0)
        change += _count_in(rules.columns, task, station, 1.0)
    rules.at[task] = station
    return change


@kernel
def _new_faults(state: LineState) -> float:
    """The change in faults that the staged tasks make, taken one by one and then put back."""
    rules, change = state.penalties, 0.0
    for k in range(state.moved_count):
        task = state.moved[k]
        row = rules.row[task]
        change += rules.distance[row, state.zone[task]] - rules.distance[row, state.origin[k]]
        change += _put(rules, task, state.station[state.zone[task]])
    for k in range(state.moved_count):
        _put(rules, state.moved[k], state.station[state.origin[k]])
    return change


@kernel
def _newly_moved(state: LineState) -> int:
    change = 0
    for k in range(state.moved_count):
        task = state.moved[k]
        home = state.penalties.home[task]
        change += (state.penalties.at[task] == home) - (state.station[state.zone[task]] == home)
    return change


@kernel
def _regroup(rules: Penalties, task: int, origin: int, target: int) -> int:
    """Count a task at another station, and give the change in `scatter`."""
    group = rules.group[task]
    if group < 0 or origin == target:
        return 0
    rules.group_size[group, origin] -= 1
    change = (rules.group_size[group, target] == 0) - (rules.group_size[group, origin] == 0)
    rules.group_size[group, target] += 1
    return int(change)


@kernel
def _scatter_staged(state: LineState, backwards: bool) -> int:
    """Count the staged tasks at their new stations, or again at their old ones."""
    change = 0
    for k in range(state.moved_count):
        task = state.moved[k]
        old, new = state.station[state.origin[k]], state.station[state.zone[task]]
        change += _regroup(
            state.penalties, task, new if backwards else old, old if backwards else new
        )
    return change


@kernel
def _least_excess(state: LineState) -> float:
    """A lower bound on the change in excess, from the mean loads of the stations that change.

    A station with several workers is taken to lose all of its excess.
    """
    rules, change = state.penalties, 0.0
    for k in range(state.moved_count):
        task = state.moved[k]
        rules.flow[rules.at[task]] -= state.net_time[task]
        rules.flow[state.station[state.zone[task]]] += state.net_time[task]
        if is_shared(state, task):
            rules.flow[rules.at[task]] = rules.flow[state.station[state.zone[task]]] = -np.inf
    for k in range(state.moved_count):
        for zone in (state.origin[k], state.zone[state.moved[k]]):
            station = state.station[zone]
            if rules.flow[station] != 0:
                over = state.mean_load[station] + rules.flow[station] - rules.capacity
                alone = crew(state, state.kept_load, station)[0] == 1
                change += (max(over, 0.0) if alone else 0.0) - rules.excess[station]
                rules.flow[station] = 0.0
    return change


@kernel
def _new_risk(state: LineState, station: int) -> float:
    """Price a station's risk, and give its change."""
    state.penalties.trial_risk[station] = by_address(state, state.penalties.measure_risk, station)
    return float(state.penalties.trial_risk[station] - state.penalties.risk[station])


@kernel
def _settle(rules: Penalties, step: Step, breach: float) -> bool:
    if rules.breach_slot < 0:
        return breach <= 0
    step.delta[rules.breach_slot] = breach
    return True


@kernel
def price_tasks(state: LineState, step: Step) -> bool:
    rules, moved, allowance = state.penalties, _newly_moved(state), step.allowance
    rules.trial_moved = rules.moved + moved
    faults = float(max(rules.trial_moved, rules.max_moved) - max(rules.moved, rules.max_moved))
    if rules.constrained:
        faults += _new_faults(state)
    least = faults + (rules.excess_cost * _least_excess(state) if rules.limit != NO_LIMIT else 0.0)
    if rules.breach_slot < 0 and least > 0:
        return False
    # The plain pricing knows only its own objectives. So that it can still refuse early, it gets
    # the allowance that the objectives priced here have left over.
    known = step.weights[rules.moved_slot] * moved if rules.moved_slot >= 0 else 0.0
    scatter = 0
    if rules.scatter_slot >= 0:
        scatter = _scatter_staged(state, False)
        _scatter_staged(state, True)
        known += step.weights[rules.scatter_slot] * scatter
    if rules.risk_slot >= 0:
        one, other = state.station[state.origin[0]], state.station[state.zone[state.moved[0]]]
        known -= step.weights[rules.risk_slot] * RISK_GAIN * (rules.risk[one] + rules.risk[other])
    if rules.breach_slot >= 0:
        known += step.weights[rules.breach_slot] * least
        if least > 0 and known > allowance:
            return False
    step.allowance = allowance - known
    priced = call(rules.price_tasks, (state, step))
    step.allowance = allowance
    if not priced:
        return False
    if rules.moved_slot >= 0:
        step.delta[rules.moved_slot] = moved
    if rules.scatter_slot >= 0:
        step.delta[rules.scatter_slot] = scatter
    excess = 0.0
    for k in range(state.changed_count * (rules.limit != NO_LIMIT)):
        station = state.changed[k]
        rules.trial_excess[station] = overload(state, station)
        excess += rules.trial_excess[station] - rules.excess[station]
    if rules.risk_slot >= 0:
        if rules.breach_slot >= 0:
            known += step.weights[rules.breach_slot] * (faults + rules.excess_cost * excess - least)
            if known > allowance and rules.limit == UNSEQUENCED:  # No other objective can gain.
                return False
        step.delta[rules.risk_slot] = 0.0
        for k in range(state.changed_count):
            step.delta[rules.risk_slot] += _new_risk(state, state.changed[k])
    return _settle(rules, step, faults + rules.excess_cost * excess)


@kernel
def commit_tasks(state: LineState) -> None:
    rules = state.penalties
    rules.moved = rules.trial_moved
    if rules.scatter_slot >= 0:
        _scatter_staged(state, False)
    for k in range(state.moved_count):
        _put(rules, state.moved[k], state.station[state.zone[state.moved[k]]])
    for k in range(state.changed_count):
        rules.excess[state.changed[k]] = rules.trial_excess[state.changed[k]]
        rules.risk[state.changed[k]] = rules.trial_risk[state.changed[k]]
    call(rules.commit_tasks, (state,))


@kernel
def _edits_fit(state: LineState, station: int) -> bool:
    """Whether a crossover station keeps the takt in the cycles that a sequence move changes."""
    length = len(state.sequence)
    for place in range(state.first, state.last + 1):
        if state.sequence[place] != state.before[place]:
            for at_front in (place, earlier(state, place, length - state.lag[station])):
                if overload_at(state, station, at_front) > 0:
                    return False
    return True


@kernel
def price_sequence(state: LineState, step: Step) -> bool:
    rules, excess = state.penalties, 0.0
    for station in range(state.stations):
        rules.trial_excess[station] = rules.excess[station]
        if rules.limit == PEAK and (state.lag[station] or state.drifts.present):
            if rules.breach_slot >= 0 or state.drifts.present:
                rules.trial_excess[station] = overload_by_cycles(state, station)
                excess += rules.trial_excess[station] - rules.excess[station]
                if rules.breach_slot < 0 and excess > 0:
                    return False
            elif not _edits_fit(state, station):
                return False
    priced = call(rules.price_sequence, (state, step))
    for station in range(state.stations * (priced and rules.risk_slot >= 0)):
        rules.trial_risk[station] = rules.risk[station]
        if state.lag[station] or state.drifts.present:
            step.delta[rules.risk_slot] += _new_risk(state, station)
    return priced and _settle(rules, step, rules.excess_cost * excess)


@kernel
def commit_sequence(state: LineState) -> None:
    for station in range(state.stations):
        state.penalties.excess[station] = state.penalties.trial_excess[station]
        state.penalties.risk[station] = state.penalties.trial_risk[station]
    call(state.penalties.commit_sequence, (state,))


@kernel
def _load_groups(state: LineState) -> int:
    """Count each group's tasks by station, and give the plan's `scatter`."""
    rules, scatter = state.penalties, -len(state.penalties.group_size)
    for group in range(len(rules.group_size)):
        for station in range(state.stations):
            rules.group_size[group, station] = 0
    for task in range(len(state.zone)):
        if rules.group[task] >= 0:
            scatter += rules.group_size[rules.group[task], rules.at[task]] == 0
            rules.group_size[rules.group[task], rules.at[task]] += 1
    return scatter


@kernel
def load(state: LineState, values: Floats) -> bool:
    rules, faults, excess = state.penalties, 0.0, 0.0
    feasible = call(rules.load, (state, values))
    rules.moved, columns = 0, rules.columns
    for task in range(len(state.zone)):  # Only the last plan's totals need clearing.
        for arc in range(columns.of_task.start[task], columns.of_task.start[task + 1]):
            columns.total[columns.of_task.tasks[arc], rules.at[task]] = 0.0
    for task in range(len(state.zone)):
        rules.at[task] = state.station[state.zone[task]]
        rules.moved += (rules.home[task] >= 0) & (rules.home[task] != rules.at[task])
    for task in range(len(state.zone)):
        faults += rules.distance[rules.row[task], state.zone[task]]
        faults += _tie_faults(rules, task, rules.at[task]) / 2
        faults += _count_in(columns, task, rules.at[task], 1.0)
    for station in range(state.stations * (rules.limit != NO_LIMIT)):
        rules.excess[station] = overload(state, station)
        excess += rules.excess[station]
    if rules.risk_slot >= 0:
        values[rules.risk_slot] = 0.0
        for station in range(state.stations):
            rules.risk[station] = by_address(state, rules.measure_risk, station)
            values[rules.risk_slot] += rules.risk[station]
    if rules.moved_slot >= 0:
        values[rules.moved_slot] = rules.moved
    if rules.scatter_slot >= 0:
        values[rules.scatter_slot] = _load_groups(state)
    breach = faults + max(rules.moved - rules.max_moved, 0) + rules.excess_cost * excess
    if rules.breach_slot < 0:
        return feasible and breach == 0
    values[rules.breach_slot] = breach
    return feasible
