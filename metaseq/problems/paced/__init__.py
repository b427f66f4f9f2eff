"""Sequencing a paced line whose stations fit option parts (Hwang, Jeong and Lim)."""

import importlib
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from metaseq.core.errors import InputError
from metaseq.core.params import Params
from metaseq.core.problem import Algorithm, Evaluation, Kernels, Plan, Problem
from metaseq.problems.paced import evaluation
from metaseq.problems.paced.construction import add_start
from metaseq.problems.paced.model import PacedData
from metaseq.problems.paced.tables import Tables

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

__all__ = ["Paced"]

METHODS = {"two-phase": "two_phase", "exact": "exact"}
"""The paced line's own algorithms, and the module of each. Importing one loads the compiler."""


class Paced(PacedData):
    """Stations along a conveyor that never stops, each with a steady supply of an option part."""

    @cached_property
    def tables(self) -> Tables:
        return Tables(self)

    def prepare(self, search: "Search") -> Problem:
        if search.algorithm != "two-phase":
            add_start(self.tables, search)
        return self

    def algorithms(self) -> Mapping[str, Algorithm]:
        return {name: partial(self._run, module) for name, module in METHODS.items()}

    def _run(self, module: str, search: "Search") -> None:
        with search.clock.paused():
            method = importlib.import_module(f"{__package__}.{module}")
        method.run(self.tables, search)

    def settings(self, algorithm: str) -> set[str]:
        if algorithm == "two-phase":
            return {"interchange_trials"}
        return super().settings("sa" if algorithm == "exact" else algorithm)

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:
        if algorithm in METHODS and len(objectives) > 1:
            raise InputError(
                f"--algorithm: {algorithm} minimises one objective of a paced line; give one, "
                "such as cost, or use mosa for a front"
            )

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        from metaseq.problems.paced.kernels import paced_kernels

        return paced_kernels(self.tables, objectives, params)

    def evaluate(self, plan: Plan, /) -> Evaluation:
        return evaluation.evaluate(self, self.tables, self.encode(plan))

    def remarks(self, plan: Plan, /) -> Sequence[str]:
        return evaluation.remarks(self, self.tables, self.encode(plan))


INSTANCE = Paced
