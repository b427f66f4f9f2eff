"""One thread's arrays for a level sequence."""

from collections.abc import Mapping, Sequence

import numpy as np

from metaseq.jit import Floats, Ints, ints
from metaseq.operators.sequence import SequenceState
from metaseq.problems.instance import setup_matrix
from metaseq.problems.level.deviation import Deviation, new_deviation
from metaseq.problems.level.drift import Drift
from metaseq.problems.level.model import LevelData
from metaseq.problems.level.variation import Variation, new_variation


class LevelState(SequenceState):
    units: Ints
    prv: Variation
    parts: Deviation
    weighted_parts: Deviation
    time_spread: Deviation
    workload: Deviation
    setup_slot: int
    setups: Floats
    """[from, to]."""
    span: int
    """How far a move may carry a unit, in batches. Each load converts it to `reach`, in units."""
    starts: Ints
    """Scratch space for drawing a random plan."""


def new_state(
    level: LevelData, objectives: Sequence[str], drifts: Mapping[str, Drift], span: int
) -> LevelState:
    units, slots = np.array(level.units, np.int32), {name: o for o, name in enumerate(objectives)}
    length = int(units.sum())
    plan = ints(length)

    def deviation(name: str) -> Deviation:
        return new_deviation(slots.get(name, -1), drifts.get(name), length)

    return LevelState(
        plan=plan,
        sequence=plan,
        before=ints(length),
        tally=ints(len(units)),
        units=units,
        prv=new_variation(slots.get("prv", -1), units),
        parts=deviation("parts"),
        weighted_parts=deviation("weighted_parts"),
        time_spread=deviation("time_spread"),
        workload=deviation("workload"),
        setup_slot=slots.get("setup", -1),
        setups=setup_matrix(level.setup, level.models if "setup" in slots else []),
        span=span,
        starts=ints(length + 1),
    )
