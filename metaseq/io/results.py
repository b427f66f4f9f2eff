"""Results and plans from files."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from metaseq.core.documents import read_document
from metaseq.core.errors import InfeasibleError, InputError, choices, quoted, within, within_file
from metaseq.core.problem import Plan, Problem
from metaseq.core.result import Progress, Result, Run
from metaseq.core.schema import Count, Format, Name, Schema, Text
from metaseq.io.sheets.grids import SUFFIXES
from metaseq.io.stored import StoredProblem
from metaseq.problems import instance_from_dict, kinds

PlanLike = Plan | Result | Mapping[str, Any] | str | Path

DAMAGED = "the file was changed or damaged, so solve again"
MOST_CHECKED = 20_000
"""Values are computed again for plans up to this many tasks and units in all."""


class _Versioned(Schema):
    model_config = ConfigDict(extra="ignore")

    format: Format = 1


class _Front(_Versioned):
    """As much of a result as it takes to find its recommended plan."""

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
    objectives: list[Name] = Field(min_length=1, max_length=1000)
    own_objectives: dict[Name, Text] = Field(default_factory=dict)
    optimal: bool = False
    run: Run = Field(default_factory=Run)
    start: dict[str, Any] | None = None
    notes: list[Text] = Field(default_factory=list)
    history: list[Progress] = Field(default_factory=list)
    answer: dict[str, Any] = Field(default_factory=dict)


def _instance(stored: _ResultFile) -> Problem:
    kind = stored.instance.get("kind")
    if stored.own_objectives and isinstance(kind, str) and kind not in kinds():
        return StoredProblem(stored.instance, stored.own_objectives)
    with within("instance"):
        return instance_from_dict(stored.instance)


def _check_objectives(known: Mapping[str, str], names: list[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                f"objectives: the instance defines no {quoted(name)}; {choices(name, known)}"
            )
        if names.count(name) > 1:
            raise InputError(f"objectives: {quoted(name)} stands twice; keep one")


def _check_values(instance: Problem, plan: Plan, names: list[str]) -> None:
    actual = instance.evaluate(plan).values
    for name in filter(actual.__contains__, names):
        if not math.isclose(plan.values[name], actual[name], rel_tol=1e-4, abs_tol=1e-2):
            raise InputError(
                f"{name} is given as {plan.values[name]:g}, but the plan's is {actual[name]:g}; "
                f"{DAMAGED}"
            )


def _check_front(result: Result) -> None:
    """Every plan must be feasible. Values cost more to check, so a large front gives a sample."""
    work = 0
    for index in dict.fromkeys([result.recommended_index, *range(len(result.front))]):
        with within(f"front, plan {index}"):
            try:
                work += len(result.instance.encode(result.front[index]))
            except InfeasibleError as error:
                raise InputError(f"the plan is infeasible: {error}; {DAMAGED}") from None
            if work <= MOST_CHECKED or index == result.recommended_index:
                _check_values(result.instance, result.front[index], result.objectives)


def _without_old_errors(result: Result) -> Result:
    """Correct the values of a result that a release with a known error has stored."""
    errors = result.instance.old_errors()

    def corrected(values: Mapping[str, float]) -> dict[str, float]:
        return {name: value - errors.get(name, 0) for name, value in values.items()}

    def mended(plan: Plan) -> Plan:
        return plan.model_copy(update={"values": corrected(plan.values)})

    if not errors.keys() & set(result.objectives):
        return result
    try:
        _check_values(result.instance, mended(result.recommended), result.objectives)
    except (InputError, InfeasibleError):
        return result
    return replace(
        result,
        front=[mended(plan) for plan in result.front],
        start=result.start and mended(result.start),
        history=[moment.replace(best=corrected(moment.best)) for moment in result.history],
    )


def _check_no_range(data: object) -> None:
    if isinstance(data, Mapping) and "options" in data and "results" in data:
        raise InputError(
            "this is a table of several takts or stations, with a result for each under "
            "'results'; for one plan, run `metaseq plan` with the value that you chose"
        )


def result_from_dict(data: Mapping[str, Any]) -> Result:
    _check_no_range(data)
    if "front" not in data:
        raise InputError("this is no result ('front' is missing); `solve --output` saves one")
    stored = _ResultFile.from_dict(data)
    instance = _instance(stored)
    _check_objectives({**instance.objectives(), **stored.own_objectives}, stored.objectives)

    def plan(place: str, fields: dict[str, Any]) -> Plan:
        with within(place):
            parsed = instance.parse_plan(fields)
            for name in stored.objectives:
                if name not in parsed.values:
                    raise InputError(f"the value of {quoted(name)} is missing; solve again")
            return parsed

    result = Result(
        instance=instance,
        objectives=stored.objectives,
        front=[plan(f"front, plan {n}", fields) for n, fields in enumerate(stored.front)],
        recommended_index=stored.recommended,
        optimal=stored.optimal,
        run=stored.run,
        start=None if stored.start is None else plan("start", stored.start),
        notes=stored.notes,
        history=stored.history,
        answer=stored.answer,
        _stored_meanings=stored.own_objectives,
    )
    if not isinstance(instance, StoredProblem):
        result = _without_old_errors(result)
        _check_front(result)
    return result


def read_result(path: str | Path) -> Result:
    """Read what `Result.save` or `solve --output` wrote."""
    with within(path):
        return result_from_dict(read_document(Path(path)))


def _read_plan(path: Path) -> dict[str, Any]:
    if path.suffix.lower() not in SUFFIXES or path.suffix.lower() == ".txt":
        return read_document(path)
    from metaseq.io.plan_sheets import read_plan_sheets

    return read_plan_sheets(path)


def plan_fields(plan: PlanLike) -> Mapping[str, Any]:
    """A plan as it stands in a file, from any form. A result stands for its recommended plan."""
    if isinstance(plan, str | Path):
        with within(plan):
            return plan_fields(_read_plan(Path(plan)))
    _check_no_range(plan)
    if isinstance(plan, Result):
        plan = plan.recommended
    if isinstance(plan, Plan):
        plan = plan.to_dict()
    if isinstance(plan, Mapping) and "front" in plan:
        stored = _Front.from_dict(plan)
        plan = stored.front[stored.recommended]
    elif isinstance(plan, Mapping) and "format" in plan:
        _Versioned.from_dict(plan)
        plan = {key: value for key, value in plan.items() if key != "format"}
    return plan


def planned_instance(plan: PlanLike) -> Problem | None:
    """The instance for which a plan was made, if the plan is given as a whole result."""
    if isinstance(plan, str | Path) and Path(plan).suffix.lower() == ".json":
        with within(plan):
            return planned_instance(read_document(Path(plan)))
    if isinstance(plan, Mapping) and "front" in plan and "instance" in plan:
        return _instance(_ResultFile.from_dict(plan))
    return plan.instance if isinstance(plan, Result) else None


def as_plan(problem: Problem, plan: PlanLike) -> Plan:
    fields = plan_fields(plan)
    with within_file(plan):
        return problem.parse_plan(fields)
