"""The verdict on a plan: whether it holds, what it breaks, where, and by how much.

Every front end shows what `verdict` returns, and none judges a plan by itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from metaseq.core.text import counted, number
from metaseq.problems.line.costs.workload import Workloads, workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.rules import rules_of
from metaseq.problems.line.rules.rule import Violation
from metaseq.problems.line.rules.takt import Takt

WHEN = {"peak": "", "mean": " on average", "any": " under every sequence"}
REACHES = {"peak": "peaks at", "mean": "averages", "any": "can reach"}


@dataclass(frozen=True)
class Verdict:
    loads: Workloads
    overloads: list[Violation]
    """The stations that miss the takt, the worst first."""
    broken: list[Violation]
    """All else that the plan breaks."""
    takt: float | None
    holds: bool | None
    """Whether both lists are empty; None if there is no takt, and nothing is broken."""
    peak: float
    stations: int
    headcount: int
    efficiency: float
    """The mean work on a unit over headcount x takt. Without a takt, the peak stands in."""
    busiest_station: int
    """The one that has the peak, counted from 1."""
    crossover_stations: int
    cycles: int
    """The length of the sequence, which repeats."""
    late_cycles: int
    """In how many of them the line stops."""
    daily_stoppage: float
    """The stoppage over the whole demand. With varying times it includes their margin."""
    walk_room: float | None
    """How much more walking the crossover stations would bear within the takt. None without
    such a station, with drift, or where the line stops."""
    behind: float | None
    drift: float | None
    furthest_station: int | None
    """On a line with drift: how far behind the worst station gets at the end of a cycle, how far it
    may, and its number. The worst is the one that comes nearest to the end of its drift."""

    def figures(self) -> dict[str, Any]:
        """All but the workloads and the two lists, as plain data."""
        return {field.name: getattr(self, field.name) for field in fields(self)[3:]}

    def sentence(self, subject: str = "This plan") -> str:
        size_on = self.loads.line.size_on or "peak"
        if self.broken and not self.overloads:
            return f"{subject} does NOT hold: it breaks {counted(len(self.broken), 'rule')}."
        if self.takt is None:
            shortest = number(self.loads.shortest_takt("peak"))
            return f"No takt is given. The shortest one that {subject.lower()} holds is {shortest}."
        takt = f"the takt of {number(self.takt)}{WHEN[size_on]}"
        if self.overloads:
            return f"{subject} does NOT hold {takt}: {self._worst_overload(self.takt, size_on)}."
        if self.late_cycles:
            return f"{subject} holds {takt}, but not in every cycle. {self._loss(self.takt)}"
        if self.behind:
            return f"{subject} holds {takt}. It peaks at {number(self.peak)}, and {self._drifting}."
        return f"{subject} holds {takt}."

    @property
    def _drifting(self) -> str:
        return (
            f"station {self.furthest_station} gets up to {number(self.behind or 0)} behind, of "
            f"{number(self.drift or 0)} allowed"
        )

    def _worst_overload(self, takt: float, size_on: str) -> str:
        [station], excess = self.overloads[0].stations, self.overloads[0].size
        if self.behind and size_on == "peak":
            return self._drifting
        share = f" ({excess / takt:.0%})" if excess >= 0.01 * takt else ""
        less = " beyond its drift" * (size_on == "any" and self.loads.line.drifts)
        return (
            f"station {station + 1} {REACHES[size_on]} {number(takt + excess)}{less}, which is "
            f"{number(excess)}{share} over"
        )

    def _loss(self, takt: float) -> str:
        """For a plan that is sized on the mean."""
        line, units = self.loads.line, sum(self.loads.line.demand.values())
        lost = self.loads.stops_without_margin.sum() * units / self.cycles
        if not lost:
            return "It is the margin for varying times that does not fit."
        who = "Even with its drift, the line" if line.drifts else "A rigid line"
        return (
            f"{who} would lose {number(lost)} over {counted(units, 'unit')}"
            f"{' at mean times' * line.has_margin}: {lost / (units * takt):.1%} of their planned "
            "time."
        )


def _structure(loads: Workloads) -> Iterator[Violation]:
    """What no search ever breaks, but a plan that is edited by hand may."""
    line, zones, station = loads.line, loads.zones, loads.station.tolist()
    arcs = line.tables.arcs

    def at(task: int) -> str:
        leg = "the back of " * bool(loads.leg[task])
        return f"{line.tasks[task].called} at {leg}station {station[task] + 1}"

    for before, task in arcs[zones[arcs[:, 0]] > zones[arcs[:, 1]]].tolist():
        message = f"the precedence is broken: task {at(task)} must come after {at(before)}"
        yield Violation(message, 1, [task, before], sorted({station[task], station[before]}))
    for empty in np.flatnonzero(~loads.in_use.any(axis=0)).tolist():
        yield Violation(f"station {empty + 1} has no task", 1, [], [empty])


def _walk_room(loads: Workloads) -> float | None:
    line = loads.line
    if line.takt is None or line.drifts or not loads.crossover.any() or loads.stops.any():
        return None
    binding = loads.limited("any" if line.size_on == "any" else "peak")
    return max(float(np.min(((line.takt - binding) * loads.workers)[loads.crossover])), 0)


def _furthest_behind(loads: Workloads) -> dict[str, Any]:
    if not loads.line.drifts or loads.line.takt is None:
        return dict.fromkeys(("behind", "drift", "furthest_station"))
    behind = np.maximum((loads.behind + loads.safe).max(axis=1) - loads.line.takt, 0)
    station = int(np.where(behind > 0, behind - loads.drift, -np.inf).argmax())
    drift = float(loads.drift[station])
    return {"behind": float(behind[station]), "drift": drift, "furthest_station": station + 1}


def verdict(line: LineData, plan: LinePlan) -> Verdict:
    """The plan must have every task once, and a sequence of the line's part set."""
    loads = workloads(line, plan)
    others = (rule for rule in rules_of(line) if not isinstance(rule, Takt))
    broken = [*_structure(loads), *(found for rule in others for found in rule.check(loads))]
    overloads, peaks = list(Takt(line).check(loads)), loads.safe.max(axis=1)
    headcount, cycles = int(loads.workers.sum()), len(loads.sequence)
    paid = headcount * (line.takt or peaks.max())
    return Verdict(
        loads=loads,
        overloads=overloads,
        broken=broken,
        takt=line.takt,
        holds=None if line.takt is None and not broken else not (overloads or broken),
        peak=float(peaks.max()),
        stations=len(peaks),
        headcount=headcount,
        efficiency=float(line.tables.mean_times.sum() / paid) if paid else 1.0,
        busiest_station=int(peaks.argmax()) + 1,
        crossover_stations=int(loads.crossover.sum()),
        cycles=cycles,
        late_cycles=int(np.count_nonzero(loads.stops)),
        daily_stoppage=float(loads.stops.sum() * (sum(line.demand.values()) // cycles)),
        walk_room=_walk_room(loads),
        **_furthest_behind(loads),
    )
