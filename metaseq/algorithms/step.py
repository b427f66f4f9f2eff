"""What the engine hands to a move's `price`."""

from metaseq.jit import Floats, State, floats


class Step(State):
    delta: Floats
    """For `price` to fill: the change in each objective."""
    values: Floats
    """Each objective's value without the proposed change."""
    weights: Floats
    allowance: float = 0.0
    """The move is taken if `weights @ delta` is at most this. It is drawn before the proposal, so
    that `price` can give up as soon as a bound passes it."""
    others: int = 0
    """A move may price several neighbours and propose the best. `price` then sets this to the
    number of the others, which count as moves too.
    """


def new_step(objectives: int) -> Step:
    return Step(delta=floats(objectives), values=floats(objectives), weights=floats(objectives))
