"""Random numbers for kernels: SplitMix64, one generator for each chain, so that runs repeat."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.jit.decorators import kernel
from metaseq.jit.state import State


class Random(State):
    """A stream of random numbers. Any `seed` from 0 to 2**63 - 1 will do."""

    seed: int


@kernel
def bits(rng: Random) -> np.uint64:
    """64 random bits."""
    x = np.uint64(rng.seed) + np.uint64(0x9E3779B97F4A7C15)
    rng.seed = x  # type: ignore[assignment]
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@kernel
def below(rng: Random, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return np.int64((bits(rng) >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))  # type: ignore[return-value]


@kernel
def uniform(rng: Random) -> float:
    """A number from 0 up to, but not including, 1."""
    return np.int64(bits(rng) >> np.uint64(11)) * 2.0**-53


@kernel
def shuffle(rng: Random, items: NDArray[Any]) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
