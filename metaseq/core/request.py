"""One run's settings. They are checked once, and reach the search as they are."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

from metaseq.core.params import SCHEDULE, Params
from metaseq.core.problem import Plan, Problem
from metaseq.core.result import Result


class Question(ABC):
    """Something to find out about a problem, which takes more than one run of an algorithm.

    The problem's `answer` runs the stages that answer it.
    """

    measure: ClassVar[str]
    """The name of the one figure by which `compare` and `tune` judge an answer."""

    @abstractmethod
    def recommend(self, result: Result) -> int:
        """The number of the plan that answers it best, where the user gave no weights."""

    @abstractmethod
    def score(self, result: Result) -> float | None:
        """The `measure` of a result, where less is better. None if the result is no answer."""

    def merged(self, first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
        """The `answer` of two runs whose fronts are merged."""
        return first


@dataclass(frozen=True, kw_only=True)
class Request:
    """All that a worker needs for a run. The budget is `seconds` or `moves`; the other is None."""

    problem: Problem
    objectives: list[str]
    algorithm: str = ""
    params: Params = field(default_factory=Params)
    weights: list[float] | None = None
    seconds: float | None = None
    moves: int | None = None
    seed: int = 0
    threads: int = 1
    start: Plan | None = None
    question: Question | None = None
    """None where the run is to find the problem's Pareto front, and nothing else."""

    @property
    def budget(self) -> dict[str, float | None]:
        """As the keyword of `solve` that gives it, which is how a result stores it."""
        return {"time": self.seconds} if self.moves is None else {"moves": self.moves}

    @property
    def measures(self) -> list[str]:
        """What `compare` and `tune` measure of the run."""
        return [self.question.measure] if self.question else self.objectives

    def settings_in_use(self) -> set[str]:
        """The names of the `params` that have an effect on this run."""
        used = self.problem.settings(self.algorithm) | (SCHEDULE if self.question else set())
        if self.params.schedule != "adaptive":
            used.discard("reheat")
        if len(self.objectives) == 1:
            used.discard("anchor_share")
        return used | {"archive_size"}

    def ignored_settings(self) -> list[str]:
        """A sentence on the settings that the user changed to no effect, if there are any."""
        if not (names := sorted(self.params.changed() - self.settings_in_use())):
            return []
        subject = "This setting has" if len(names) == 1 else "These settings have"
        return [f"{subject} no effect on this run of {self.algorithm}: {', '.join(names)}."]
