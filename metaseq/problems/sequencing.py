"""What the kinds share whose plan is a launch sequence and nothing else."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from metaseq.errors import InfeasibleError
from metaseq.problem import Plan, Vector
from metaseq.problems.instance import Instance
from metaseq.schema import Count, Name, as_list


class SequencePlan(Plan):
    sequence: Annotated[list[Name], BeforeValidator(as_list)]
    repeats: Count = 1
    """The sequence, run this many times, is the whole demand."""


class Sequencing(Instance):
    """A plan's vector is the model of each unit of the whole demand."""

    @property
    def units(self) -> list[int]:
        """The demand for each of `models`."""
        return [self.demand[model] for model in self.models]

    def parse_plan(self, data: Mapping[str, Any]) -> Plan:
        return SequencePlan.from_dict(data)

    def encode(self, plan: Plan, /) -> Vector:
        assert isinstance(plan, SequencePlan)
        if (made := len(plan.sequence) * plan.repeats) != sum(self.units):
            raise InfeasibleError(
                f"the plan makes {made} units, and the demand is {sum(self.units)}"
            )
        return self.encode_sequence(plan.sequence * plan.repeats, self.units)

    def decode(self, vector: Vector) -> Plan:
        """The shortest sequence that repeats to give the vector."""
        divisor, models = int(np.gcd.reduce(self.units)), self.models
        repeats = next(
            n
            for n in range(divisor, 0, -1)
            if divisor % n == 0 and np.all(vector.reshape(n, -1) == vector[: len(vector) // n])
        )
        sequence = [models[model] for model in vector[: len(vector) // repeats].tolist()]
        return SequencePlan.model_construct(values={}, sequence=sequence, repeats=repeats)
