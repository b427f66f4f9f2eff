"""Made-up days, and their values by the definitions, one window and one cycle at a time."""

import math
import random
from itertools import accumulate, groupby, pairwise
from statistics import NormalDist

EXAMPLE = {
    "kind": "day",
    "batch_limit": 2,
    "rules": [{"when": "roof", "most": 1, "in": 3}],
    "before": [{"id": "0", "options": ["roof"], "colour": "red"}],
    "orders": [
        {"id": "1", "options": ["roof"], "colour": "red"},
        {"id": "2", "options": ["roof"], "colour": "blue", "latest": 2},
        {"id": "3", "colour": "red"},
        {"id": "4", "colour": "blue"},
    ],
}
CONDITIONS = {
    "x": lambda has: "x" in has,
    "y": lambda has: "y" in has,
    "!z": lambda has: "z" not in has,
    "x & !y | B": lambda has: ("x" in has and "y" not in has) or "B" in has,
}
EVERY_OBJECTIVE = ["late", "high", "stoppage", "colours", "low", "advanced", "level"]


def _order(rng, name):
    order = {"id": name, "model": rng.choice("AAB")}
    order["options"] = [option for option in "xyz" if rng.random() < 0.45]
    return order | ({"colour": rng.choice("rrgb")} if rng.random() < 0.9 else {})


def _line(rng):
    """A U of three stations, the first two of them crossover stations."""
    tasks = [
        {"id": str(n), "time": {"A": rng.randint(1, 5), "B": rng.randint(0, 6)}} for n in range(9)
    ]
    for task in tasks:
        task |= {"when": rng.choice(list(CONDITIONS))} if rng.random() < 0.6 else {}
        task |= {"sd": 0.5} if rng.random() < 0.1 else {}
    tasks[rng.randrange(9)]["workers"] = rng.choice([1, 2])
    line = {
        "takt": rng.choice([7, 9]),
        "drift": rng.choice([0, 1.5, 4]),
        "walk": rng.choice([0, 1]),
    }
    line |= {"demand": {"A": 1, "B": 1}, "take_rates": dict.fromkeys("xyz", 0.5), "tasks": tasks}
    legs = [("01", "8"), ("2", "67"), ("345", "")]
    stations = [{"front": list(front), "back": list(back)} for front, back in legs]
    return {"line": line, "balance": {"stations": stations}}


def random_day(seed, count):
    """With every feature. Its hard rules may contradict each other."""
    rng = random.Random(seed)
    orders = [_order(rng, str(n)) for n in range(count)]
    for key, share in (("earliest", 0.15), ("latest", 0.3), ("planned", 0.5)):
        for order in orders:
            order |= {key: rng.randint(1, count)} if rng.random() < share else {}
    rules = []
    for when in rng.choices(list(CONDITIONS), k=rng.randint(1, 7)):
        width = rng.choice([1, 2, 3, 3, 5, 8, 24])
        rule = {"when": when, "most": rng.randint(0, width), "in": width}
        rules.append(rule | {"priority": rng.choice(["high", "low"])})
    return _line(rng) | {
        "kind": "day",
        "orders": orders,
        "rules": rules,
        "before": [_order(rng, "old") for _ in range(rng.choice([0, 1, 6]))],
        "launched": rng.choice([0, 0, 2]),
        "batch_limit": rng.choice([1, 2, 3, 50]),
        "whole_windows": rng.random() < 0.4,
    }


def _has(order):
    return {order["model"], *order["options"]}


def keeps_hard_rules(day, orders):
    launched = day["launched"]
    batches = [len(list(b)) for c, b in groupby(o.get("colour") for o in orders) if c is not None]
    return (
        orders[:launched] == day["orders"][:launched]
        and all(o.get("earliest", 1) <= k for k, o in enumerate(orders, 1) if k > launched)
        and max(batches, default=0) <= day["batch_limit"]
    )


def violations(day, rule, orders):
    has = [CONDITIONS[rule["when"]](_has(order)) for order in day["before"] + orders]
    starts = range(len(day["before"]) - rule["in"] + 1, len(has))
    if day["whole_windows"]:
        starts = [start for start in starts if 0 <= start <= len(has) - rule["in"]]
    return sum(max(sum(has[max(s, 0) : s + rule["in"]]) - rule["most"], 0) for s in starts)


def _stoppage(day, orders):
    line, stations = day["line"], day["balance"]["stations"]
    tasks = {task["id"]: task for task in line["tasks"]}
    workers = [max(tasks[t].get("workers", 1) for t in s["front"] + s["back"]) for s in stations]
    zones, ahead = [[], [], []], 0
    for j, leg in [(0, "front"), (1, "front"), (2, "front"), (1, "back"), (0, "back")]:
        zones[j] += [(ahead, tasks[name]) for name in stations[j][leg]]
        depth, ahead = ahead, ahead + workers[j]
    at = dict(enumerate(day["before"] + orders, -len(day["before"])))
    behind, total = [0, 0, 0], 0
    for cycle in range(len(orders) + depth):
        stop = 0
        for j in range(3):
            work, variance = line["walk"] * (j < 2), 0
            for order, task in ((at[cycle - p], task) for p, task in zones[j] if cycle - p in at):
                time = task["time"][order["model"]]
                if time and ("when" not in task or CONDITIONS[task["when"]](_has(order))):
                    work, variance = work + time, variance + task.get("sd", 0) ** 2
            end = behind[j] + work / workers[j] - line["takt"]
            margin = NormalDist().inv_cdf(0.95) * math.sqrt(variance) / workers[j]
            stop = max(stop, end + margin - line["drift"])
            behind[j] = min(max(end, 0), line["drift"])
        total += stop
    return total


def literal_values(day, orders):
    placed = list(enumerate(orders, 1))[day["launched"] :]
    colours = [order.get("colour") for order in day["before"][-1:] + orders]
    values = dict.fromkeys(EVERY_OBJECTIVE, 0)
    values["late"] = sum(max(k - order.get("latest", k), 0) for k, order in placed)
    values["advanced"] = sum(max(order.get("planned", k) - k, 0) for k, order in placed)
    values["colours"] = sum(a != b and None not in (a, b) for a, b in pairwise(colours))
    values["stoppage"] = _stoppage(day, orders)
    for rule in day["rules"]:
        values[rule["priority"]] += violations(day, rule, orders)
    for word in "ABxyz":
        made = list(accumulate(word in _has(order) for order in orders))
        values["level"] += sum((x - k * made[-1] / len(made)) ** 2 for k, x in enumerate(made, 1))
    return values
