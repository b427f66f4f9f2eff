"""The stages of an answer. `strategies.py` puts them in order.

Each works on a `Finder`, and the result records the time that it took. Where one takes `until`, it
ends once that share of the whole budget is spent.
"""

from collections.abc import Callable, Iterator
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from metaseq.algorithms.registry import run_algorithm
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.model.today import known_part, reassigned
from metaseq.problems.line.model.vectors import encode, is_sequence_of, zones_of
from metaseq.problems.line.rules import fewest_stations, first_violation, rules_of
from metaseq.problems.line.search import drafts, improving
from metaseq.problems.line.search.finder import Finder, Found
from metaseq.problems.line.search.resequencing import (
    quick_sequence,
    resequenced,
    with_less_stoppage,
)
from metaseq.problems.line.sizing.packer import share_of_time
from metaseq.problems.line.sizing.rigid import drift_matters
from metaseq.problems.line.sizing.stations import pack

GROWTH = 1.4
"""Attempts that fail make the next ones so many times longer."""
LIKELY_STEPS = [1, 2, -1, 3, -2, -3, *(2**k for k in range(2, 10))]
"""How far from the likeliest number of stations a first plan is looked for too."""
MOST_STARTS = 48
VARIETY, THRIFT = 0.08, 0.15
"""The share of the time for further plans to start from; where they should reassign few tasks."""
DRIFTS, TRYING_DRIFT = ("10%", "20%"), 0.12
"""What `try_drift` tries, and its share of the budget."""
USUAL_STATIONS = 15
"""On a longer line each move costs more, so the search for today's sequence makes fewer."""

Subject = TypeVar("Subject", bound=Finder)
Arguments = ParamSpec("Arguments")
Step = Callable[Concatenate[Subject, Arguments], None]


def stage(name: str) -> Callable[[Step[Subject, Arguments]], Step[Subject, Arguments]]:
    def recorded(step: Step[Subject, Arguments]) -> Step[Subject, Arguments]:
        def run(finder: Subject, /, *given: Arguments.args, **named: Arguments.kwargs) -> None:
            with finder.search.stage(name):
                step(finder, *given, **named)

        return run

    return recorded


@stage("bound")
def bound(finder: Finder) -> None:
    """What the rules alone say of the stations. `construct` may raise this bound."""
    finder.bound = fewest_stations(finder.line)
    if finder.search.request.question:  # In case Ctrl-C leaves no time for better.
        finder.search.answer = {"lower_bound": finder.bound, "proven": False}


def given_layouts(finder: Finder) -> Iterator[drafts.Layout]:
    """The starting plan and today's plan."""
    line, search = finder.line, finder.search
    if search.start is not None:
        start = LinePlan.of(search.start)
        yield drafts.layout_of(line, encode(line, start), len(start.stations))
    if line.current:
        count = line.stations or min(len(line.current.stations), finder.most)
        if today := finder.with_stations(count):
            draft = drafts.Windows(today).fitted(drafts.todays_vector(today, line.current))
            is_long = line.size_on == "peak" and line.is_unrounded
            if is_long and Workloads(today, draft, count).stops.any():
                draft = resequenced(today, draft, search, search.accounts[0])
            yield drafts.layout_of(line, draft, count)


@stage("construct")
def take_given(finder: Finder) -> None:
    for layout in given_layouts(finder):
        finder.consider(layout)


@stage("construct")
def construct(finder: Finder, until: float) -> None:
    """Fill station after station up to the takt. That gives drafts, and a better bound."""
    if finder.line.size_on and not finder.settled:
        spent = finder.search.spent
        pack(finder, spent + share_of_time(finder.line) * (until - spent))


@stage("repair")
def repair(finder: Finder, until: float) -> None:
    """Anneal drafts into a first plan that keeps every rule, in ever longer attempts.

    The first round is made whatever the budget of moves, so that even a tiny one gives a plan.
    """
    likely = min((lead.stations for lead in finder.leads), default=finder.fewest)
    if finder.line.current and finder.line.max_moved is not None:
        likely = len(finder.line.current.stations)
    limit = np.inf
    while finder.moves < 10 * finder.most_moves and not finder.settled:
        near = (int(np.clip(likely + s, finder.fewest, finder.most)) for s in [0, *LIKELY_STEPS])
        first, *others = dict.fromkeys(near)
        for count in [own for other in others for own in (first, other)] or [first]:
            if finder.best or not finder.search.has_time(limit) or finder.tried(count, limit):
                return
        finder.moves, limit = finder.moves * GROWTH, until


def _fewer_stations(finder: Finder, until: float) -> None:
    while finder.best and not finder.settled and finder.moves <= finder.most_moves:
        if not finder.search.has_time(until):
            return
        # Under some rules a count can be feasible though the next higher one is not.
        lowest = finder.fewest if finder.rng.random() < 0.2 else finder.ceiling
        count = int(finder.rng.integers(lowest, finder.ceiling + 1))
        if not finder.tried(count, until) and count == finder.ceiling:
            finder.moves *= GROWTH


@stage("tighten")
def tighten_stations(finder: Finder, until: float) -> None:
    """Ask for one station fewer, again and again."""
    _fewer_stations(finder, until)


