"""Tiny lines with rules, and their plans by an enumeration that reads the rules for itself."""

import itertools

import numpy as np

from metaseq import Line
from tests.line.samples import non_dominated, random_line


def with_rules(seed, tasks=6, stations=3, models=2, units=2, rules=True):
    """The fields of a made-up line with random constraints, which may well clash."""
    rng = np.random.default_rng([seed, 7])
    for again in itertools.count():
        data = random_line([seed, again], tasks, stations, models, units).to_dict()
        if len(data["tasks"]) >= tasks - 2 and data["stations"] > 1:
            break
    if not rules:
        return data
    ids, count = [task["id"] for task in data["tasks"]], data["stations"]
    for task in data["tasks"]:
        if rng.random() < 1 / tasks:
            task["stations"] = (1 + rng.choice(count, rng.integers(1, count + 1), False)).tolist()
        if rng.random() < 0.7 / tasks and data["layout"] == "u":
            task["side"] = str(rng.choice(["front", "back"]))
    for field in ("together", "apart"):
        if rng.random() < 0.4:
            sizes = rng.choice([2, 2, 2, 2, count], 1 + (rng.random() < 0.25))
            data[field] = [rng.choice(ids, min(size, 3), False).tolist() for size in sizes]
    if rng.random() < 0.5:
        today = [{"front": [], "back": []} for _ in range(count + rng.choice([-1, 0, 0, 1]))]
        for name in [*ids[rng.integers(2) :], "dropped"]:
            today[rng.integers(len(today))][rng.choice(["front", "back"])].append(name)
        data["current"] = {"stations": today}
        if rng.random() < 0.5:
            data["max_moved"] = int(rng.integers(1, len(ids)))
    if rng.random() < 0.5:
        data["size_on"] = str(rng.choice(["peak", "peak", "mean"]))
        longest = max(max(task["time"].values()) for task in data["tasks"])
        data["takt"] = max(round(data["takt"] * rng.uniform(1.1, 1.8), 1), longest)
    return data


def _plain(data, count):
    tasks = [{key: task[key] for key in ("id", "time", "after", "setup")} for task in data["tasks"]]
    fields = {key: data[key] for key in ("layout", "demand", "takt")}
    return Line(tasks=tasks, stations=count, **fields)


def _balances(data, line):
    """Each balance that keeps the constraints, with the number of tasks that it moves."""
    count, ids = line.stations, line.tables.ids
    arcs = [(a, b) for b, earlier in enumerate(line.tables.predecessors) for a in earlier]
    today = enumerate(data.get("current", {"stations": []})["stations"], 1)
    home = {
        name: number for number, station in today for name in station["front"] + station["back"]
    }
    zones = range(2 * count - 1 if line.layout == "u" else count)
    for balance in itertools.product(zones, repeat=len(ids)):
        if any(balance[a] > balance[b] for a, b in arcs):
            continue
        at = {name: count - abs(count - 1 - z) for name, z in zip(ids, balance, strict=True)}
        sides = ["back" if zone >= count else "front" for zone in balance]
        moved = sum(home.get(name, at[name]) != at[name] for name in ids)
        if (
            len(set(at.values())) == count
            and all(at[t["id"]] in t.get("stations", at.values()) for t in data["tasks"])
            and all(t.get("side", s) == s for t, s in zip(data["tasks"], sides, strict=True))
            and all(len({at[n] for n in names}) == 1 for names in data.get("together", []))
            and all(len({at[n] for n in names}) == len(names) for names in data.get("apart", []))
            and moved <= data.get("max_moved", moved)
        ):
            yield balance, moved


def feasible_plans(data, count):
    """The vector and the values of each plan with `count` stations that keeps the rules."""
    line = _plain(data, count)
    units = np.repeat(range(len(line.models)), line.part_set)
    sequences = sorted(set(itertools.permutations(units)))
    for balance, moved in _balances(data, line):
        for sequence in sequences:
            vector = np.array(balance + sequence, np.int32)
            evaluation = line.evaluate(line.decode(vector))
            loads = np.array(evaluation.details["workloads"])
            load = {None: 0, "peak": loads.max(), "mean": loads.mean(axis=1).max()}
            if load[data.get("size_on")] <= data["takt"] + 1e-9:
                yield vector, evaluation.values | {"moved": moved}


def front_of(plans, objectives):
    return non_dominated([[values[name] for name in objectives] for _, values in plans])


def fewest_stations(data):
    """None where no number will do."""
    counts = range(1, len(data["tasks"]) + 1)
    return next((count for count in counts if next(feasible_plans(data, count), None)), None)
