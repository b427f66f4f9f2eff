"""Evaluate a paced line's sequence straight from the formulas, unit by unit."""

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Evaluation, Vector
from metaseq.problems.paced.model import PacedData
from metaseq.problems.paced.tables import MEASURES, Tables


def timetable(tables: Tables, sequence: Vector) -> dict[str, NDArray[np.float64]]:
    """Each unit's start, finish, holding, shortage and overload, as [unit, station] tables."""
    times, options = tables.times[sequence], tables.options[sequence]
    # Times count from the unit's own launch, so that rounding does not grow along the sequence.
    starts = np.zeros_like(times)
    for unit in range(1, len(sequence)):
        finish = np.minimum(starts[unit - 1] + times[unit - 1], tables.lengths)
        starts[unit] = np.maximum(finish + tables.walk - tables.takt, 0)
    launches = np.arange(len(sequence))[:, None] * tables.takt
    arrivals = (options.cumsum(axis=0) - options) * tables.intervals
    waits = options * (launches + starts - arrivals)
    amounts = waits, -waits, starts + times - tables.lengths
    return {
        "start": launches + starts,
        "finish": launches + np.minimum(starts + times, tables.lengths),
    } | {
        name: np.where(amount > tables.noise, amount, 0.0)
        for name, amount in zip(MEASURES, amounts, strict=True)
    }


def evaluate(line: PacedData, tables: Tables, sequence: Vector) -> Evaluation:
    table = timetable(tables, sequence)
    values = {name: float(table[name].sum()) for name in MEASURES}
    values["cost"] = float(tables.costs @ list(values.values()))
    stations = [
        {"id": station.id} | {name: cells[:, place].tolist() for name, cells in table.items()}
        for place, station in enumerate(line.stations)
    ]
    return Evaluation(values, {"stations": stations})


def remarks(line: PacedData, tables: Tables, sequence: Vector) -> list[str]:
    overload = timetable(tables, sequence)["overload"]
    if not overload.any():
        return ["Every worker finishes every unit within the station."]
    worst = int(overload.sum(axis=0).argmax())
    return [
        f"Work is left undone on {overload.any(axis=1).sum():,} of {len(sequence):,} units; "
        f"station {line.stations[worst].id} has {overload[:, worst].sum() / overload.sum():.0%} "
        "of the overload."
    ]
