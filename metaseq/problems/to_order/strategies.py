"""How `plan`'s questions are answered on a line that builds to order."""

import math
from typing import cast

from metaseq.algorithms.search import Search
from metaseq.core.errors import InfeasibleError
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.model.task import MOST_STATIONS
from metaseq.problems.line.model.vectors import encode
from metaseq.problems.line.questions.asking import FewestStations, LineQuestion, ShortestTakt
from metaseq.problems.line.questions.shortening import rounded_up
from metaseq.problems.line.questions.stages import DRIFTS, TRYING_DRIFT
from metaseq.problems.line.rules import fewest_stations, may_have_a_plan
from metaseq.problems.line.search import drafts
from metaseq.problems.line.sizing.takt import simple_bound
from metaseq.problems.to_order.planner import Found, Planner

FIRST_EFFICIENCY, STRIDE = 0.93, 0.04
"""The first attempt is this efficient. Each further one has this share more stations or takt, and
the stride doubles from the third on."""
FINEST_STEP = 0.002
MOST_FAILURES = 12
GIVEN_STATIONS, ADVICE, TIGHTENING, IMPROVING = 0.35, 0.6, 0.75, 0.92
"""The shares of the budget at which stages end."""


def answer(question: LineQuestion, drawn: bool, search: Search) -> None:
    line = cast(Line, question.line)
    planner = Planner(line, drawn, search)
    if isinstance(question, FewestStations):
        best = _fewest_stations(planner, question.fewest, TIGHTENING)
    elif isinstance(question, ShortestTakt):
        best = _shortest_takt(planner, line)
    else:
        best = _plan_that_holds(planner, line)
    if best.outcome.runs:
        with search.stage("improve"):
            best = _improved(planner, best)
    _publish(best, search)


def _strides() -> list[float]:
    """How far each attempt at a first plan is above the first, as a factor."""
    return [1 + STRIDE * (step if step < 3 else 2 ** (step - 1)) for step in range(MOST_FAILURES)]


def _given(planner: Planner, line: Line, counts: range) -> Found | None:
    """Today's balance or the starting one, if it has so many stations and runs as it is."""
    search, layouts = planner.search, []
    if line.current and len(line.current.stations) <= len(line.tasks):
        today = line.but(stations=len(line.current.stations))
        vector = drafts.Windows(today).fitted(drafts.todays_vector(today, line.current))
        layouts.append(drafts.layout_of(line, vector, today.station_count))
    if search.start is not None:
        start = LinePlan.of(search.start)
        layouts.append(drafts.layout_of(line, encode(line, start), len(start.stations)))
    for layout in (layout for layout in layouts if layout.stations in counts):
        if found := planner.attempt(line.but(stations=layout.stations), given=layout):
            return found
    return None


def _first(planner: Planner, lines: list[Line], given: Found | None = None) -> Found:
    """Try ever easier lines, whatever the budget."""
    with planner.search.stage("repair"), planner.search.overtime():
        for line in lines:
            if given := given or planner.attempt(line):
                return given
            if planner.search.halt[0]:
                break
    raise InfeasibleError(
        "no balance was found that runs the days without a stop; allow more time or more drift, "
        "or loosen the constraints"
    )


def _fewest_stations(planner: Planner, fewest: int, until: float) -> Found:
    line, search = planner.line.but(stations=None), planner.search
    bound, most = fewest_stations(line), min(len(line.tasks), MOST_STATIONS)
    search.answer = {"lower_bound": bound, "proven": False}
    fewest, extra = min(max(fewest, bound), most), line.tables.extra_workers
    likely = line.tables.mean_times.sum() / line.capacity / FIRST_EFFICIENCY
    counts = [max(math.ceil(likely * s) - extra, fewest + n) for n, s in enumerate(_strides())]
    counts = [fewest] * bool(line.current) + [min(count, most) for count in counts]
    with search.stage("construct"):
        given = _given(planner, line, range(fewest, most + 1))
    best = _first(planner, [line.but(stations=count) for count in counts], given)
    with search.stage("tighten"):
        best = _fewer_stations(planner, best, fewest, until)
    search.answer["proven"] = bound >= best.line.station_count
    if line.drift is None and line.size_on == "peak":
        with search.stage("try drift"):
            _try_drift(planner, best, fewest)
    return best


