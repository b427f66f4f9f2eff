"""Made-up days: orders with options and colours, and ratio rules that are just wide enough."""

import numpy as np

from metaseq.core.checks import check_whole
from metaseq.problems.day import Day
from metaseq.problems.day.model import MOST_ORDERS
from metaseq.problems.drawing import check_mix, draw_demand

RATIOS = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5), (1, 4), (1, 8)]
COLOURS = {"white": 6, "black": 4, "grey": 4, "blue": 3, "red": 2, "green": 1}
"""Of every 20 orders."""
BATCH_LIMIT = 15
TAKT = 60


def _line(
    rng: np.random.Generator, stations: int, rates: dict[str, float], models: list[str]
) -> dict[str, object]:
    """A straight line and its balance. Each station has a task for all units and two for options,
    and is busy for 90% of the takt on average."""
    tasks, balance = [], []
    for station in range(1, stations + 1):
        options = rng.permutation(list(rates))[:2].tolist()
        extra = [
            {"id": f"{station} {option}", "time": int(rng.integers(8, 17)), "when": option}
            for option in options
        ]
        mean = sum(task["time"] * rates[task["when"]] for task in extra)
        own = [{"id": str(station), "time": round(0.9 * TAKT - mean)}, *extra]
        tasks += own
        balance.append({"front": [task["id"] for task in own]})
    line = {"layout": "straight", "takt": TAKT, "drift": "35%", "take_rates": rates}
    line |= {"demand": dict.fromkeys(models, 1), "tasks": tasks}
    return {"line": line, "balance": {"stations": balance}}


def draw(
    rng: np.random.Generator,
    *,
    models: int | None = None,
    units: int | None = None,
    parts: int = 6,
    stations: int | None = None,
) -> Day:
    """`parts` is the number of options, each with a rule. With `stations` the day has a line."""
    models, units = check_mix((models, 2, 100), (units, 120, MOST_ORDERS))
    demand = draw_demand(rng, models, units)
    rules, rates = [], {}
    for number in range(check_whole("--parts", parts, 1, 200)):
        most, width = RATIOS[rng.integers(len(RATIOS))]
        priority = "low" if number % 3 else "high"
        rules.append({"when": f"O{number + 1}", "most": most, "in": width, "priority": priority})
        rates[f"O{number + 1}"] = round(most / width * rng.uniform(0.5, 0.85), 2)
    taken = rng.random((units, parts)) < list(rates.values())
    colours = np.resize(np.repeat(list(COLOURS), list(COLOURS.values())), units)
    rows = zip(
        np.repeat(list(demand), list(demand.values())), taken, rng.permutation(colours), strict=True
    )
    orders = [
        {"id": n, "model": model, "options": np.array(list(rates))[has], "colour": colour}
        for n, (model, has, colour) in enumerate(rows, 1)
    ]
    day: dict[str, object] = {
        "name": f"day-{units}",
        "options": list(rates),
        "rules": rules,
        "orders": orders,
    }
    if stations is not None:
        day |= _line(rng, check_whole("--stations", stations, 1, 500), rates, list(demand))
    return Day.from_dict(day | {"batch_limit": BATCH_LIMIT})
