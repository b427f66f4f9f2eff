"""The questions that `plan` answers, and which of them a user's flags ask.

They load no Numba. `strategies.py` answers them, and `answers.py` puts the answers in words.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from metaseq.core.errors import InputError, choices, quoted
from metaseq.core.request import Question
from metaseq.core.result import Result
from metaseq.problems.line.costs.recommending import floor_choice, floor_costs
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.questions.staffing import with_enough_workers
from metaseq.problems.line.verdict import verdict

FINDABLE = ("stations", "takt")
SIZES = ("peak", "mean", "any")


@dataclass(frozen=True)
class LineQuestion(Question):
    line: LineData
    """Its `size_on` says what must fit in the takt."""
    notes: Sequence[str] = ()
    """Sentences on what had to be changed in the user's line."""
    for_bad_days: bool = True
    """Whether to prefer a plan that loses little when units come late or times vary."""
    strategy: Callable[["LineQuestion", Any], None] | None = None
    """It answers the question in a `Search`, in place of those in `strategies.py`."""
    key: ClassVar[str]
    """Its name in a result's `answer`."""

    def recommend(self, result: Result) -> int:
        return floor_choice(self.line, result.objectives, result.values)

    def score(self, result: Result) -> float | None:
        return float(result.instance.to_dict()[self.measure])


class FewestStations(LineQuestion):
    """How few stations hold the line's takt? The line has no number of stations."""

    key = measure = "stations"

    @property
    def fewest(self) -> int:
        """The search stops at so many."""
        return 1


class Rebalance(FewestStations):
    """How can today's plan come to hold the takt? Stations are added if need be, but none is
    closed, since that would reassign all of its tasks."""

    @property
    def fewest(self) -> int:
        return len(self.line.current.stations) if self.line.current else 1


class ShortestTakt(LineQuestion):
    """How short a takt can the line's stations hold? The line has no takt."""

    key = measure = "takt"


class PlanThatHolds(LineQuestion):
    """Can the line's stations hold its takt? If not, what is lost, and how many would?"""

    key, measure = "both", "cost"

    def score(self, result: Result) -> float | None:
        if not verdict(self.line, LinePlan.of(result.recommended)).holds:
            return None
        return float(floor_costs(self.line, result.objectives, result.values).min())

    def merged(self, first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
        return min(first, second, key=lambda answer: answer.get("stations_needed", math.inf))


def check_findable(find: str | None) -> None:
    if find is not None and find not in FINDABLE:
        raise InputError(f"--find: cannot find {quoted(find)}; {choices(find, FINDABLE)}")


def which_question(line: LineData, find: str | None, takt_given: bool = False) -> str:
    """The `key` of the question. `find` is what the user wants found,
    whatever the line says of it.

    Beside stations, a takt that only follows from the available time is no limit. With
    `takt_given` the user has asked for that very takt, and it is one.
    """
    check_findable(find)
    if find == "stations" or (find is None and line.stations is None):
        if line.takt is not None:
            return "stations"
        if find or line.current is None:
            raise InputError(
                "there is no takt to hold; give it with --takt, or the working time with "
                "--available-time, or give --stations to find the shortest takt"
            )
    if line.stations is None and line.current is None:
        raise InputError("--find takt needs the number of stations; give it with --stations")
    is_limit = takt_given or (line.takt is not None and not line.takt_follows_demand)
    return "both" if is_limit and not find else "takt"


def pose(
    line: LineData, key: str, size_on: str | None = None, keep_today: bool = False
) -> LineQuestion:
    """The question with this `key`. With `keep_today`, today's stations are not to be closed."""
    if (size_on := size_on or line.size_on or "peak") not in SIZES:
        raise InputError(f"size_on: unknown value {quoted(size_on)}; {choices(size_on, SIZES)}")
    if key == "takt":
        stations = line.stations or (line.current and len(line.current.stations))
        return ShortestTakt(line.replace(stations=stations).but(takt=None, size_on=size_on))
    if key == "stations":
        question = Rebalance if keep_today and line.current else FewestStations
        return question(*with_enough_workers(line.replace(stations=None, size_on=size_on)))
    limited = line.replace(size_on=size_on)
    try:
        return PlanThatHolds(*with_enough_workers(limited))
    except InputError:  # Each long task would need a station of its own, and there are too few.
        return PlanThatHolds(limited)


def floor_objectives(line: LineData) -> list[str]:
    """What `plan` improves within the takt."""
    mixed = len(line.models) > 1
    wanted = {
        "adw": True,
        "prv": mixed,
        "scatter": any(len(tasks) > 1 for tasks in line.tables.work_groups),
        "setup": mixed and line.has_setups,
        "moved": line.current is not None,
    }
    return [name for name, counts in wanted.items() if counts]
