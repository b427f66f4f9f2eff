"""What the page's scripts know of a result. Tasks and models go by their place in the instance.

The plans of a Pareto front have much in common, such as a sequence or a station. Each such part is
stored once, in a pool, so that the page stays small enough to mail. plans.js unpacks them.
"""

import json
from contextlib import suppress
from typing import Any

from metaseq.core.errors import InfeasibleError, InputError
from metaseq.core.problem import Plan
from metaseq.core.result import Result
from metaseq.core.text import decimals_for
from metaseq.problems.day import Day
from metaseq.problems.instance import per_model
from metaseq.problems.line import Line, LinePlan, is_of_a_line
from metaseq.problems.line.verdict import verdict
from metaseq.problems.sequencing import SequencePlan, Sequencing
from metaseq.report import floor, summary
from metaseq.report.day import day_plan_view, day_view
from metaseq.report.views import PlanViews, launch_view, line_view, model_views


class _Packer:
    def __init__(self, result: Result) -> None:
        self.result, self.baselines = result, floor.baselines(result)
        self.views = PlanViews(floor.judged_line(result)) if is_of_a_line(result) else None
        self.pool: list[Any] = []
        self._places: dict[str, int] = {}

    def add(self, part: Any) -> int:
        """A part's place in the pool."""
        place = self._places.setdefault(json.dumps(part), len(self.pool))
        if place == len(self.pool):
            self.pool.append(part)
        return place

    def _line_plan(self, views: PlanViews, plan: LinePlan) -> dict[str, Any]:
        view = views.of(plan, figures := verdict(views.line, plan))
        return {
            "stations": view.pop("stations"),
            "pooled": {name: self.add(part) for name, part in view.items()},
            "comparisons": [self.add(floor.before_and_after(b, figures)) for b in self.baselines],
        }

    def plan(self, plan: Plan) -> dict[str, Any]:
        problem = self.result.instance
        data: dict[str, Any] = {
            "values": [plan.values[name] for name in self.result.objectives],
            "remarks": [self.add(remark) for remark in summary.remarks(self.result, plan)],
        }
        if self.views and isinstance(plan, LinePlan):
            return data | self._line_plan(self.views, plan)
        if isinstance(problem, Sequencing) and isinstance(plan, SequencePlan):
            number = {model: index for index, model in enumerate(problem.models)}
            sequence = self.add([number[model] for model in plan.sequence])
            return data | {"pooled": {"sequence": sequence}, "repeats": plan.repeats}
        if isinstance(problem, Day):
            data["day"] = day_plan_view(problem, problem.encode(plan))
        return data | {"fields": plan.to_dict()}

    def front(self) -> list[dict[str, Any]]:
        plans = [self.plan(plan) for plan in self.result.front]
        for index, data in enumerate(plans if self.views else []):
            data["launches"] = [self.add(column) for column in launch_view(self.result, index)]
        return plans

    def start(self) -> dict[str, Any] | None:
        """Of a starting plan that does not fit the instance, only the values."""
        if (plan := self.result.start) is None:
            return None
        data: dict[str, Any] = {"values": [plan.values[name] for name in self.result.objectives]}
        with suppress(InfeasibleError, InputError):
            self.result.instance.encode(plan)
            data = self.plan(plan)
        return data | {"name": summary.start_name(self.result).removeprefix("the ").capitalize()}


def _amounts(problem: Any, field: str) -> list[dict[str, Any]]:
    """A table of model -> name -> amount, as each name's amounts by model."""
    rows = [(getattr(problem, field, None) or {}).get(model, {}) for model in problem.models]
    names = dict.fromkeys(name for row in rows for name in row)
    return [{"name": name, "amounts": [row.get(name, 0) for row in rows]} for name in names]


def _paced(line: Any) -> dict[str, Any]:
    stations = [
        {
            "name": station.id,
            "length": station.length,
            "times": per_model(station.time, line.models),
            "option": [model in station.option for model in line.models],
        }
        for station in line.stations
    ]
    return {"takt": line.takt, "walk": line.walk, "stations": stations}


def _instance(result: Result) -> dict[str, Any]:
    problem = result.instance
    if isinstance(problem, Line):
        return {"line": line_view(problem)}
    if isinstance(problem, Day):
        return {"day": day_view(result)}
    if not isinstance(problem, Sequencing):
        return {}
    data = {"parts": _amounts(problem, "parts"), "work": _amounts(problem, "times")}
    paced = _paced(problem) if problem.kind == "paced" else None
    return {"models": model_views(problem), "paced": paced, **data}


def page_data(result: Result, index: int) -> dict[str, Any]:
    packer = _Packer(result)
    objectives = zip(result.meanings.items(), result.values.T.tolist(), strict=True)
    return {
        "objectives": [
            {"name": name, "meaning": meaning, "decimals": decimals_for(values)}
            for (name, meaning), values in objectives
        ],
        "plans": packer.front(),
        "start": packer.start(),
        "pool": packer.pool,
        "stations": packer.views and packer.views.stations,
        "advice": floor.advice(result),
        "recommended": result.recommended_index,
        "selected": index,
        **_instance(result),
    }
