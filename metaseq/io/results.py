"""Results and plans from files."""

from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from metaseq.errors import InputError, quoted, within
from metaseq.io.documents import read_document
from metaseq.problem import Plan, Problem
from metaseq.problems import instance_from_dict
from metaseq.result import Progress, Result, Run
from metaseq.schema import Count, Format, Schema

PlanLike = Plan | Result | Mapping[str, Any] | str | Path


class _Front(Schema):
    """As much of a result as it takes to find its recommended plan."""

    model_config = ConfigDict(extra="ignore")

    format: Format = 1
    front: list[dict[str, Any]]
    recommended: Count = 0

    @model_validator(mode="after")
    def _recommended_exists(self) -> Self:
        if self.recommended >= len(self.front):
            raise InputError(
                f"recommended: there is no plan {self.recommended} in a front of "
                f"{len(self.front)}; plans count from 0"
            )
        return self


class _ResultFile(_Front):
    instance: dict[str, Any]
    objectives: list[str] = Field(min_length=1)
    optimal: bool = False
    run: Run = Field(default_factory=Run)
    start: dict[str, Any] | None = None
    notes: list[str] = Field(default_factory=list)
    history: list[Progress] = Field(default_factory=list)


def result_from_dict(data: Mapping[str, Any]) -> Result:
    stored = _ResultFile.from_dict(data)
    with within("instance"):
        instance = instance_from_dict(stored.instance)

    def plan(place: str, fields: dict[str, Any]) -> Plan:
        with within(place):
            parsed = instance.parse_plan(fields)
            for name in stored.objectives:
                if name not in parsed.values:
                    raise InputError(f"the value of {quoted(name)} is missing; solve again")
            return parsed

    return Result(
        instance=instance,
        objectives=stored.objectives,
        front=[plan(f"front, plan {n}", fields) for n, fields in enumerate(stored.front)],
        recommended_index=stored.recommended,
        optimal=stored.optimal,
        run=stored.run,
        start=None if stored.start is None else plan("start", stored.start),
        notes=stored.notes,
        history=stored.history,
    )


def read_result(path: str | Path) -> Result:
    """Read what `Result.save` or `solve --output` wrote."""
    with within(path):
        return result_from_dict(read_document(Path(path)))


def plan_fields(plan: PlanLike) -> Mapping[str, Any]:
    """A plan as it stands in a file, from any form. A result stands for its recommended plan."""
    if isinstance(plan, str | Path):
        with within(plan):
            return plan_fields(read_document(Path(plan)))
    if isinstance(plan, Result):
        plan = plan.recommended
    if isinstance(plan, Plan):
        plan = plan.to_dict()
    if isinstance(plan, Mapping) and "front" in plan:
        stored = _Front.from_dict(plan)
        plan = stored.front[stored.recommended]
    return plan


def as_plan(problem: Problem, plan: PlanLike) -> Plan:
    fields = plan_fields(plan)
    with within(plan) if isinstance(plan, str | Path) else nullcontext():
        return problem.parse_plan(fields)
