"""What the sequence moves need of a state, whatever the problem."""

from metaseq.jit import Ints, Random, State, below, kernel

TRIES = 16
"""How often a move draws before it reports that no neighbour came up."""


class SequenceState(State):
    """A state whose plan holds a launch sequence."""

    plan: Ints
    sequence: Ints
    """A view of the end of `plan`: the model of each unit."""
    before: Ints
    """The sequence without the proposed change."""
    tally: Ints
    """Scratch, with an entry for each model."""
    first: int = 0
    last: int = 0
    """The proposed change lies within `first` to `last`, both included."""
    reach: int = 0
    """How far a move may carry a unit; 0 for any distance."""


@kernel
def earlier(state: SequenceState, place: int, by: int) -> int:
    """The place `by` units before `place` in the repeating sequence, for `by` up to its length."""
    return place - by if place >= by else place - by + len(state.sequence)


@kernel
def two_places(state: SequenceState, rng: Random) -> tuple[int, int]:
    """Two places in the sequence, within reach of each other. They may be the same."""
    length = len(state.sequence)
    one = below(rng, length)
    # On a long sequence nearly all good moves are short, and short ones are cheaper to price.
    reach = 1 + below(rng, state.reach) if state.reach else length
    low, high = max(one - reach, 0), min(one + reach, length - 1)
    return one, low + below(rng, high - low + 1)


@kernel
def mark(state: SequenceState, first: int, last: int) -> bool:
    """Note that the sequence was edited from `first` to `last`. False if it is as it was."""
    while first <= last and state.sequence[first] == state.before[first]:
        first += 1
    while first <= last and state.sequence[last] == state.before[last]:
        last -= 1
    state.first, state.last = first, last
    return first <= last


@kernel
def keep_sequence(state: SequenceState) -> None:
    for place in range(state.first, state.last + 1):
        state.before[place] = state.sequence[place]


@kernel
def undo_sequence(state: SequenceState) -> None:
    for place in range(state.first, state.last + 1):
        state.sequence[place] = state.before[place]


@kernel
def load_sequence(state: SequenceState) -> None:
    """Take a new plan's sequence as the kept one. The marked stretch is then the whole of it."""
    state.first, state.last = 0, len(state.sequence) - 1
    keep_sequence(state)
