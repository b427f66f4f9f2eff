"""The penalties of a line's rules as the kernels have them. `rules/rule.py` has their shapes."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, floats, ints, kernel, lanes
from metaseq.operators.balance import Arcs, as_arcs, memberships
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.today import homes
from metaseq.problems.line.rules import rules_of
from metaseq.problems.line.rules.rule import Column, MovedLimit, Places, Scan, Tie

Shape = TypeVar("Shape")

BREACH = "breach"
"""The sum of a plan's faults. Kernels that are asked for this objective let a plan break the
rules, so that a search can find its way to one that keeps them. Others refuse such a plan."""
RISK = "risk"
"""An objective for the search's own use; see `risk.py`."""
NO_LIMIT, MEAN, PEAK, ANY, UNSEQUENCED = range(5)
"""The last is that of `problems/to_order`."""


class Columns(State):
    of_task: Arcs
    amount: Floats
    """Each task's columns, and its amount in each."""
    limit: Floats
    total: Floats
    """[column, station]: the sum over the station's tasks."""


class Penalties(State):
    """The rules, how far the kept plan is from them, and the objectives `moved` and `scatter`."""

    price_tasks: int = 0
    commit_tasks: int = 0
    price_sequence: int = 0
    commit_sequence: int = 0
    load: int = 0
    """The addresses of the plain line's kernels. Calling them by address saves compiling twice."""
    measure: int = 0
    measure_risk: int = 0
    measured: float = 0.0
    """The addresses of two kernels that few lines need, and where they leave their answer. They
    measure a station's excess, with drift or under `UNSEQUENCED`, and its risk."""
    at: Ints
    """Each task's station in the kept plan."""
    breach_slot: int

    row: Ints
    distance: Ints
    """`distance[row[task], zone]`: how many zones it is to one that is open to the task."""
    next_mate: Ints
    last_mate: Ints
    """Tied tasks form a ring. Any other task is its own mate."""
    tied: Ints
    columns: Columns
    constrained: int
    """Whether there is any of the three above."""

    home: Ints
    """Each task's station today, or -1."""
    moved: int = 0
    trial_moved: int = 0
    max_moved: int = 0
    moved_slot: int
    group: Ints
    """Each task's group, or -1."""
    group_size: Ints
    """[group, station]: how many of the group's tasks the kept plan has there."""
    scatter_slot: int

    limit: int = NO_LIMIT
    capacity: float = np.inf
    day_spread: float = 0.0
    of_units: int = NO_LIMIT
    """For `UNSEQUENCED`: how many standard deviations of a unit's time a heavy day's mean lies
    above the usual one, and the limit that the line's `size_on` sets."""
    shares: Floats
    """Each model's share of the units, padded to whole lanes."""
    excess: Floats
    trial_excess: Floats
    """How far each station passes the takt, kept and proposed."""
    excess_cost: float
    """How many faults an excess of 1 is."""

    risk_slot: int
    risk: Floats
    trial_risk: Floats
    """Each station's, kept and proposed."""

    flow: Floats
    staged: Ints
    """Scratch by station and by task, all zeros between calls."""
    longest_drag: int


@kernel
def may_go(penalties: Penalties, task: int, zone: int) -> bool:
    """Whether a task may leave for a zone of another station by itself, the columns aside."""
    if not penalties.constrained:
        return True
    is_open = penalties.distance[penalties.row[task], zone] == 0
    return bool(is_open & (penalties.next_mate[task] == task))


def _shaped(kind: type[Shape], shapes: Sequence[object]) -> list[Shape]:
    return [shape for shape in shapes if isinstance(shape, kind)]


def _distances(is_open: NDArray[np.bool_]) -> Ints:
    zones = np.arange(count := is_open.shape[1], dtype=np.int32)
    before = np.maximum.accumulate(np.where(is_open, zones, -count), axis=1)
    after = np.minimum.accumulate(np.where(is_open, zones, 2 * count)[:, ::-1], axis=1)[:, ::-1]
    return np.ascontiguousarray(np.minimum(zones - before, after - zones), np.int32)


def _new_columns(columns: list[Column], tasks: int, stations: int) -> Columns:
    members = np.array([task for column in columns for task in column.tasks])
    amounts = np.array([amount for column in columns for amount in column.amounts], np.float64)
    return Columns(
        of_task=as_arcs(memberships([column.tasks for column in columns], tasks)),
        amount=amounts[np.argsort(members, kind="stable")],
        limit=np.array([column.limit for column in columns], np.float64),
        total=floats(len(columns), stations),
    )


def set_limits(penalties: Penalties, line: LineData, stations: int) -> None:
    """Take the limits, such as the takt, from a line that differs in nothing else."""
    limits = [shape for rule in rules_of(line) if rule.is_limit for shape in rule.penalty(stations)]
    penalties.max_moved = min([len(line.tasks), *(s.most for s in _shaped(MovedLimit, limits))])
    for scan in _shaped(Scan, limits):
        penalties.limit = {"mean": MEAN, "peak": PEAK, "any": ANY}[scan.size_on]
        penalties.capacity = scan.capacity


def new_penalties(line: LineData, stations: int, objectives: Sequence[str]) -> Penalties:
    shapes = [shape for rule in rules_of(line) for shape in rule.penalty(stations)]
    places, ties, columns = _shaped(Places, shapes), _shaped(Tie, shapes), _shaped(Column, shapes)
    tasks, zones = len(line.tasks), 2 * stations - 1 if line.layout == "u" else stations
    restricted = sorted({task for place in places for task in place.tasks})
    row, is_open = ints(tasks), np.ones((1 + len(restricted), zones), np.bool_)
    row[restricted] = 1 + np.arange(len(restricted))
    for place in places:
        is_open[row[place.tasks]] &= place.is_open
    next_mate = np.arange(tasks, dtype=np.int32)
    for tie in ties:
        next_mate[tie.tasks] = np.roll(tie.tasks, -1)
    group, groups = np.full(tasks, -1, np.int32), line.tables.work_groups
    for number, members in enumerate(groups):
        group[members] = number
    units, shares = line.tables.units, floats(lanes.padded(len(line.models)))
    shares[: len(units)] = units / units.sum()
    penalties = Penalties(
        at=ints(tasks),
        breach_slot=objectives.index(BREACH) if BREACH in objectives else -1,
        row=row,
        distance=_distances(is_open),
        next_mate=next_mate,
        last_mate=np.argsort(next_mate).astype(np.int32),
        tied=np.array([task for tie in ties for task in tie.tasks], np.int32),
        columns=_new_columns(columns, tasks, stations),
        constrained=bool(places or ties or columns),
        home=homes(line),
        moved_slot=objectives.index("moved") if "moved" in objectives else -1,
        group=group,
        group_size=ints(len(groups), stations),
        scatter_slot=objectives.index("scatter") if "scatter" in objectives and groups else -1,
        shares=shares,
        excess=floats(stations),
        trial_excess=floats(stations),
        excess_cost=1 / (float(line.tables.mean_times.mean()) or 1.0),
        risk_slot=objectives.index(RISK) if RISK in objectives else -1,
        risk=floats(stations),
        trial_risk=floats(stations),
        flow=floats(stations),
        staged=ints(tasks),
        longest_drag=10 + 3 * max((len(tie.tasks) for tie in ties), default=0),
    )
    set_limits(penalties, line, stations)
    return penalties
