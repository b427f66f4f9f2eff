"""The state of one thread's branch and bound.

Stations are filled from the mouth of the U to its bend. A station's lag depends on how many zones
further in will hold a unit, so that number is guessed at the root. A *case* is one such guess for
one ring of sequences. All cases go down the tree together, and each drops out where it is beaten.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, State, floats, ints
from metaseq.problems.line.exact.scope import OF_BALANCE, OF_SEQUENCE
from metaseq.problems.line.exact.sequences import Judge
from metaseq.problems.line.model import Line
from metaseq.problems.line.rebalancing import homes

ADW, IDLE, PEAK, STOPPAGE, MOVED = range(len(OF_BALANCE))
TOPS = len(OF_BALANCE)
"""A cost vector has these five measures and then, for `stoppage`, each cycle's highest workload."""
FRONT, BACK = 0, 1
UNPLACED = -1
WORD_BITS = 63
MOST_RINGS = 4096
MOST_COSTS = 4_000_000
RIVALS = 48


class Rules(State):
    """The line. Tasks are numbered in a workable order."""

    task: Ints
    """Each one's number in the instance."""
    times: Floats
    mean_time: Floats
    longest: Floats
    """Each task's time on the model that takes it longest."""
    units: Floats
    frees_from: Ints
    frees: Ints
    """Choice t puts task t at the front, and choice 2n - 1 - t at the back. Choice c brings the
    choices `frees[frees_from[c]:frees_from[c + 1]]` one task nearer to being open."""
    is_open: Ints
    """[station, choice]: whether the constraints allow it."""
    last_station: Ints
    together: Ints
    apart: Ints
    """Rows of (list, task), sorted by list."""
    home: Ints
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
    """How many rotations of a ring may differ in their values."""
    measures: Ints
    measure_slots: Ints
    sequence_slots: Ints
    """The measures asked for, and where they and the sequence's objectives stand in a front."""
    tolerance: Floats
    rivals: Floats
    rival_count: Ints
    """[ring, rival, asked measure]: plans found whose sequence is no worse than any of the ring."""
    replaced: int = 0
    count: Ints
    ring: Ints
    left: Ints
    """[station, case]: its ring, and how many zones from this station on will hold a unit."""
    cost: Floats
    """[station, case, measure]: of the stations before this one."""
    room: Floats
    """[station, measure]: if the stations from this one on cost more, every case is beaten."""
    bound: Floats
    ceiling: Floats


class Memory(State):
    """A hash table of the costs at which each set of remaining tasks was searched before."""

    keys: NDArray[np.int64]
    costs: Floats
    """Two views of one table. A row is the placed tasks' bits, a tag, and the `columns`' costs."""
    columns: Ints
    placed: NDArray[np.int64]
    code: NDArray[np.int64]
    """A random number for each task; those of the placed tasks make up `hash`."""
    hash: int = 0


class Tree(State):
    """A step either places a task or begins a station. The path is the steps up to `depth`."""

    rules: Rules
    cases: Cases
    memory: Memory
    judge: Judge
    share: int
    shares: int
    """Threads divide the first station's task sets among them."""
    depth: int = -1
    station: int = 0
    choice: Ints
    """[step]: what it placed, or UNPLACED."""
    cursor: Ints
    """[step]: the next choice to try after it."""
    load: Floats
    """[step, side, model]: of the station that is being filled."""
    mean_load: Floats
    sides: Ints
    moved: Ints
    """[step]: a bit for each side in use, and how many tasks are certain to have moved."""
    blocked: Ints
    """[choice]: how many tasks must be placed first; never 0 for a task that is placed."""
    zone: Ints
    unplaced: int
    rest: Floats
    """[station, model]: the time of the tasks that are left for the stations from it on."""
    position: Ints
    """[station]: how many fronts before it hold a unit."""
    window: Floats
    """[station]: the least and the most mean workload that could pay there."""
    own: Floats
    ahead: Floats
    """Lower bounds on a station's measures, and on those of the stations after it."""
    order: Ints


def _lists(lists: list[list[int]], place: NDArray[np.intp]) -> Ints:
    rows = [(index, place[task]) for index, tasks in enumerate(lists) for task in tasks]
    return np.array(rows, np.int32).reshape(-1, 2)


def _open_choices(line: Line, stations: int) -> NDArray[np.bool_]:
    zones = line.constraints.open_zones(stations)[line.tables.order].T
    backs = np.zeros_like(zones[:stations])
    backs[: len(zones) - stations] = zones[: stations - 1 : -1]
    return np.hstack([zones[:stations], backs[:, ::-1]])


def new_rules(line: Line) -> Rules:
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
    line: Line, objectives: Sequence[str], tolerance: Floats, rings: int, turns: int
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
