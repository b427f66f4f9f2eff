"""Order crossover for sequences: the child meets the demand by construction."""

from metaseq.jit import Ints, Random, below, kernel
from metaseq.operators.sequence import SequenceState


@kernel
def sequence_crossover(state: SequenceState, other: Ints, rng: Random) -> None:
    """Reorder the units of a random stretch as the plan `other` has them from there on."""
    sequence, wanted, length = state.sequence, state.tally, len(state.sequence)
    one, two = below(rng, length), below(rng, length)
    first, last = min(one, two), max(one, two)
    for model in range(len(wanted)):
        wanted[model] = 0
    for place in range(first, last + 1):
        wanted[sequence[place]] += 1
    place, offset = first, len(other) - length
    for step in range(length):
        model = other[offset + (first + step) % length]
        if wanted[model]:
            wanted[model] -= 1
            sequence[place] = model
            place += 1
