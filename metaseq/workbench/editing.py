"""A plan that is changed by hand: where a task may go, and the plan once it has gone there."""

from typing import Any

from metaseq.core.errors import InputError
from metaseq.core.text import shortened
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.model.constraints import zone_stations
from metaseq.problems.line.model.plan import Station
from metaseq.problems.line.model.vectors import zones_of
from metaseq.problems.line.rules.rule import Violation
from metaseq.problems.line.verdict import verdict


def called(line: Line, task: int) -> str:
    own = line.tasks[task]
    return shortened(own.id, 40) + (f" “{shortened(own.name, 60)}”" if own.name else "")


def places(line: Line, stations: int) -> list[tuple[int, str]]:
    """The station and the leg of each zone, in the order in which a unit meets them."""
    path = zone_stations(stations).tolist()[: None if line.layout == "u" else stations]
    return [(j, "front" if zone < stations else "back") for zone, j in enumerate(path)]


def place_names(line: Line, stations: int) -> list[str]:
    return [
        f"station {j + 1}" + f", {leg} leg" * (line.layout == "u" and j < stations - 1)
        for j, leg in places(line, stations)
    ]


def plain(plan: LinePlan) -> LinePlan:
    """Only the sequence and the stations, with all tasks at the bend on the front leg."""
    *others, bend = plan.stations
    stations = [*others, Station(front=[*bend.front, *bend.back])]
    return LinePlan(sequence=plan.sequence, stations=stations)


def moved(line: Line, plan: LinePlan, task: int, zone: int) -> LinePlan:
    """The plan with a task in another zone, whose tasks are put in a workable order."""
    known = places(line, len(plan.stations))
    if not 0 <= zone < len(known):
        raise InputError("The line has no such place.")
    (j, leg), name = known[zone], line.tasks[task].id
    stations = [
        {side: [other for other in tasks if other != name] for side, tasks in station}
        for station in plan.stations
    ]
    there, ids = {*stations[j][leg], name}, line.tables.ids
    stations[j][leg] = [ids[other] for other in line.tables.order if ids[other] in there]
    return LinePlan(sequence=plan.sequence, stations=[Station(**own) for own in stations])


def reach(line: Line, plan: LinePlan) -> list[dict[str, Any]]:
    """For each task: its zone, and the first and the last that precedence allows while the others
    stay. A task that the file holds to some stations or to a leg also has the zones `open` to it.
    """
    count, tables, rules = len(plan.stations), line.tables, line.constraints
    zones, last = zones_of(line, plan).tolist(), len(places(line, count)) - 1
    found: list[dict[str, Any]] = [
        {
            "zone": zone,
            "first": max((zones[other] for other in before), default=0),
            "last": min((zones[other] for other in after), default=last),
        }
        for zone, before, after in zip(zones, tables.predecessors, tables.successors, strict=True)
    ]
    if restricted := rules.stations.keys() | rules.sides.keys():
        allowed = rules.open_zones(count, line.layout)
        for task in restricted:
            found[task]["open"] = allowed[task].nonzero()[0].tolist()
    return found


def as_sentence(violation: Violation) -> str:
    return f"{violation.message[0].upper()}{violation.message[1:]}."


def check_unbroken(line: Line, plan: LinePlan) -> None:
    if broken := verdict(line, plan).broken:
        raise InputError(
            f"The plan breaks a rule. Mend it, or solve again. {as_sentence(broken[0])}"
        )
