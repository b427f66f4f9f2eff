"""Paced lines for the tests, and their values by the most literal route."""

import random
from itertools import permutations

from metaseq import Paced

ALL = ["holding", "shortage", "overload", "cost"]
ABS = {"id": "abs", "length": 2, "time": {"A": 1.5, "B": 0.5}, "option": ["A"]}
EXAMPLE = {
    "kind": "paced",
    "demand": {"A": 3, "B": 2},
    "walk": 0.1,
    "stations": [
        ABS,
        {"id": "windows", "length": 2, "time": {"A": 0.8, "B": 1.2}, "option": ["B"]},
        {"id": "aircon", "length": 2, "time": {"A": 1.2, "B": 1.3}, "option": ["A", "B"]},
    ],
}


def random_line(seed, models=4, units=4, stations=11):
    """With the odd cases too: short and long stations, a walk past the takt, costs of 0."""
    rng = random.Random(seed)
    names, takt = "ABCDEFGH"[: rng.randint(1, models)], rng.choice([1, 1, 0.3, 60])
    return Paced(
        demand={name: rng.randint(1, units) for name in names} | {"unused": 0},
        takt=takt,
        walk=takt * rng.choice([0, 0.1, 0.1, 0.1, 1.2]),
        costs={name: rng.choice([0, 0.2, 1, 1, 7]) for name in ALL[:3]},
        stations=[
            {
                "id": number,
                "length": takt * rng.choice([0.6, 1, 1.5, 2, 2, 9]),
                "time": {name: takt * rng.uniform(0, 2) for name in names if rng.random() < 0.9},
                "option": [name for name in (*names, "unused") if rng.random() < 0.4],
            }
            for number in range(rng.randint(1, stations))
        ],
    )


def follow(line, station, sequence):
    """For each unit: its start, its part's arrival (or None), its overload, and the next start."""
    needed = sum(line.demand[model] for model in station.option)
    horizon = (sum(line.units) - 1) * line.takt + station.length
    start, fitted = 0, 0
    for k, model in enumerate(sequence):
        arrival = fitted * horizon / needed if model in station.option else None
        fitted += model in station.option
        time = station.time.get(model, 0) if isinstance(station.time, dict) else station.time
        end, leaves = start + time, k * line.takt + station.length
        following = max((k + 1) * line.takt, min(end, leaves) + line.walk)
        yield start, arrival, max(end - leaves, 0), following
        start = following


def literal(line, sequence):
    values = dict.fromkeys(ALL[:3], 0)
    for station in line.stations:
        for start, arrival, overload, _ in follow(line, station, sequence):
            values["overload"] += overload
            if arrival is not None:
                values["holding" if start > arrival else "shortage"] += abs(start - arrival)
    return values | {"cost": sum(getattr(line.costs, name) * v for name, v in values.items())}


def every_sequence(line):
    return sorted(set(permutations(m for m, units in line.demand.items() for _ in range(units))))
