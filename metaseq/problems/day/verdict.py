"""Whether a day's plan holds, as the `answer` of `metaseq sequence` and in one sentence."""

from collections import Counter
from typing import Any

import numpy as np

from metaseq.core.problem import Vector
from metaseq.core.text import counted
from metaseq.problems.day import findings
from metaseq.problems.day.bounds import lower_bound
from metaseq.problems.day.tables import Tables


def _overloads(tables: Tables, vector: Vector, names: list[str]) -> list[dict[str, Any]]:
    """Each station that stops the line, with the units that it then has. The worst come first."""
    if not (stations := tables.stations):
        return []
    over, found = tables.overloads(vector), []
    work, spread = stations.loads(tables.row(vector), tables.margin, tables.count)
    for station in np.flatnonzero(over.any(axis=0)).tolist():
        front, back = stations.position[:, station].tolist()
        legs = {"front": front} | ({"back": back} if back != front else {})
        cycles: Counter[tuple[tuple[str, Any], ...]] = Counter()
        for cycle in np.flatnonzero(over[:, station]).tolist():
            places = {leg: cycle - behind for leg, behind in legs.items()}
            units = [(leg, names[at]) for leg, at in places.items() if 0 <= at < tables.count]
            safe = float(work[cycle, station] + stations.z * spread[cycle, station])
            cycles[*units, ("workload", safe)] += 1
        found.append(
            {
                "station": station + 1,
                "cycles": cycles.total(),
                "time": float(over[:, station].sum()),
                "units_apart": back - front or None,
                "cases": [dict(case, cycles=count) for case, count in cycles.most_common()],
            }
        )
    return sorted(found, key=lambda overload: -overload["time"])


def answer_of_day(tables: Tables, vector: Vector, names: list[str]) -> dict[str, Any]:
    """`names` has the model or variant at each place. `holds` is None if nothing could break."""
    day, stations = tables.day, tables.stations
    broken = [
        rule.to_dict() | {"violations": violations, "places": places, "least": least}
        for rule, violations, places, _, least in findings.broken_rules(tables, vector)
    ]
    late = [order._asdict() for order in findings.late_orders(tables, vector)]
    overloads, stops = _overloads(tables, vector, names), findings.stops(tables, vector)
    can_break = day.rules or stations or "late" in day.at_stake
    answer: dict[str, Any] = {
        "question": "sequence",
        "holds": not (broken or late or overloads) if can_break else None,
        "takt": None,
        "units": tables.count,
        "peak": None,
        "daily_stoppage": None,
        "overloads": overloads,
        "expected": None,
        "broken_rules": broken,
        "late": late,
    }
    if stations:
        work, spread = stations.loads(tables.row(vector), tables.margin, tables.count)
        answer["peak"] = float((work + stations.z * spread).max())
        answer["daily_stoppage"] = sum((stop.time for stop in stops), 0.0)
    if overloads:
        past = sum(s.time for s in stops if s.cycle <= tables.launched)
        answer["least_stoppage"] = float(max(lower_bound(tables, "stoppage"), past))
    return answer


def _is_all_past(tables: Tables, vector: Vector, answer: dict[str, Any]) -> bool:
    """Whether every fault lies among the launched orders."""
    places = [place for rule in answer["broken_rules"] for place in rule["places"]]
    places += [stop.cycle for stop in findings.stops(tables, vector)]
    return bool(places) and max(places) <= tables.launched and not answer["late"]


def headline(tables: Tables, vector: Vector, answer: dict[str, Any], caveat: str) -> str:
    """`caveat` names what could not be checked."""
    rules, late = len(answer["broken_rules"]), len(answer["late"])
    faults = [
        f"{counted(rules, 'rule')} {'is' if rules == 1 else 'are'} broken" * bool(rules),
        f"{counted(late, 'order')} {'is' if late == 1 else 'are'} late" * bool(late),
        "the line stops" * bool(answer["overloads"]),
    ]
    if any(faults):
        past = " That is all among the orders that are launched already."
        sentence = f"This sequence does NOT hold: {', and '.join(filter(None, faults))}."
        sentence += past * _is_all_past(tables, vector, answer)
        return sentence + f" It is NOT checked against {caveat}." * bool(caveat)
    if caveat:
        return f"This sequence is NOT checked against {caveat}."
    if answer["holds"] and answer["held"]:
        return f"This sequence holds, without {counted(len(answer['held']), 'blocked order')}."
    return "This sequence holds." if answer["holds"] else "There is no ratio rule to keep."
