"""`setup`: the changeovers of the sequence as groups of tasks see it.

A move changes only the changeovers that lead into its stretch, and into the first unit after it
that a group sees. It costs stretch x groups steps.
"""

import numpy as np

from metaseq.errors import InputError
from metaseq.jit import Floats, Ints, State, floats, ints, kernel
from metaseq.operators.sequence import SequenceState
from metaseq.problems.instance import setup_matrix
from metaseq.problems.line.tables import Group

MOST_CELLS = 50_000_000


class Setups(State):
    serves: Ints
    """[group, model]: 1 or 0."""
    factor: Floats
    matrix: Ints
    matrices: Floats
    """A change from a to b costs a group `factor[group] * matrices[matrix[group], a, b]`. Groups
    whose tasks each have one cost for any change share matrix 0."""
    seen: Ints


def new_setups(groups: list[Group], models: list[str], length: int) -> Setups:
    own = [any(isinstance(setup, dict) for setup in group.setups) for group in groups]
    if sum(own) * len(models) ** 2 > MOST_CELLS:
        raise InputError(
            f"setup: {sum(own):,} different sets of models with tables of {len(models)} x "
            f"{len(models)} pass the limit of {MOST_CELLS:,} cells; give most tasks a single cost"
        )
    matrix = (np.cumsum(own) * own).astype(np.int32)
    factor, matrices = np.ones(len(groups)), floats(1 + sum(own), len(models), len(models))
    matrices[0] = setup_matrix(1, models)
    for index, group in enumerate(groups):
        if own[index]:
            matrices[matrix[index]] = sum(setup_matrix(setup, models) for setup in group.setups)
        else:
            factor[index] = np.sum(np.array(group.setups))
    serves = np.array([group.serves for group in groups], np.int32).reshape(-1, len(models))
    return Setups(
        serves=serves, factor=factor, matrix=matrix, matrices=matrices, seen=ints(length + 2)
    )


@kernel
def _walk(
    setups: Setups, group: int, sequence: Ints, first: int, last: int, ends: tuple[int, int]
) -> float:
    """A group's changeovers from model `ends[0]` through a stretch to model `ends[1]`."""
    seen, count, total = setups.seen, 0, 0.0
    for place in range(first, last + 1):
        seen[count] = sequence[place]
        count += setups.serves[group, sequence[place]]
    # A group that sees nothing outside the stretch follows the stretch's end with its start.
    previous, seen[count] = ends if ends[0] >= 0 else (seen[count - 1], seen[0])
    for k in range(count + (ends[0] >= 0)):
        total += setups.matrices[setups.matrix[group], previous, seen[k]]
        previous = seen[k]
    return total


@kernel
def _nearest(setups: Setups, group: int, state: SequenceState, place: int, step: int) -> int:
    """The first model that a group sees, going round from an end of the stretch; or -1."""
    length = len(state.sequence)
    for _ in range(length - (state.last - state.first + 1)):
        place += step
        place += length * ((place < 0) - (place == length))
        if setups.serves[group, state.sequence[place]]:
            return int(state.sequence[place])
    return -1


@kernel
def price_setups(setups: Setups, state: SequenceState) -> float:
    first, last, change = state.first, state.last, 0.0
    for group in range(len(setups.factor)):
        ends = _nearest(setups, group, state, first, -1), _nearest(setups, group, state, last, 1)
        new = _walk(setups, group, state.sequence, first, last, ends)
        change += setups.factor[group] * (
            new - _walk(setups, group, state.before, first, last, ends)
        )
    return change


@kernel
def total_setups(setups: Setups, state: SequenceState) -> float:
    total = 0.0
    for group in range(len(setups.factor)):
        changes = _walk(setups, group, state.sequence, 0, len(state.sequence) - 1, (-1, -1))
        total += setups.factor[group] * changes
    return total
