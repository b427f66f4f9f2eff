"""Before the search proper: settle the stations or the takt, and build plans to start from."""

import math
from typing import TYPE_CHECKING

from metaseq.algorithms.annealer import Annealer
from metaseq.core.problem import Vector
from metaseq.problems.line import plan
from metaseq.problems.line.figures import efficiency
from metaseq.problems.line.floor import drafts
from metaseq.problems.line.floor.finder import Finder, Found
from metaseq.problems.line.floor.shortening import Shortener
from metaseq.problems.line.patterns import resequenced
from metaseq.problems.line.request import (
    MOST_STATIONS,
    NoPlanFound,
    as_requested,
    fits,
    wants_shortest_takt,
)
from metaseq.problems.line.sizing.stages import Sizing

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search
    from metaseq.problems.line.model import Line

QUICK_LOOK = 0.03
"""The share of the budget in which annealing may find a first plan, before sizing is called on."""
VARIETY = 0.08
"""The share for further plans to start from."""
THRIFT = 0.15
"""The same, where they should reassign few tasks."""
SMOOTHING_PER_TASK = 0.005
"""Seconds for evening out the workload after a proof, if nothing else is left to improve."""
WHEN = {"peak": "in every cycle", "mean": "on average", "any": "under any sequence"}


def _load_kernels(line: "Line", search: "Search") -> None:
    """Compile now what it takes to report a plan, so that Ctrl-C later need not wait for it."""
    with search.clock.paused():
        kernels = line.model_copy(update={"stations": 1}).kernels(search.objectives, search.params)
        Annealer(kernels, len(search.objectives), 0, 1, search.halt)


def _given_layouts(finder: Finder) -> list[drafts.Layout]:
    """The starting plan and today's plan."""
    line, layouts = finder.line, []
    if isinstance(start := finder.search.start, plan.LinePlan):
        layouts.append(drafts.layout_of(line, plan.encode(line, start), len(start.stations)))
    if line.current:
        count = line.stations or min(len(line.current.stations), finder.most)
        if today := finder.with_stations(count):
            draft = drafts.Windows(today).fitted(drafts.todays_vector(today))
            if (
                line.size_on == "peak"
                and line.takt
                and line.is_unrounded
                and not fits(today, today.decode(draft))
            ):
                draft = resequenced(today, draft, finder.search, finder.search.accounts[0])
            layouts.append(drafts.layout_of(line, draft, count))
    return layouts


def _no_plan(line: "Line", bound: int, proven: bool) -> NoPlanFound:
    rules = [f"the takt of {line.takt:.10g}"] if line.size_on else []
    rules += ["the constraints"] * bool(line.constraints)
    rules += [f"max_moved = {line.max_moved}"] * (line.max_moved is not None)
    kept = " and ".join(rules)
    if not proven:
        message = f"no plan was found that keeps {kept}; allow more time, or loosen that"
    elif line.stations is None:
        message = f"no plan of up to {bound - 1} stations keeps {kept}; loosen that"
    else:
        message = f"no plan keeps {kept}: that takes at least {bound} stations, not {line.stations}"
    return NoPlanFound(message, bound)


def find_plan(line: "Line", search: "Search") -> tuple[Finder, int]:
    """A finder whose best plan has the line's stations or, without any, as few as it can find.

    With it comes a lower bound on the stations.
    """
    most = line.stations or min(len(line.tasks), MOST_STATIONS)
    fewest = line.stations or 1
    if search.request.question == "keep" and line.current:
        fewest = min(len(line.current.stations), most)  # Closing a station reassigns its tasks.
    finder = Finder(line, search, fewest, most)
    if search.request.question == "both":
        finder.patience = search.request.sizing_share  # The rest is for the least stoppage.
    elif search.algorithm == "exact" and line.stations:
        finder.patience = QUICK_LOOK
    for layout in _given_layouts(finder):
        finder.consider(layout)
    sizing = Sizing(finder)
    if line.stations is not None:
        finder.find_first(QUICK_LOOK if line.size_on else 1.0)
    if line.size_on and not finder.settled:
        sizing.run()
    bound = sizing.bound if fewest > 1 or line.stations else finder.fewest
    if finder.best is None:
        raise _no_plan(line, bound, proven=bound > finder.most)
    return finder, max(bound, line.fewest_stations if line.size_on else 1)


