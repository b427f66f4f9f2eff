"""What the kinds of instance share: their flags, demand, and quantities that are given by model."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, field_validator

from metaseq.core.errors import InfeasibleError, InputError, choices, quoted
from metaseq.core.problem import Problem, Vector
from metaseq.core.schema import Count, Format, Name, Schema, Text, as_amount, as_name

MOST_UNITS = 10**9

ByModel = int | float | dict[str, int | float]
ByChange = int | float | dict[str, dict[str, int | float]]


def as_table(value: Any, entry: Any) -> dict[str, Any]:
    """Check a table keyed by name. `entry` checks and converts each of its values."""
    if not isinstance(value, Mapping):
        raise ValueError(f"expected a table by model, not {quoted(value)}")
    table = {}
    for key, item in value.items():
        try:
            table[as_name(key)] = entry(item)
        except ValueError as error:
            raise ValueError(f"{quoted(key)}: {error}") from None
    return table


def _as_per_model(value: Any) -> ByModel:
    return as_table(value, as_amount) if isinstance(value, Mapping) else as_amount(value)


def _as_setup(value: Any) -> ByChange:
    if isinstance(value, Mapping):
        return as_table(value, lambda row: as_table(row, as_amount))
    return as_amount(value)


PerModel = Annotated[ByModel, BeforeValidator(_as_per_model)]
"""One number for all models, or a table in which a missing model means 0."""
Setup = Annotated[ByChange, BeforeValidator(_as_setup)]
"""One cost for any change of model, or a table from -> to -> cost."""


class Group(NamedTuple):
    """Tasks that serve the same models, and so see the same sequence."""

    serves: NDArray[np.bool_]
    setups: list[ByChange]
    """One for each task."""


def models_named(value: ByModel | ByChange) -> Iterable[str]:
    """The models that a per-model quantity or a setup table mentions."""
    if isinstance(value, dict):
        for model, row in value.items():
            yield model
            if isinstance(row, dict):
                yield from row


def per_model(value: ByModel, models: Sequence[str]) -> list[float]:
    return [value.get(m, 0) for m in models] if isinstance(value, dict) else [value] * len(models)


def add_setups(costs: NDArray[np.float64], setup: ByChange, number: Mapping[str, int]) -> None:
    """Add a setup to the matrix `costs[from, to]`, in place. `number` gives each model's index."""
    if isinstance(setup, dict):
        for source in setup.keys() & number.keys():
            for target in setup[source].keys() & number.keys():
                costs[number[source], number[target]] += setup[source][target]
    else:
        costs += setup
    costs.flat[:: len(costs) + 1] = 0


def scaled_demand(demand: Mapping[str, int], units: int) -> dict[str, int]:
    """The same mix for a day of so many units, rounded by the largest remainder."""
    total = max(sum(demand.values()), 1)
    exact = {model: count * units / total for model, count in demand.items()}
    whole = {model: int(count) for model, count in exact.items()}
    lacking = units - sum(whole.values())
    for model in sorted(whole, key=lambda model: whole[model] - exact[model])[:lacking]:
        whole[model] += 1
    return whole


def setup_matrix(setup: ByChange, models: Sequence[str]) -> NDArray[np.float64]:
    """The cost of each change of model, with 0 for no change."""
    costs = np.zeros((len(models), len(models)))
    add_setups(costs, setup, {model: index for index, model in enumerate(models)})
    return costs


class Instance(Schema, Problem):
    """A problem that is read from a file."""

    format: Format = 1
    kind: str
    name: Text | None = None

    @classmethod
    def merge_flags(cls, data: Mapping[str, Any], flags: Mapping[str, Any]) -> dict[str, Any]:
        """Return the instance's fields, with the user's flags overriding those of the file."""
        for name in flags:
            if name not in cls.model_fields:
                flag = "--orders" if name == "order_options" else "--" + name.replace("_", "-")
                raise InputError(f"{flag} does not apply to kind {data['kind']!r}; leave it out")
        return {**data, **flags}

    def with_flags(self, **flags: Any) -> Self:
        data = {name: getattr(self, name) for name in self.model_fields_set | {"kind"}}
        return self.from_dict(self.merge_flags(data, flags)) if flags else self


class DemandInstance(Instance):
    """One that is to make so many units of each model."""

    demand: dict[Name, Count]

    @field_validator("demand")
    @classmethod
    def _some_demand(cls, demand: dict[str, int]) -> dict[str, int]:
        if not any(demand.values()):
            raise ValueError("the total is 0; give at least one model a demand")
        for model, units in demand.items():
            if units > MOST_UNITS:
                raise ValueError(
                    f"{units:,} units of {quoted(model)} pass the limit of {MOST_UNITS:,}; "
                    "give one day's demand"
                )
        return demand

    @property
    def models(self) -> list[str]:
        """The models with a demand above 0. In a kernel, a model is its index in this list."""
        return [model for model, units in self.demand.items() if units]

    def check_models(self, named: Iterable[str], place: str) -> None:
        """Raise `InputError` for a model that is not in the demand. `place` says where it is."""
        for model in named:
            if model not in self.demand:
                raise InputError(
                    f"{place}: model {quoted(model)} is not in the demand (0 units will do); "
                    f"{choices(model, self.demand)}"
                )

    def encode_sequence(self, sequence: Sequence[str], units: Sequence[int]) -> Vector:
        """Turn model names into model indices.

        Raise `InfeasibleError` unless the sequence has exactly `units[m]` units of each model m.
        """
        wanted, made = dict(zip(self.models, units, strict=True)), Counter(sequence)
        for model in made | Counter(wanted):
            if made[model] != wanted.get(model, 0):
                raise InfeasibleError(
                    f"the sequence has {made[model]} of model {quoted(model)}, "
                    f"and the demand calls for {wanted.get(model, 0)}"
                )
        number = {model: index for index, model in enumerate(wanted)}
        return np.array([number[model] for model in sequence], np.int32)

    @classmethod
    def merge_flags(cls, data: Mapping[str, Any], flags: Mapping[str, Any]) -> dict[str, Any]:
        merged = super().merge_flags(data, flags)
        known, given = data.get("demand"), flags.get("demand")
        if isinstance(known, Mapping) and isinstance(given, Mapping):
            merged["demand"] = cls.merge_demand(data, {str(m): n for m, n in given.items()})
        return merged

    @classmethod
    def merge_demand(cls, data: Mapping[str, Any], demand: dict[str, Any]) -> dict[str, Any]:
        """Replace the file's demand with that of `--demand`. Models that it leaves out get 0."""
        for model in demand:
            if model not in data["demand"]:
                fix = choices(model, map(str, data["demand"]))
                raise InputError(f"--demand: unknown model {quoted(model)}; {fix}")
        return dict.fromkeys(data["demand"], 0) | demand
