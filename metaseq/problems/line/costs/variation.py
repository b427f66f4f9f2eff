"""`usage` and `prv`: the variation of the sequence as groups of tasks see it.

For a group that sees D units, d_m of model m and x_m of them among its first k, stage k adds
sum_m (x_m - k d_m / D)^2 = (D^2 sum x_m^2 - 2 k D sum x_m d_m + k^2 sum d_m^2) / D^2.
The three sums are whole numbers, so nothing cancels, and each follows from the stage before.
A move changes only the stages of its stretch: it costs stretch x groups / 8 vector steps, and
one count of the units before the stretch.
"""

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, floats, ints, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import SequenceState


class Variation(State):
    serves: Floats
    """[model, group]: 1 or 0."""
    units: Floats
    """[model]: d_m."""
    size: Floats
    """[group]: D."""
    squares: Floats
    """[group]: the sum of d_m^2."""
    weight: Floats
    """[group]: its tasks / D^2."""
    stage: Floats
    trial: Floats
    """[place, lane]: what each stage adds, kept and proposed."""
    made: Ints
    rank: Floats


def new_variation(serves: NDArray[np.bool_], tasks: list[int], units: Ints) -> Variation:
    """`serves` is [group, model], and `tasks` counts each group's tasks."""
    groups, length = len(tasks), int(units.sum())
    table, weight = floats(len(units), lanes.padded(groups)), floats(lanes.padded(groups))
    table[:, :groups] = serves.T
    size = units @ table
    weight[:groups] = tasks / size[:groups] ** 2
    return Variation(
        serves=table,
        units=units.astype(np.float64),
        size=size,
        squares=units**2 @ table,
        weight=weight,
        stage=floats(length, WIDTH),
        trial=floats(length, WIDTH),
        made=ints(len(units)),
        rank=floats(length),
    )


@kernel
def price_variation(measure: Variation, state: SequenceState) -> float:
    """The change that the marked stretch makes."""
    sequence, made, first, end = state.sequence, measure.made, state.first, state.last + 1
    for model in range(len(made)):
        made[model] = 0
    for place in range(end):
        measure.rank[place] = 2 * made[sequence[place]] + 1
        made[sequence[place]] += 1
    for place in range(first, end):
        made[sequence[place]] -= 1
        lanes.write(measure.trial, (place, 0), lanes.spread(0.0))
    for group in range(0, len(measure.size), WIDTH):
        size, squares = lanes.read(measure.size, (group,)), lanes.read(measure.squares, (group,))
        weight = lanes.read(measure.weight, (group,))
        count = square_sum = cross_sum = lanes.spread(0.0)
        for model in range(len(made)):
            seen = lanes.read(measure.serves, (model, group)) * float(made[model])
            count += seen
            square_sum += seen * float(made[model])
            cross_sum += seen * measure.units[model]
        for place in range(first, end):
            serves = lanes.read(measure.serves, (sequence[place], group))
            count += serves
            square_sum += serves * measure.rank[place]
            cross_sum += serves * measure.units[sequence[place]]
            term = size * (size * square_sum - 2.0 * count * cross_sum) + count * count * squares
            so_far = lanes.read(measure.trial, (place, 0))
            lanes.write(measure.trial, (place, 0), so_far + serves * weight * term)
    change = lanes.spread(0.0)
    for place in range(first, end):
        change += lanes.read(measure.trial, (place, 0)) - lanes.read(measure.stage, (place, 0))
    return lanes.total(change)


@kernel
def keep_variation(measure: Variation, state: SequenceState) -> None:
    for place in range(state.first, state.last + 1):
        lanes.write(measure.stage, (place, 0), lanes.read(measure.trial, (place, 0)))


@kernel
def forget_variation(measure: Variation) -> None:
    """Clear the kept stages, so that the next price is the whole value and not a change."""
    for place in range(len(measure.stage)):
        lanes.write(measure.stage, (place, 0), lanes.spread(0.0))
