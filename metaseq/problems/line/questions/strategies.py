"""How each question is answered: its stages, in order. docs/floor.md explains them."""

from functools import singledispatch

from metaseq.algorithms.search import Search
from metaseq.core.errors import InputError
from metaseq.core.request import Question
from metaseq.core.text import counted
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.vectors import decode
from metaseq.problems.line.questions import shortening
from metaseq.problems.line.questions.asking import FewestStations, PlanThatHolds, ShortestTakt
from metaseq.problems.line.questions.requests import as_requested, wants_shortest_takt
from metaseq.problems.line.questions.shortening import TaktFinder
from metaseq.problems.line.questions.staffing import with_enough_workers
from metaseq.problems.line.questions.stages import (
    THRIFT,
    bound,
    choose_starts,
    come_near,
    construct,
    improve,
    repair,
    resequence,
    take_given,
    tighten_moved,
    tighten_stations,
    try_drift,
)
from metaseq.problems.line.rules import refuse_clashes, rules_of
from metaseq.problems.line.search import drafts
from metaseq.problems.line.search.finder import Finder
from metaseq.problems.line.verdict import verdict

QUICK_LOOK = 0.03
STATIONS_SHARE, TAKT_SHARE, ONE_MODEL_SHARE, SOLVE_SHARE = 0.7, 0.75, 0.9, 0.6
"""Shares of the budget: for a first try at given stations; for finding the stations; for finding
the takt; for either if there is no sequence to level; and for either under `solve`."""
LEVELLING = 0.03
"""The share that is kept back for `resequence`, if the sequence is long."""
SMOOTHING_PER_TASK = 0.005
"""Seconds for evening out the workload after a proof, if nothing else is left to improve."""
WHEN = {"peak": "in every cycle", "mean": "on average", "any": "under any sequence"}


@singledispatch
def answer(question: Question | None, search: Search) -> None:
    raise TypeError(f"a line has no answer to {question!r}")


@answer.register
def _fewest_stations(question: FewestStations, search: Search) -> None:
    """A `Rebalance` goes the same way, and stops at today's stations."""
    finder = Finder(question.line, search, question.fewest)
    until = _share(question.line, STATIONS_SHARE)
    bound(finder)
    take_given(finder)
    construct(finder, until)
    repair(finder, 1.0)
    tighten_stations(finder, until)
    _note_bound(finder)
    try_drift(finder, question.fewest)
    _end_soon_if_proven(search, question.line)
    _finish(finder)


@answer.register
def _shortest_takt(question: ShortestTakt, search: Search) -> None:
    search.answer = {"lower_bound": 0, "proven": False}  # In case of Ctrl-C.
    shortest = _shortened(question.line, search, _share(question.line, TAKT_SHARE))
    search.answer = {
        "lower_bound": min(shortest.least_takt, shortest.takt),
        "proven": shortest.proven,
    }
    _end_soon_if_proven(search, question.line)
    finder = Finder(shortest.found.line, search)
    finder.keep(shortest.found)
    _finish(finder)


@answer.register
def _plan_that_holds(question: PlanThatHolds, search: Search) -> None:
    """If a first try fails, it looks for the fewest stations as `--find stations` does, and for as
    long, but stops at the given number. So that search gives either the plan or the advice."""
    line = question.line
    finder = given = Finder(line, search)
    bound(finder)
    take_given(finder)
    repair(finder, QUICK_LOOK)
    if finder.best is None and (unsized := _unsized(line)):
        finder, until = Finder(unsized, search, line.station_count), _share(line, STATIONS_SHARE)
        finder.leads, finder.shown_up_to = given.leads, line.station_count
        bound(finder)
        construct(finder, until)
        repair(finder, until)
        tighten_stations(finder, until)
    if finder.best and finder.best.line.stations == line.stations:
        _note_bound(finder)
        _finish(finder)
    else:
        _note_miss(given, finder)
        try_drift(finder, line.station_count)
        _lose_little(line, finder)


def _finish(finder: Finder) -> None:
    if "moved" in finder.search.objectives:
        tighten_moved(finder, 0.5)
    improve(finder, 1 - LEVELLING * finder.line.is_unrounded)
    resequence(finder)


def _shortened(line: LineData, search: Search, until: float) -> TaktFinder:
    finder = TaktFinder(line, search)
    shortening.bound(finder)
    shortening.construct(finder, until)
    repair(finder, 1.0)
    shortening.tighten(finder, until)
    return finder


