"""A day's demand as the planner describes it, and the checks that it must pass."""

from collections.abc import Mapping, Sequence
from typing import Literal, Self

from pydantic import model_validator

from metaseq.errors import InputError
from metaseq.params import Params
from metaseq.problem import Evaluation, Kernels, Plan
from metaseq.problems.instance import Setup, models_named
from metaseq.problems.level.evaluation import values_of
from metaseq.problems.sequencing import Sequencing, Table

OBJECTIVES = {
    "prv": "how unevenly the models are spread over the sequence",
    "parts": "how far the use of parts strays from a steady rate",
    "weighted_parts": "the same, with each part counted by its share of all use",
    "time_spread": "how far the stations' work strays from the time spread rule's target",
    "workload": "how far the stations' work strays from a steady rate",
    "setup": "the cost of all changeovers between models",
}
NEEDS = {"parts": "parts", "weighted_parts": "parts", "time_spread": "times", "workload": "times"}


class Level(Sequencing):
    """The demand and, if they are known, each model's parts, station times and setup costs."""

    kind: Literal["level"] = "level"
    parts: Table | None = None
    times: Table | None = None
    setup: Setup = 1

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_models(self.parts or {}, "parts")
        self.check_models(self.times or {}, "times")
        self.check_models(models_named(self.setup), "setup")
        return self

    def objectives(self) -> Mapping[str, str]:
        return {name: text for name, text in OBJECTIVES.items() if not self.lacks_for(name)}

    def lacks_for(self, objective: str) -> str | None:
        if (field := NEEDS.get(objective)) is None:
            return None
        table = getattr(self, field) or {}
        used = any(any(table.get(model, {}).values()) for model in self.models)
        return None if used else f"a table of {field} for the models in demand"

    def default_objectives(self) -> Sequence[str]:
        return ["prv" if self.lacks_for("parts") else "parts"]

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:
        raise InputError("a level instance can be evaluated, but not yet solved")

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        raise NotImplementedError

    def evaluate(self, plan: Plan, /) -> Evaluation:
        return Evaluation(values_of(self, self.encode(plan)))
