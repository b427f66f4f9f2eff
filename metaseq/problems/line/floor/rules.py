"""The floor's rules as the kernels have them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, floats, ints, kernel, lanes
from metaseq.operators.balance import Arcs
from metaseq.problems.line.rebalancing import homes

if TYPE_CHECKING:
    from metaseq.problems.line.model import Line

BREACH = "breach"
"""How far a plan is from keeping the rules. Kernels that are asked for this objective let a plan
break them, so that a search can find its way to a first feasible one."""
NO_LIMIT, MEAN, PEAK, ANY = range(4)


class Rules(State):
    """The rules, and how far the kept plan is from them.

    Broken constraints are counted in *faults*. One fault is: each zone between a task and the
    nearest that is open to it; each station between two tasks that belong together; each pair at
    one station that should be apart; and each reassigned task beyond `max_moved`.
    """

    price_tasks: int = 0
    commit_tasks: int = 0
    price_sequence: int = 0
    commit_sequence: int = 0
    load: int = 0
    """The addresses of the plain line's kernels. Calling them by address saves compiling twice."""
    row: Ints
    distance: Ints
    """`distance[row[task], zone]`: how many zones it is to one that is open to the task."""
    next_mate: Ints
    last_mate: Ints
    """Tasks that share a station form a ring. Any other task is its own mate."""
    bundled: Ints
    """The tasks that have a mate."""
    apart_lists: Arcs
    apart_tasks: Arcs
    """Each task's lists, and each list's tasks."""
    constrained: int
    home: Ints
    """Each task's station today, or -1."""
    at: Ints
    """Each task's station in the kept plan."""
    moved: int = 0
    trial_moved: int = 0
    max_moved: int
    moved_slot: int
    group: Ints
    """Each task's group, or -1."""
    group_size: Ints
    """[group, station]: how many of the group's tasks the kept plan has there."""
    scatter_slot: int

    limit: int
    capacity: float
    shares: Floats
    """Each model's share of the units, padded to whole lanes."""
    excess: Floats
    trial_excess: Floats
    """How far each station passes the takt, kept and proposed."""
    flow: Floats
    staged: Ints
    """Scratch by station and by task, all zeros between calls."""
    longest_drag: int
    breach_slot: int
    excess_cost: float
    """The breach is the faults + `excess_cost` x the sum of the excesses."""


@kernel
def may_go(rules: Rules, task: int, zone: int) -> bool:
    """Whether a task may leave for a zone of another station by itself, `apart` aside."""
    if not rules.constrained:
        return True
    return bool((rules.distance[rules.row[task], zone] == 0) & (rules.next_mate[task] == task))


def as_arcs(neighbours: Sequence[Sequence[int]]) -> Arcs:
    return Arcs(
        start=np.cumsum([0, *map(len, neighbours)]).astype(np.uint32),
        tasks=np.array([task for row in neighbours for task in row], np.uint32),
    )


def memberships(lists: Sequence[Sequence[int]], tasks: int) -> list[list[int]]:
    """For each task, the lists that hold it."""
    holding: list[list[int]] = [[] for _ in range(tasks)]
    for index, members in enumerate(lists):
        for task in members:
            holding[task].append(index)
    return holding


def _distances(is_open: NDArray[np.bool_]) -> Ints:
    zones = np.arange(count := is_open.shape[1], dtype=np.int32)
    before = np.maximum.accumulate(np.where(is_open, zones, -count), axis=1)
    after = np.minimum.accumulate(np.where(is_open, zones, 2 * count)[:, ::-1], axis=1)[:, ::-1]
    return np.ascontiguousarray(np.minimum(zones - before, after - zones), np.int32)


def new_rules(line: "Line", stations: int, objectives: Sequence[str]) -> Rules:
    constraints, tasks = line.constraints, len(line.tasks)
    row, distance = ints(tasks), ints(1, 2 * stations)
    if restricted := sorted({*constraints.stations, *constraints.sides}):
        row[restricted] = 1 + np.arange(len(restricted))
        is_open = constraints.open_zones(stations)[restricted]
        distance = _distances(np.vstack([np.ones_like(is_open[:1]), is_open]))
    next_mate = np.arange(tasks, dtype=np.int32)
    for bundle in constraints.bundles:
        next_mate[bundle] = np.roll(bundle, -1)
    group, groups = np.full(tasks, -1, np.int32), line.tables.work_groups
    for number, members in enumerate(groups):
        group[members] = number
    units, shares = line.tables.units, floats(lanes.padded(len(line.models)))
    shares[: len(units)] = units / units.sum()
    return Rules(
        group=group,
        group_size=ints(len(groups), stations),
        scatter_slot=objectives.index("scatter") if "scatter" in objectives and groups else -1,
        shares=shares,
        row=row,
        distance=distance,
        next_mate=next_mate,
        last_mate=np.argsort(next_mate).astype(np.int32),
        bundled=np.array([task for bundle in constraints.bundles for task in bundle], np.int32),
        apart_lists=as_arcs(memberships(constraints.apart, tasks)),
        apart_tasks=as_arcs(constraints.apart),
        constrained=bool(constraints),
        home=homes(line),
        at=ints(tasks),
        max_moved=tasks if line.max_moved is None else line.max_moved,
        moved_slot=objectives.index("moved") if "moved" in objectives else -1,
        limit={None: NO_LIMIT, "mean": MEAN, "peak": PEAK, "any": ANY}[line.size_on],
        capacity=line.capacity,
        excess=floats(stations),
        trial_excess=floats(stations),
        flow=floats(stations),
        staged=ints(tasks),
        longest_drag=10 + 3 * max(map(len, constraints.bundles), default=0),
        breach_slot=objectives.index(BREACH) if BREACH in objectives else -1,
        excess_cost=1 / (float(line.tables.mean_times.mean()) or 1.0),
    )
