"""What simulated days lose and make."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from metaseq.core.documents import to_json, write_file
from metaseq.core.problem import Vector
from metaseq.core.schema import Amount, Count, Format, Schema, Text
from metaseq.core.version import __version__
from metaseq.problems.estimates import CONFIDENCE, Estimate
from metaseq.problems.line.costs.workload import Balance, Floats
from metaseq.problems.line.model.line import LineData

WORK_AT_ONCE = 4_000_000
"""Units times stations between two looks at the progress and at Ctrl-C."""
BAD_DAY = 0.95
"""A bad day loses more than this share of the days."""


def available_time(line: LineData) -> float:
    """The line's own, or else a takt for each unit of the demand."""
    return line.available_time or sum(line.demand.values()) * (line.takt or 0)


def units_made(line: LineData, lost: Floats) -> Floats:
    """In the available time, where making the demand loses so much time to stops."""
    return available_time(line) / ((line.takt or 0) + lost / sum(line.demand.values()))


class Days(NamedTuple):
    lost: Floats
    stops: Floats
    """[day]"""
    caused: Floats
    """[station]: the stops of all days at which it had the largest overload."""


def simulate_days(
    balance: Balance,
    planned: Vector,
    late: int,
    count: int,
    seed: int,
    progress: Callable[[float], None] | None = None,
) -> Days:
    """`planned` has the model of each unit of the day, and `late` of them come late."""
    from metaseq.problems.line.forecast.kernels import new_shift, run_days

    shift = new_shift(balance, planned, late, seed)
    lost, stops = np.zeros(count), np.zeros(count)
    step = max(WORK_AT_ONCE // (len(planned) * len(balance.workers)), 1)
    for first in range(0, count, step):
        run_days(shift, lost[first : first + step], stops[first : first + step])
        if progress:
            progress(min((first + step) / count, 1))
    return Days(lost, stops, shift.caused)


class SimulatedShift(Schema):
    """What `simulate` gives for a line. Each estimate is of the mean day."""

    format: Format = 1
    kind: Literal["shift"] = "shift"
    name: Text | None = None
    lost: Estimate
    stops: Estimate
    units: Estimate
    """Made in the available time."""
    stop_shares: list[Amount]
    """For each station, the share of the stops that it causes. All are 0 if there is no stop."""
    bad_day: dict[str, Amount]
    """`lost`, `stops` and `units` of a day as bad as one in twenty."""
    demand: Count
    takt: Amount
    available_time: Amount
    late: Count
    replications: Count
    seed: int
    confidence: Amount = CONFIDENCE
    version: Text
    notes: list[Text]

    def save(self, path: str | Path) -> None:
        """Write it as JSON."""
        write_file(Path(path), to_json(self.to_dict()) + "\n")


def summarise(line: LineData, days: Days, late: int, seed: int, notes: list[str]) -> SimulatedShift:
    units = units_made(line, days.lost)
    return SimulatedShift(
        name=line.name,
        lost=Estimate.of(days.lost),
        stops=Estimate.of(days.stops),
        units=Estimate.of(units),
        stop_shares=(days.caused / max(days.caused.sum(), 1)).tolist(),
        bad_day={
            "lost": float(np.quantile(days.lost, BAD_DAY)),
            "stops": float(np.quantile(days.stops, BAD_DAY)),
            "units": float(np.quantile(units, 1 - BAD_DAY)),
        },
        demand=sum(line.demand.values()),
        takt=line.takt or 0,
        available_time=available_time(line),
        late=late,
        replications=len(days.lost),
        seed=seed,
        version=__version__,
        notes=notes,
    )
