"""Plans to start from: a random feasible one, and a given balance with sequences in batches."""

from collections.abc import Iterator

import numpy as np

from metaseq.core.problem import Vector
from metaseq.jit import Random, below, kernel
from metaseq.problems.batches import ladder
from metaseq.problems.even_start import even_start
from metaseq.problems.line.search.state import LineState

UNASSIGNED = -1
RUNGS = 8


def in_batches(part_set: list[int], plan: Vector) -> Iterator[Vector]:
    """The plan's balance with its sequence in batches of several sizes.

    The annealer's short moves would take long to get from an even spread to batches.
    """
    for sequence in ladder(part_set, np.arange(len(part_set), dtype=np.int32), RUNGS):
        yield np.concatenate([plan[: -len(sequence)], sequence])


@kernel
def random_line(state: LineState, rng: Random) -> None:
    """Fill the stations in turn, each up to its share of the work, with random tasks.

    A task is ready for the front once its predecessors are placed, and on a U for the back once
    its successors are. Row 0 of the scratch is for the front and row 1 for the back: how many
    neighbours a task still waits for. Rows 2 and 3 list the tasks that are ready.
    """
    tasks, scratch, work = len(state.zone), state.scratch, 0.0
    sides = 2 if state.last_zone >= state.stations else 1
    ready = state.ready
    ready[0] = ready[1] = 0
    for task in range(tasks):
        state.zone[task] = UNASSIGNED
        work += state.mean_time[task]
        for side in range(sides):
            arcs = state.successors if side else state.predecessors
            scratch[side, task] = arcs.start[task + 1] - arcs.start[task]
            scratch[2 + side, ready[side]] = task
            ready[side] += scratch[side, task] == 0
    station, placed, done, staffed = 0, 0, 0.0, False
    while placed < tasks:
        side = below(rng, sides)
        pick = below(rng, ready[side])
        task = scratch[2 + side, pick]
        ready[side] -= 1
        scratch[2 + side, pick] = scratch[2 + side, ready[side]]
        if state.zone[task] != UNASSIGNED:
            continue
        full = done + state.mean_time[task] / 2 > work * (station + 1) / state.stations
        to_come = state.stations - 1 - station
        if staffed and to_come and (full or tasks - placed == to_come):
            station += 1
        state.zone[task] = 2 * state.stations - 2 - station if side else station
        placed, done, staffed = placed + 1, done + state.mean_time[task], True
        arcs = state.predecessors if side else state.successors
        for arc in range(arcs.start[task], arcs.start[task + 1]):
            other = arcs.tasks[arc]
            scratch[side, other] -= 1
            if scratch[side, other] == 0:
                scratch[2 + side, ready[side]] = other
                ready[side] += 1
    even_start(state, state.units, rng)
