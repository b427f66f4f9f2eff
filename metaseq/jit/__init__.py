"""Everything that touches Numba: decorators, states, calls by address, the cache."""

from metaseq.jit.calls import address_of, call, compile_now
from metaseq.jit.decorators import compile_soon, entry, kernel, routine
from metaseq.jit.random import Random, below, shuffle, uniform
from metaseq.jit.state import Floats, Ints, State, floats, ints

__all__ = [
    "Floats",
    "Ints",
    "Random",
    "State",
    "address_of",
    "below",
    "call",
    "compile_now",
    "compile_soon",
    "entry",
    "floats",
    "ints",
    "kernel",
    "routine",
    "shuffle",
    "uniform",
]
