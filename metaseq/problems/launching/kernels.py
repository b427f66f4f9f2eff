"""The annealer's kernels for a sequence on a fixed balance. The plan is the sequence alone."""

from functools import partial
from typing import NamedTuple

from metaseq.algorithms.step import Step
from metaseq.core.problem import Kernels, Move, Pricing
from metaseq.jit import Floats, Ints, Random, ints, kernel
from metaseq.operators.block_insert import block_insert
from metaseq.operators.model_insert import model_insert
from metaseq.operators.model_swap import model_swap
from metaseq.operators.rotation import rotation
from metaseq.operators.sequence import SequenceState, keep_sequence, load_sequence, undo_sequence
from metaseq.problems.even_start import even_start
from metaseq.problems.instance import Group
from metaseq.problems.launching.drifting import (
    KEPT,
    TRIAL,
    Drifting,
    new_drifting,
    price_drifting,
    settle_drifting,
)
from metaseq.problems.launching.overloads import (
    Overloads,
    Stops,
    load_stops,
    new_stops,
    price_stops,
    settle_stops,
)
from metaseq.problems.level.variation import (
    Variation,
    keep_variation,
    load_variation,
    new_variation,
    price_variation,
)
from metaseq.problems.setups import Setups, new_setups, price_setups, total_setups

STOPPAGE, PRV, SETUP = range(3)
"""The objectives' places. There may be only the first two."""
REACH = 16


class Launches(NamedTuple):
    """What there is to put in order."""

    models: list[str]
    units: Ints
    """Of each model, in one run of the sequence."""
    overloads: Overloads
    setups: list[Group]
    """Empty if setups are no objective."""


class LaunchState(SequenceState):
    units: Ints
    stops: Stops
    drifting: Drifting
    prv: Variation
    setups: Setups


def _new_state(launches: Launches) -> LaunchState:
    units = launches.units
    sequence = ints(int(units.sum()))
    return LaunchState(
        plan=sequence,
        sequence=sequence,
        before=ints(len(sequence)),
        tally=ints(len(units)),
        reach=REACH,
        units=units,
        stops=new_stops(launches.overloads, len(sequence)),
        drifting=new_drifting(launches.overloads, units),
        prv=new_variation(PRV, units),
        setups=new_setups(launches.setups, launches.models),
    )


@kernel
def _keep_stops(state: LaunchState) -> None:
    settle_stops(state.stops, state.stops.trial, state.stops.kept)
    if len(state.drifting.first):
        settle_drifting(state.drifting, TRIAL, KEPT)


@kernel
def _load(state: LaunchState, values: Floats) -> bool:
    load_sequence(state)
    if len(state.drifting.first):  # The whole sequence is marked as changed.
        price_drifting(state.drifting, state.stops, state)
        _keep_stops(state)
        values[STOPPAGE] = 0.0
        for cycle in range(len(state.sequence)):
            values[STOPPAGE] += state.stops.kept[cycle]
    else:
        values[STOPPAGE] = load_stops(state.stops, state)
    values[PRV] = load_variation(state.prv, state)
    if len(values) > SETUP:
        values[SETUP] = total_setups(state.setups, state)
    return True


@kernel
def _randomize(state: LaunchState, rng: Random) -> None:
    even_start(state, state.units, rng)


@kernel
def _price(state: LaunchState, step: Step) -> bool:
    delta, weights = step.delta, step.weights
    delta[PRV] = price_variation(state.prv, state)
    room = step.allowance - weights[PRV] * delta[PRV]
    if len(delta) > SETUP:
        room += weights[SETUP] * step.values[SETUP]
    if room + weights[STOPPAGE] * step.values[STOPPAGE] < 0:
        return False
    if len(state.drifting.first):
        delta[STOPPAGE] = price_drifting(state.drifting, state.stops, state)
    else:
        delta[STOPPAGE] = price_stops(state.stops, state)
    if len(delta) > SETUP:
        if room < weights[STOPPAGE] * delta[STOPPAGE]:
            return False
        delta[SETUP] = price_setups(state.setups, state)
    return True


@kernel
def _commit(state: LaunchState) -> None:
    _keep_stops(state)
    keep_variation(state.prv, state)
    keep_sequence(state)


@kernel
def _undo(state: LaunchState) -> None:
    settle_stops(state.stops, state.stops.kept, state.stops.trial)
    if len(state.drifting.first):
        settle_drifting(state.drifting, KEPT, TRIAL)
    undo_sequence(state)


def launch_kernels(launches: Launches) -> Kernels:
    pricing = Pricing("sequence", _price, _commit, _undo)
    return Kernels(
        state=partial(_new_state, launches),
        load=_load,
        randomize=_randomize,
        moves=[
            Move("model_swap", model_swap, pricing, 0.8),
            Move("model_insert", model_insert, pricing, 0.1),
            Move("block_insert", block_insert, pricing, 0.1),
            # A rotation changes only `prv`, and costs the whole length.
            Move("rotation", rotation, pricing, min(10 / int(launches.units.sum()) ** 2, 0.05)),
        ],
        short_walks=True,
    )
