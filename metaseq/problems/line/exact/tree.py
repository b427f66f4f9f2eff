"""The state of one thread's branch and bound.

Stations are filled from the mouth of the U to its bend, one task at a time. The terms are:

- A *measure* is an objective that depends on the balance: `adw`, `idle`, `peak`, `stoppage` or
  `moved`.
- A *ring* is a sequence together with all its rotations (see `sequences.py`).
- A *choice* is a task and a leg. Of n tasks, choice t puts task t on the front leg, and choice
  2n - 1 - t puts it on the back leg.
- A *case* is a ring and a guess at how many zones will have tasks. The guess is needed because the
  two units at a crossover station lie as far apart as there are such zones between its legs, and
  those are filled later. Every possible guess has its case. All cases go down the tree together,
  and each is dropped where it is pruned.
- A *rival* of a ring is a known plan whose sequence is at least as good as every rotation of the
  ring, in `usage`, `setup` and `prv`. So only the measures need to be compared with it.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, floats, ints
from metaseq.problems.line.exact.scope import OF_BALANCE, OF_SEQUENCE
from metaseq.problems.line.exact.sequences import Judge
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.today import homes

ADW, IDLE, PEAK, STOPPAGE, MOVED = range(len(OF_BALANCE))
TOPS = len(OF_BALANCE)
"""A cost vector has the five measures. For `stoppage`, each cycle's largest excess over the takt
follows from this index on."""
FRONT, BACK = 0, 1
UNPLACED = -1
WORD_BITS = 63
MOST_RINGS = 4096
MOST_COSTS = 4_000_000
RIVALS = 48


class Rules(State):
    """The line's fixed data. Tasks are renumbered so that each comes after its predecessors."""

    task: Ints
    """Each task's index in the instance."""
    times: Floats
    mean_time: Floats
    longest: Floats
    """Each task's longest time over the models."""
    units: Floats
    frees_from: Ints
    frees: Ints
    """The choices that wait for choice c are `frees[frees_from[c]:frees_from[c + 1]]`: its task's
    successors on the front leg, or its predecessors on the back leg."""
    is_open: Ints
    """[station, choice]: whether the constraints allow it."""
    last_station: Ints
    """The last station that the constraints allow for each task."""
    together: Ints
    apart: Ints
    """The constraints' lists of tasks, as rows of (list, task), sorted by list."""
    home: Ints
    """Each task's station in the current plan, from which `moved` is counted."""
    stations: int
    zones: int
    """How many zones a station before the bend may have."""
    mean: float
    takt: float
    most_mean: float
    limit: Floats
    """The most that each measure may be."""


class Cases(State):
    """A batch of rings, and the cases that are still open before each station."""

    rings: NDArray[np.uint8]
    best: Floats
    first_ring: int = 0
    ring_count: int = 0
    turns: int
    """How many rotations of a ring to evaluate: all for `usage` or `prv`, and otherwise 1."""
    measures: Ints
    measure_slots: Ints
    sequence_slots: Ints
    """The measures asked for, their indices among the objectives, and the other objectives'."""
    tolerance: Floats
    rivals: Floats
    rival_count: Ints
    """[ring, rival, measure asked for]: the rivals' values; and how many rivals each ring has."""
    replaced: int = 0
    count: Ints
    ring: Ints
    left: Ints
    """[station, case]: its ring, and how many zones from this station on will hold a unit."""
    cost: Floats
    """[station, case, measure]: the cost of the stations before this one."""
    room: Floats
    """[station, measure]: if the stations from this one on cost more, every case is pruned."""
    bound: Floats
    ceiling: Floats
    """[measure]: the input and the output of `rivals.unbeaten`, for the case being tested."""


class Memory(State):
    """A hash table of the costs at which each set of remaining tasks was searched before."""

    keys: NDArray[np.int64]
    costs: Floats
    """Two views of one table. A row is the placed tasks' bits, a tag, and the `columns`' costs."""
    columns: Ints
    placed: NDArray[np.int64]
    code: NDArray[np.int64]
    """A random number for each task. `hash` is the XOR of those of the placed tasks."""
    hash: int = 0


class Tree(State):
    """The search's stack, of steps 0 to `depth`. A step places a task or begins a station."""

    rules: Rules
    cases: Cases
    memory: Memory
    judge: Judge
    share: int
    shares: int
    """This thread's index and the number of threads. They split the first station's task sets."""
    depth: int = -1
    station: int = 0
    choice: Ints
    """[step]: the choice made, or UNPLACED if the step began a station."""
    cursor: Ints
    """[step]: the next choice to try after it."""
    load: Floats
    """[step, leg, model]: the time of the tasks placed so far at the current station."""
    mean_load: Floats
    sides: Ints
    """[step]: a bit for each leg of the current station that has a task."""
    moved: Ints
    """[step]: how many tasks are already certain to be reassigned."""
    blocked: Ints
    """[choice]: how many tasks must be placed first; never 0 for a task that is placed."""
    zone: Ints
    unplaced: int
    rest: Floats
    """[station, model]: the time of the tasks that are left for the stations from it on."""
    position: Ints
    """[station]: how many earlier stations have tasks on their front leg."""
    window: Floats
    """[station]: the least and the most mean workload that are worth trying there."""
    own: Floats
    ahead: Floats
    """Lower bounds on a station's measures, and on those of the stations after it."""
    order: Ints


def _lists(lists: list[list[int]], place: NDArray[np.intp]) -> Ints:
    rows = [(index, place[task]) for index, tasks in enumerate(lists) for task in tasks]
    return np.array(rows, np.int32).reshape(-1, 2)


