"""One thread's working copy of a line."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.algorithms.step import Step, new_step
from metaseq.jit import Floats, Ints, State, floats, ints, lanes
from metaseq.operators.balance import as_arcs, neighbour_bits
from metaseq.problems.line.costs.compiled_drift import new_drifts
from metaseq.problems.line.costs.compiled_workload import task_rows
from metaseq.problems.line.costs.state import CostState, Deviation, Pairs, Tops
from metaseq.problems.line.costs.variation import Variation, new_variation
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search.penalties import Penalties, new_penalties
from metaseq.problems.setups import Setups, new_setups

MOST_PAIRED_MODELS = 48
MOST_CYCLES = 256
"""Where pairs are not counted, the cells are a sample of so many cycles."""
UNSEEN = {"idle", "peak", "stoppage", "moved", "scatter"}
"""The objectives that a task move changes, but that task exchange does not work out."""
Singles = NDArray[np.float32]


class Cells(State):
    """Each lag's pairs of models as a list, and room to price subsets of tasks over such lists."""

    size: Ints
    """[lag]: the list's length in whole lanes, or 0 if it is not that of the kept sequence."""
    model: Ints
    """[lag, leg, cell]: the model on the front leg (0) and on the back leg (1)."""
    cycles: Singles
    """[lag, cell]: in how many cycles the two meet."""
    rows: Singles
    """Each task's net time for each model, and then the same for four zones."""
    sums: Singles
    """[8 x group + subset, cell]: what each subset of a group of three tasks adds to each cell."""
    twice: Ints
    """The proposed sequence twice over."""
    real: Singles
    """1 for each place of the sequence, and 0 for padding."""


class LineState(CostState):
    scratch: Ints
    ready: Ints
    """Room for building a random plan."""
    cells: Cells
    step: Step
    bulk: Floats
    """How much it counts to move each task, where task exchange looks for the largest move."""
    offer_number: Ints
    """For a task that task exchange has staged, its place in `moved`."""
    bold: int
    """Whether task exchange may be bold, which it may if it sees all that a task move changes."""
    usage_slot: int
    usage: Variation
    prv_slot: int
    prv: Variation
    setup_slot: int
    setups: Setups
    penalties: Penalties


def _new_cells(times: Floats, lags: int, most: int, length: int) -> Cells:
    most, (tasks, models) = lanes.padded(most), times.shape
    rows = ints(tasks + 4, lanes.padded(models)).view(np.float32)
    rows[:tasks, :models] = times
    return Cells(
        size=ints(lags),
        model=ints(lags, 2, most),
        cycles=ints(lags, most).view(np.float32),
        rows=rows,
        sums=ints(3 * lanes.WIDTH, 2 * most).view(np.float32),
        twice=ints(2 * length + lanes.WIDTH),
        real=(np.arange(lanes.padded(length)) < length).astype(np.float32),
    )


def new_state(line: LineData, stations: int, objectives: Sequence[str]) -> LineState:
    tables, takt = line.tables, float(line.takt or 0)
    (tasks, models), length = tables.times.shape, int(tables.units.sum())
    width, zones, work = lanes.padded(models), 2 * stations, tables.mean_times.sum()

    def slot(name: str) -> int:
        return objectives.index(name) if name in objectives else -1

    def deviation(name: str, target: float, scale: float, offset: float, walk: int) -> Deviation:
        return Deviation(
            slot=slot(name),
            target=target,
            scale=scale,
            offset=offset,
            walk_weight=walk,
            cost=floats(stations),
            trial=floats(stations),
        )

    plan, (times, terms) = ints(tasks + length), task_rows(line)
    headcount = stations + tables.extra_workers
    mirror = zones - 2 - np.arange(zones, dtype=np.int32)
    station = np.minimum(np.arange(zones, dtype=np.int32), mirror).clip(0)
    opposite = mirror if line.layout == "u" else np.full_like(mirror, zones - 1)
    opposite[[stations - 1, -1]] = zones - 1
    # Counting pairs pays where there are fewer vectors of them than there are cycles.
    paired = models <= MOST_PAIRED_MODELS and models * width <= length * lanes.WIDTH
    most_units = zones + 2 * tables.extra_workers
    lags, cells = min(length, most_units), min(length, models**2 if paired else MOST_CYCLES)
    brought = (tables.workers - 1) * work / headcount
    unseen = UNSEEN.intersection(objectives) or line.max_moved is not None
    groups = tables.groups if "usage" in objectives else []
    serves = np.array([group.serves for group in groups], np.bool_).reshape(-1, models)
    return LineState(
        plan=plan,
        zone=plan[:tasks],
        sequence=plan[tasks:],
        before=ints(length),
        tally=ints(models),
        reach=0 if length <= 128 else 64,
        predecessors=as_arcs(tables.predecessors),
        successors=as_arcs(tables.successors),
        neighbours=neighbour_bits(tables.predecessors),
        mean_time=tables.mean_times,
        last_zone=zones - 2 if line.layout == "u" else stations - 1,
        station=station,
        opposite=opposite,
        size=ints(zones),
        members=ints(zones, tasks),
        seat=ints(tasks),
        earliest=ints(tasks),
        latest=ints(tasks),
        moved=ints(tasks),
        origin=ints(tasks),
        times=times,
        terms=terms,
        net_time=tables.mean_times - brought,
        most_units=most_units,
        units=tables.units,
        stations=stations,
        load=floats(zones, times.shape[1]),
        kept_load=floats(zones, times.shape[1]),
        mean_load=floats(stations),
        trial_size=ints(zones),
        position=ints(zones),
        lag=ints(stations),
        changed=ints(stations),
        is_changed=ints(stations),
        edits=ints(length),
        scratch=ints(4, tasks),
        ready=ints(2),
        pairs=Pairs(counts=floats(lags * paired, models, width), counted=ints(lags)),
        cells=_new_cells(tables.times - brought[:, None], lags, cells, length),
        step=new_step(len(objectives)),
        bulk=np.sqrt(tables.mean_times),
        offer_number=ints(tasks),
        bold=not unseen,
        adw=deviation("adw", work / headcount, 1.0, 0.0, 0),
        # max(x, 0) = (|x| + x) / 2, and but for walking the sum of x is the same for every plan.
        idle=deviation("idle", takt, 0.5, 0.5 * length * (headcount * takt - work), -length),
        tops=Tops(
            peak_slot=slot("peak"),
            stoppage_slot=slot("stoppage"),
            takt=takt,
            top=floats(length),
            trial=floats(length),
        ),
        drifts=new_drifts(line, stations, "stoppage" in objectives),
        usage_slot=slot("usage"),
        usage=new_variation(serves, [len(group.setups) for group in groups], tables.units),
        prv_slot=slot("prv"),
        prv=new_variation(np.ones((1, models), np.bool_), [1], tables.units),
        setup_slot=slot("setup"),
        setups=new_setups(tables.groups if "setup" in objectives else [], line.models),
        penalties=new_penalties(line, stations, objectives),
    )
