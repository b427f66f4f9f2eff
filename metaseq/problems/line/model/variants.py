"""Variants and take rates as they stand in a file, and what a variant takes from its model."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator

from metaseq.core.errors import quoted
from metaseq.core.schema import Name, Schema, as_amount
from metaseq.problems.conditions import Features, Options, Unit, words_of
from metaseq.problems.instance import per_model
from metaseq.problems.line.model.task import Task

Floats = NDArray[np.float64]


class Variant(Schema):
    model: Name | None = None
    """Unset, the variant's own name is its model."""
    options: Options = ()


def _as_rate(value: Any) -> int | float:
    if isinstance(value, str) or (isinstance(value, int | float) and not 0 <= value <= 1):
        raise ValueError(f"{quoted(value)} is no share from 0 to 1; for 28%, give 0.28")
    return as_amount(value)


Rate = Annotated[int | float, BeforeValidator(_as_rate)]


def declared(line: Mapping[str, Any], options: Sequence[str] | Literal[True]) -> dict[str, Any]:
    """The `variants` with which a line's unchecked fields also know these options.

    True stands for every word of its conditions. The new variant has no demand.
    """
    try:
        variants = {n: Variant.model_validate(v) for n, v in (line.get("variants") or {}).items()}
        models = [variants[n].model or n if n in variants else n for n in line["demand"] | variants]
        if options is True:
            owners = [dict(owner) for owner in (*line["tasks"], *(line.get("rules") or ()))]
            options = [word for o in owners if o.get("when") for word in words_of(o["when"])]
        known = {*models, *(line.get("take_rates") or ())}
        known.update(option for variant in variants.values() for option in variant.options)
        if not (new := sorted({*options} - known)):
            return {}
        variant = Variant(model=models[0], options=tuple(new))
    except (AttributeError, LookupError, TypeError, ValueError):
        return {}  # The check of the field itself names the fault.
    return {"variants": variants | {f"{models[0]} with the orders' options": variant}}


def task_times(tasks: Sequence[Task], units: Sequence[Unit]) -> tuple[Floats, Floats]:
    """The times and their variances, as [task, unit]. Both are 0 where a `when` is false."""
    features = Features(units)
    models, model_of = np.unique([unit.model or "" for unit in units], return_inverse=True)
    names = models.tolist()
    times = np.array([per_model(task.time, names) for task in tasks], np.float64)
    spreads = np.array([per_model(task.sd or 0, names) for task in tasks], np.float64)
    times = times.take(model_of, axis=1)
    for row, task in zip(times, tasks, strict=True):
        if task.when:
            row *= features.meet(task.when)
    return times, spreads.take(model_of, axis=1) ** 2 * (times > 0)
