"""`setup`: the changeovers of the sequence as groups of tasks see it.

A move changes only the changeovers that lead into its stretch, and into the first unit after it
that a group sees. It costs stretch x groups / 8 vector steps: each lane follows one group, and
holds the number of the last model that the group saw.
"""

from typing import Any

import numpy as np

from metaseq.core.errors import InputError
from metaseq.jit import Floats, Ints, State, floats, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import SequenceState
from metaseq.problems.instance import Group, add_setups

MOST_CELLS = 50_000_000


class Setups(State):
    serves: Floats
    """[model, group]: 1 or 0."""
    tabled: int
    """The groups before this one have a table of costs. The rest have one cost for any change."""
    real: Floats
    """1 for a group, and 0 for padding."""
    factor: Floats
    start: Floats
    tables: Floats
    """A change from a to b costs `factor[group]`, times `tables[start[group] + a * models + b]`."""


def _has_table(group: Group) -> bool:
    return any(isinstance(setup, dict) for setup in group.setups)


def new_setups(groups: list[Group], models: list[str]) -> Setups:
    tabled, cells = sum(map(_has_table, groups)), len(models) ** 2
    if tabled * cells > MOST_CELLS:
        raise InputError(
            f"setup: {tabled:,} different sets of models with tables of {len(models)} x "
            f"{len(models)} pass the limit of {MOST_CELLS:,} cells; give most tasks a single cost"
        )
    width = lanes.padded(len(groups))
    serves, factor, start = floats(len(models), width), floats(width), floats(width)
    tables = floats(1 + tabled, len(models), len(models))
    number = {model: index for index, model in enumerate(models)}
    add_setups(tables[0], 1, number)
    for index, group in enumerate(sorted(groups, key=_has_table, reverse=True)):
        serves[:, index] = group.serves
        if index < tabled:
            for setup in group.setups:
                add_setups(tables[1 + index], setup, number)
            factor[index], start[index] = 1, (1 + index) * cells
        else:
            factor[index] = np.sum(np.array(group.setups))
    return Setups(
        serves=serves,
        tabled=tabled,
        real=serves.max(axis=0),
        factor=factor,
        start=start,
        tables=tables.ravel(),
    )


@kernel
def _change(setups: Setups, group: int, source: Any, target: Any) -> Any:
    if group >= setups.tabled:
        return lanes.smaller(abs(source - target), 1.0)
    row = lanes.read(setups.start, (group,)) + source * float(len(setups.serves))
    return lanes.gather(setups.tables, row + target)


@kernel
def _nearest(
    setups: Setups, group: int, sequence: Ints, place: int, way: int, count: int, wanted: Any
) -> tuple[Any, Any]:
    """Look along the repeating sequence from `place`, in direction `way`, for up to `count` units.

    Gives the first model that each `wanted` group sees, and a 1 for each group that saw none.
    """
    model = lanes.spread(0.0)
    for _ in range(count):
        if lanes.total(wanted) == 0:
            break
        place += way
        place += len(sequence) * ((place < 0) - (place == len(sequence)))
        found = wanted * lanes.read(setups.serves, (sequence[place], group))
        model, wanted = model + found * float(sequence[place]), wanted - found
    return model, wanted


@kernel
def _price(setups: Setups, state: SequenceState, versions: int) -> float:
    """The cost of the changeovers in the marked stretch.

    If `versions` is 2, their cost before the move is subtracted, which gives the change.
    """
    first, last, total = state.first, state.last, lanes.spread(0.0)
    outside = len(state.sequence) - (last - first + 1)
    for group in range(0, len(setups.factor), WIDTH):
        factor = lanes.read(setups.factor, (group,))
        real = lanes.read(setups.real, (group,))
        entering, inside = _nearest(setups, group, state.sequence, first, -1, outside, real)
        leaving, _ = _nearest(setups, group, state.sequence, last, 1, outside, real - inside)
        for version in range(versions):
            sequence = state.before if version else state.sequence
            # A group that sees nothing outside the stretch enters it from the stretch's own end.
            own, _ = _nearest(setups, group, sequence, last + 1, -1, last - first + 1, inside)
            seen, changes = entering + own, lanes.spread(0.0)
            for place in range(first, last + 1):
                serves = lanes.read(setups.serves, (sequence[place], group))
                model = lanes.spread(float(sequence[place]))
                changes += serves * _change(setups, group, seen, model)
                seen = seen * (1.0 - serves) + serves * model
            changes += (1.0 - inside) * _change(setups, group, seen, leaving)
            total += factor * changes * (1.0 - 2.0 * version)
    return lanes.total(total)


@kernel
def price_setups(setups: Setups, state: SequenceState) -> float:
    return _price(setups, state, 2)


@kernel
def total_setups(setups: Setups, state: SequenceState) -> float:
    """The whole value, once the whole sequence is marked."""
    return _price(setups, state, 1)
