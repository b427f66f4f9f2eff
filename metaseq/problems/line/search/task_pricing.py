"""Price, commit and undo for any move that stages tasks.

Such a move changes only the stations that its tasks leave and enter. If it opens or empties a
zone, every later zone gets another unit, and the stations whose lag changes are priced too.
"""

from metaseq.algorithms.step import Step
from metaseq.jit import Floats, entry, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.balance import keep_balance, unstage
from metaseq.problems.line.costs.compiled_workload import crew, is_shared
from metaseq.problems.line.costs.deviation import hopeless, price_stations
from metaseq.problems.line.costs.tops import (
    follow_tasks,
    forget_tops,
    keep_tops,
    price_tops,
    wants_tops,
)
from metaseq.problems.line.search.state import LineState


@kernel
def touch(state: LineState, station: int) -> None:
    """List a station among those that the proposed move changes."""
    if not state.is_changed[station]:
        state.is_changed[station] = 1
        state.changed[state.changed_count] = station
        state.changed_count += 1


@entry
def find_lags(state: LineState) -> None:
    """Count the units before each zone, and `touch` the stations whose lag has changed."""
    length, position = len(state.sequence), 0
    for zone in range(state.last_zone + 1):
        state.position[zone] = position
        if state.trial_size[zone]:
            position += int(crew(state, state.load, state.station[zone])[0])
            while position >= length:
                position -= length
    for station in range(state.stations):
        back = state.opposite[station]
        lag = state.position[back] - state.position[station]
        lag += length * (lag < 0)
        lag *= (state.trial_size[station] > 0) & (state.trial_size[back] > 0)
        if lag != state.lag[station]:
            state.lag[station] = lag
            touch(state, station)


@kernel
def add_task(state: LineState, task: int, zone: int, sign: float) -> None:
    for lane in range(0, state.load.shape[1], WIDTH):
        time = lanes.read(state.times, (task, lane))
        lanes.write(state.load, (zone, lane), lanes.read(state.load, (zone, lane)) + time * sign)


@kernel
def _copy_zone(source: Floats, target: Floats, zone: int) -> None:
    for lane in range(0, source.shape[1], WIDTH):
        lanes.write(target, (zone, lane), lanes.read(source, (zone, lane)))


@kernel
def _apply(state: LineState) -> bool:
    """Bring loads, sizes and lags up to the staged tasks. False if a station is left empty."""
    for k in range(state.moved_count):
        task = state.moved[k]
        origin, target = state.origin[k], state.zone[task]
        add_task(state, task, origin, -1.0)
        add_task(state, task, target, 1.0)
        state.trial_size[origin] -= 1
        state.trial_size[target] += 1
        touch(state, state.station[origin])
        touch(state, state.station[target])
    reshaped, staffed = False, True
    for k in range(state.moved_count):
        origin, target = state.origin[k], state.zone[state.moved[k]]
        reshaped |= (state.trial_size[origin] == 0) | (state.size[target] == 0)
        reshaped |= is_shared(state, state.moved[k])
        staffed &= state.trial_size[origin] + state.trial_size[state.opposite[origin]] > 0
    state.reshaped = reshaped
    if reshaped:
        find_lags(state)
    return staffed


@kernel
def price_tasks(state: LineState, step: Step) -> bool:
    adw_alone = state.adw.slot >= 0 and state.idle.slot < 0 and not wants_tops(state)
    if (adw_alone and hopeless(state, step)) or not _apply(state):
        return False
    for slot in range(len(step.delta)):
        step.delta[slot] = 0.0
    if state.adw.slot >= 0:
        step.delta[state.adw.slot] = price_stations(state, state.adw)
    if state.idle.slot >= 0:
        step.delta[state.idle.slot] = price_stations(state, state.idle)
    if wants_tops(state):
        if state.reshaped:
            forget_tops(state)
        else:
            follow_tasks(state)
        price_tops(state, step.delta)
    return True


@kernel
def release(state: LineState) -> None:
    for k in range(state.changed_count):
        state.is_changed[state.changed[k]] = 0
    state.changed_count = 0


@kernel
def commit_tasks(state: LineState) -> None:
    for k in range(state.moved_count):
        task = state.moved[k]
        origin, target = state.origin[k], state.zone[task]
        _copy_zone(state.load, state.kept_load, origin)
        _copy_zone(state.load, state.kept_load, target)
        state.mean_load[state.station[origin]] -= state.net_time[task]
        state.mean_load[state.station[target]] += state.net_time[task]
    for k in range(state.changed_count):
        station = state.changed[k]
        state.adw.cost[station] = state.adw.trial[station]
        state.idle.cost[station] = state.idle.trial[station]
    keep_tops(state)
    release(state)
    keep_balance(state)


@kernel
def undo_tasks(state: LineState) -> None:
    if state.changed_count:
        for k in range(state.moved_count):
            for zone in (state.origin[k], state.zone[state.moved[k]]):
                _copy_zone(state.kept_load, state.load, zone)
                state.trial_size[zone] = state.size[zone]
        if state.reshaped:
            find_lags(state)
        release(state)
    unstage(state)
