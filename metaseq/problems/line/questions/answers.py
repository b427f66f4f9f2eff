"""The answer to a question, in figures and in words."""

import math
from typing import Any

import numpy as np

from metaseq.core.errors import listing
from metaseq.core.text import counted, number
from metaseq.problems.line.forecast import forecast
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.questions.asking import (
    FewestStations,
    LineQuestion,
    Rebalance,
    ShortestTakt,
)
from metaseq.problems.line.verdict import WHEN, Verdict, verdict

MOST_NAMED = 4


def _staff(answer: dict[str, Any]) -> str:
    return f"{counted(answer['stations'], 'station')} and {counted(answer['headcount'], 'worker')}"


def _fewest_stations(line: LineData, answer: dict[str, Any], keeps: bool) -> str:
    takt, bound = number(answer["takt"]), counted(answer["lower_bound"], "station")
    today = len(line.current.stations) if keeps and line.current else 0
    if answer["stations"] <= today and not answer["proven"]:
        return (
            f"Today's {_staff(answer)} were kept for the takt of {takt}. The lower bound is "
            f"{bound}; --find stations looks for the fewest."
        )
    verdict = "so no plan has fewer" if answer["proven"] else "so fewer may be possible"
    return f"A takt of {takt} takes {_staff(answer)}. The lower bound is {bound}, {verdict}."


def _shortest_takt(line: LineData, answer: dict[str, Any]) -> list[str]:
    verdict = "so none is shorter" if answer["proven"] else "so a shorter one may be possible"
    notes = [
        f"The shortest takt found for {_staff(answer)} is {answer['takt']:.10g}. "
        f"The lower bound is {answer['lower_bound']:.5g}, {verdict}."
    ]
    if (units := answer.get("units_a_day")) is not None:
        demand = sum(line.demand.values())
        notes.append(
            f"That gives {counted(units, 'unit')} a day, which "
            f"{'meets' if units >= demand else 'falls short of'} the demand of {demand:,}."
        )
    return notes


def _missed(found: Verdict, answer: dict[str, Any]) -> list[str]:
    loads, stations = found.loads, counted(found.stations, "station")
    late = loads.over_takt.sum(axis=1)
    places = [
        f"station {j + 1} in {late[j]:,} of {found.cycles:,} cycles "
        f"(by up to {number(loads.overloads[j].max())})"
        for j in np.argsort(-late, kind="stable")[: np.count_nonzero(late)]
    ]
    verb = "can hold" if answer["proven"] else "was found that holds"
    notes = [
        f"No plan with {stations} {verb} the takt of {number(answer['takt'])}"
        f"{WHEN[answer['size_on']]}.",
        f"This one overloads {listing(places, MOST_NAMED)}. A longer search may find one that "
        "overloads them less."
        if places
        else "This one holds it only with a fitting sequence, such as its own.",
    ]
    if needed := answer.get("stations_needed"):
        people = answer["headcount_needed"]
        staff = counted(needed, "station") + f" with {people:,} workers" * (people != needed)
        notes.append(f"{staff} would do: give --stations {needed}.")
    return notes


def _walking(line: LineData, found: Verdict) -> list[str]:
    if line.walk is not None or line.takt is None or found.walk_room is None:
        return []
    step = min(10.0 ** (math.floor(math.log10(line.takt)) - 2), 0.01)
    crossing, room = found.crossover_stations, math.floor(found.walk_room / step + 1e-6) * step
    bears = f"would bear a walk of up to {room:.10g} in each cycle" if room else "bears no walking"
    return [
        f"{counted(crossing, 'station')} {'works' if crossing == 1 else 'work'} on both legs, and "
        f"no walking time was given. The plan {bears}; give your walking time with --walk."
    ]


def _drift_saves(answer: dict[str, Any]) -> list[str]:
    """Against the rigid line's stations, or against those that it would need."""
    rigid = answer["stations"] if answer["holds"] else answer.get("stations_needed", 0)
    least: dict[int, str] = {}
    for drift, stations in answer.get("stations_with_drift", {}).items():
        if stations < rigid:
            least.setdefault(stations, drift)
    return [
        f"If workers may drift by {drift} of the takt, {counted(stations, 'station')} would do, "
        f"which saves {counted(rigid - stations, 'worker')}: give --drift {drift}."
        for stations, drift in least.items()
    ]


def _held(question: LineQuestion, line: LineData, answer: dict[str, Any]) -> list[str]:
    if isinstance(question, FewestStations):
        return [_fewest_stations(line, answer, isinstance(question, Rebalance))]
    if isinstance(question, ShortestTakt):
        return _shortest_takt(line, answer)
    if answer["lower_bound"] < answer["stations"] and not line.current:
        return ["Fewer stations may hold it too; --find stations looks for the fewest."]
    return []


def answer_of(
    question: LineQuestion, solved: LineData, plan: LinePlan, learnt: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """A result's `answer` and its first notes. `learnt` is what else the search found out."""
    line = solved.but(size_on=question.line.size_on)
    found = verdict(line, plan)
    shown = ("holds", "takt", "stations", "headcount", "peak", "efficiency")
    answer = {"question": question.key} | {name: getattr(found, name) for name in shown} | learnt
    answer["expected"] = forecast(line, plan)
    if not found.holds:
        return answer, [*_missed(found, answer), *_drift_saves(answer), *question.notes]
    if "stations_needed" in answer:  # The search for little stoppage came upon a plan that holds.
        del answer["stations_needed"], answer["headcount_needed"]
    if line.available_time and line.takt:
        answer["units_a_day"] = math.floor(line.available_time / line.takt * (1 + 1e-9))
    notes = [*_held(question, line, answer), *_drift_saves(answer), *_walking(line, found)]
    return answer, [*notes, *question.notes]
