"""The problem interface: all that the engine knows of what it optimises.

Nothing here imports Numba, so that reading, checking and evaluating need no compiler.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field, FiniteFloat

from metaseq.core.errors import InfeasibleError
from metaseq.core.params import SETTINGS_OF, Params
from metaseq.core.schema import Schema

Vector = NDArray[np.int32]
"""A plan as the kernels have it."""

Algorithm = Callable[[Any], None]
"""Takes an `algorithms.search.Search`, spends its budget, and offers it the plans that it finds."""


class Plan(Schema):
    """One solution. Each kind of problem adds its own fields."""

    model_config = ConfigDict(extra="allow")

    values: dict[str, FiniteFloat] = Field(default_factory=dict)
    """By objective, for a plan that comes from a result."""

    @classmethod
    def of(cls, plan: "Plan") -> Self:
        """A plan as one of this kind. Raises `InputError` if it lacks this kind's fields."""
        return plan if isinstance(plan, cls) else cls.from_dict(plan.to_dict())


@dataclass(frozen=True)
class Evaluation:
    """A plan's value in every objective that its instance defines, or why it is infeasible."""

    values: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    """What else the kind of problem tells of a plan, such as a line's workloads."""
    reason: str | None = None

    @property
    def feasible(self) -> bool:
        return self.reason is None

    def to_dict(self) -> dict[str, Any]:
        reason = {} if self.feasible else {"reason": self.reason}
        return {"feasible": self.feasible, "values": self.values, **reason, **self.details}


@dataclass(frozen=True)
class Pricing:
    """How a problem follows a change to one part of its plan, whichever move made it.

    After a proposal the engine calls `price`, and then either `commit` or `undo`.
    """

    part: str
    """The part's name. The engine can anneal one part alone, at a temperature of its own."""
    price: Callable[..., bool]
    """`(state, step)`: write each objective's change to `step.delta`. False refuses the neighbour:
    it is infeasible, or its weighted change is known to pass `step.allowance`."""
    commit: Callable[..., None]
    """`(state)`: keep the neighbour."""
    undo: Callable[..., None]
    """`(state)`: go back to the plan before the proposal."""
    hot: float = 0.3
    """The first temperature, as a share of the mean change that a move makes to a random plan."""
    cold: float = 0.001
    """The last temperature, likewise."""


@dataclass(frozen=True)
class Move:
    """A way to step to a neighbour."""

    name: str
    propose: Callable[..., bool]
    """`(state, rng)`: change `state.plan` to a neighbour, or leave it and return False."""
    pricing: Pricing
    share: float = 1.0
    """How often it is drawn, relative to the other moves."""
    blind: bool = True
    """False for a move that looks for good neighbours. Temperatures are fitted to blind moves."""
    warmth: float = 1.0
    """While all parts are annealed together, its temperature is this share of theirs."""


@dataclass(frozen=True)
class Kernels:
    """The compiled side of a problem, for one choice of objectives."""

    state: Callable[[], Any]
    """Builds one thread's `State`. Its field `plan`, an int32 vector, is the whole solution."""
    load: Callable[..., bool]
    """`(state, values)`: rebuild everything from `state.plan`, and write the objectives' values.
    False if the plan is infeasible."""
    randomize: Callable[..., None]
    """`(state, rng)`: write a random feasible plan to `state.plan`."""
    moves: Sequence[Move]
    """Those of the part that is hardest to optimise come first."""
    crossover: Callable[..., None] | None = None
    """`(state, other, rng)`: mix the plan `other` into `state.plan`, which need not be loaded."""
    variants: Callable[[Vector], Iterable[Vector]] | None = None
    """Plans that rules make of a good one, such as its sequence in batches; feasible or not."""
    short_walks: bool = False
    """Whether a short walk can improve a good plan, as where each move changes it only locally."""
    step: Callable[[Any], Any] | None = None
    """`(state)`: a `Step` that the state holds, for the engine to use in place of its own. A move
    can then read the weights and the allowance while it chooses what to propose."""
    stand_ins: Callable[[], Iterable["StandIn"]] | None = None
    """Easier problems to cool first, the most promising one first."""


