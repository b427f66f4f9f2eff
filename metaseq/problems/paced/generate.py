"""Random paced lines, after the test design of Hwang, Jeong and Lim."""

from collections.abc import Sequence

import numpy as np

from metaseq.core.checks import check_whole
from metaseq.problems.drawing import check_entries, check_mix, deal_units, numbered_demand
from metaseq.problems.paced import Paced
from metaseq.problems.paced import model as limits


def generate(
    *,
    seed: int = 0,
    units: int | Sequence[int] = (1, 2, 3, 2, 2),
    models: int = 5,
    stations: int = 7,
    option_share: float = 0.4,
    spread: float = 0.5,
    overload_cost: float = 3,
) -> Paced:
    """Draw a line with a takt of 1, a walk of 0.1 and stations of length 2.

    `units` is each model's demand, or a total that is dealt at random to `models` models.
    `option_share` is the fraction of all (model, station) pairs that need a part. If that makes
    enough pairs, every station gets at least one. The time of such a pair is uniform from 1 to 1 +
    `spread`, and that of any other from 1 - `spread` to 1.
    """
    rng = np.random.default_rng(seed)
    demand = numbered_demand(deal_units(rng, models, units) if isinstance(units, int) else units)
    names = list(demand)
    ranks = rng.random((stations, len(names)))
    ranks[np.arange(stations), ranks.argmin(axis=1)] -= 1
    needs = ranks.ravel().argsort().argsort().reshape(ranks.shape) < round(
        option_share * ranks.size
    )
    times = 1 + spread * rng.random(needs.shape) * np.where(needs, 1, -1)
    return Paced.from_dict(
        {
            "name": f"made-up paced line, seed {seed}",
            "demand": demand,
            "takt": 1,
            "walk": 0.1,
            "costs": {"overload": overload_cost},
            "stations": [
                {
                    "id": f"S{station + 1}",
                    "length": 2,
                    "time": dict(zip(names, times[station].round(3).tolist(), strict=True)),
                    "option": [names[model] for model in np.flatnonzero(needs[station])],
                }
                for station in range(stations)
            ],
        }
    )


def draw(
    rng: np.random.Generator,
    *,
    models: int | None = None,
    units: int | None = None,
    stations: int = 7,
) -> Paced:
    """The entry point for `metaseq generate`: check the user's sizes, and call `generate`."""
    models, units = check_mix((models, 5, limits.MOST_MODELS), (units, 30, limits.MOST_UNITS))
    stations = check_whole("--stations", stations, 1, limits.MOST_STATIONS)
    check_entries("--models and --stations", models * stations)
    seed = int(rng.integers(2**63))
    line = generate(seed=seed, models=models, units=units, stations=stations)
    return line.replace(name=f"paced-{units}")
