"""A day's demand as the planner describes it, and the checks that it must pass."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal, Self

from pydantic import model_validator

from metaseq.core.errors import check_limit
from metaseq.problems.instance import Setup, models_named
from metaseq.problems.sequencing import Sequencing, Table

MOST_UNITS = 10_000_000
MOST_MODELS = 2_000
MOST_COLUMNS = 10_000
MOST_CELLS = 500_000_000

OBJECTIVES = {
    "prv": "how unevenly the models are spread over the sequence",
    "parts": "how far the use of parts strays from a steady rate",
    "weighted_parts": "how far the use of parts strays from a steady rate, weighted by use",
    "time_spread": "how far the stations' work strays from the time spread rule's target",
    "workload": "how far the stations' work strays from a steady rate",
    "setup": "the cost of all changeovers between models",
}
NEEDS = {"parts": "parts", "weighted_parts": "parts", "time_spread": "times", "workload": "times"}


class LevelData(Sequencing):
    """The fields of `Level`, without the methods that solve it."""

    kind: Literal["level"] = "level"
    parts: Table | None = None
    times: Table | None = None
    setup: Setup = 1

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_models(self.parts or {}, "parts")
        self.check_models(self.times or {}, "times")
        self.check_models(models_named(self.setup), "setup")
        self._check_size()
        return self

    def _check_size(self) -> None:
        length, models, repeats = sum(self.units), self.models, math.gcd(*self.units)
        shorten = f"divide it by {repeats:,} and repeat the plan" if repeats > 1 else "plan one day"
        check_limit("demand: the total", length, MOST_UNITS, shorten)
        check_limit("demand: models", len(models), MOST_MODELS, "merge similar models")
        check_limit("demand: units x models", length * len(models), MOST_CELLS, shorten)
        for field, noun in (("parts", "parts"), ("times", "stations")):
            table = getattr(self, field) or {}
            columns = len({name for model in models for name in table.get(model, ())})
            check_limit(f"{field}: {noun}", columns, MOST_COLUMNS, "keep those that vary most")
            check_limit(f"{field}: units x {noun}", length * columns, MOST_CELLS, shorten)

    def with_units(self, units: Sequence[int]) -> Self:
        """A copy in which `models[m]` has the demand `units[m]`. Each must be at least 1."""
        demand = self.demand | dict(zip(self.models, units, strict=True))
        return self.model_copy(update={"demand": demand})

    def kind_in_words(self) -> str:
        return "Level schedule"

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

    def default_seconds(self) -> float:
        return min(max(sum(self.units) / 100, 1.0), 5.0)
