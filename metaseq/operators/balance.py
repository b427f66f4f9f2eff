"""What the task moves need of a state.

Zones are numbered along a unit's path, so precedence is `zone[before] <= zone[after]`, and the
zones open to a task form one window, from its last predecessor to its first successor.
"""

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, Random, State, below, kernel
from metaseq.operators.sequence import SequenceState


class Arcs(State):
    """The neighbours of task t are `tasks[start[t]:start[t + 1]]`."""

    start: Ints
    tasks: Ints


class BalanceState(SequenceState):
    """A state whose plan also puts tasks in zones.

    Only `zone` shows a proposed change; the other fields follow when it is committed.
    """

    zone: Ints
    """A view into `plan`: each task's zone."""
    predecessors: Arcs
    successors: Arcs
    neighbours: NDArray[np.int64]
    """For each task, a bit at the number modulo 64 of each predecessor and successor."""
    mean_time: Floats
    """Each task's time, averaged over the model mix."""
    last_zone: int
    station: Ints
    """Each zone's station."""
    opposite: Ints
    """The station's other zone. Where there is none, a spare zone that stays empty."""
    size: Ints
    members: Ints
    """Zone z holds the tasks `members[z, :size[z]]`."""
    seat: Ints
    """Where a task stands among its zone's members."""
    earliest: Ints
    latest: Ints
    """Each task's window of zones."""
    moved: Ints
    origin: Ints
    moved_count: int = 0
    """The proposed change: task `moved[k]` has left zone `origin[k]`, for k below this."""
    estimate: float = -np.inf
    others: int = 0
    """Left by a move that weighed several neighbours: the change in workload deviation that it
    expects of the one that it chose, and how many others it weighed."""


def neighbour_bits(predecessors: list[list[int]]) -> NDArray[np.int64]:
    bits = [0] * len(predecessors)
    for task, earlier in enumerate(predecessors):
        for other in earlier:
            bits[task] |= 1 << other % 64
            bits[other] |= 1 << task % 64
    return np.array(bits, np.uint64).view(np.int64)


@kernel
def stage(state: BalanceState, task: int, zone: int) -> None:
    """Add to the proposed change: `task`, which is not yet part of it, goes to `zone`."""
    state.moved[state.moved_count] = task
    state.origin[state.moved_count] = state.zone[task]
    state.moved_count += 1
    state.zone[task] = zone


@kernel
def _forget(state: BalanceState) -> None:
    state.moved_count, state.others, state.estimate = 0, 0, -np.inf


@kernel
def unstage(state: BalanceState) -> None:
    for k in range(state.moved_count):
        state.zone[state.moved[k]] = state.origin[k]
    _forget(state)


@kernel
def window(state: BalanceState, task: int) -> tuple[int, int]:
    """The first and last zone open to a task, with the proposed change taken into account."""
    low, high = 0, state.last_zone
    for arc in range(state.predecessors.start[task], state.predecessors.start[task + 1]):
        low = max(low, state.zone[state.predecessors.tasks[arc]])
    for arc in range(state.successors.start[task], state.successors.start[task + 1]):
        high = min(high, state.zone[state.successors.tasks[arc]])
    return low, high


@kernel
def other_zone(state: BalanceState, task: int, rng: Random) -> int:
    """A random zone of the task's window other than its own, or -1."""
    low, high = state.earliest[task], state.latest[task]
    zone = low + below(rng, high - low)
    return zone + (zone >= state.zone[task]) if low < high else -1


@kernel
def is_alone(state: BalanceState, task: int) -> bool:
    """Whether the task is its station's only one."""
    zone = state.zone[task]
    return bool(state.size[zone] + state.size[state.opposite[zone]] == 1)


@kernel
def _seat(state: BalanceState, task: int) -> None:
    zone = state.zone[task]
    state.seat[task] = state.size[zone]
    state.members[zone, state.size[zone]] = task
    state.size[zone] += 1


@kernel
def _refresh_windows(state: BalanceState, arcs: Arcs, task: int) -> None:
    for arc in range(arcs.start[task], arcs.start[task + 1]):
        other = arcs.tasks[arc]
        state.earliest[other], state.latest[other] = window(state, other)


@kernel
def keep_balance(state: BalanceState) -> None:
    """Commit the proposed change. It costs the moved tasks' arcs and those of their neighbours."""
    for k in range(state.moved_count):
        task, origin = state.moved[k], state.origin[k]
        state.size[origin] -= 1
        filler = state.members[origin, state.size[origin]]
        state.members[origin, state.seat[task]] = filler
        state.seat[filler] = state.seat[task]
        _seat(state, task)
        _refresh_windows(state, state.predecessors, task)
        _refresh_windows(state, state.successors, task)
    _forget(state)


@kernel
def load_balance(state: BalanceState) -> bool:
    """Rebuild the members and windows. False if precedence is broken or a station is empty."""
    feasible = True
    _forget(state)
    for zone in range(len(state.size)):
        state.size[zone] = 0
    for task in range(len(state.zone)):
        _seat(state, task)
        state.earliest[task], state.latest[task] = window(state, task)
        feasible &= state.earliest[task] <= state.zone[task]
    for zone in range(state.last_zone + 1):
        feasible &= state.size[zone] + state.size[state.opposite[zone]] > 0
    return feasible
