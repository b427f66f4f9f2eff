"""Kernels that wrap a problem's own, to leave out some of its objectives or to add others.

They reach the problem's kernels by address, so those are not compiled again.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.algorithms.step import Step, new_step
from metaseq.core.problem import Kernels, Move
from metaseq.jit import Floats, Ints, Random, State, address_of, call, floats, kernel

PROPOSE, PRICE, COMMIT, UNDO = range(4)
SLOT, DATA, VALUE, CHANGE = range(4)


@dataclass(frozen=True)
class Added:
    """An objective that the problem's own kernels do not know."""

    name: str
    data: Callable[[], State]
    value: Callable[..., None]
    change: Callable[..., None] | None
    """Both are `(state, data, answer)`, and write to `answer[0]`."""
    part: str | None


class Relay(State):
    plan: Ints
    inner: int
    load: int
    randomize: int
    crossover: int
    moves: NDArray[np.int64]
    """Addresses: of the problem's state, of its kernels, and of the four kernels of each move."""
    move: int = 0
    """The move that made the proposal."""
    step: Step
    """For the problem's own objectives."""
    slots: Ints
    """Where each of those stands among the objectives asked for, or -1."""
    added: NDArray[np.int64]
    """For each added objective: its slot, and the addresses of its data and its kernels."""
    affects: NDArray[np.bool_]
    """[move, added objective]"""
    answer: Floats


@functools.cache
def _proposer(move: int) -> Callable[..., bool]:
    def propose(relay: Relay, rng: Random) -> bool:
        relay.move = move
        return call(relay.moves[move, PROPOSE], (relay.inner, rng))

    return kernel(propose)


@kernel
def _ask(relay: Relay, added: int, which: int) -> float:
    call(relay.added[added, which], (relay.inner, relay.added[added, DATA], relay.answer))
    return float(relay.answer[0])


@kernel
def _price(relay: Relay, step: Step) -> bool:
    """The added objectives go first: the problem's own get what is left of the allowance."""
    inner, finite = relay.step, True
    inner.allowance = step.allowance
    for added in range(len(relay.added)):
        slot, change = relay.added[added, SLOT], 0.0
        if relay.affects[relay.move, added]:
            if relay.added[added, CHANGE]:
                change = _ask(relay, added, CHANGE)
            else:
                change = _ask(relay, added, VALUE) - step.values[slot]
        if not np.isfinite(change):
            finite, change = False, 0.0
        step.delta[slot] = change
        inner.allowance -= step.weights[slot] * change
    for o in range(len(relay.slots)):
        inner.weights[o] = step.weights[relay.slots[o]] if relay.slots[o] >= 0 else 0.0
    if not call(relay.moves[relay.move, PRICE], (relay.inner, inner)):
        return False
    for o in range(len(relay.slots)):
        if relay.slots[o] >= 0:
            step.delta[relay.slots[o]] = inner.delta[o]
    return finite


@kernel
def _commit(relay: Relay) -> None:
    call(relay.moves[relay.move, COMMIT], (relay.inner,))
    for o in range(len(relay.slots)):
        relay.step.values[o] += relay.step.delta[o]


@kernel
def _undo(relay: Relay) -> None:
    call(relay.moves[relay.move, UNDO], (relay.inner,))


@kernel
def _load(relay: Relay, values: Floats) -> bool:
    feasible = call(relay.load, (relay.inner, relay.step.values))
    for o in range(len(relay.slots)):
        if relay.slots[o] >= 0:
            values[relay.slots[o]] = relay.step.values[o]
    for added in range(len(relay.added)):
        if feasible:
            values[relay.added[added, SLOT]] = value = _ask(relay, added, VALUE)
            feasible = np.isfinite(value)
    return feasible


@kernel
def _randomize(relay: Relay, rng: Random) -> None:
    call(relay.randomize, (relay.inner, rng))


@kernel
def _crossover(relay: Relay, other: Ints, rng: Random) -> None:
    call(relay.crossover, (relay.inner, other, rng))


def move_addresses(move: Move, state: State) -> tuple[int, int, int, int]:
    return (
        address_of(move.propose, state, Random(seed=0), returns_bool=True),
        address_of(move.pricing.price, state, new_step(1), returns_bool=True),
        address_of(move.pricing.commit, state),
        address_of(move.pricing.undo, state),
    )


def _new_relay(
    kernels: Kernels, own: Sequence[str], added: Sequence[Added], wanted: Sequence[str]
) -> Relay:
    state, rng, answer = kernels.state(), Random(seed=0), floats(1)
    data = [extra.data() for extra in added]
    rows = [
        (
            wanted.index(extra.name),
            mine.address,
            address_of(extra.value, state, mine, answer),
            address_of(extra.change, state, mine, answer) if extra.change else 0,
        )
        for extra, mine in zip(added, data, strict=True)
    ]
    affects = [[x.part in (None, move.pricing.part) for x in added] for move in kernels.moves]
    crossover = kernels.crossover
    relay: Any = Relay(
        plan=state.plan,
        inner=state.address,
        load=address_of(kernels.load, state, floats(1), returns_bool=True),
        randomize=address_of(kernels.randomize, state, rng),
        crossover=address_of(crossover, state, state.plan, rng) if crossover else 0,
        moves=np.array([move_addresses(move, state) for move in kernels.moves], np.int64),
        step=kernels.step(state) if kernels.step else new_step(len(own)),
        slots=np.array([wanted.index(name) if name in wanted else -1 for name in own], np.int32),
        added=np.array(rows, np.int64).reshape(-1, 4),
        affects=np.array(affects, np.bool_),
        answer=answer,
    )
    # The table holds only addresses, which keep nothing alive.
    vars(relay)["_held"] = state, data, kernels, added
    return relay  # type: ignore[no-any-return]


def relayed(
    kernels: Kernels, own: Sequence[str], added: Sequence[Added], wanted: Sequence[str]
) -> Kernels:
    """Kernels for the objectives `wanted`, from those that price `own` and from `added`."""
    if list(own) == list(wanted):
        return kernels
    kernels = replace(kernels, moves=[move for move in kernels.moves if move.share > 0])
    return replace(
        kernels,
        state=functools.partial(_new_relay, kernels, own, added, list(wanted)),
        step=None,
        stand_ins=None,
        load=_load,
        randomize=_randomize,
        moves=[
            replace(
                move,
                propose=_proposer(number),
                pricing=replace(move.pricing, price=_price, commit=_commit, undo=_undo),
            )
            for number, move in enumerate(kernels.moves)
        ],
        crossover=_crossover if kernels.crossover else None,
    )
