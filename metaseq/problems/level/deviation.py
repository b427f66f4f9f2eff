"""`parts`, `weighted_parts`, `time_spread` and `workload`: one kernel for all four.

Launching model m adds `steps[m]`, its amounts less the steady rate, to a vector of deviations, and
each stage costs a norm of that vector. A move leaves the stages outside its stretch as they were,
so it costs stretch x columns / 8 vector steps, however long the sequence is.
"""

import math

from metaseq.jit import Floats, State, entry, floats, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import SequenceState
from metaseq.problems.level.drift import ABSOLUTE, EUCLIDEAN, Drift

MOST_CELLS = 1 << 22
"""Past this many deviations, only every 2nd, 4th, ... stage keeps its vector."""


class Deviation(State):
    slot: int
    """The objective's place among those that are priced, or -1."""
    norm: int
    steps: Floats
    """[model, column]."""
    kept: Floats
    shift: int
    """`kept[row]` is the vector after the first `row << shift` units."""
    now: Floats
    stage: Floats
    """[place]: the cost of the stage that this unit ends."""


def new_deviation(slot: int, drift: Drift | None, length: int) -> Deviation:
    """Without a drift, a stand-in of the same type: any choice of objectives shares one build."""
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
    """Launch one unit, and give the cost of the stage."""
    sums = lanes.spread(0.0)
    for column in range(0, len(measure.now), WIDTH):
        now = lanes.read(measure.now, (column,)) + lanes.read(measure.steps, (model, column))
        lanes.write(measure.now, (column,), now)
        sums += abs(now) if measure.norm == ABSOLUTE else now * now
    cost = lanes.total(sums)
    return math.sqrt(cost) if measure.norm == EUCLIDEAN else cost


@kernel
def _seek(measure: Deviation, state: SequenceState) -> None:
    """Set the vector to that before the marked stretch."""
    row = state.first >> measure.shift
    for column in range(0, len(measure.now), WIDTH):
        lanes.write(measure.now, (column,), lanes.read(measure.kept, (row, column)))
    for place in range(row << measure.shift, state.first):
        _advance(measure, state.sequence[place])


@entry
def price_deviation(measure: Deviation, state: SequenceState) -> float:
    """The change that the marked stretch makes. Its last stage has the same units as before.

    Stretches are short: to give up early on a bad one would cost more than it saves.
    """
    change = 0.0
    _seek(measure, state)
    for place in range(state.first, state.last):
        change += _advance(measure, state.sequence[place]) - measure.stage[place]
    return change


@entry
def keep_deviation(measure: Deviation, state: SequenceState) -> float:
    """Take in the marked stretch, and give the cost of its stages."""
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