def _open_choices(line: LineData, stations: int) -> NDArray[np.bool_]:
    zones = line.constraints.open_zones(stations, line.layout)[line.tables.order].T
    backs = np.zeros_like(zones[:stations])
    backs[: len(zones) - stations] = zones[: stations - 1 : -1]
    return np.hstack([zones[:stations], backs[:, ::-1]])


def new_rules(line: LineData) -> Rules:
    assert line.stations is not None
    tables, stations, count = line.tables, line.stations, len(line.tasks)
    order, place = tables.order, np.argsort(tables.order)
    frees = [place[tables.successors[task]] for task in order]
    frees += [2 * count - 1 - place[tables.predecessors[task]] for task in reversed(order)]
    is_open = _open_choices(line, stations)
    at_station = is_open[:, :count] | is_open[:, : count - 1 : -1]
    limit = np.full(TOPS, np.inf)
    limit[PEAK] = line.capacity if line.size_on == "peak" else np.inf
    limit[MOVED] = np.inf if line.max_moved is None else line.max_moved
    return Rules(
        task=np.array(order, np.int32),
        times=tables.times[order],
        mean_time=tables.mean_times[order],
        longest=tables.times[order].max(axis=1),
        units=tables.units.astype(np.float64),
        frees_from=np.cumsum([0, *map(len, frees)]).astype(np.int32),
        frees=np.concatenate(frees).astype(np.int32),
        is_open=np.ascontiguousarray(is_open, np.int32),
        last_station=(stations - 1 - at_station[::-1].argmax(axis=0)).astype(np.int32),
        together=_lists(line.constraints.together, place),
        apart=_lists(line.constraints.apart, place),
        home=homes(line)[order],
        stations=stations,
        zones=2 if line.layout == "u" else 1,
        mean=tables.mean_times.sum() / stations,
        takt=float(line.takt or 0),
        most_mean=line.capacity if line.size_on else np.inf,
        limit=limit,
    )


def _slots(objectives: Sequence[str], among: Sequence[str]) -> Ints:
    return np.array([slot for slot, name in enumerate(objectives) if name in among], np.int32)


def new_cases(
    line: LineData, objectives: Sequence[str], tolerance: Floats, rings: int, turns: int
) -> Cases:
    """Room for up to `rings` at a time. `tolerance` has an entry for each objective."""
    assert line.stations is not None
    stations, length = line.stations, sum(line.part_set)
    slots, sequence_slots = _slots(objectives, OF_BALANCE), _slots(objectives, OF_SEQUENCE)
    width = TOPS + length * ("stoppage" in objectives)
    rings = max(min(rings, MOST_RINGS, MOST_COSTS // (stations * (stations + 1) * width)), 1)
    cases = rings * (stations if line.layout == "u" else 1)
    return Cases(
        rings=np.zeros((rings, length), np.uint8),
        best=floats(rings, len(sequence_slots)),
        turns=turns,
        measures=np.array([OF_BALANCE.index(objectives[slot]) for slot in slots], np.int32),
        measure_slots=slots,
        sequence_slots=sequence_slots,
        tolerance=tolerance,
        rivals=floats(rings, RIVALS if len(slots) > 1 else 1, len(slots)),
        rival_count=ints(rings),
        count=ints(stations + 1),
        ring=ints(stations + 1, cases),
        left=ints(stations + 1, cases),
        cost=floats(stations + 1, cases, width),
        room=floats(stations + 1, TOPS),
        bound=floats(TOPS),
        ceiling=floats(TOPS),
    )


def _new_memory(rules: Rules, cases: Cases, size: int) -> Memory:
    columns = {*cases.measures.tolist(), *range(TOPS, cases.cost.shape[2])} - {STOPPAGE}
    columns |= {MOVED} if rules.limit[MOVED] < np.inf else set()
    words = 1 + len(rules.task) // WORD_BITS
    width = words + 1 + len(columns)
    rows = 1 << max((size // (8 * width)).bit_length() - 1, 0)
    costs = floats(rows, width)
    return Memory(
        keys=costs.view(np.int64),
        costs=costs,
        columns=np.array(sorted(columns), np.int32),
        placed=floats(words).view(np.int64),
        code=np.random.default_rng(0).integers(2**60, size=len(rules.task)),
    )


def new_tree(rules: Rules, cases: Cases, judge: Judge, share: tuple[int, int], memory: int) -> Tree:
    """`share` is (this thread, all threads), and `memory` the bytes for the hash table."""
    (tasks, models), stations = rules.times.shape, rules.stations
    steps, blocked, zone = tasks + stations + 1, ints(2 * tasks), ints(tasks)
    blocked[:], zone[:] = np.bincount(rules.frees, minlength=2 * tasks), UNPLACED
    rest = floats(stations + 1, models)
    rest[0] = rules.times.sum(axis=0)
    return Tree(
        rules=rules,
        cases=cases,
        memory=_new_memory(rules, cases, memory),
        judge=judge,
        share=share[0],
        shares=share[1],
        choice=ints(steps),
        cursor=ints(steps),
        load=floats(steps, 2, models),
        mean_load=floats(steps),
        sides=ints(steps),
        moved=ints(steps),
        blocked=blocked,
        zone=zone,
        unplaced=tasks,
        rest=rest,
        position=ints(stations + 1),
        window=floats(stations + 1, 2),
        own=floats(TOPS),
        ahead=floats(2, TOPS),
        order=ints(2, models),
    )