@dataclass(frozen=True)
class StandIn:
    """A smaller problem whose good plans are nearly good plans of the real one."""

    kernels: Kernels
    lift: Callable[[Vector], Vector]
    """Turns one of its plans into a feasible plan of the real problem."""


class Problem(ABC):
    """An instance that can be solved."""

    @abstractmethod
    def objectives(self) -> Mapping[str, str]:
        """Each objective that this instance defines, with its meaning in plain words."""

    def lacks_for(self, objective: str) -> str | None:
        """What the instance would need to define an objective that its kind knows."""
        return None

    def default_objectives(self) -> Sequence[str]:
        return list(self.objectives())

    @abstractmethod
    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        """The kernels that price `objectives`, in that order."""

    @abstractmethod
    def decode(self, vector: Vector) -> Plan:
        """The plan that a vector stands for."""

    @abstractmethod
    def encode(self, plan: Plan, /) -> Vector:
        """A plan's vector. Raises `InfeasibleError`, with the reason, for a plan that has none."""

    @abstractmethod
    def evaluate(self, plan: Plan, /) -> Evaluation:
        """A plan's values, computed plainly. Raises `InfeasibleError` as `encode` does."""

    def accepts(self, plan: Plan) -> bool:
        """Whether a plan is feasible."""
        try:
            self.encode(plan)
        except InfeasibleError:
            return False
        return True

    def kind_in_words(self) -> str:
        """What reports call an instance that has no name."""
        return str(self.to_dict().get("kind", "Problem"))

    def old_errors(self) -> Mapping[str, float]:
        """By objective, what an earlier release added by mistake to every plan's value."""
        return {}

    def recommendable(self, front: Sequence[Plan], weighted: bool) -> Sequence[int]:
        """The numbers of the plans that may be recommended. `weighted`: the user gave weights."""
        return range(len(front))

    def remarks(self, plan: Plan, /) -> Sequence[str]:
        """Sentences that a report shows under a feasible plan."""
        return []

    def findings(self, plan: Plan, /) -> Sequence[str]:
        """Those of the remarks that open the notes of a result which has only this plan."""
        return []

    def parse_plan(self, data: Mapping[str, Any]) -> Plan:
        """A plan from the form that it has in a file."""
        return Plan.from_dict(data)

    def to_dict(self) -> dict[str, Any]:
        """The instance as it stands in a result's file."""
        return {"kind": type(self).__name__}

    def algorithms(self) -> Mapping[str, Algorithm]:
        """Methods of this problem alone, beside those that suit every problem."""
        return {}

    def usual_algorithm(self) -> str | None:
        """The algorithm for a user who names neither objectives nor weights, if it is another."""
        return None

    def default_algorithm(self, objectives: Sequence[str]) -> str:
        return "sa" if len(objectives) == 1 else "mosa"

    def settings(self, algorithm: str) -> set[str]:
        """The names of the `Params` that an algorithm reads on this problem."""
        return set(SETTINGS_OF.get(algorithm, ()))

    def settled(self) -> tuple[float, ...]:
        """What a run may have settled of this instance, in numbers of which less is better.

        The plans of two runs compare only if these are equal.
        """
        return ()

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:  # noqa: B027
        """Raise `InputError`, before anything is compiled, if this cannot be solved as asked."""

    def default_seconds(self) -> float:
        """The time to search where the user gives no budget."""
        return 2.0

    def with_start(
        self, start: Mapping[str, Any], objectives: Sequence[str]
    ) -> tuple[Self, Mapping[str, Any] | None]:
        """The instance once it has seen the user's starting plan, and the plan to go on from."""
        return self, start

    def answer(self, search: Any) -> None:
        """Spend the budget of an `algorithms.search.Search` on the question of its request."""
        raise NotImplementedError

    def prepare(self, search: Any) -> "Problem":
        """The instance to solve, once anything that it leaves open is settled.

        It runs before the algorithm, on the search's budget, and may add to `search.starts`.
        """
        return self


def title(problem: Problem) -> str:
    """The heading of an instance's reports."""
    return str(getattr(problem, "name", None) or problem.kind_in_words())
