"""A line and its paint shop as the user describes them, and the checks that they must pass."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from metaseq.core.errors import InputError, check_limit, quoted
from metaseq.core.schema import Amount, Positive, Schema, as_amount
from metaseq.problems.instance import PerModel, models_named
from metaseq.problems.sequencing import Sequencing, Table

MOST_UNITS = 20_000
MOST_MODELS = 2_000
MOST_COLUMNS = 5_000
MOST_COUNTS = 5_000_000
"""Units times the sum of models and parts."""
LONGEST_CORRECTION = 10_000
"""In takts."""

OBJECTIVES = {
    "paint_stoppage": "how long the line waits for painted bodies, by the forecast",
    "stoppage": "how long the line waits for parts, or for work that overruns the takt",
    "idle": "how long the workers wait within the takt; the same for every sequence",
    "cost": "paint stoppage, stoppage and idle time, each at its cost",
}


def columns(rows: Mapping[str, Mapping[str, float]]) -> list[str]:
    """The names of all stations, or all parts, in a table by model."""
    return list(dict.fromkeys(name for row in rows.values() for name in row))


def _as_share(value: Any) -> float:
    if isinstance(value, int | float) and not 0 <= value <= 1:
        raise ValueError(f"{quoted(value)} is outside 0 to 1; give a share, such as 0.2 for 20%")
    return as_amount(value)


class Costs(Schema):
    """The cost of one time unit of each measure."""

    paint_stoppage: Amount = 0.5
    stoppage: Amount = 0.4
    idle: Amount = 0.1


class PaintData(Sequencing):
    """The fields of `Paint`, without the methods that solve it."""

    kind: Literal["paint"] = "paint"
    takt: Positive
    defect_rate: Annotated[int | float, BeforeValidator(_as_share)]
    correction: PerModel
    """The mean time to correct a defective body."""
    costs: Costs = Costs()
    times: Table = {}  # noqa: RUF012
    """Model -> station -> time."""
    parts: Table = {}  # noqa: RUF012
    """Model -> part -> quantity."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_models(models_named(self.correction), "correction")
        self.check_models(self.times, "times")
        self.check_models(self.parts, "parts")
        units, models, parts = sum(self.units), len(self.models), len(columns(self.parts))
        shorter = "give one shift's demand"
        check_limit("demand: units", units, MOST_UNITS, shorter)
        check_limit("demand: models", models, MOST_MODELS, "merge similar models")
        check_limit("times: stations", len(columns(self.times)), MOST_COLUMNS, "split the line")
        check_limit("parts", parts, MOST_COLUMNS, "keep the critical parts")
        check_limit("units x (models + parts)", units * (models + parts), MOST_COUNTS, shorter)
        times = self.correction.values() if isinstance(self.correction, dict) else [self.correction]
        if (longest := max(times, default=0)) > LONGEST_CORRECTION * self.takt:
            raise InputError(
                f"correction: {longest:g} is more than {LONGEST_CORRECTION:,} takts; "
                "give it in the takt's unit"
            )
        return self

    def kind_in_words(self) -> str:
        return "Line fed by a paint shop"

    def objectives(self) -> Mapping[str, str]:
        return OBJECTIVES

    def default_objectives(self) -> Sequence[str]:
        return ["cost"]

    def default_seconds(self) -> float:
        return min(max(sum(self.units) / 50, 0.5), 9.5)
