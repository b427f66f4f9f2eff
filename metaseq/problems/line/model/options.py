"""Days of units with options: their times on a line, a line for them, and drawing them."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from metaseq.core.errors import InputError, choices, quoted
from metaseq.problems.conditions import Unit
from metaseq.problems.instance import scaled_demand
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.variants import Floats, Variant, task_times

AnyLine = TypeVar("AnyLine", bound=LineData)


def unit_times(line: LineData, units: Sequence[Unit]) -> tuple[Floats, Floats]:
    """The times and their variances, as [task, unit], for any units of the line's models."""
    return task_times(line.tasks, units)


def variant_names(units: Sequence[Unit]) -> list[str]:
    """A name for each unit: its model and its options in alphabetical order, as in `A+nav+roof`."""
    names: dict[Unit, str] = {}
    taken: set[str] = set()
    for unit in sorted(set(units), key=lambda unit: (len(unit.options), _parts(unit))):
        name = "+".join(_parts(unit))
        while name in taken:  # Only where a model or an option has a + in its own name.
            name += "'"
        names[unit] = name
        taken.add(name)
    return [names[unit] for unit in units]


def _parts(unit: Unit) -> list[str]:
    return [unit.model or "", *sorted(unit.options)]


def with_units(line: AnyLine, units: Sequence[Unit]) -> AnyLine:
    """A copy of the line with these units as its `variants` and `demand`. Its takt stays.

    The line's other models stay in the demand with 0 units, and an option that no unit has stays
    known, so that the tasks may still name them.
    """
    models = line.model_mix
    for model in dict.fromkeys(unit.model for unit in units):
        if model not in models:
            raise InputError(f"the line has no model {quoted(model)}; {choices(model, models)}")
    unseen = set(line.options).difference(line.take_rates or (), *(u.options for u in units))
    unbuilt = [Unit(model) for model in models]
    unbuilt += [Unit(next(iter(models)), frozenset(unseen))] * bool(unseen)
    every = [*unbuilt, *units]
    names = variant_names(every)
    counts = Counter(names[len(unbuilt) :])
    variants = {
        name: Variant(model=unit.model, options=tuple(sorted(unit.options)))
        for name, unit in sorted(dict(zip(names, every, strict=True)).items())
    }
    demand = {name: counts[name] for name in variants}
    # While `plan` looks for the takt, the line has `size_on` and no takt, which the checks refuse.
    checked = line.but(size_on=None).replace(variants=variants, demand=demand, takt=line.takt)
    return checked.but(size_on=line.size_on)


def with_units_named(line: AnyLine, sequence: Sequence[str]) -> AnyLine:
    """A line with take rates, for the day of a plan whose sequence has names such as `A+nav`.

    It is unchanged unless the names are made of its models and options, and some have options.
    """
    units = [Unit(model, frozenset(rest)) for model, *rest in (n.split("+") for n in sequence)]
    models, options = line.model_mix, {*line.options}
    are_known = all(unit.model in models and unit.options <= options for unit in units)
    if line.lacks_units and are_known and any(unit.options for unit in units):
        return with_units(line, units)
    return line


def option_rates(line: LineData) -> dict[str, float]:
    """Each option's take rate. Where none is given, it is the option's share of the demand."""
    having: Counter[str] = Counter()
    for name, count in line.demand.items():
        having.update(dict.fromkeys(line.unit(name).options, count))
    total, given = sum(line.demand.values()), line.take_rates or {}
    return {option: given.get(option, having[option] / total) for option in line.options}


def draw_units(line: LineData, count: int, rng: np.random.Generator) -> list[Unit]:
    """A day in random order. The models have their shares of the demand, rounded by the largest
    remainder, and each unit has each option by chance, at its take rate."""
    mix, rates = scaled_demand(line.model_mix, count), option_rates(line)
    models = rng.permutation(np.repeat(list(mix), list(mix.values()))).tolist()
    options = np.array(list(rates), np.str_)
    taken = rng.random((count, len(rates))) < list(rates.values())
    return [
        Unit(model, frozenset(options[row].tolist()))
        for model, row in zip(models, taken, strict=True)
    ]


def typical_units(line: LineData, count: int, rng: np.random.Generator) -> list[Unit]:
    """A day on which each option has its take rate, as nearly as whole units allow."""
    models = [unit.model for unit in draw_units(line, count, rng)]
    having = {o: rng.permutation(count) < round(r * count) for o, r in option_rates(line).items()}
    return [
        Unit(model, frozenset(option for option, has in having.items() if has[place]))
        for place, model in enumerate(models)
    ]


def with_a_day(line: AnyLine) -> AnyLine:
    """A line with take rates and no units gets a typical day of them, which is always the same."""
    if not line.lacks_units:
        return line
    return with_units(
        line, typical_units(line, sum(line.demand.values()), np.random.default_rng(0))
    )
