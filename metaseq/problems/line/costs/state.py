"""What the kernels of the workload and of its objectives keep. `search/state.py` builds it."""

from metaseq.jit import Floats, Ints, State
from metaseq.operators.balance import BalanceState


class Terms(State):
    """What a workload has beside the tasks' times, and where it stands in a row."""

    present: int
    """0 on a line without any, whose rows hold only the times."""
    walk: float
    z: float
    count: int
    extra_workers: int
    variances: int
    """The columns. `variances` is that of the first model, or 0 if no time varies."""


class Deviation(State):
    """The sum of |workload - target| over stations and cycles."""

    slot: int
    """Where the objective stands among those asked for, or -1."""
    target: float
    scale: float
    offset: float
    """The objective is `scale` x the sum + `offset`."""
    walk_weight: float
    """A crossover station adds this many times its walk to the sum."""
    cost: Floats
    trial: Floats
    """Each station's part of the sum, kept and proposed."""


class Pairs(State):
    """`counts[lag, a, b]`: in how many cycles model a is launched `lag` units after model b."""

    counts: Floats
    counted: Ints
    """Whether a lag's counts are those of the kept sequence."""


class Tops(State):
    """The highest workload of each cycle, kept and proposed."""

    peak_slot: int
    stoppage_slot: int
    takt: float
    top: Floats
    trial: Floats


class Drifts(State):
    """How far workers may fall behind, and the overloads that are left. See `compiled_drift.py`."""

    present: int
    """0 on a rigid line, whose arrays here are empty."""
    price: int = 0
    """The address of `price_stoppage`, so that a rigid line need not compile it."""
    takt: float = 0.0
    of_line: float = 0.0
    tight: Ints
    of_tight: Floats
    """The tasks that have a drift of their own, the least first, and those drifts."""
    overloads: Floats
    """[2 x station + copy, cycle], for `stoppage`. The last row is scratch."""
    kept_row: Ints
    trial_row: Ints
    """Each station's row of `overloads`, without and with the proposed move."""
    stoppage: float = 0.0
    trial_stoppage: float = 0.0


class CostState(BalanceState):
    times: Floats
    """Each task's row: its time for each model, and then see `compiled_workload.py`."""
    terms: Terms
    net_time: Floats
    """Each task's mean time, less the even share of the work for each extra worker it brings."""
    units: Ints
    stations: int
    load: Floats
    kept_load: Floats
    """The sum of the rows of each zone's tasks, proposed and kept."""
    mean_load: Floats
    """The sum of the `net_time` of each station's tasks, in the kept plan."""
    trial_size: Ints
    position: Ints
    """How many cycles after its launch a unit reaches each zone, modulo the sequence's length."""
    most_units: int
    """The most units that can be on the line at once."""
    lag: Ints
    """How many units lie between a crossover station's two zones; 0 for any other station."""
    changed: Ints
    changed_count: int = 0
    is_changed: Ints
    """The stations whose workloads the proposed task move changes."""
    reshaped: int = 0
    """Whether that move changes how many units some zone holds."""
    edits: Ints
    """The places at which the proposed sequence differs."""
    pairs: Pairs
    adw: Deviation
    idle: Deviation
    tops: Tops
    drifts: Drifts
