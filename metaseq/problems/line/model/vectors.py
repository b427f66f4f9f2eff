"""A plan's vector: each task's zone, then the model of each unit.

With K stations, zones 0 to K-1 are the fronts, and zone 2K-2-j is the back of station j.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from metaseq.core.errors import InfeasibleError, listing, quoted
from metaseq.core.problem import Vector
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan, Station


def decode(line: LineData, vector: Vector) -> LinePlan:
    tables, count, numbers = line.tables, line.station_count, vector.tolist()
    zones: list[list[str]] = [[] for _ in range(2 * count - 1)]
    for task in tables.order:
        zones[numbers[task]].append(tables.ids[task])
    models = line.models
    return LinePlan.model_construct(
        values={},
        sequence=[models[model] for model in numbers[len(tables.ids) :]],
        stations=[
            Station.model_construct(front=zones[j], back=zones[-1 - j] if j < count - 1 else [])
            for j in range(count)
        ],
    )


def _path(plan: LinePlan) -> Iterator[tuple[str, str]]:
    """Each task and the name of its zone, in the order in which a unit meets them."""
    for j, station in enumerate(plan.stations):
        yield from ((task, f"station {j + 1}, front") for task in station.front)
    for j, station in reversed(list(enumerate(plan.stations))):
        yield from ((task, f"station {j + 1}, back") for task in station.back)


def zones_of(line: LineData, plan: LinePlan) -> Vector:
    """Each task's zone, for a plan that is known to have every task once."""
    zones, number = np.zeros(len(line.tasks), np.int32), line.tables.number
    for j, station in enumerate(plan.stations):
        zones[[number[name] for name in station.front]] = j
        zones[[number[name] for name in station.back]] = 2 * len(plan.stations) - 2 - j
    return zones


def _check_stations(line: LineData, plan: LinePlan) -> None:
    if line.stations not in (None, len(plan.stations)):
        raise InfeasibleError(
            f"the plan has {len(plan.stations)} stations, and the line has {line.stations}"
        )
    for number, station in enumerate(plan.stations, 1):
        if not station.front and not station.back:
            raise InfeasibleError(f"station {number} has no task")
        if station.back and line.layout == "straight":
            raise InfeasibleError(f"station {number} has back tasks, and the line is straight")


def encode(line: LineData, plan: LinePlan) -> Vector:
    _check_stations(line, plan)
    tables = line.tables
    places: dict[str, str] = {}
    for name, place in _path(plan):
        if name not in tables.number:
            raise InfeasibleError(f"{place}: the line has no task {quoted(name)}")
        if name in places:
            raise InfeasibleError(f"task {quoted(name)} stands twice: {places[name]}; {place}")
        places[name] = place
    if missing := [quoted(name) for name in tables.ids if name not in places]:
        raise InfeasibleError(f"no station has task {listing(missing)}")
    done = set()
    for name, place in places.items():
        done.add(name)
        for before in line.tasks[tables.number[name]].after:
            if before not in done:
                raise InfeasibleError(
                    f"task {quoted(name)} ({place}) comes before its predecessor "
                    f"{quoted(before)} ({places[before]})"
                )
    return np.concatenate(
        [zones_of(line, plan), line.encode_sequence(plan.sequence, line.part_set)]
    )


def is_sequence_of(line: LineData, sequence: list[str] | None) -> bool:
    """Whether a sequence has the units of the line's part set."""
    return Counter(sequence) == dict(zip(line.models, line.part_set, strict=True))
