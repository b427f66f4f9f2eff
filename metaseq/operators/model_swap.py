"""Model swap: two units of different models trade places."""

from metaseq.jit import Random, kernel
from metaseq.operators.sequence import TRIES, SequenceState, two_places


@kernel
def model_swap(state: SequenceState, rng: Random) -> bool:
    sequence = state.sequence
    for _ in range(TRIES):
        one, other = two_places(state, rng)
        if sequence[one] != sequence[other]:
            sequence[one], sequence[other] = sequence[other], sequence[one]
            state.first, state.last = min(one, other), max(one, other)
            return True
    return False
