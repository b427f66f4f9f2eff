"""Today's plan, and what another plan changes in it."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import listing
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import CurrentPlan, LinePlan, Station, numbered

Kind = TypeVar("Kind", bound=LineData)

NEW = -1
"""Today's station of a task that today's plan lacks."""
MOST_LISTED = 200


def _on_back_leg(stations: list[Station]) -> set[str]:
    """The last station is at the bend, where all tasks count as on the front leg."""
    return {name for station in stations[:-1] for name in station.back}


def homes(line: LineData) -> NDArray[np.int32]:
    """Each task's station today, from 0, or `NEW`."""
    today = line.current.homes if line.current else {}
    return np.array([today.get(name, NEW + 1) - 1 for name in line.tables.ids], np.int32)


def reassigned(line: LineData, station: NDArray[np.int32]) -> int:
    """How many tasks leave today's station, if each goes to the given one."""
    home = homes(line)
    return int(np.sum((home != NEW) & (home != station)))


def changes(current: CurrentPlan, plan: LinePlan) -> dict[str, list[dict[str, Any]]]:
    """The reassigned tasks (`moves`), those that switch `legs` at the same station, the new ones
    and the dropped ones. Stations count from 1."""
    old, new = current.homes, dict(numbered(plan.stations))
    was_back, is_back = _on_back_leg(current.stations), _on_back_leg(plan.stations)
    return {
        "moves": [
            {"task": name, "from": old[name], "to": new[name]}
            for name in old
            if new.get(name, old[name]) != old[name]
        ],
        "legs": [
            {"task": name, "station": old[name], "to": "back" if name in is_back else "front"}
            for name in old
            if new.get(name) == old[name] and (name in was_back) != (name in is_back)
        ],
        "new": [{"task": name, "to": new[name]} for name in new if name not in old],
        "dropped": [{"task": name, "from": old[name]} for name in old if name not in new],
    }


def describe_changes(line: LineData, plan: LinePlan) -> list[str]:
    if line.current is None:
        return []
    found, titles = changes(line.current, plan), {task.id: task.name for task in line.tasks}

    def called(change: dict[str, Any]) -> str:
        title = titles.get(change["task"])
        return f"{change['task']} ({title})" if title else str(change["task"])

    steps = [f"Move {called(c)} from station {c['from']} to {c['to']}." for c in found["moves"]]
    steps = steps or ["No task changes station."]
    steps += [
        f"Switch {called(c)} to the {c['to']} leg of station {c['station']}." for c in found["legs"]
    ]
    steps += [f"Add the new task {called(c)} to station {c['to']}." for c in found["new"]]
    if len(steps) > MOST_LISTED:
        steps[MOST_LISTED:] = [f"... and {len(steps) - MOST_LISTED:,} more (--json gives all)."]
    if dropped := [f"{c['task']} (station {c['from']})" for c in found["dropped"]]:
        steps.append(f"No longer on the line: {listing(dropped, MOST_LISTED)}.")
    return steps


def known_part(line: Kind, given: list[Station]) -> tuple[Kind, list[Station]]:
    """The tasks that a balance and the line have in common, as a line without rules and as a
    balance of it. They must have at least one."""
    known = line.tables.number
    stations = [
        Station(front=[t for t in s.front if t in known], back=[t for t in s.back if t in known])
        for s in given
    ]
    placed, free = dict(numbered(stations)), {"after": (), "stations": None, "side": None}
    if len(placed) == len(known):
        return line, stations
    tasks = tuple(task.model_copy(update=free) for task in line.tasks if task.id in placed)
    rules = dict.fromkeys(("stations", "together", "apart", "current", "max_moved"))
    return line.replace(tasks=tasks, **rules), stations
