"""Random lines with a paint shop, after table 1 of Yoo, Moriyama and Shimizu."""

import numpy as np

from metaseq.core.checks import check_whole
from metaseq.problems.drawing import (
    check_entries,
    check_mix,
    deal_units,
    numbered_demand,
    table_by_model,
)
from metaseq.problems.paint import Paint
from metaseq.problems.paint import model as limits


def generate(
    *,
    seed: int = 0,
    units: int = 100,
    models: int = 10,
    stations: int = 100,
    parts: int = 20,
    defect_rate: float = 0.2,
) -> Paint:
    """A line with a takt of 5, and a correction time from 15 to 25 for each model.

    The paper gives no more than that. Here the units are dealt at random to the models, a
    station's time is uniform from 4.4 to 5.05, and a model uses 0, 1 or 2 of each part.
    """
    rng = np.random.default_rng(seed)
    demand = numbered_demand(deal_units(rng, models, units))
    models = len(demand)
    return Paint.from_dict(
        {
            "name": f"made-up line with a paint shop, seed {seed}",
            "demand": demand,
            "takt": 5,
            "defect_rate": defect_rate,
            "correction": dict(zip(demand, rng.integers(15, 26, models).tolist(), strict=True)),
            "times": table_by_model(
                demand, "S", rng.uniform(4.4, 5.05, (models, stations)).round(2)
            ),
            "parts": table_by_model(demand, "P", rng.integers(0, 3, (models, parts))),
        }
    )


def draw(
    rng: np.random.Generator,
    *,
    models: int | None = None,
    units: int | None = None,
    stations: int = 20,
    parts: int = 20,
) -> Paint:
    """The entry point for `metaseq generate`: check the user's sizes, and call `generate`."""
    models, units = check_mix((models, 10, limits.MOST_MODELS), (units, 100, limits.MOST_UNITS))
    stations = check_whole("--stations", stations, 1, limits.MOST_COLUMNS)
    parts = check_whole("--parts", parts, 0, limits.MOST_COLUMNS)
    check_entries("--models, --parts and --stations", models * (parts + stations))
    seed = int(rng.integers(2**63))
    line = generate(seed=seed, models=models, units=units, stations=stations, parts=parts)
    return line.replace(name=f"paint-{units}")
