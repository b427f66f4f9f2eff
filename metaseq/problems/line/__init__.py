"""Balancing and sequencing a U-shaped or straight line together (Kara, Özcan and Peker).

`Line` joins the parts of this package; docs/architecture.md gives their order. The imports inside
its methods load Numba, which reading, checking and evaluating do without.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, TypeGuard
from zlib import crc32

from pydantic import model_validator

from metaseq.core.errors import InfeasibleError, InputError
from metaseq.core.params import Params
from metaseq.core.problem import Algorithm, Evaluation, Kernels, Plan, Problem, Vector
from metaseq.core.result import Result
from metaseq.problems.line.costs.recommending import recommendable
from metaseq.problems.line.costs.values import values_of
from metaseq.problems.line.exact.scope import check_size
from metaseq.problems.line.model import vectors
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan, Station
from metaseq.problems.line.model.task import Task
from metaseq.problems.line.model.today import changes, describe_changes
from metaseq.problems.line.questions import requests
from metaseq.problems.line.rules import first_violation, refuse_clashes, rules_of
from metaseq.problems.line.verdict import verdict

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

__all__ = ["Line", "LinePlan", "LineResult", "Station", "Task", "as_line_result", "is_of_a_line"]


class Line(LineData):
    """Tasks with their precedence, the stations to share them among, and the demand."""

    @model_validator(mode="after")
    def _without_clashes(self) -> Self:
        refuse_clashes(self, limits=False)
        return self

    def decode(self, vector: Vector) -> LinePlan:
        found = vectors.decode(self, vector)
        if self.current is None:
            return found
        changed = changes(self.current, found)
        return found.model_copy(update={k: v for k, v in changed.items() if k in ("moves", "legs")})

    def encode(self, given: Plan, /) -> Vector:
        plan = LinePlan.of(given)
        vector = vectors.encode(self, plan)
        if broken := first_violation(self, vector, len(plan.stations)):
            raise InfeasibleError(broken.message)
        return vector

    def evaluate(self, given: Plan, /) -> Evaluation:
        self.check_drift()
        self.encode(plan := LinePlan.of(given))
        found = verdict(self, plan)
        details: dict[str, Any] = {"floor": found.figures(), "workloads": found.loads.work.tolist()}
        if self.tables.variances.any():
            details["safe_workloads"] = found.loads.safe.tolist()
        if self.drifts and self.takt:
            details["behind"] = found.loads.behind.tolist()
        if self.current:
            details |= changes(self.current, plan)
        return Evaluation(values_of(found.loads), details)

    def recommendable(self, front: Sequence[Plan], weighted: bool) -> Sequence[int]:
        return recommendable(self, front, weighted)

    def remarks(self, given: Plan, /) -> Sequence[str]:
        return describe_changes(self, LinePlan.of(given))

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:
        requests.check_request(self, algorithm, objectives)

    def with_start(
        self, start: Mapping[str, Any], objectives: Sequence[str]
    ) -> tuple[Self, Mapping[str, Any] | None]:
        """If reassigned tasks are counted and there is no plan of today, the start serves as that.
        It then need not be feasible."""
        if self.current is not None or ("moved" not in objectives and self.max_moved is None):
            return self, start
        line = self.replace(current=start)
        return line, start if start.get("sequence") and line.accepts(
            line.parse_plan(start)
        ) else None

    def settings(self, algorithm: str) -> set[str]:
        used = super().settings("mosa" if algorithm in ("plan", "exact") else algorithm)
        return used - {"shares"} - ({"p3"} if len(self.models) == 1 else set())

    def settled(self) -> tuple[float, ...]:
        return (
            self.size_on is None,
            self.stations or 0,
            self.takt or 0,
            crc32(repr(self.demand).encode()),
        )

    def algorithms(self) -> Mapping[str, Algorithm]:
        return {"mosa": self._run_mosa, "plan": self._run_plan, "exact": self._run_exact}

    def _run_mosa(self, search: "Search") -> None:
        with search.clock.paused():
            from metaseq.problems.line.search import ladder
        ladder.run(search)

    def _run_plan(self, search: "Search") -> None:
        with search.clock.paused():
            from metaseq.problems.line.search import improving
        improving.run(self, search)

    def _run_exact(self, search: "Search") -> None:
        check_size(self, search.objectives)  # Sizing may have added stations since the last check.
        with search.clock.paused():
            from metaseq.problems.line.exact.proof import prove
        prove(self, search)

    def answer(self, search: "Search") -> None:
        if strategy := getattr(search.request.question, "strategy", None):
            strategy(search.request.question, search)
            return
        with search.clock.paused():
            from metaseq.problems.line.questions import strategies
        strategies.answer(search.request.question, search)

    def prepare(self, search: "Search") -> Problem:
        search.notes += self.without_effect
        if self.rules and not search.request.question:
            search.notes.append("The ratio rules had no say here; `plan` and `sequence` use them.")
        is_plain = self.stations and not rules_of(self) and not self.current
        if search.request.question or (
            is_plain and not requests.wants_shortest_takt(self, search.request)
        ):
            return self
        with search.clock.paused():
            from metaseq.problems.line.questions import strategies
        return strategies.prepare(self, search)

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        from metaseq.problems.line.search.kernels import line_kernels

        return line_kernels(self, self.station_count, objectives, params)


INSTANCE = Line
LineResult = Result[Line, LinePlan]


def is_of_a_line(result: Result) -> TypeGuard[LineResult]:
    return isinstance(result.instance, Line)


def as_line_result(result: Result) -> LineResult:
    if not is_of_a_line(result):
        raise InputError("this needs the result of a line with tasks")
    return result
