"""How much of a search's time or moves is spent."""

from metaseq.jit.clock import Clock

ENDLESS = 10**15
"""A budget of moves that never runs out."""


class Account:
    """One thread's share of the budget: all of the time, or its part of the moves.

    With a budget of moves nothing here reads the clock, which is why such runs repeat.
    """

    def __init__(self, clock: Clock, seconds: float | None, moves: int | None) -> None:
        self.clock, self.seconds, self.moves = clock, seconds, moves
        self.made = 0
        self.charged = 0
        """The moves counted against the budget, with those for which no neighbour came up."""

    @property
    def spent(self) -> float:
        """The share of the budget that is used up, from 0 to 1."""
        if self.seconds is not None:
            return self.clock.seconds / self.seconds
        return self.charged / self.moves if self.moves else 1.0

    def charge(self, asked: int, made: int) -> None:
        """Count moves, but none beyond a budget of moves."""
        asked = asked if self.moves is None else max(min(asked, self.moves - self.charged), 0)
        self.made += min(made, asked)
        self.charged += asked

    def moves_for(self, share: float, rate: float) -> int:
        """How many moves a share of the budget is worth, at `rate` moves a second."""
        if self.seconds is not None:
            return min(int(share * self.seconds * rate), 2**60)
        return round(share * (self.moves or 0))
