"""A line with options, for its reports. Nearly every unit is a variant of its own, so reports
have their colours and columns for the models, and show the options beside them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import within
from metaseq.core.result import Result
from metaseq.core.schema import Count, Schema
from metaseq.core.text import Cell
from metaseq.problems.conditions import Features, Unit
from metaseq.problems.instance import DemandInstance, per_model
from metaseq.problems.line import Line
from metaseq.problems.line.costs.workload import Floats
from metaseq.problems.ratios import RatioRule
from metaseq.report import colours

RULE_WORDS = (
    "What the stations of the recommended plan bear, for sequencing in another system: "
    "at most so many units with the option in any so many in a row."
)


def has_variants(problem: object) -> bool:
    return isinstance(problem, Line) and bool(problem.variants)


def unit_of(problem: DemandInstance, name: str) -> Unit:
    return problem.unit(name) if isinstance(problem, Line) else Unit(name)


def model_demand(problem: DemandInstance) -> dict[str, int]:
    """The units of each model that is made, with its variants added up."""
    mix = problem.model_mix if isinstance(problem, Line) else problem.demand
    return {model: units for model, units in mix.items() if units}


def unit_colours(problem: DemandInstance) -> dict[str, str]:
    """For each name in a sequence, its model's colour."""
    fills = colours.model_colours([*model_demand(problem)])
    return {name: fills[unit_of(problem, name).model or name] for name in problem.models}


def full_times(line: Line) -> Floats:
    """[task, model of `model_demand`]: a task's time on a unit that gets it."""
    if not line.variants:
        return line.tables.times
    models = [*model_demand(line)]
    return np.array([per_model(task.time, models) for task in line.tasks], np.float64)


def strips(line: Line, sequence: Sequence[str]) -> dict[str, NDArray[np.bool_]]:
    """For each model, if there are several, and each option: which of the units have it."""
    features, models = Features([line.unit(name) for name in sequence]), [*model_demand(line)]
    words = [*models * (len(models) > 1), *line.options] or models
    return {word: features.has(word) for word in words}


class _StationRule(RatioRule):
    station: Count


class _Derived(Schema):
    ratio_rules: list[_StationRule]


def rule_rows(result: Result) -> list[list[Cell]]:
    """The ratio rules that were derived from the balance, under a header; empty without any."""
    with within("answer"):
        rules = _Derived.from_dict({"ratio_rules": result.answer.get("ratio_rules") or []})
    rows: list[list[Cell]] = [[r.station, r.when, r.most, r.width] for r in rules.ratio_rules]
    return [["Station", "Option", "At most", "In"], *rows] if rows else []
