"""A line as the user describes it, and the checks that it must pass."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BeforeValidator, model_validator

from metaseq.core.errors import InputError, check_limit, choices, listing, quoted
from metaseq.core.problem import Vector
from metaseq.core.schema import (
    Amount,
    Count,
    Name,
    Positive,
    as_amount,
    as_count,
    as_list,
    as_positive,
    as_text,
)
from metaseq.problems.conditions import Unit, check_words
from metaseq.problems.instance import DemandInstance, models_named
from metaseq.problems.line.model.constraints import Constraints
from metaseq.problems.line.model.drift import Drift, parts_of
from metaseq.problems.line.model.plan import CurrentPlan, LinePlan
from metaseq.problems.line.model.tables import Tables
from metaseq.problems.line.model.task import MOST_STATIONS, Ids, Task
from metaseq.problems.line.model.variants import Rate, Variant, declared
from metaseq.problems.ratios import MOST_RULES, RatioRule

MOST_TASKS = 10_000
MOST_ARCS = 500_000
MOST_MODELS = 256
MOST_TIMES = 50_000_000
LONGEST_PART_SET = 10_000
LONGEST_ROUND_MIX = 40
MOST_LISTED = 100_000
CONFIDENCE = 0.95
ROUNDING = 1e-9
"""A sum of times may pass the takt by this share of it, as 0.1 + 0.2 passes 0.3."""

OBJECTIVES = {
    "adw": "how far the workloads stray from an even share, summed over stations and cycles",
    "usage": "how unevenly the tasks use parts along the sequence",
    "setup": "the cost of all changeovers between models",
    "prv": "how unevenly the models are spread over the sequence",
    "peak": "the highest workload: the cycle time that never stops the line",
    "stoppage": "how long the line stands because a workload passes the takt",
    "idle": "how long the workers wait within the takt",
    "scatter": "over how many extra stations the groups of tasks are spread",
    "moved": "how many tasks change station from today's plan",
}
WITH_DRIFT = {
    "peak": "the highest workload in any cycle; with drift, it may pass the takt",
    "stoppage": "how long the line stands because a worker reaches the end of the drift",
}
WITH_MARGIN = {"stoppage": "how far workloads with their margin overrun: a test, and no forecast"}
NEED_TAKT = ("stoppage", "idle")

UNDERSTOOD_BY_ALL = {
    *("format", "kind", "name", "demand", "layout", "stations", "tasks", "current"),
    *("takt", "available_time", "confidence"),
}
"""Any other key of a line is a *fact*, which a search must support before it may take the line."""

IdLists = Annotated[tuple[Ids, ...], BeforeValidator(as_list)]


def _as_confidence(value: Any) -> float:
    if isinstance(value, int | float) and not 0.5 <= value <= 0.9999:
        raise ValueError(f"{quoted(value)} is outside 0.5 to 0.9999; for 95%, give 0.95")
    return as_amount(value)


def _daily_takt(fields: Mapping[str, Any]) -> float | None:
    """The available time over the demand. None if either is missing or not valid."""
    try:
        return as_positive(fields["available_time"]) / sum(map(as_count, fields["demand"].values()))
    except (KeyError, ValueError, AttributeError, ZeroDivisionError):
        return None


class LineData(DemandInstance):
    """The fields of `Line`, without the methods that solve it."""

    kind: Literal["line"] = "line"
    layout: Literal["u", "straight"] = "u"
    stations: Count | None = None
    takt: Positive | None = None
    size_on: Literal["peak", "mean", "any"] | None = None
    """Which workload of each station must fit in the takt. Unset, it is the peak while the
    stations are still to be counted, and there is no limit once they are given."""
    max_moved: Count | None = None
    together: IdLists | None = None
    apart: IdLists | None = None
    """The tasks of a list all share a station, or no two of them do."""
    tasks: tuple[Task, ...]
    current: CurrentPlan | None = None
    walk: Amount | None = None
    """The time to cross the U and come back, which a crossover station pays in every cycle."""
    confidence: Annotated[float, BeforeValidator(_as_confidence)] | None = None
    """How likely a cycle with varying times must be to fit in the takt; 0.95 if unset."""
    available_time: Positive | None = None
    """The working time in which to make the demand. Without a `takt` it gives one."""
    drift: Drift | None = None
    """How far behind a worker may be at the end of a cycle: a time, or a share such as "20%"."""
    variants: dict[Name, Variant] | None = None
    """Models with options, by the names that `demand` and sequences use for them."""
    take_rates: dict[Name, Rate] | None = None
    """The share of the units that have each option. Options are independent."""
    rules: tuple[RatioRule, ...] | None = None
    """The plant's ratio rules, for the sequence of a day's orders."""

    @classmethod
    def from_arrays(
        cls,
        times: ArrayLike,
        arcs: Iterable[Sequence[Any]] = (),
        *,
        demand: Mapping[str, int],
        ids: Sequence[Any] | None = None,
        setup: ArrayLike = 1,
        **fields: Any,
    ) -> Self:
        """Build a line from a table of times, with a row for each task.

        `times` has a column for each model of `demand`, or is one time for each task. `arcs` are
        (before, after) pairs of `ids`, which default to the row numbers 0, 1, ... `setup` is one
        cost, one for each task, or a tasks x models x models array. `fields` are the line's
        others, such as `stations` and `takt`.
        """
        try:
            table, costs, models = np.asarray(times), np.asarray(setup), list(demand)
            names = [as_text(name) for name in (range(len(table)) if ids is None else ids)]
            pairs = [(as_text(before), as_text(after)) for before, after in arcs]
        except (TypeError, ValueError) as error:
            raise InputError(f"give times as a table and arcs as pairs of ids ({error})") from None
        count, square = len(names), (len(models), len(models))
        if table.shape not in ((count,), (count, len(models))):
            raise InputError(f"times: expected {count} rows of {len(models)}, not {table.shape}")
        if costs.shape not in ((), (count,), (count, *square)):
            raise InputError(f"setup: expected the shape {(count,)} or {(count, *square)}")
        after: dict[str, list[str]] = {name: [] for name in names}
        for before, name in pairs:
            if name not in after:
                raise InputError(f"arcs: unknown task {quoted(name)}; {choices(name, names)}")
            after[name].append(before)

        def by_model(value: Any) -> Any:
            return dict(zip(models, map(by_model, value), strict=True)) if np.ndim(value) else value

        rows = zip(names, table, costs if costs.ndim else [costs.item()] * count, strict=True)
        tasks = [
            {"id": name, "time": by_model(time), "after": after[name], "setup": by_model(cost)}
            for name, time, cost in rows
        ]
        return cls.from_dict({"demand": demand, "tasks": tasks, **fields})

    @model_validator(mode="before")
    @classmethod
    def _not_too_many_tasks(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and isinstance(tasks := data.get("tasks"), list | tuple):
            check_limit("tasks", len(tasks), MOST_TASKS, "split the line")
        return data

    @model_validator(mode="before")
    @classmethod
    def _takt_from_available_time(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and data.get("takt") is None and (takt := _daily_takt(data)):
            return {**data, "takt": takt}
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.tasks:
            raise InputError("tasks: the list is empty; add at least one task")
        if self.stations is not None and not 1 <= self.stations <= len(self.tasks):
            raise InputError(
                f"stations: {self.stations} stations for {len(self.tasks)} tasks; "
                f"each station needs a task, so give 1 to {len(self.tasks)}"
            )
        check_limit("stations", self.stations or 0, MOST_STATIONS, "split the line")
        models = sum(map(bool, self.model_mix.values()))
        check_limit("demand: models", models, MOST_MODELS, "merge similar models")
        times = len(self.tasks) * len(self.models)
        check_limit("tasks x variants", times, MOST_TIMES, "split the line, or the demand")
        check_limit(
            "demand: units in the minimum part set",
            sum(self.part_set),
            LONGEST_PART_SET,
            "round the demands so that they share a divisor",
        )
        arcs = sum(len(task.after) for task in self.tasks)
        check_limit("tasks: arcs", arcs, MOST_ARCS, "list only direct predecessors")
        self._check_names()
        _ = self.tables  # Building them finds what is wrong with the ids and the precedence.
        if self.size_on and self.takt is None:
            raise InputError("size_on: there is no takt to size to; give it with --takt")
        listed = sum(map(len, (self.together or ()) + (self.apart or ())))
        check_limit("together, apart: ids", listed, MOST_LISTED, "join pairs into longer lists")
        _ = self.constraints  # Likewise for the ids in `together` and `apart`.
        if self.current and not self.current.homes.keys() & self.tables.number.keys():
            raise InputError(
                "current: today's plan has none of the line's tasks (it has "
                f"{quoted(next(iter(self.current.homes)))}, and the line has "
                f"{quoted(self.tasks[0].id)}); give this line's plan"
            )
        return self

    def _check_names(self) -> None:
        """The tasks and the rules may name only the line's own models and options."""
        models, variants = self.model_mix, self.variants or {}
        words = dict.fromkeys([*self.options, *models])
        for task in self.tasks:
            place = f"tasks (id {quoted(task.id)})"
            for key in ("time", "setup", "sd"):
                named = [n for n in models_named(getattr(task, key) or 0) if n not in models]
                self.check_models((n for n in named if n not in variants), f"{place}, {key}")
                if named and key != "setup":
                    raise InputError(
                        f"{place}, {key}: {quoted(named[0])} is a variant, which has its model's "
                        "times; put its extra work in a task with a `when`"
                    )
            if task.when:
                check_words(task.when, words, f"{place}, when", "or add it to take_rates")
        check_limit("rules", len(self.rules or ()), MOST_RULES, "keep those that can be broken")
        for number, rule in enumerate(self.rules or (), 1):
            rule.check(words, f"rules (entry {number})", "or add it to take_rates")
        if variants and any(isinstance(task.time, dict) for task in self.tasks):
            self._check_variants_have_times(variants)

    def _check_variants_have_times(self, variants: Mapping[str, Variant]) -> None:
        """A misspelt model or variant would count as a model for which the tables give 0."""
        timed = dict.fromkeys(model for task in self.tasks for model in models_named(task.time))
        for name in self.models:
            if (model := self.unit(name).model) in timed:
                continue
            if name not in variants:
                fix = choices(name, [*timed, *variants])
                raise InputError(f"demand: unknown model or variant {quoted(name)}; {fix}")
            if model not in self.demand:
                raise InputError(
                    f"variants, {name[:60]}: no task has a time for the model {quoted(model)}; "
                    f"{choices(model, timed)}"
                )

    def unit(self, name: str) -> Unit:
        """What a name in the demand or in a sequence stands for."""
        if variant := (self.variants or {}).get(name):
            return Unit(variant.model or name, frozenset(variant.options))
        return Unit(name)

    @property
    def model_mix(self) -> dict[str, int]:
        """The demand for each model, summed over its variants. It may be 0."""
        mix: dict[str, int] = {}
        for name in self.demand | (self.variants or {}):
            model = self.unit(name).model or name
            mix[model] = mix.get(model, 0) + self.demand.get(name, 0)
        return mix

    @property
    def options(self) -> list[str]:
        """Those with a take rate, then the others that the variants have."""
        built = {option for variant in (self.variants or {}).values() for option in variant.options}
        return list(dict.fromkeys([*(self.take_rates or ()), *sorted(built)]))

    @property
    def lacks_units(self) -> bool:
        """Whether there are take rates, and no day has been drawn from them or given yet.

        `tables` then describes units without any option.
        """
        return bool(self.take_rates) and not self.variants

    def encode_sequence(self, sequence: Sequence[str], units: Sequence[int]) -> Vector:
        if self.lacks_units:
            raise InputError(
                "take_rates: a plan has no values until the units are known; give a day's units "
                "as `variants` and `demand`, as the instance in a result has them"
            )
        return super().encode_sequence(sequence, units)

    @property
    def part_set(self) -> list[int]:
        """The units of each of `models` in one run of the sequence."""
        divisor = math.gcd(*self.demand.values())
        return [self.demand[model] // divisor for model in self.models]

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.tasks, {name: self.unit(name) for name in self.models}, self.part_set)

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(self.tasks, self.tables, self.together or (), self.apart or ())

    @property
    def facts(self) -> set[str]:
        """The optional keys of the line and its tasks that have an effect."""
        keys = type(self).model_fields.keys() - UNDERSTOOD_BY_ALL
        given = {key for key in keys if getattr(self, key) not in (None, (), {})}
        if not self.walk or self.layout == "straight":
            given.discard("walk")
        if self.constraints.apart:  # Tasks for several workers are apart too.
            given.add("apart")
        return (given | self.tables.facts) - (set() if self.drifts else {"drift"})

    @property
    def drifts(self) -> bool:
        """Whether workers may fall behind. A task's drift can only narrow the line's."""
        return self.drift not in (None, 0, "0%")

    def drift_of_tasks(self, takt: float | None) -> NDArray[np.float64]:
        """For each task, the most drift that its station may have at a takt."""
        [time], [share] = parts_of([self.drift or 0])
        times, shares = self.tables.drift_parts
        return np.asarray(np.minimum(times + shares * (takt or 0), time + share * (takt or 0)))

    def check_drift(self) -> None:
        """Only `plan` takes a share without a takt, when it is to find the takt."""
        if self.takt is not None:
            return
        of_tasks = ((f"tasks (id {quoted(t.id)}), drift", t.drift) for t in self.tasks if t.drift)
        for place, drift in [("drift", self.drift), *of_tasks]:
            if isinstance(drift, str):
                raise InputError(
                    f"{place}: {drift} is a share of the takt, and there is none; give the "
                    "takt with --takt, or the drift as a time"
                )

    @property
    def without_effect(self) -> list[str]:
        """Sentences on what the line says that changes none of its values."""
        return [*self._unused_drift(), *self._unused_setups()]

    def _unused_setups(self) -> list[str]:
        tables = [task.setup for task in self.tasks if isinstance(task.setup, dict)]
        named = {name for table in tables for name in models_named(table)}
        missed = [m for m in self.models if m not in named and self.unit(m).model in named]
        return [
            f"A variant does not have its model's row in a table of setups, so changes to and from "
            f"{listing(map(quoted, missed), 3)} cost nothing; name the variants in the table."
        ] * bool(missed)

    def _unused_drift(self) -> list[str]:
        if self.takt is None and self.drifts:
            return ["The drift has no effect on these values, as there is no takt to fall behind."]
        if self.takt is None:
            return []
        times, shares = self.tables.drift_parts
        own = times + shares * self.takt
        wider = np.flatnonzero(np.isfinite(own) & (own > self.drift_of_tasks(self.takt)))
        if not len(wider):
            return []
        limit = f"the line's is {self.drift}" if self.drifts else "the line has none; give --drift"
        return [
            f"The drift of {'tasks' if len(wider) > 1 else 'task'} {self.named(wider)} has no "
            f"effect: a task can only narrow the line's drift, and {limit}."
        ]

    @property
    def order_matters(self) -> bool:
        """Whether the launch order has a say in which balances keep the takt."""
        return self.size_on == "peak" and (self.layout == "u" or self.drifts)

    @property
    def station_count(self) -> int:
        """`stations`, for code that runs only once they are settled."""
        if self.stations is None:
            raise InputError("the number of stations is missing; give it with --stations")
        return self.stations

    @property
    def capacity(self) -> float:
        """The highest workload that counts as within the takt."""
        return math.inf if self.takt is None else self.takt * (1 + ROUNDING)

    @property
    def is_unrounded(self) -> bool:
        """Whether the sequence is long, as it is for a real day's demand."""
        return sum(self.part_set) > LONGEST_ROUND_MIX

    @property
    def has_terms(self) -> bool:
        """Whether a workload is more than its tasks' times: by walking, spread or sharing."""
        return bool(self.facts & {"walk", "sd", "workers"})

    @property
    def has_setups(self) -> bool:
        """Whether the user gave setup costs. A file that metaseq wrote has the default, 1."""
        return not any(all(task.setup == cost for task in self.tasks) for cost in (0, 1))

    @property
    def z(self) -> float:
        """How many standard deviations a safe workload lies above the mean one."""
        return NormalDist().inv_cdf(self.confidence or CONFIDENCE)

    @property
    def has_margin(self) -> bool:
        """Whether safe workloads differ from workloads."""
        return bool(self.z and self.tables.variances.any())

    @property
    def takt_follows_demand(self) -> bool:
        """Whether the takt is the available time over the demand, and so changes with either."""
        return self.takt is not None and self.takt == _daily_takt(vars(self))

    def replace(self, **changes: Any) -> Self:
        return super().replace(**({"takt": None} if self.takt_follows_demand else {}) | changes)

    def but(self, **changes: Any) -> Self:
        """A quick, unchecked copy with other stations or limits. It shares the tasks' tables."""
        return self.model_copy(update=changes)

    def named(self, tasks: Iterable[int]) -> str:
        """The ids of some tasks, for a message."""
        return listing(quoted(self.tables.ids[task]) for task in tasks)

    @classmethod
    def merge_flags(cls, data: Mapping[str, Any], flags: Mapping[str, Any]) -> dict[str, Any]:
        """`--size-on` asks for sizing, so it sets aside the file's number of stations.

        A takt that came from the available time is worked out anew. `order_options` are those that
        orders will bring.
        """
        own = {name: value for name, value in flags.items() if name != "order_options"}
        merged = super().merge_flags(data, own)
        if "order_options" in flags:
            merged |= declared(merged, flags["order_options"])
        if "size_on" in flags and "stations" not in flags:
            merged.pop("stations", None)
        follows = "available_time" in flags or data.get("takt") == _daily_takt(data)
        if follows and "takt" not in flags:
            merged.pop("takt", None)
        return merged

    @classmethod
    def merge_demand(cls, data: Mapping[str, Any], demand: dict[str, Any]) -> dict[str, Any]:
        """A line that names no model, such as a plain precedence graph, takes any demand."""
        tasks = data.get("tasks")
        for task in tasks if isinstance(tasks, list | tuple) else ():
            fields = task if isinstance(task, Mapping) else getattr(task, "__dict__", {})
            by_model = (isinstance(fields.get(name), Mapping) for name in ("time", "setup", "sd"))
            if any(by_model) or fields.get("when"):
                return super().merge_demand(data, demand)
        return demand

    def kind_in_words(self) -> str:
        return "U-line" if self.layout == "u" else "Straight line"

    def objectives(self) -> Mapping[str, str]:
        meanings = OBJECTIVES | (WITH_DRIFT if self.drifts else {})
        meanings |= WITH_MARGIN if self.has_margin else {}
        return {name: text for name, text in meanings.items() if not self.lacks_for(name)}

    def lacks_for(self, objective: str) -> str | None:
        if objective == "moved" and self.current is None:
            return "today's plan (--current)"
        if objective == "scatter" and not self.tables.work_groups:
            return "tasks with a group"
        return "a takt (--takt)" if objective in NEED_TAKT and self.takt is None else None

    def default_objectives(self) -> Sequence[str]:
        return ["adw", "moved"] if self.current else ["adw", "usage", "setup"]

    def default_seconds(self) -> float:
        return min(max((len(self.tasks) + sum(self.part_set)) / 12, 0.5), 9.5)

    def parse_plan(self, data: Mapping[str, Any]) -> LinePlan:
        return LinePlan.from_dict(data)
