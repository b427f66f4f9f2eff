"""The base class and helpers for problems whose plan is only a launch sequence."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator

from metaseq.core.errors import InfeasibleError, quoted
from metaseq.core.problem import Plan, Vector
from metaseq.core.schema import Count, Name, as_amount, as_list
from metaseq.problems.instance import DemandInstance, as_table


def _as_amounts(row: Any) -> dict[str, Any]:
    if not isinstance(row, Mapping):
        raise ValueError(f"expected a table such as {{ name = 2 }}, not {quoted(row)}")
    return as_table(row, as_amount)


ByColumn = dict[str, dict[str, int | float]]
Table = Annotated[ByColumn, BeforeValidator(lambda value: as_table(value, _as_amounts))]
"""Model -> part -> quantity, or model -> station -> time. What is missing means 0."""


def table_columns(table: ByColumn, models: Sequence[str]) -> list[str]:
    """The parts or stations that one of `models` uses."""
    used = (name for model in models for name, amount in table.get(model, {}).items() if amount)
    return list(dict.fromkeys(used))


def table_matrix(table: ByColumn, models: Sequence[str]) -> NDArray[np.float64]:
    """A row for each of `models`, and a column for each of `table_columns`."""
    rows = [table.get(model, {}) for model in models]
    used = table_columns(table, models)
    number = {name: index for index, name in enumerate(used)}
    matrix = np.zeros((len(models), len(used)))
    for model, row in enumerate(rows):
        for name in row.keys() & number.keys():
            matrix[model, number[name]] = row[name]
    return matrix


def objective_weights(
    objectives: Sequence[str], measures: Sequence[str], costs: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Write each objective as a weighted sum of the measures: a matrix [objective, measure].

    An objective is either one of the `measures`, or `cost`, which weights them by `costs`.
    """
    rows = dict(zip(measures, np.eye(len(measures)), strict=True)) | {"cost": costs}
    return np.array([rows[name] for name in objectives])


def by_due_date(due: Sequence[NDArray[np.float64]]) -> Vector:
    """Sort all units by due date. `due[m]` has those of model m, and ties go to the first model."""
    models = np.repeat(np.arange(len(due), dtype=np.int32), [len(dates) for dates in due])
    return models[np.argsort(np.concatenate(due), kind="stable")]


def spread_evenly(units: Iterable[int]) -> Vector:
    """An even sequence: of a model's d units, the j-th (from 0) is due at (j + 1/2) / d."""
    return by_due_date([(np.arange(count) + 0.5) / count for count in units])


class SequencePlan(Plan):
    sequence: Annotated[list[Name], BeforeValidator(as_list)]
    repeats: Count = 1
    """The sequence, run this many times, is the whole demand."""


class Sequencing(DemandInstance):
    """A sequencing problem. A plan's vector has the model of each unit of the whole demand."""

    @property
    def units(self) -> list[int]:
        """The demand for each of `models`."""
        return [self.demand[model] for model in self.models]

    def settings(self, algorithm: str) -> set[str]:
        return super().settings(algorithm) - {"p1", "p2", "shares"}

    def parse_plan(self, data: Mapping[str, Any]) -> Plan:
        return SequencePlan.from_dict(data)

    def encode(self, plan: Plan, /) -> Vector:
        plan = SequencePlan.of(plan)
        if (made := len(plan.sequence) * plan.repeats) != sum(self.units):
            raise InfeasibleError(
                f"the plan makes {made} units, and the demand is {sum(self.units)}"
            )
        return self.encode_sequence(plan.sequence * plan.repeats, self.units)

    def decode(self, vector: Vector) -> Plan:
        """Write the vector as the shortest sequence that gives it when repeated."""
        divisor, models = int(np.gcd.reduce(self.units)), self.models
        repeats = next(
            n
            for n in range(divisor, 0, -1)
            if divisor % n == 0 and np.all(vector.reshape(n, -1) == vector[: len(vector) // n])
        )
        sequence = [models[model] for model in vector[: len(vector) // repeats].tolist()]
        return SequencePlan.model_construct(values={}, sequence=sequence, repeats=repeats)
