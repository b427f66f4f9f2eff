"""List every launch sequence, with its `usage`, `setup` and `prv`.

A *ring* is a sequence together with all its rotations, such as AAB, ABA and BAA. They give any
balance the same workloads. A minimum part set's counts have no common divisor, so a ring has as
many different rotations as it has units.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.archive import Archive, offer
from metaseq.core.params import Params
from metaseq.jit import Floats, Ints, State, call, entry, ints, kernel
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.task import Task


class Judge(State):
    """Evaluates plans with the problem's own `load`, and keeps the best in an archive."""

    state: int
    load: int
    plan: Ints
    values: Floats
    archive: Archive
    halt: Ints
    lost: int = 0
    """Set where the archive had to drop a plan, or `load` refused one."""


def new_judge(annealer: Annealer, archive: Archive) -> Judge:
    """The judge points into the annealer's memory, so keep that alive while it is in use."""
    chain = annealer.chain
    return Judge(
        state=chain.state,
        load=chain.load,
        plan=annealer.plan,
        values=annealer.values,
        archive=archive,
        halt=chain.halt,
    )


@kernel
def value_rotation(judge: Judge, rings: NDArray[np.uint8], ring: int, turn: int) -> bool:
    """Rotate a ring by `turn`, put it in `judge.plan`, and evaluate that. False if infeasible."""
    length = rings.shape[1]
    first = len(judge.plan) - length
    for place in range(length):
        judge.plan[first + place] = rings[ring, place + turn - length * (place + turn >= length)]
    feasible = call(judge.load, (judge.state, judge.values))
    judge.lost |= not feasible
    return feasible


@kernel
def keep_plan(judge: Judge) -> None:
    full = judge.archive.size == len(judge.archive.values)
    judge.lost |= offer(judge.archive, judge.values, judge.plan) & full


class Rings(State):
    sequence: Ints
    """Steps through all sequences in dictionary order."""
    rings: NDArray[np.uint8]
    """[ring, place]: each ring, as its first rotation in dictionary order."""
    best: Floats
    """[ring, objective]: the least value among its rotations."""
    count: int = 0


def new_rings(line: LineData, count: int, objectives: int) -> Rings:
    length = sum(line.part_set)
    sequence = ints(length)
    sequence[:] = np.repeat(np.arange(len(line.models)), line.part_set)
    return Rings(
        sequence=sequence,
        rings=np.zeros((count // length, length), np.uint8),
        best=np.full((count // length, objectives), np.inf),
    )


def sequence_annealer(line: LineData, objectives: Sequence[str], halt: Ints) -> Annealer:
    """An annealer for the objectives that depend on the sequence alone.

    Its line has all tasks at one station and no constraints, so that every sequence is feasible.
    """
    tasks = tuple(Task(id=task.id, time=task.time, setup=task.setup) for task in line.tasks)
    plain = type(line)(stations=1, demand=line.demand, tasks=tasks)
    return Annealer(plain.kernels(objectives, Params()), len(objectives), 0, 1, halt)


@kernel
def _next_sequence(sequence: Ints) -> None:
    """Step to the next permutation in dictionary order, if there is one."""
    pivot = len(sequence) - 2
    while pivot >= 0 and sequence[pivot] >= sequence[pivot + 1]:
        pivot -= 1
    if pivot >= 0:
        low, high, larger = pivot + 1, len(sequence) - 1, len(sequence) - 1
        while sequence[larger] <= sequence[pivot]:
            larger -= 1
        sequence[pivot], sequence[larger] = sequence[larger], sequence[pivot]
        while low < high:
            sequence[low], sequence[high] = sequence[high], sequence[low]
            low, high = low + 1, high - 1


@kernel
def _leads_its_ring(sequence: Ints) -> bool:
    """Duval's test that no rotation comes earlier in dictionary order, in one pass."""
    matched = 0
    for place in range(1, len(sequence)):
        if sequence[place] < sequence[matched]:
            return False
        matched = matched + 1 if sequence[place] == sequence[matched] else 0
    return matched == 0


@entry
def list_rings(rings: Rings, judge: Judge, moves: int) -> int:
    """Continue listing rings for about `moves` moves, and return how many were made.

    Each rotation of a ring counts as one move.
    """
    sequence, length, made = rings.sequence, len(rings.sequence), 0
    while rings.count < len(rings.rings) and made < moves and not judge.halt[0]:
        if _leads_its_ring(sequence):
            ring = rings.count
            for place in range(length):
                rings.rings[ring, place] = sequence[place]
            for turn in range(length if len(judge.values) else 0):
                if judge.halt[0]:
                    return made
                value_rotation(judge, rings.rings, ring, turn)
                keep_plan(judge)
                for o in range(len(judge.values)):
                    rings.best[ring, o] = min(rings.best[ring, o], judge.values[o])
            rings.count, made = ring + 1, made + length
        _next_sequence(sequence)
    return made
