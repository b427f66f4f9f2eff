"""Task exchange: force one task into another station, and re-solve the two stations around it.

Alone, a task that changes station overloads it by its whole time, so a cool annealer can only
shuffle small tasks. This move takes up to six more tasks that could cross between the same two
stations, lists the flow of mean load for each subset of them, prices the subsets that roughly make
up for the forced task, and proposes the smoothest. It costs 64 additions and a few station costs.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from metaseq.jit import Ints, Random, below, kernel, lanes
from metaseq.jit.scratch import scratch
from metaseq.operators.balance import other_zone, stage, unstage, window
from metaseq.problems.line.deviation import station_cost
from metaseq.problems.line.floor.rules import may_go
from metaseq.problems.line.state import LineState
from metaseq.problems.line.task_pricing import add_task

FREE = 6
"""How many tasks the subsets are drawn from."""
LOOKED_AT = 16
"""How many tasks of each zone are considered, so that a large station costs no more."""
LONGEST_TRAIN = 5
SUBSETS = 1 << FREE
FOUND = 2 * 4 * LOOKED_AT
MEAN_SHARE = 0.5
"""A subset is priced if its mean loads alone cost less than this share of the stations' cost."""


@kernel
def _pull(state: LineState, task: int, rng: Random) -> bool:
    """Stage a task for a nearby zone, with the tasks of its station that stand in the way."""
    origin, forward = state.zone[task], below(rng, 2)
    way = 2 * forward - 1
    target = origin + way * (1 + max(below(rng, 8) - 5, 0))
    if not 0 <= target <= state.last_zone:
        return False
    stage(state, task, target)
    arcs, done = state.successors if forward else state.predecessors, 0
    while done < state.moved_count:
        for arc in range(arcs.start[state.moved[done]], arcs.start[state.moved[done] + 1]):
            other = np.int64(arcs.tasks[arc])
            if (target - state.zone[other]) * way > 0:
                at_home = state.station[state.zone[other]] == state.station[origin]
                if not at_home or state.moved_count == LONGEST_TRAIN:
                    unstage(state)
                    return False
                stage(state, other, target)
        done += 1
    return True


@kernel
def _force(state: LineState, rng: Random) -> bool:
    task = below(rng, len(state.zone))
    target = other_zone(state, task, rng)
    if target < 0 or below(rng, 8) == 0:
        return _pull(state, task, rng)
    stage(state, task, target)
    return True


@kernel
def _list_movable(
    state: LineState, zone: int, target: int, found: Ints, count: int, rng: Random
) -> int:
    """Add a zone's tasks that could go to either zone of `target`'s station to those found,
    each followed by the zone that it would take."""
    size, draw = state.size[zone], below(rng, 1 << 30)
    first = state.opposite[target] if draw & 1 else target
    second = target if draw & 1 else state.opposite[target]
    begin = (draw * (size - LOOKED_AT + 1)) >> 30 if size > LOOKED_AT else 0
    for seat in range(begin, min(size, begin + LOOKED_AT)):
        task = state.members[zone, seat]
        low, high = state.earliest[task], state.latest[task]
        fits = (low <= first) & (first <= high)
        found[2 * count], found[2 * count + 1] = task, first if fits else second
        count += (fits | ((low <= second) & (second <= high))) & (state.zone[task] == zone)
    return count


@kernel
def _stage_free(state: LineState, rng: Random) -> None:
    """Stage up to `FREE` candidates of which any subset keeps the precedence."""
    origin, target = state.origin[0], state.zone[state.moved[0]]
    found = scratch(FOUND, np.int32)
    count, most = 0, state.moved_count + FREE
    for side in range(4):
        here, there = (origin, target) if side < 2 else (target, origin)
        count = _list_movable(
            state, state.opposite[here] if side & 1 else here, there, found, count, rng
        )
    while count and state.moved_count < most:
        pick = below(rng, count)
        task, zone = np.int64(found[2 * pick]), np.int64(found[2 * pick + 1])
        count -= 1
        found[2 * pick], found[2 * pick + 1] = found[2 * count], found[2 * count + 1]
        # It fits while the staged tasks rest; it must also fit when they have moved.
        low, high = window(state, task)
        if low <= zone <= high and may_go(state.rules, task, zone):
            stage(state, task, zone)


