"""The kernels for `parts`, `weighted_parts`, `time_spread` and `workload`.

All four have the form given in `drift.py`. DaysOrder model m adds `steps[m]` to a vector of
deviations, and each stage costs a norm of that vector. A move only reorders a stretch, so stages
outside it keep their cost. Pricing takes stretch x columns / 8 vector steps, however long the
sequence is.
"""

import math

from metaseq.jit import Floats, State, entry, floats, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import SequenceState
from metaseq.problems.level.drift import ABSOLUTE, EUCLIDEAN, Drift

MOST_CELLS = 1 << 22
"""If stages x columns is more than this, only every 2nd, 4th, ... stage's vector is stored."""


class Deviation(State):
    slot: int
    """The objective's index among those asked for, or -1 if it was not asked for."""
    norm: int
    steps: Floats
    """[model, column]."""
    kept: Floats
    shift: int
    """`kept[row]` is the vector after the first `row << shift` units."""
    now: Floats
    """The vector at the stage that is being priced."""
    stage: Floats
    """[place]: the cost of the stage just after this unit's launch."""


def new_deviation(slot: int, drift: Drift | None, length: int) -> Deviation:
    """Allocate one objective's arrays.

    An objective that was not asked for has no `drift`, and gets empty arrays. The state's type is
    then the same for any choice of objectives, so the kernels are compiled only once.
    """
    given, length = (drift.steps, length) if drift else (floats(0, 0), 0)
    width = lanes.padded(given.shape[1])
    steps = floats(len(given), width)
    steps[:, : given.shape[1]] = given
    shift = (length * width // MOST_CELLS).bit_length()
    return Deviation(
        slot=slot,
        norm=drift.norm if drift else 0,
        steps=steps,
        kept=floats((length >> shift) + 1, width),
        shift=shift,
        now=floats(width),
        stage=floats(length),
    )


@kernel
def _advance(measure: Deviation, model: int) -> float:
    """Add one unit of `model` to the vector, and return the cost of the new stage."""
    sums = lanes.spread(0.0)
    for column in range(0, len(measure.now), WIDTH):
        now = lanes.read(measure.now, (column,)) + lanes.read(measure.steps, (model, column))
        lanes.write(measure.now, (column,), now)
        sums += abs(now) if measure.norm == ABSOLUTE else now * now
    cost = lanes.total(sums)
    return math.sqrt(cost) if measure.norm == EUCLIDEAN else cost


@kernel
def _seek(measure: Deviation, state: SequenceState) -> None:
    """Set `measure.now` to the vector just before the changed stretch."""
    row = state.first >> measure.shift
    for column in range(0, len(measure.now), WIDTH):
        lanes.write(measure.now, (column,), lanes.read(measure.kept, (row, column)))
    for place in range(row << measure.shift, state.first):
        _advance(measure, state.sequence[place])


@entry
def price_deviation(measure: Deviation, state: SequenceState) -> float:
    """Return the change in the objective.

    The stretch's last stage is skipped, since its counts have not changed. There is no early exit
    for a bad move: stretches are short, and the test would cost more than it saves.
    """
    change = 0.0
    _seek(measure, state)
    for place in range(state.first, state.last):
        change += _advance(measure, state.sequence[place]) - measure.stage[place]
    return change


@entry
def keep_deviation(measure: Deviation, state: SequenceState) -> float:
    """Commit the changed stretch, and return the total cost of its stages."""
    total, between = 0.0, (1 << measure.shift) - 1
    _seek(measure, state)
    for place in range(state.first, state.last + 1):
        measure.stage[place] = _advance(measure, state.sequence[place])
        total += measure.stage[place]
        if (place + 1) & between == 0:
            row = (place + 1) >> measure.shift
            for column in range(0, len(measure.now), WIDTH):
                lanes.write(measure.kept, (row, column), lanes.read(measure.now, (column,)))
    return total
