"""A day's ratio rules and colours in CP-SAT, with a class of equal cars at each place.

It starts from the list that keeps the hard rules, as a hint, and weighs the objectives 1,000 to 1
by their rank, as ROADEF 2005 does. The time to build the model is not counted.
"""

from collections import defaultdict
from typing import Any

from metaseq import Day


def _ratio_excess(model: Any, day: Day, classes: list[list[int]], at: Any, priority: str) -> Any:
    tables, count, excess = day.tables, len(day.orders), []
    for index, rule in enumerate(day.rules):
        if rule.priority != priority:
            continue
        subject = tables.subject[index]
        has = dict(enumerate(subject[count:-1].tolist(), -len(day.before)))
        for place in range(count):
            has[place] = model.new_bool_var("")
            model.add(
                has[place] == sum(at[place][c] for c, o in enumerate(classes) if subject[o[0]])
            )
        for end in tables.window_ends(index).tolist():
            excess.append(model.new_int_var(0, rule.width, ""))
            inside = sum(has.get(place, 0) for place in range(end - rule.width + 1, end + 1))
            model.add(excess[-1] >= inside - rule.most)
    return sum(excess)


def _colour_changes(model: Any, day: Day, classes: list[list[int]], at: Any) -> Any:
    """It also adds the batch limit. Every car must have a colour, or none."""
    tables, count = day.tables, len(day.orders)
    changes, limit = [model.new_bool_var("") for _ in range(count)], tables.batch_limit
    for colour in range(len(tables.colour_names)):
        own = [c for c, orders in enumerate(classes) if tables.colour[orders[0]] == colour]
        painted = [model.new_bool_var("") for _ in range(count)]
        last = int(not day.before or tables.colour[tables.empty - 1] == colour)
        for place in range(count):
            model.add(painted[place] == sum(at[place][c] for c in own))
            model.add(changes[place] >= painted[place] - (painted[place - 1] if place else last))
        for first in range(count - limit):
            model.add_bool_or(~is_own for is_own in painted[first : first + limit + 1])
    return sum(changes)


def solve_with_cpsat(day: Day, seconds: float, threads: int, seed: int) -> tuple[Any, float]:
    """The plan, or None if it found none, and the solver's time."""
    from ortools.sat.python import cp_model

    tables, rank = day.tables, day.default_objectives()
    if not set(rank) <= {"high", "low", "colours"} or day.launched or tables.earliest.any():
        raise SystemExit("The model for CP-SAT has only ratio rules and colours.")
    alike = defaultdict(list)
    for order in range(len(day.orders)):
        alike[tables.colour[order], tables.subject[:, order].tobytes()].append(order)
    classes, model = list(alike.values()), cp_model.CpModel()
    at = [[model.new_bool_var("") for _ in classes] for _ in day.orders]
    for row, listed in zip(at, day.as_listed.tolist(), strict=True):
        model.add_exactly_one(row)
        for is_here, orders in zip(row, classes, strict=True):
            model.add_hint(is_here, listed in orders)
    for c, orders in enumerate(classes):
        model.add(sum(row[c] for row in at) == len(orders))
    costs = {name: _ratio_excess(model, day, classes, at, name) for name in ("high", "low")}
    costs["colours"] = _colour_changes(model, day, classes, at)
    model.minimize(sum(1000**power * costs[name] for power, name in enumerate(reversed(rank))))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers, solver.parameters.random_seed = threads, seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, solver.wall_time
    chosen = ([solver.value(is_here) for is_here in row].index(1) for row in at)
    return {"orders": [day.orders[classes[c].pop()].id for c in chosen]}, solver.wall_time
