"""What a search returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import Any, Generic

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field, FiniteFloat
from typing_extensions import TypeVar

from metaseq.core.documents import to_json, write_file
from metaseq.core.errors import InputError, quoted
from metaseq.core.notebook import front_html
from metaseq.core.problem import Plan, Problem, title
from metaseq.core.schema import Schema
from metaseq.core.text import counted


class Progress(Schema):
    """A search at one moment."""

    seconds: FiniteFloat
    spent: FiniteFloat
    """The share of the budget, from 0 to 1."""
    moves: int
    plans: int
    best: dict[str, FiniteFloat]
    """Each objective's best value so far; they need not belong to one plan."""


class LiveProgress(Progress):
    """What a `progress` function gets while the search runs."""

    current: Callable[[], Any] = Field(exclude=True, repr=False)
    """Gives the best `Result` so far, or None. That takes time, so call it only when needed."""

    def __reduce__(self) -> Any:
        """The running search cannot go to another process, but its figures can."""
        return Progress.from_dict, (self.to_dict(),)


class Stage(Schema):
    """One step of a run, such as `repair`, and what it took."""

    name: str
    seconds: FiniteFloat
    moves: int


class Run(Schema):
    """How a result came about."""

    model_config = ConfigDict(extra="allow")

    algorithm: str = ""
    seed: int = 0
    threads: int = 1
    moves: int = 0
    seconds: FiniteFloat = 0.0
    version: str = ""
    weights: list[FiniteFloat] | None = None
    interrupted: bool | None = None
    params: dict[str, Any] | None = None
    budget: dict[str, int | float] | None = None
    as_given: dict[str, Any] | None = None
    """The instance's keys that the search settled, such as `stations`, as they were before."""
    stages: list[Stage] | None = None
    todays_sequence: list[str] | None = None
    """The best sequence that was found for today's balance, which had none for this demand."""


ProblemT = TypeVar("ProblemT", bound=Problem, default=Problem, covariant=True)
PlanT = TypeVar("PlanT", bound=Plan, default=Plan, covariant=True)


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Generic[ProblemT, PlanT]):
    instance: ProblemT
    """The instance as it was solved, with the flags applied."""
    objectives: list[str]
    front: Sequence[PlanT]
    """Plans of which none dominates another, sorted by their values."""
    recommended_index: int
    optimal: bool
    """True only where the front is proven to be the whole Pareto front."""
    run: Run
    start: Plan | None = None
    """The plan that the search went on from, with its values."""
    notes: list[str] = field(default_factory=list)
    history: list[Progress] = field(default_factory=list)
    answer: dict[str, Any] = field(default_factory=dict)
    """From `plan` and `sequence`: the question that was asked, and the figures that answer it."""
    _stored_meanings: dict[str, str] = field(default_factory=dict)
    """Of the user's own objectives, in a result that was read without their code."""

    @property
    def recommended(self) -> PlanT:
        return self.front[self.recommended_index]

    @property
    def values(self) -> NDArray[np.float64]:
        """A row for each plan of the front, and a column for each objective."""
        return np.array([[plan.values[name] for name in self.objectives] for plan in self.front])

    @property
    def meanings(self) -> dict[str, str]:
        """Each of the objectives in plain words."""
        known = {**self._stored_meanings, **self.instance.objectives()}
        return {name: known[name] for name in self.objectives}

    def _own_objectives(self) -> dict[str, str]:
        """Those that the stored instance cannot define, because a user's code does."""
        if not isinstance(self.instance, Schema):
            return self.meanings
        own = {extra.name for extra in getattr(self.instance, "extra_objectives", ())}
        own |= self._stored_meanings.keys()
        return {name: meaning for name, meaning in self.meanings.items() if name in own}

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={self.recommended.values[name]:g}" for name in self.objectives)
        return f"<Result: {len(self.front)} plans; recommended {values}>"

    def _repr_html_(self) -> str:
        caption = f"{title(self.instance)}: {counted(len(self.front), 'plan')}"
        caption += ", proven optimal" if self.optimal else ""
        is_line = getattr(self.instance, "kind", None) == "line"
        floor = self.instance.evaluate(self.recommended).details["floor"] if is_line else None
        return front_html(caption, self.values, self.objectives, self.recommended_index, floor)

    def to_dict(self) -> dict[str, Any]:
        """The result as it stands in a file."""
        optional = {
            "start": self.start and self.start.to_dict(),
            "own_objectives": self._own_objectives(),
            "answer": self.answer,
            "notes": self.notes,
            "history": [moment.to_dict() for moment in self.history],
        }
        return {
            "format": 1,
            "instance": self.instance.to_dict(),
            "objectives": self.objectives,
            "front": [plan.to_dict() for plan in self.front],
            "recommended": self.recommended_index,
            "optimal": self.optimal,
            "run": self.run.to_dict(),
            **{key: value for key, value in optional.items() if value},
        }

    def save(self, path: str | Path) -> None:
        """Write the result as JSON, which `read_result` reads."""
        write_file(Path(path), to_json(self.to_dict()) + "\n")


def plan_number(result: Result, plan: int | None) -> int:
    """The plan that the user asked for, or else the recommended one."""
    if plan is None:
        return result.recommended_index
    if not isinstance(plan, Integral) or not 0 <= plan < len(result.front):
        raise InputError(
            f"--plan: the front has no plan {quoted(plan)}; give 0 to {len(result.front) - 1}"
        )
    return int(plan)


def plan_label(result: Result, index: int) -> str:
    recommended = index == result.recommended_index and len(result.front) > 1
    return f"Plan {index}{' (recommended)' * recommended}"
