"""Rotation: the repeating sequence starts at another unit.

Workloads and changeovers stay as they are, so on a line this is a free way to a better `usage`.
"""

from metaseq.jit import Random, kernel
from metaseq.operators.block_insert import turn
from metaseq.operators.sequence import SequenceState


@kernel
def rotation(state: SequenceState, rng: Random) -> bool:
    return turn(state, 0, len(state.sequence) - 1, rng)
