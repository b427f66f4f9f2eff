"""Sequencing an assembly line that a paint shop feeds (Yoo, Moriyama and Shimizu)."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from metaseq.core.params import Params
from metaseq.core.problem import Evaluation, Kernels, Plan, Problem
from metaseq.problems.paint import evaluation
from metaseq.problems.paint.model import PaintData
from metaseq.problems.paint.tables import Tables, due_order

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

__all__ = ["Paint"]


class Paint(PaintData):
    """An assembly line whose bodies come from a paint shop, which has to correct some of them."""

    @cached_property
    def tables(self) -> Tables:
        return Tables(self)

    def old_errors(self) -> Mapping[str, float]:
        """An earlier release counted idle time at stations that only a model of demand 0 names."""
        idle = self.tables.spare_stations * self.takt * sum(self.units)
        return {"idle": idle, "cost": idle * self.costs.idle} if idle else {}

    def prepare(self, search: "Search") -> Problem:
        if {"paint_stoppage", "cost"} & set(search.objectives):
            search.starts.append(due_order(self.tables.units, self.tables.rates))
        return self

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        from metaseq.problems.paint.kernels import paint_kernels

        return paint_kernels(self.tables, objectives, params)

    def evaluate(self, plan: Plan, /) -> Evaluation:
        return evaluation.evaluate(self, self.tables, self.encode(plan))


INSTANCE = Paint