def _fewer_stations(planner: Planner, best: Found, fewest: int, until: float) -> Found:
    while (count := best.line.station_count - 1) >= fewest and planner.search.has_time(until):
        if not may_have_a_plan(fewer := planner.line.but(stations=count)):
            break
        best = planner.attempt(fewer) or best
    return best


def _try_drift(planner: Planner, rigid: Found, fewest: int) -> None:
    search, best, found = planner.search, rigid, {}
    for drift in DRIFTS:
        eased = Planner(planner.line.but(drift=drift), planner.days.drawn, search)
        eased.leads = dict(planner.leads)
        until = min(search.spent + TRYING_DRIFT / len(DRIFTS), 1)
        best = _fewer_stations(eased, best, fewest, until)
        if best is not rigid:
            found[drift] = best.line.station_count
    search.answer |= {"stations_with_drift": found} if found else {}


def _shortest_takt(planner: Planner, line: Line, failed: float = 0.0) -> Found:
    """It halves the gap between a takt that runs and one that has `failed`."""
    bound = simple_bound(line)
    planner.search.answer = planner.search.answer or {"lower_bound": bound, "proven": False}
    likely = max(bound / FIRST_EFFICIENCY, failed * (1 + STRIDE))
    best = _first(planner, [line.but(takt=rounded_up(likely * stride)) for stride in _strides()])
    low, near_enough = max(bound, failed), bound * (1 + FINEST_STEP)
    with planner.search.stage("tighten"):
        while planner.search.has_time(IMPROVING) and (takt := best.line.takt or 0) > near_enough:
            target = rounded_up(min((low + takt) / 2, takt * (1 - FINEST_STEP)))
            if found := planner.attempt(line.but(takt=target)):
                best, low = found, min(low, target * (1 - 2 * FINEST_STEP))
            else:
                low = target
    return best


def _plan_that_holds(planner: Planner, line: Line) -> Found:
    """If the stations miss the takt, the answer is the balance for their shortest takt, on a day
    that it does not run."""
    search, count, bound = planner.search, line.station_count, fewest_stations(line)
    may_hold = count >= bound and may_have_a_plan(line)
    with search.stage("repair"):
        with search.overtime():
            best = _given(planner, line, range(count, count + 1))
            best = best or (planner.attempt(line) if may_hold else None)
        while not best and may_hold and planner.search.has_time(GIVEN_STATIONS):
            best = planner.attempt(line)
    search.answer = {"lower_bound": min(bound, count), "proven": bound >= count}
    if best:
        return best
    try:
        best = _fewest_stations(planner, count, ADVICE)
    except InfeasibleError:
        needed = {}
    else:
        if (stations := best.line.station_count) == count:
            return best
        people = stations + line.tables.extra_workers
        needed = {"stations_needed": stations, "headcount_needed": people}
    search.answer |= {"lower_bound": bound, "proven": not may_hold, "size_on": line.size_on}
    search.answer |= needed
    draft = _shortest_takt(planner, line, line.capacity).draft
    with search.stage("resequence"), search.overtime():
        found = planner.trial(line, draft, explain=True)
    assert found
    return found


def _improved(planner: Planner, best: Found) -> Found:
    """Fewer reassigned tasks come first, and then a balance that is easier to sequence."""
    line = best.line
    while planner.search.has_time(IMPROVING) and (best.draft.moved or best.draft.cost):
        fewer = best.draft.moved - (planner.rng.random() < 0.7)
        limits = line.but(max_moved=max(fewer, 0)) if line.current else line
        if found := planner.attempt(limits, rival=best):
            best = Found(found.draft, found.outcome._replace(line=line))
    return best


def _publish(best: Found, search: Search) -> None:
    line, vector, runs, others = best.outcome
    if not runs:
        line, search.objectives = line.but(size_on=None), ["stoppage", *search.objectives]
    search.answer["days_run"] = others
    search.problem, search.start, search.starts = line, None, [vector]
    search.begin()