def _sizing_notes(line: "Line", bound: int) -> list[str]:
    assert line.stations is not None
    assert line.size_on is not None
    count = line.stations
    verdict = "this count is proven least" if bound >= count else "fewer may be possible"
    notes = [
        f"Sized to {count} station{'s' * (count > 1)}, within the takt of {line.takt:.10g} "
        f"{WHEN[line.size_on]}. The lower bound is {min(bound, count)}: {verdict}. "
        f"Line efficiency: {efficiency(line, count, line.takt or 0):.1%}."
    ]
    if line.current and (today := len(line.current.stations)) != count:
        notes.append(f"Today's plan has {today}; to keep that number, give --stations {today}.")
    return notes


def _rounded_up(takt: float) -> float:
    """To the first five digits, for a takt that people will quote."""
    if takt <= 0:
        return 1.0  # No task takes any time.
    digits = max(4 - math.floor(math.log10(takt)), 0)
    return round(math.ceil(takt * 10.0**digits * (1 - 1e-10)) / 10.0**digits, digits)


def _shortest_takt(line: "Line", search: "Search") -> Shortener:
    shortener = Shortener(line, search)
    finder = Finder(shortener.line, search, shortener.stations, shortener.stations)
    for layout in _given_layouts(finder):
        shortener.consider(drafts.draft(line, layout))
    shortener.run(search.request.sizing_share)
    if shortener.best is None:
        raise _no_plan(shortener.line, 1, proven=False)
    return shortener


def _with_shortest_takt(line: "Line", search: "Search") -> tuple["Line", Finder]:
    found = _shortest_takt(line, search)
    assert found.best is not None
    search.answer |= {"lower_bound": min(found.bound, found.takt), "proven": found.proven}
    line = line.model_copy(update={"takt": _rounded_up(found.takt), "size_on": found.size_on})
    finder = Finder(line, search, found.stations, found.stations)
    finder.keep(Found(found.stations, found.best))
    return line, finder


def _least_peak(line: "Line", search: "Search") -> None:
    """For `solve --objectives peak`: a plan to go on from, and a proof or a bound."""
    found = _shortest_takt(line, search)
    assert found.best is not None
    search.starts.append(found.best)
    search.optimal = found.proven
    if not found.proven:
        search.notes.append(f"No plan has a peak below {found.bound:.6g}.")


def _nearest_misses(line: "Line", search: "Search") -> list[Vector]:
    """Plans that pass the takt by little, for a line that cannot hold it."""
    assert line.stations is not None
    limited = line.model_copy(update={"size_on": "peak"})
    finder = Finder(limited, search, line.stations, line.stations)
    plans = finder.nearest_misses(search.request.sizing_share)
    return [vector for vector in plans if fits(line, line.decode(vector))]


def prepare(given: "Line", search: "Search") -> "Line":
    line, question = as_requested(given), search.request.question
    if question:  # In case Ctrl-C leaves no time for better.
        simple = 0 if question == "takt" else line.fewest_stations
        search.answer |= {"lower_bound": simple, "proven": False}
    if line.stations is None or question == "takt":
        _load_kernels(line, search)
    if question == "takt":
        line, finder = _with_shortest_takt(line, search)
    elif wants_shortest_takt(line, search.request):
        _least_peak(line, search)
        return line
    else:
        try:
            finder, bound = find_plan(line, search)
        except NoPlanFound as failure:
            if search.algorithm == "exact" and failure.bound <= (line.stations or 0):
                return line  # Its tree will find a plan, or show that there is none.
            raise
        assert finder.best is not None
        if question:
            count = finder.best.stations
            search.answer |= {"lower_bound": min(bound, count), "proven": bound >= count}
        if line.stations is None:
            line = line.model_copy(update={"stations": finder.best.stations})
            search.notes += [] if question else _sizing_notes(line, bound)
    if search.start is not None and not fits(line, search.start):
        search.notes.append("The starting plan does not fit that, and was only a draft.")
        search.start = None
    if question != "both" and search.answer.get("proven") and search.objectives == ["adw"]:
        # The question is answered, and there is no sequence to level and no group to gather.
        search.end_within(min(max(len(line.tasks) * SMOOTHING_PER_TASK, 0.2), 1.0))
    if question == "stoppage":
        search.starts += _nearest_misses(line, search)
    thrifty = bool(line.current) and "moved" in search.objectives
    if thrifty and line.has_rules:
        finder.find_thriftier(search.spent + (0.5 if question else THRIFT) * (1 - search.spent))
    share = (THRIFT if thrifty else VARIETY) * line.has_rules
    search.starts += finder.variety(search.spent + share * (1 - search.spent), thrifty)
    return line
