"""`prv`, priced without a vector of all models.

With r = d_m / D, the model's j-th unit (from 0) belongs at place p* = (j + 1/2) / r - 1/2, and
prv = a constant + the sum over units of r (place - p*)^2 (Kubiak and Sethi). So a move costs two
passes over its stretch, whatever the number of models.
"""

from metaseq.jit import Floats, Ints, State, floats, ints, kernel
from metaseq.operators.sequence import SequenceState


class Variation(State):
    slot: int
    """The objective's place among those that are priced, or -1."""
    units: Floats
    """[model]: d_m. The sums below are whole numbers, so nothing is lost to rounding."""
    rank: Ints
    trial: Ints
    """[place]: how many units of this model come earlier; kept and proposed."""


def new_variation(slot: int, units: Ints) -> Variation:
    length = int(units.sum()) if slot >= 0 else 0
    counts = floats(len(units))
    counts[:] = units
    return Variation(slot=slot, units=counts, rank=ints(length), trial=ints(length))


@kernel
def price_variation(measure: Variation, state: SequenceState) -> float:
    """The change that the marked stretch makes."""
    first, length, change = state.first, float(len(state.sequence)), 0.0
    for back in range(state.last - first + 1):
        place = state.last - back
        state.tally[state.before[place]] = measure.rank[place]
    for place in range(first, state.last + 1):
        new, old = state.sequence[place], state.before[place]
        rank = measure.trial[place] = state.tally[new]
        state.tally[new] += 1
        # Both sums hold the same units, so places may count from the stretch's start.
        demand = measure.units[new] - measure.units[old]
        ranks = 2.0 * (rank - measure.rank[place])
        change += (place - first) * (demand * (place + first + 1) - ranks * length)
    return change / length


@kernel
def keep_variation(measure: Variation, state: SequenceState) -> None:
    for place in range(state.first, state.last + 1):
        measure.rank[place] = measure.trial[place]


@kernel
def load_variation(measure: Variation, state: SequenceState) -> float:
    """The whole value, from D^2 times a stage's cost, which follows from the stage before."""
    length, squares = len(state.sequence), 0.0
    for model in range(len(measure.units)):
        state.tally[model] = 0
        squares += measure.units[model] * measure.units[model]
    # `lead` is the sum over models of d_m (D x_m - k d_m).
    total, lost, stage, lead = 0.0, 0.0, 0.0, 0.0
    for place in range(length):
        model = state.sequence[place]
        rank = measure.rank[place] = state.tally[model]
        state.tally[model] += 1
        units = measure.units[model]
        ahead = float(length) * rank - place * units
        stage += 2.0 * (length * ahead - lead) + length * (length - 2.0 * units) + squares
        lead += length * units - squares
        # Over millions of stages, what each addition rounds away would show in the result.
        lost += stage - ((total + stage) - total)
        total += stage
    return (total + lost) / length / length
