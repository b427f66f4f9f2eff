"""One day's orders in sequence, under ratio rules, colour batches, due places and the line's stops.

`order.py` and `answer.py` put the named models of a line in order, for `metaseq sequence`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import model_validator

from metaseq.core.errors import InfeasibleError, InputError, listing, quoted
from metaseq.core.params import SCHEDULE, Params
from metaseq.core.problem import Algorithm, Evaluation, Kernels, Plan, Problem, Vector
from metaseq.problems.day import findings
from metaseq.problems.day.model import DayData, DayPlan, Order
from metaseq.problems.day.start import feasible_order, key_for
from metaseq.problems.day.tables import Tables
from metaseq.problems.ratios import RatioRule

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

__all__ = ["Day", "DayPlan", "Order", "RatioRule"]

RANK = "rank"


class Day(DayData):
    """A day's orders, each of them one unit, and the plant's rules for their order of launch."""

    @model_validator(mode="after")
    def _fits_the_line(self) -> Self:
        _ = self.tables  # Building them finds what is wrong with the line and its balance.
        return self

    @cached_property
    def tables(self) -> Tables:
        return Tables(self)

    @cached_property
    def as_listed(self) -> Vector:
        """The orders as they are listed, as far as the hard rules allow.

        Raises `InputError`, with the cause, if these cannot all be met.
        """
        return feasible_order(self.tables, np.arange(len(self.orders)))

    def decode(self, vector: Vector) -> DayPlan:
        return DayPlan.model_construct(values={}, orders=[self.orders[n].id for n in vector])

    def encode(self, given: Plan, /) -> Vector:
        ids = DayPlan.of(given).orders
        counts = Counter(ids)
        for fault, names in {
            "the day has no order": [name for name in counts if name not in self.number],
            "the plan repeats order": [name for name in counts if counts[name] > 1],
            "the plan lacks order": [name for name in self.number if name not in counts],
        }.items():
            if names:
                raise InfeasibleError(f"{fault} {listing(map(quoted, names))}")
        vector = np.array([self.number[name] for name in ids], np.int32)
        self._check_hard_rules(vector)
        return vector

    def _check_hard_rules(self, vector: Vector) -> None:
        places = np.arange(len(vector))
        for place in np.flatnonzero(vector != places)[:1]:
            if place < self.launched:
                name = quoted(self.orders[place].id)
                raise InfeasibleError(f"order {name} is launched, and must keep place {place + 1}")
        for place in np.flatnonzero(self.tables.earliest[vector] > places):
            order = self.orders[vector[place]]
            raise InfeasibleError(
                f"order {quoted(order.id)} is at place {place + 1}, before its earliest, "
                f"{order.earliest}"
            )
        if batch := self.tables.long_batch(vector):
            raise InfeasibleError(
                f"places {batch.start + 1} to {batch.stop} are all "
                f"{quoted(self.orders[vector[batch.start]].colour)}, and the batch limit is "
                f"{self.batch_limit}"
            )

    def evaluate(self, plan: Plan, /) -> Evaluation:
        return Evaluation(self.tables.values(self.encode(plan)))

    def remarks(self, plan: Plan, /) -> Sequence[str]:
        return list(findings.in_words(self.tables, self.encode(plan)))

    def findings(self, plan: Plan, /) -> Sequence[str]:
        return self.remarks(plan)

    def recommendable(self, front: Sequence[Plan], weighted: bool) -> Sequence[int]:
        """Without weights, the day's own ranking decides."""
        numbers, names = range(len(front)), self.by_rank(front[0].values)
        if weighted:
            return numbers
        return [min(numbers, key=lambda n: [front[n].values[name] for name in names])]

    def usual_algorithm(self) -> str | None:
        return RANK if RANK in self.algorithms() else None

    def default_algorithm(self, objectives: Sequence[str]) -> str:
        return RANK if len(objectives) == 1 else "mosa"

    def algorithms(self) -> Mapping[str, Algorithm]:
        return {RANK: self._run_rank}

    def _run_rank(self, search: "Search") -> None:
        with search.clock.paused():
            from metaseq.problems.day.search import ranking
        ranking.run(self.tables, search)

    def settings(self, algorithm: str) -> set[str]:
        used = (
            SCHEDULE | {"p3", "further_moves"} if algorithm == RANK else super().settings(algorithm)
        )
        return used - {"p1", "p2", "shares"}

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:
        if getattr(self, "extra_moves", ()) or getattr(self, "extra_objectives", ()):
            raise InputError(
                "a day takes no plug-ins; write a SequenceProblem for rules of your own"
            )
        _ = self.as_listed

    def prepare(self, search: "Search") -> Problem:
        search.notes += findings.unused_facts(self.tables, search.objectives)
        if search.algorithm == RANK and search.weights is not None:
            search.notes.append(
                "The weights have no effect, as the objectives are ranked strictly."
            )
        search.starts.append(self.as_listed)
        search.optimal = len(self.orders) - self.launched < 2
        for name in search.objectives:
            if name in ("late", "colours", "advanced"):
                with suppress(InputError):  # With another key, it may run out of time.
                    search.starts.append(feasible_order(self.tables, key_for(self.tables, name)))
        return self

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        from metaseq.problems.day.search.kernels import day_kernels

        return day_kernels(self.tables, self.as_listed, objectives, params)


INSTANCE = Day
