"""Regroup: a few tasks change zone at once, and each drags along what must go with it.

Moves of one task cannot shift tasks that must share a station, or jump a station that is closed to
a task. Nor can they, under `max_moved`, send one task home so that another may leave. This
move can.
"""

from metaseq.jit import Random, below, kernel
from metaseq.operators.balance import stage, unstage, window
from metaseq.problems.line.search.state import LineState

LINKS = 4


@kernel
def _take(state: LineState, task: int, zone: int) -> bool:
    if state.penalties.staged[task] or state.moved_count == state.penalties.longest_drag:
        return False
    state.penalties.staged[task] = 1
    stage(state, task, zone)
    return True


@kernel
def _zone_at(state: LineState, task: int, station: int, rng: Random) -> int:
    """The station's zone that is nearer to the task's window; either, if both are in it."""
    back = state.opposite[station]
    if back > state.last_zone:
        return station
    low, high = window(state, task)
    to_front, to_back = max(low - station, station - high, 0), max(low - back, back - high, 0)
    return int(back) if 2 * to_back + below(rng, 2) <= 2 * to_front else station


@kernel
def _drag(state: LineState, task: int, zone: int, rng: Random) -> bool:
    """Stage a task, the neighbours that it would pass, its mates, and so on. False if stuck."""
    k, free = state.moved_count, _take(state, task, zone)
    while free and k < state.moved_count:
        task, k = state.moved[k], k + 1
        zone, mate = state.zone[task], state.penalties.next_mate[task]
        for arcs, sign in ((state.predecessors, 1), (state.successors, -1)):
            for arc in range(arcs.start[task], arcs.start[task + 1]):
                if sign * (state.zone[arcs.tasks[arc]] - zone) > 0:
                    free &= _take(state, arcs.tasks[arc], zone)
        if state.station[state.zone[mate]] != state.station[zone]:
            free &= _take(state, mate, _zone_at(state, mate, state.station[zone], rng))
    return free


@kernel
def _away_from_home(state: LineState, task: int) -> int:
    """The next task from this one on that is not at today's station. There must be one."""
    rules = state.penalties
    while rules.home[task] < 0 or rules.home[task] == rules.at[task]:
        task = task + 1 if task + 1 < len(state.zone) else 0
    return task


@kernel
def _link(state: LineState, rng: Random) -> tuple[int, int]:
    """Draw the next task to move, and a zone for it."""
    rules, task, kind = state.penalties, below(rng, len(state.zone)), below(rng, 8)
    if state.moved_count and kind >= 3:
        # Make room where the last task went, most often by sending one back where it came from.
        last = state.moved_count - 1
        zone = _zone_at(state, task, state.station[state.zone[state.moved[last]]], rng)
        zone = zone if state.size[zone] else state.zone[state.moved[last]]
        if state.size[zone]:
            task = state.members[zone, below(rng, state.size[zone])]
        if kind >= 5:
            return task, _zone_at(state, task, state.station[state.origin[last]], rng)
    elif kind % 2 and rules.moved:
        task = _away_from_home(state, task)
        if rules.home[task] < state.stations:
            return task, _zone_at(state, task, rules.home[task], rng)
    elif kind % 4 and len(rules.tied):
        task = rules.tied[below(rng, len(rules.tied))]
    reach = 1 if below(rng, 8) else state.last_zone
    low, high = (
        max(state.earliest[task] - reach, 0),
        min(state.latest[task] + reach, state.last_zone),
    )
    return task, low + below(rng, high - low + 1)


@kernel
def regroup(state: LineState, rng: Random) -> bool:
    free = True
    for _ in range(1 + below(rng, LINKS)):
        task, zone = _link(state, rng)
        if free and zone != state.zone[task] and not state.penalties.staged[task]:
            free = _drag(state, task, zone, rng)
    for k in range(state.moved_count):
        state.penalties.staged[state.moved[k]] = 0
    if not free:
        unstage(state)
    return state.moved_count > 0
