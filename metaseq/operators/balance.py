"""The state and helpers that the task moves share.

A zone is one leg, front or back, of a station. Zones are numbered along a unit's path, so a
precedence holds when `zone[before] <= zone[after]`. A task may therefore go to any zone from that
of its last predecessor to that of its first successor. This range is its *window*.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, Random, State, below, kernel
from metaseq.operators.sequence import SequenceState


class Arcs(State):
    """Adjacency lists: the tasks linked to task t are `tasks[start[t]:start[t + 1]]`."""

    start: Ints
    tasks: Ints


def as_arcs(neighbours: Sequence[Sequence[int]]) -> Arcs:
    return Arcs(
        start=np.cumsum([0, *map(len, neighbours)]).astype(np.uint32),
        tasks=np.array([task for row in neighbours for task in row], np.uint32),
    )


def memberships(lists: Sequence[Sequence[int]], tasks: int) -> list[list[int]]:
    """For each task, the lists that hold it."""
    holding: list[list[int]] = [[] for _ in range(tasks)]
    for index, members in enumerate(lists):
        for task in members:
            holding[task].append(index)
    return holding


class BalanceState(SequenceState):
    """A state whose plan assigns tasks to zones, as well as holding a sequence.

    A move writes its proposal to `zone` and lists it in `moved`. The zones' members and the tasks'
    windows are updated only when the proposal is committed.
    """

    zone: Ints
    """A view into `plan`: each task's zone."""
    predecessors: Arcs
    successors: Arcs
    neighbours: NDArray[np.int64]
    """For each task, a bit mask with bit `t % 64` set for each direct predecessor or successor t.
    If a task's bit is clear, the two are certainly not linked."""
    mean_time: Floats
    """Each task's time, averaged over the model mix."""
    last_zone: int
    station: Ints
    """Each zone's station."""
    opposite: Ints
    """For each zone, the other zone of its station, or a spare, empty zone if it has only one."""
    size: Ints
    members: Ints
    """Zone z holds the tasks `members[z, :size[z]]`."""
    seat: Ints
    """Each task's index in its zone's row of `members`."""
    earliest: Ints
    latest: Ints
    """Each task's window of zones."""
    moved: Ints
    origin: Ints
    moved_count: int = 0
    """The proposed change: for each k < `moved_count`, task `moved[k]` left zone `origin[k]`."""
    estimate: float = -np.inf
    """Set by a move that picks the best of several neighbours: its estimate of the change in
    workload deviation. Otherwise -inf."""
    others: int = 0
    """How many neighbours such a move compared besides the one that it picked."""


def neighbour_bits(predecessors: list[list[int]]) -> NDArray[np.int64]:
    bits = [0] * len(predecessors)
    for task, earlier in enumerate(predecessors):
        for other in earlier:
            bits[task] |= 1 << other % 64
            bits[other] |= 1 << task % 64
    return np.array(bits, np.uint64).view(np.int64)


@kernel
def stage(state: BalanceState, task: int, zone: int) -> None:
    """Add one reassigned task to the proposed change. Call it at most once for each task."""
    state.moved[state.moved_count] = task
    state.origin[state.moved_count] = state.zone[task]
    state.moved_count += 1
    state.zone[task] = zone


@kernel
def _forget(state: BalanceState) -> None:
    state.moved_count, state.others, state.estimate = 0, 0, -np.inf


@kernel
def unstage(state: BalanceState) -> None:
    """Undo the proposed change: put every reassigned task back in its zone."""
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
    """Draw a zone from the task's window, other than its own. Return -1 if there is none."""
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
    """Append the task to the members of its zone."""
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
    """Commit the proposed change.

    Only the windows of the reassigned tasks' direct predecessors and successors need recomputing.
    """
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
