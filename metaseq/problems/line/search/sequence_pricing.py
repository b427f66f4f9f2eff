"""Price and commit for any move that marks a stretch of the sequence."""

from metaseq.algorithms.step import Step
from metaseq.jit import Floats, entry, kernel
from metaseq.operators.sequence import keep_sequence
from metaseq.problems.line.costs.deviation import price_cycles
from metaseq.problems.line.costs.tops import follow_sequence, keep_tops, price_tops, wants_tops
from metaseq.problems.line.costs.variation import keep_variation, price_variation
from metaseq.problems.line.search.cells import rough_change
from metaseq.problems.line.search.state import LineState
from metaseq.problems.setups import price_setups

ROUGH = 256
"""Pricing one changed place takes about as long as estimating so many places x models."""


@entry
def price_variations(state: LineState, delta: Floats) -> None:
    for slot, measure in ((state.usage_slot, state.usage), (state.prv_slot, state.prv)):
        if slot >= 0:
            delta[slot] = price_variation(measure, state)


@kernel
def keep_variations(state: LineState) -> None:
    if state.usage_slot >= 0:
        keep_variation(state.usage, state)
    if state.prv_slot >= 0:
        keep_variation(state.prv, state)


@kernel
def forget_pairs(state: LineState) -> None:
    for lag in range(len(state.pairs.counted)):
        state.pairs.counted[lag] = state.cells.size[lag] = 0


@kernel
def _hopeless(state: LineState, step: Step, edits: int) -> bool:
    """Whether the move is refused on an estimate of ADW, where that is quicker than its price."""
    if state.adw.slot < 0 or state.idle.slot >= 0 or wants_tops(state):
        return False
    if len(state.sequence) * state.cells.rows.shape[1] > ROUGH * edits:
        return False
    change = step.weights[state.adw.slot] * rough_change(state)
    for slot in range(len(step.delta)):
        change += step.weights[slot] * step.delta[slot]
    return bool(change > step.allowance)


@kernel
def price_sequence(state: LineState, step: Step) -> bool:
    for slot in range(len(step.delta)):
        step.delta[slot] = 0.0
    edits = 0
    for place in range(state.first, state.last + 1):
        state.edits[edits] = place
        edits += state.sequence[place] != state.before[place]
    price_variations(state, step.delta)
    if state.setup_slot >= 0:
        step.delta[state.setup_slot] = price_setups(state.setups, state)
    if _hopeless(state, step, edits):
        return False
    for measure in (state.adw, state.idle):
        if measure.slot >= 0:
            step.delta[measure.slot] = price_cycles(state, measure, edits)
    if wants_tops(state):
        follow_sequence(state, edits)
        price_tops(state, step.delta)
    return True


@kernel
def commit_sequence(state: LineState) -> None:
    for measure in (state.adw, state.idle):
        if measure.slot >= 0:
            for station in range(state.stations):
                measure.cost[station] = measure.trial[station]
    keep_tops(state)
    keep_variations(state)
    forget_pairs(state)
    keep_sequence(state)
