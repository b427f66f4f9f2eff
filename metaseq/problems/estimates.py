"""What the replications of a simulation say of one figure."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import FiniteFloat

from metaseq.core.schema import Schema

CONFIDENCE = 0.95


class Estimate(Schema):
    """A mean over the replications, with its confidence interval where there are two or more."""

    mean: FiniteFloat
    low: FiniteFloat | None = None
    high: FiniteFloat | None = None

    @classmethod
    def of(cls, given: ArrayLike) -> Self:
        """The samples' mean, with Student's t interval at the level `CONFIDENCE`."""
        from scipy.special import stdtrit

        samples = np.asarray(given, np.float64).tolist()
        count, mean = len(samples), float(np.mean(samples))
        if count < 2:
            return cls(mean=mean)
        if min(samples) == max(samples):
            return cls(mean=samples[0], low=samples[0], high=samples[0])
        half = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * np.std(samples, ddof=1) / count**0.5
        return cls(mean=mean, low=mean - half, high=mean + half)
