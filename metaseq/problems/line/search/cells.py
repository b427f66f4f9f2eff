"""Quick estimates of the deviation, in float32. A move that they let pass is then priced exactly.

For task exchange they give two stations' deviation under each subset of the staged tasks. A *cell*
is a pair of models that meet at a station, one on each leg. A task adds to each cell its time for
one of the two models. The staged tasks form three groups of three, and what each subset of a group
adds is worked out beforehand. Any subset of all nine is then the sum of three rows.

That estimate takes the lags and the walks as they are before the move.
"""

from typing import Any

import numpy as np

from metaseq.jit import entry, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.operators.sequence import earlier
from metaseq.problems.line.costs.compiled_workload import time_for
from metaseq.problems.line.costs.deviation import count_pairs
from metaseq.problems.line.search.state import LineState

ROWS = 3 * WIDTH
ROW_OF = np.array([WIDTH * group + subset for group in range(3) for subset in (1, 2, 4)])
"""For each staged task, the row of `sums` that is for it alone."""


@entry
def list_cells(state: LineState, lag: int) -> None:
    """List the pairs that meet at a lag or, where pairs are not counted, a sample of the cycles."""
    cells, counts, size = state.cells, state.pairs.counts, 0
    if len(counts):
        if not state.pairs.counted[lag]:
            count_pairs(state, lag)
        for front in range(counts.shape[1]):
            for back in range(counts.shape[1]):
                if size < cells.cycles.shape[1]:
                    cells.model[lag, 0, size], cells.model[lag, 1, size] = front, back
                    cells.cycles[lag, size] = counts[lag, front, back]
                    size += counts[lag, front, back] > 0
    else:
        length = len(state.sequence)
        size = min(length, cells.cycles.shape[1])
        for cell in range(size):
            place = cell * length // size
            cells.model[lag, 0, cell] = state.sequence[place]
            cells.model[lag, 1, cell] = state.sequence[earlier(state, place, lag)]
            cells.cycles[lag, cell] = length / size
    while size % WIDTH:
        cells.cycles[lag, size] = 0
        size += 1
    cells.size[lag] = size


@kernel
def _in_cells(state: LineState, row: int, lag: int, leg: int, cell: int) -> Any:
    """A row's times for the models that eight cells have on one leg."""
    rows, models = state.cells.rows, state.cells.model
    times = lanes.pick(lanes.read(rows, (row, 0)), models, (lag, leg, cell), 0)
    for lane in range(WIDTH, rows.shape[1], WIDTH):
        times += lanes.pick(lanes.read(rows, (row, lane)), models, (lag, leg, cell), lane)
    return times


@kernel
def add_up(state: LineState, station: int, begin: int) -> int:
    """Fill a station's columns of `sums`, from `begin` on. Gives the next free column."""
    cells, lag, front = state.cells, state.lag[station], len(state.zone)
    if not cells.size[lag]:
        list_cells(state, lag)
    target = time_for(state, station, state.adw.target)
    for lane in range(0, cells.rows.shape[1], WIDTH):
        load = lanes.read(state.load, (station, lane)) - target
        lanes.write(cells.rows, (front, lane), lanes.single(load))
        load = lanes.read(state.load, (state.opposite[station], lane))
        lanes.write(cells.rows, (front + 1, lane), lanes.single(load))
    sums = cells.sums
    for cell in range(0, cells.size[lag], WIDTH):
        cycles, column = lanes.read(cells.cycles, (lag, cell)), begin + cell
        for k in range(state.moved_count):
            task, origin = state.moved[k], state.origin[k]
            leg = int((origin != station) & (state.zone[task] != station))
            sign = np.float32(1 - 2 * (state.station[origin] == station))
            times = _in_cells(state, task, lag, leg, cell)
            lanes.write(sums, (ROW_OF[k], column), times * (cycles * sign))
        # The station as it is goes into the first group's rows.
        none = _in_cells(state, front, lag, 0, cell) + _in_cells(state, front + 1, lag, 1, cell)
        none = none * cycles
        for row in range(0, ROWS, WIDTH):
            a = lanes.read(sums, (row + 1, column)) + none
            b, c = lanes.read(sums, (row + 2, column)), lanes.read(sums, (row + 4, column))
            lanes.write(sums, (row, column), none)
            lanes.write(sums, (row + 1, column), a)
            lanes.write(sums, (row + 2, column), none + b)
            lanes.write(sums, (row + 3, column), a + b)
            lanes.write(sums, (row + 4, column), none + c)
            lanes.write(sums, (row + 5, column), a + c)
            lanes.write(sums, (row + 6, column), none + b + c)
            lanes.write(sums, (row + 7, column), a + b + c)
            none = lanes.spread(np.float32(0))
    return int(begin + cells.size[lag])


@kernel
def rows_of(subset: int) -> tuple[int, int, int]:
    return subset & 7, WIDTH + (subset >> 3 & 7), 2 * WIDTH + (subset >> 6)


@kernel
def deviation_with(state: LineState, subset: int, columns: int) -> float:
    """The deviation over the first `columns` of `sums`, if this subset crosses."""
    sums, total = state.cells.sums, lanes.spread(np.float32(0))
    low, middle, high = rows_of(subset)
    for cell in range(0, columns, WIDTH):
        gap = lanes.read(sums, (low, cell)) + lanes.read(sums, (middle, cell))
        total += abs(gap + lanes.read(sums, (high, cell)))
    return np.float64(lanes.total(total))


@kernel
def _in_cycles(state: LineState, zone: int, place: int) -> Any:
    """A zone's loads for eight units in a row."""
    load, twice = state.load, state.cells.twice
    times = lanes.pick(lanes.single(lanes.read(load, (zone, 0))), twice, (place,), 0)
    for lane in range(WIDTH, len(state.units), WIDTH):
        times += lanes.pick(lanes.single(lanes.read(load, (zone, lane))), twice, (place,), lane)
    return times


@kernel
def rough_change(state: LineState) -> float:
    """An estimate of the change in ADW that a sequence move makes, eight cycles at a time."""
    cells, length, change = state.cells, len(state.sequence), 0.0
    for place in range(length):
        cells.twice[place] = cells.twice[place + length] = state.sequence[place]
    for station in range(state.stations):
        lag = state.lag[station]
        if lag:
            target, back = time_for(state, station, state.adw.target), state.opposite[station]
            total = lanes.spread(np.float32(0))
            for place in range(0, length, WIDTH):
                load = _in_cycles(state, station, place)
                load += _in_cycles(state, back, place + length - lag)
                total += abs(load - target) * lanes.read(cells.real, (place,))
            change += lanes.total(total) - state.adw.cost[station]
    return change