@kernel
def _list_subsets(
    state: LineState, subsets: Ints, forced: int, one: int, other: int, limit: float
) -> int:
    """List the subsets of the free tasks whose mean loads cost less than `limit`, or the best."""
    flows, leaving = scratch(SUBSETS, np.float64), 0
    flows[0], staying = 0.0, state.size[one] + state.size[state.opposite[one]] - forced
    for k in range(forced):
        flows[0] += state.mean_time[state.moved[k]]
    for bit in range(state.moved_count - forced):
        leaves = state.station[state.origin[forced + bit]] == one
        flow = state.mean_time[state.moved[forced + bit]] * (2 * leaves - 1)
        leaving, staying = leaving | leaves << bit, staying - leaves
        for subset in range(1 << bit):
            flows[subset + (1 << bit)] = flows[subset] + flow
    if staying == 0:
        flows[leaving] = np.inf  # That subset would empty the station.
    excess = state.mean_load[one] - state.adw.target
    room = state.adw.target - state.mean_load[other]
    count, end = 0, 1 << (state.moved_count - forced)
    for subset in range(end):
        subsets[count] = subset
        count += abs(excess - flows[subset]) + abs(room - flows[subset]) < limit
    if count == 0:
        least = np.inf
        for subset in range(end):
            if abs(excess + room - 2 * flows[subset]) < least:
                least, subsets[0], count = abs(excess + room - 2 * flows[subset]), subset, 1
    return count


@kernel
def _cost(state: LineState, one: int, other: int) -> float:
    total = 0.0
    for side in range(2):
        total += station_cost(state, other if side else one, state.adw.target)
    return total


@kernel
def _smoothest(
    state: LineState, subsets: Ints, forced: int, count: int, one: int, other: int
) -> int:
    """The best listed subset, as a bit for each staged task. Its cost goes to `estimate`."""
    best, applied, state.estimate = 0, 0, np.inf
    for k in range(count):
        subset = subsets[k] << forced | (1 << forced) - 1
        differing, applied = subset ^ applied, subset
        while differing:
            bit = trailing_zeros(differing)
            task, sign = state.moved[bit], 2.0 * (subset >> bit & 1) - 1.0
            add_task(state, task, state.origin[bit], -sign)
            add_task(state, task, state.zone[task], sign)
            differing &= differing - 1
        cost = _cost(state, one, other)
        best = subset if cost < state.estimate else best
        state.estimate = min(state.estimate, cost)
    for zone in (one, other, np.int64(state.opposite[one]), np.int64(state.opposite[other])):
        for lane in range(0, state.load.shape[1], lanes.WIDTH):
            lanes.write(state.load, (zone, lane), lanes.read(state.kept_load, (zone, lane)))
    return best


@kernel
def task_exchange(state: LineState, rng: Random) -> bool:
    if not _force(state, rng):
        return False
    forced = state.moved_count
    one = np.int64(state.station[state.origin[0]])
    other = np.int64(state.station[state.zone[state.moved[0]]])
    if one == other:
        return True
    _stage_free(state, rng)
    kept = state.adw.cost[one] + state.adw.cost[other]
    cost = kept if state.adw.slot >= 0 else _cost(state, one, other)
    subsets = scratch(SUBSETS, np.int32)
    count = _list_subsets(
        state, subsets, forced, one, other, MEAN_SHARE * cost / len(state.sequence)
    )
    chosen = _smoothest(state, subsets, forced, count, one, other)
    staged, state.moved_count = state.moved_count, 0
    for k in range(staged):
        task, origin = state.moved[k], state.origin[k]
        state.moved[state.moved_count], state.origin[state.moved_count] = task, origin
        state.moved_count += chosen >> k & 1
        state.zone[task] = state.zone[task] if chosen >> k & 1 else origin
    if count == 0:
        unstage(state)
        return False
    state.estimate, state.others = state.estimate - cost, count - 1
    return True
