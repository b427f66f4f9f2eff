"""Crossover for balances: the outer stations of one parent, the inner ones of the other."""

from metaseq.jit import Ints, Random, below, kernel
from metaseq.operators.balance import BalanceState
from metaseq.operators.sequence_crossover import sequence_crossover


@kernel
def _inherited(state: BalanceState, other: Ints, task: int, cut: int) -> int:
    """Tasks of the stations before `cut` stay. The rest go where `other` has them, or as near as
    the stations from `cut` on allow. Both maps keep the order of zones, and so the precedence."""
    if state.station[state.zone[task]] < cut:
        return int(state.zone[task])
    return int(min(max(other[task], cut), len(state.size) - 2 - cut))


@kernel
def zone_crossover(state: BalanceState, other: Ints, rng: Random) -> None:
    """Cross the sequences, and the balances at a cut that leaves no station empty, if any does."""
    stations, filled = len(state.size) // 2, state.seat
    for _ in range(4):
        cut, count = 1 + below(rng, stations - 1), 0
        for station in range(stations):
            filled[station] = 0
        for task in range(len(state.zone)):
            station = state.station[_inherited(state, other, task, cut)]
            count += not filled[station]
            filled[station] = 1
        if count == stations:
            for task in range(len(state.zone)):
                state.zone[task] = _inherited(state, other, task, cut)
            break
    sequence_crossover(state, other, rng)
