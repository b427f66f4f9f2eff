"""A paced line as the user describes it, and the checks that it must pass."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from metaseq.core.errors import InputError, check_limit, quoted
from metaseq.core.schema import Amount, Name, Positive, Schema, as_list
from metaseq.problems.instance import PerModel, models_named
from metaseq.problems.sequencing import Sequencing

MOST_UNITS = 20_000
MOST_MODELS = 2_000
MOST_STATIONS = 1_000
MOST_JOBS = 2_000_000
"""Units times stations."""

OBJECTIVES = {
    "holding": "how long option parts wait for their units",
    "shortage": "how late option parts arrive for their units",
    "overload": "the work that is left undone when a unit leaves a station",
    "cost": "holding, shortage and overload, each at its cost",
}


class Station(Schema):
    id: Name
    length: Positive
    """How long a unit stays within the worker's reach."""
    time: PerModel
    option: Annotated[tuple[Name, ...], BeforeValidator(as_list)] = ()
    """The models that need this station's part."""


class Costs(Schema):
    """The cost of one time unit of each measure."""

    holding: Amount = 1
    shortage: Amount = 1
    overload: Amount = 1


class PacedData(Sequencing):
    """The fields of `Paced`, without the methods that solve it."""

    kind: Literal["paced"] = "paced"
    takt: Positive = 1
    walk: Amount = 0
    """A worker's time from the end of one unit to the start of the next."""
    costs: Costs = Costs()
    stations: tuple[Station, ...]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.stations:
            raise InputError("stations: the list is empty; add at least one station")
        units, stations = sum(self.units), len(self.stations)
        check_limit("demand: units", units, MOST_UNITS, "give one shift's demand")
        check_limit("demand: models", len(self.models), MOST_MODELS, "merge similar models")
        check_limit("stations", stations, MOST_STATIONS, "split the line")
        check_limit("units x stations", units * stations, MOST_JOBS, "give one shift's demand")
        name, count = Counter(station.id for station in self.stations).most_common(1)[0]
        if count > 1:
            raise InputError(f"stations: the id {quoted(name)} stands twice; rename one")
        for station in self.stations:
            place = f"stations (id {quoted(station.id)})"
            self.check_models(models_named(station.time), f"{place}, time")
            self.check_models(station.option, f"{place}, option")
        return self

    def kind_in_words(self) -> str:
        return "Paced line"

    def objectives(self) -> Mapping[str, str]:
        return OBJECTIVES

    def default_objectives(self) -> Sequence[str]:
        return ["cost"]

    def default_seconds(self) -> float:
        return min(max(sum(self.units) / 30, 0.5), 9.5)