def _lose_little(limited: LineData, failed: Finder) -> None:
    """For stations that miss their takt: take it for no limit, and minimise the stoppage first."""
    line, search = limited.replace(size_on=None), failed.search
    algorithm = "plan" if "plan" in line.algorithms() else "mosa"
    if search.weights is not None or search.algorithm != algorithm:
        search.notes.append(
            f"The takt is missed, so the stoppage came first: the algorithm was {algorithm}, "
            "without weights."
        )
    search.algorithm, search.weights = algorithm, None
    search.objectives = list(dict.fromkeys(["stoppage", *search.objectives]))
    finder = Finder(line, search)
    take_given(finder)
    finder.consider(drafts.even_layout(line))
    finder.leads, finder.misses = failed.leads or finder.leads, failed.misses
    repair(finder, 1.0)
    come_near(finder, search.until(0.2))
    improve(finder, search.until(0.5 if line.is_unrounded else 0.95))
    resequence(finder)


def prepare(given: LineData, search: Search) -> LineData:
    """For `solve`: settle the stations if they are open, and find plans that keep the rules."""
    line = as_requested(given)
    if wants_shortest_takt(line, search.request):
        shortest = _shortened(line.but(size_on="peak", drift=None), search, SOLVE_SHARE)
        search.starts.append(shortest.found.vector)
        search.optimal = shortest.proven
        if not shortest.proven:
            search.notes.append(f"No plan has a peak below {shortest.least_takt:.6g}.")
        return line
    finder, leaves_it = Finder(line, search), search.algorithm == "exact" and bool(line.stations)
    if line.size_on:
        bound(finder)
    take_given(finder)
    if line.stations:
        repair(finder, QUICK_LOOK)
    construct(finder, SOLVE_SHARE)
    repair(finder, QUICK_LOOK if leaves_it else 1.0)
    tighten_stations(finder, SOLVE_SHARE)
    if leaves_it and finder.best is None and finder.bound <= finder.most:
        return line  # The tree of `exact` will find a plan, or show that there is none.
    if line.stations is None:
        search.notes += _sizing_notes(finder)
    if "moved" in search.objectives and rules_of(line):
        tighten_moved(finder, THRIFT)
    with search.stage("construct"):
        choose_starts(finder)
    return finder.found.line


def _share(line: LineData, usual: float) -> float:
    return ONE_MODEL_SHARE if len(line.models) == 1 else usual


def _unsized(line: LineData) -> LineData | None:
    """The line as `--find stations` would take it, or None if that would be refused."""
    try:
        unsized = with_enough_workers(line.replace(stations=None))[0]
        refuse_clashes(unsized)
    except InputError:
        return None
    return unsized


def _note_bound(finder: Finder) -> None:
    count = finder.found.line.station_count
    finder.search.answer = {
        "lower_bound": min(finder.bound, count),
        "proven": finder.bound >= count,
    }


def _note_miss(given: Finder, wider: Finder) -> None:
    """`given` has tried the line's own stations, and `wider` any number from there on."""
    line, search = given.line, given.search
    # On more stations, long tasks may have got workers for whom the given ones have no room.
    same_tasks = wider.line.tables.extra_workers == line.tables.extra_workers
    proven = given.settled or (same_tasks and wider.fewest > given.most)
    lower = max(wider.bound, given.most + 1 if proven else 1)
    search.answer = {"lower_bound": lower, "proven": proven, "size_on": line.size_on}
    if wider.best:
        needed = wider.best.line.station_count
        search.answer["stations_needed"] = needed
        search.answer["headcount_needed"] = needed + wider.line.tables.extra_workers
    try:
        refuse_clashes(line)
    except InputError as error:
        search.notes.append(f"The cause: {str(error).partition(';')[0]}.")


def _end_soon_if_proven(search: Search, line: LineData) -> None:
    """The question is answered. With `adw` alone, there is no sequence to level either."""
    if search.answer["proven"] and search.objectives == ["adw"]:
        search.end_within(min(max(len(line.tasks) * SMOOTHING_PER_TASK, 0.2), 1.0))


def _sizing_notes(finder: Finder) -> list[str]:
    line, vector = finder.found
    count, efficiency = line.station_count, verdict(line, decode(line, vector)).efficiency
    proof = "this count is proven least" if finder.bound >= count else "fewer may be possible"
    notes = [
        f"Sized to {counted(count, 'station')}, within the takt of {line.takt:.10g} "
        f"{WHEN[line.size_on or 'peak']}. The lower bound is {min(finder.bound, count)}: {proof}. "
        f"Line efficiency: {efficiency:.1%}."
    ]
    if line.current and (today := len(line.current.stations)) != count:
        notes.append(f"Today's plan has {today}; to keep that number, give --stations {today}.")
    return notes
