"""The level problem's kernels, put together for the engine."""

from collections.abc import Sequence
from functools import partial

from metaseq.core.params import Params
from metaseq.core.problem import Kernels
from metaseq.jit import Random, kernel, uniform
from metaseq.operators.sequence_crossover import sequence_crossover
from metaseq.problems.level.drift import drift_of
from metaseq.problems.level.model import LevelData
from metaseq.problems.level.moves import level_moves
from metaseq.problems.level.pricing import load_level
from metaseq.problems.level.state import LevelState, new_state

SPAN = 24


@kernel
def random_level(state: LevelState, rng: Random) -> None:
    """Draw a roughly level sequence.

    For a model with d units, split the day into d equal slots, and put one unit at a random point
    in each. A plain shuffle would stray from level by about the square root of the length. Short
    moves would take long to undo that, and the temperatures fitted to it would grow with the
    length.
    """
    length, points, starts, unit = len(state.sequence), state.before, state.starts, 0
    for point in range(length + 1):
        starts[point] = 0
    for units in state.units:
        for rank in range(units):
            points[unit] = min(int((rank + uniform(rng)) * length / units), length - 1)
            starts[points[unit] + 1] += 1
            unit += 1
    for point in range(length):
        starts[point + 1] += starts[point]
    unit = 0
    for model in range(len(state.units)):
        for _ in range(state.units[model]):
            state.sequence[starts[points[unit]]] = model
            starts[points[unit]] += 1
            unit += 1


def level_kernels(level: LevelData, objectives: Sequence[str], params: Params) -> Kernels:
    drifts = {name: drift_of(level, name) for name in objectives if name not in ("prv", "setup")}
    return Kernels(
        state=partial(new_state, level, objectives, drifts, SPAN),
        load=load_level,
        randomize=random_level,
        moves=level_moves(sum(level.units), objectives, params),
        crossover=sequence_crossover,
        short_walks=True,
    )
