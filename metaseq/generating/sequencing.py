"""The sizes of paced lines and paint shops, checked before their own generators draw them."""

import numpy as np

from metaseq.generating.demand import check_entries, check_mix
from metaseq.problems.instance import Instance
from metaseq.problems.paced import generate as paced
from metaseq.problems.paced import model as paced_limits
from metaseq.problems.paint import generate as paint
from metaseq.problems.paint import model as paint_limits
from metaseq.settings import check_whole


def draw_paced(
    rng: np.random.Generator,
    *,
    models: int | None = None,
    units: int | None = None,
    stations: int = 7,
) -> Instance:
    models, units = check_mix(
        (models, 5, paced_limits.MOST_MODELS), (units, 30, paced_limits.MOST_UNITS)
    )
    stations = check_whole("--stations", stations, 1, paced_limits.MOST_STATIONS)
    check_entries("--models and --stations", models * stations)
    seed = int(rng.integers(2**63))
    line = paced.generate(seed=seed, models=models, units=units, stations=stations)
    return line.replace(name=f"paced-{units}")


def draw_paint(
    rng: np.random.Generator,
    *,
    models: int | None = None,
    units: int | None = None,
    stations: int = 20,
    parts: int = 20,
) -> Instance:
    models, units = check_mix(
        (models, 10, paint_limits.MOST_MODELS), (units, 100, paint_limits.MOST_UNITS)
    )
    stations = check_whole("--stations", stations, 1, paint_limits.MOST_COLUMNS)
    parts = check_whole("--parts", parts, 0, paint_limits.MOST_COLUMNS)
    check_entries("--models, --parts and --stations", models * (parts + stations))
    seed = int(rng.integers(2**63))
    line = paint.generate(seed=seed, models=models, units=units, stations=stations, parts=parts)
    return line.replace(name=f"paint-{units}")
