"""How far behind each worker is, cycle after cycle, by the plain formulas.

With b how far behind a station is when a cycle starts, and d its drift,

    the overload   = max(b + S - takt - d, 0)
    the next b     = min(max(b + W - takt, 0), d)

The sequence repeats. b starts at d if the mean of W is above the takt, and else at 0. After one run
of the sequence it is in its steady state, and the second run counts.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def steady_behind(gains: Floats, drift: Floats, rounding: float) -> Floats:
    """[station, cycle]: b when the cycle starts. `gains` are W - takt, and `drift` is by station.

    A cycle turns b into clip(b + gain, low, high), and so does any run of cycles, with other
    numbers. So runs are joined in pairs, which takes log(cycles) steps and no loop over the cycles.
    """
    gain, low = gains.copy(), np.zeros_like(gains)
    high, span = low + drift[:, None], 1
    while span < gains.shape[1]:
        earlier, later = np.s_[:, :-span], np.s_[:, span:]
        limits = [
            np.clip(end[earlier] + gain[later], low[later], high[later]) for end in (low, high)
        ]
        low[later], high[later], gain[later] = *limits, gain[earlier] + gain[later]
        span *= 2
    first = drift * (gains.mean(axis=1) > rounding)
    steady = np.clip(first + gain[:, -1], low[:, -1], high[:, -1])[:, None]
    return np.hstack([steady, np.clip(steady + gain, low, high)[:, :-1]])
