"""Level scheduling: the launch order that spreads models, parts and work most evenly."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from metaseq.core.errors import InputError, choices
from metaseq.core.params import Params
from metaseq.core.problem import Algorithm, Evaluation, Kernels, Plan, Problem
from metaseq.problems.level import evaluation, methods, proofs
from metaseq.problems.level.model import LevelData
from metaseq.problems.level.rules import RULES
from metaseq.problems.sequencing import SequencePlan

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

__all__ = ["Level"]


class Level(LevelData):
    """The demand and, if they are known, each model's parts, station times and setup costs."""

    def prv_bound(self) -> float:
        """No sequence has a lower `prv` than this (Miltenburg's algorithm 1)."""
        return methods.prv_bound(self)

    def algorithms(self) -> Mapping[str, Algorithm]:
        rules = {name: partial(methods.run_rule, self, name) for name in RULES}
        return {"exact": partial(methods.run_exact, self), **rules}

    def default_algorithm(self, objectives: Sequence[str]) -> str:
        if proofs.obstacle(self, objectives, quick=True):
            return super().default_algorithm(objectives)
        return "exact"

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:
        if algorithm in RULES and (need := self.lacks_for(RULES[algorithm].aim)):
            able = [name for name, rule in RULES.items() if not self.lacks_for(rule.aim)]
            raise InputError(f"--algorithm: {algorithm} needs {need}; or {choices('', able)}")
        if algorithm == "exact" and (reason := proofs.obstacle(self, objectives)):
            raise InputError(
                f"--algorithm: too large for exact, as {reason}; leave --algorithm out to search"
            )

    def prepare(self, search: "Search") -> Problem:
        methods.prepare(self, search)
        return self

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        from metaseq.problems.level.kernels import level_kernels

        return level_kernels(self, objectives, params)

    def evaluate(self, plan: Plan, /) -> Evaluation:
        return Evaluation(evaluation.values_of(self, self.encode(plan)))

    def remarks(self, plan: Plan, /) -> Sequence[str]:
        return evaluation.remarks(self, self.encode(plan), SequencePlan.of(plan).repeats)


INSTANCE = Level
