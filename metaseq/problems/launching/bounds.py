"""The part of a station's overloads that no order of launch avoids."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

MOST_MODELS_PAIRED = 40


def unavoidable(table: Floats, units: ArrayLike) -> tuple[Floats, Floats]:
    """By model, the overload that a unit brings to one station on the front leg and on the back.

    Every unit passes each leg once, so in any order the station's overloads sum to at least these
    prices. They are the dual solution of the transportation problem that pairs the units on the two
    legs. With many models, a unit's price is simply its overload with the best partner.
    """
    count, shares = len(table), np.divide(units, np.sum(units))
    if count > MOST_MODELS_PAIRED or not table.any():
        front = table.min(axis=1)
        return front, (table - front[:, None]).min(axis=0)
    from scipy.optimize import linprog  # Slow to import, and needed only where the takt is missed.

    sums = np.vstack([np.repeat(np.eye(count), count, 1), np.tile(np.eye(count), count)])
    solved = linprog(table.ravel() / table.max(), A_eq=sums, b_eq=np.tile(shares, 2))
    if not solved.success or solved.fun < 1e-7:
        return np.zeros(count), np.zeros(count)
    prices = solved.eqlin.marginals * table.max()
    return prices[:count], prices[count:]
