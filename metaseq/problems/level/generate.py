"""Made-up level scheduling: models that differ in their parts and in their times."""

import numpy as np

from metaseq.core.checks import check_whole
from metaseq.problems.drawing import check_entries, check_mix, draw_demand, table_by_model
from metaseq.problems.level import Level

MOST = 100_000
MOST_MODELS = 1_000


def draw(
    rng: np.random.Generator,
    *,
    models: int | None = None,
    units: int | None = None,
    parts: int = 10,
    stations: int = 5,
) -> Level:
    """Draw an instance. Each part is used by 10 to 67% of the models, 1 to 3 times a unit."""
    models, units = check_mix((models, 8, MOST_MODELS), (units, 100, MOST))
    parts = check_whole("--parts", parts, 0, MOST)
    stations = check_whole("--stations", stations, 0, MOST)
    check_entries("--models, --parts and --stations", models * (parts + stations))
    demand = draw_demand(rng, models, units)
    taken = rng.random((models, parts)) < rng.uniform(0.1, 0.67, parts)
    taken[rng.integers(models, size=parts), np.arange(parts)] = True
    tables = {
        "parts": ("P", taken * rng.integers(1, 4, (models, parts))),
        "times": ("S", rng.integers(36, 85, (models, stations))),
    }
    fields = {
        field: table_by_model(demand, prefix, table)
        for field, (prefix, table) in tables.items()
        if table.size
    }
    return Level.from_dict({"kind": "level", "name": f"level-{units}", "demand": demand, **fields})
