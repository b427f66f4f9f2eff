"""Made-up lines with drift, and their overloads by a loop that shares nothing with the product."""

import numpy as np

from metaseq import Line


def with_drift(line, seed):
    """The line with a drift, as a time or a share, and with a narrower one on some tasks."""
    rng, data = np.random.default_rng([seed, 17]), line.to_dict()

    def drawn():
        return f"{rng.integers(1, 50)}%" if rng.random() < 0.5 else int(rng.integers(1, 12))

    for task in data["tasks"]:
        if rng.random() < 0.2:
            task["drift"] = drawn() if rng.random() < 0.7 else 0
    return Line.from_dict(data | {"drift": drawn()})


def loop_overloads(work, safe, takt, drift):
    """One station's overloads in the steady state."""
    behind = drift if np.mean(work) > takt * (1 + 1e-9) else 0
    for _ in range(2):
        found = []
        for usual, needed in zip(work, safe, strict=True):
            found.append(max(behind + needed - takt - drift, 0))
            behind = min(max(behind + usual - takt, 0), drift)
    return found