@stage("try drift")
def try_drift(finder: Finder, fewest: int) -> None:
    """Where a rigid line has more stations than its work needs: how few would do with drift?

    It stops at `fewest`. The stations of the plans that it finds go into the answer.
    """
    search, best, found = finder.search, finder.best, {}
    if not best or finder.line.drift is not None or not drift_matters(best.line.but(drift=1)):
        return
    rigid, end = best.line.station_count, min(search.spent + TRYING_DRIFT, search.until(0.5))
    ends = np.linspace(search.spent, end, len(DRIFTS) + 1)[1:]
    for drift, until in zip(DRIFTS, ends, strict=True):
        eased = Finder(finder.line.but(drift=drift), search, fewest)
        eased.bound, eased.shown_up_to = fewest_stations(eased.line), 0
        eased.leads = list(finder.leads)
        eased.keep(Found(best.line.but(drift=drift), best.vector))
        _fewer_stations(eased, until)
        if (best := eased.found).line.station_count < rigid:
            found[drift] = best.line.station_count
    if found:
        search.answer["stations_with_drift"] = found


@stage("tighten")
def tighten_moved(finder: Finder, share: float) -> None:
    """Ask for one reassigned task fewer, again and again, in a share of the time that is left."""
    line, until = finder.found.line, finder.search.until(share)
    finder.moves = finder.first_moves

    def moved(vector: Vector) -> int:
        return reassigned(line, drafts.layout_of(line, vector, line.station_count).station)

    while (least := moved(finder.found.vector)) and finder.moves < finder.most_moves:
        if not finder.search.has_time(until):
            return
        outcomes = finder.attempts(line, until, thrifty=True, max_moved=least - 1)
        if plans := [plan for plan, feasible in outcomes if feasible]:
            finder.keep(Found(line, min(plans, key=moved)))
        else:
            finder.moves *= GROWTH**0.25


def _varied(finder: Finder, line: LineData, until: float) -> list[Vector]:
    """The ends of fresh attempts at `line`, as far as they are plans of the finder's own line."""
    own, thrifty = finder.found.line, "moved" in finder.search.objectives
    plans: dict[bytes, Vector] = {}
    finder.moves, made = finder.first_moves, 0
    while made < MOST_STARTS and finder.search.has_time(until):
        outcomes = finder.attempts(line, until, thrifty)
        made += len(outcomes)
        for plan, _ in outcomes:
            if not first_violation(own, plan, own.station_count):
                plans[plan.tobytes()] = plan
        if not any(outcome.feasible for outcome in outcomes):
            finder.moves = min(finder.moves * GROWTH, finder.most_moves)
    return list(plans.values())


@stage("repair")
def come_near(finder: Finder, until: float) -> None:
    """For a line that misses its takt: start from plans that pass it by little."""
    line, count = finder.found.line, finder.most
    misses = (plan for own, plan in finder.misses if own.stations == count)
    finder.search.starts += [plan for plan in misses if not first_violation(line, plan, count)]
    finder.search.starts += _varied(finder, line.but(size_on="peak"), until)


def _sequence_today(line: LineData, search: Search) -> None:
    """Reports compare with today's plan, and stoppage that another sequence would avoid must not
    count as a gain from rebalancing."""
    if line.current and len(line.models) > 1 and not is_sequence_of(line, line.current.sequence):
        known, stations = known_part(line, line.current.stations)
        zones = zones_of(known, LinePlan(sequence=[], stations=stations))
        level = np.concatenate([zones, drafts.level_sequence(line)])
        if (loads := Workloads(known, level, len(stations))).stops.any():
            found = quick_sequence(loads, search, min((USUAL_STATIONS / len(stations)) ** 2, 1))
            search.todays_sequence = [line.models[model] for model in found]


def choose_starts(finder: Finder) -> None:
    """Hand the search its line, and plans to start from.

    Under tight rules no move may lead from one feasible plan to another, so it gets several.
    """
    search, (line, best) = finder.search, finder.found
    if search.start is not None and not line.accepts(search.start):
        search.notes.append("The starting plan does not fit that, and was only a draft.")
        search.start = None
    _sequence_today(line, search)
    share = (THRIFT if "moved" in search.objectives else VARIETY) * bool(rules_of(line))
    search.problem = line
    search.starts += [best, *_varied(finder, line, search.until(share))]


@stage("improve")
def improve(finder: Finder, until: float) -> None:
    """Better the objectives within the rules. Other algorithms than `plan` take all the budget."""
    choose_starts(finder)
    if finder.search.algorithm == "plan":
        finder.search.begin()
        improving.run(finder.found.line, finder.search, until)
    else:
        run_algorithm(finder.search)


@stage("resequence")
def resequence(finder: Finder) -> None:
    """Put the recommended balance's units in order, as `metaseq sequence` would."""
    line, search = finder.found.line, finder.search
    if line.size_on:
        improving.level(line, search)
    elif len(line.models) > 1 and not search.done:
        search.offer(with_less_stoppage(line, improving.best_so_far(line, search)[1], search))
