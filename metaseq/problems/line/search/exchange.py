"""Task exchange: share out anew the tasks that could cross between two stations.

Alone, a task that changes station overloads it by its whole time, so a cool annealer can only
shuffle small tasks. This move stages up to nine tasks (`offers.py`). For each subset of them it
adds up the *flow*: the mean load that would cross. It prices the subsets that leave the two mean
loads about equal (`cells.py`), and proposes one of them.

A *bold* exchange proposes the largest subset that the annealer will accept. The smoothest would
mostly be a small change, and often the way back from the last one. But where the search has
objectives that the exchange cannot see, the first task must cross and the smoothest subset wins.
"""

from typing import Any

import numpy as np

from metaseq.jit import Floats, Ints, Random, below, kernel, lanes
from metaseq.jit.lanes import WIDTH, trailing_zeros
from metaseq.jit.scratch import scratch
from metaseq.operators.balance import other_zone, stage, unstage
from metaseq.problems.line.costs.deviation import station_cost
from metaseq.problems.line.search.cells import ROWS, add_up, deviation_with, rows_of
from metaseq.problems.line.search.offers import HOLDING, MOST_TASKS, WORDS, keep_only, stage_offers
from metaseq.problems.line.search.overload import overload
from metaseq.problems.line.search.penalties import NO_LIMIT
from metaseq.problems.line.search.state import LineState
from metaseq.problems.line.search.task_pricing import add_task

HOLDS = np.array([np.arange(WIDTH) >> task & 1 for task in range(3)], np.float32)
"""[task, subset]: 1 where a subset of three tasks holds the task."""
NEVER = 1e30
"""The flow of a task that is not there, and the price of an overload that is not allowed."""
MEAN_SHARE = 0.55
"""A subset is priced if its mean loads alone cost less than this share of what it may cost."""
MOST_PRICED = 128
FEW_TASKS = 7
"""How many tasks an exchange stages that is not bold."""
SMOOTHING = 0.02
"""What the deviation counts against an overload, where it is no objective."""


@kernel
def _draw(state: LineState, rng: Random) -> tuple[int, int]:
    """A task, more often one with a wide window, and a zone that it may take or a near one."""
    task, rival = below(rng, len(state.zone)), below(rng, len(state.zone))
    wider = state.latest[rival] - state.earliest[rival] > state.latest[task] - state.earliest[task]
    task += wider * (rival - task)
    zone = other_zone(state, task, rng)
    return task, zone if zone >= 0 else state.zone[task] + 2 * below(rng, 2) - 1


@kernel
def _by_subset(state: LineState, of_task: Floats, one: int, sign: float, table: Any) -> None:
    """For each group of three staged tasks, add up a number over each of its eight subsets.

    A task that does not leave station `one` counts `sign` times.
    """
    numbers = scratch(MOST_TASKS, np.float32)
    for k in range(MOST_TASKS):
        numbers[k] = NEVER
    for k in range(state.moved_count):
        leaves = state.station[state.origin[k]] == one
        numbers[k] = of_task[state.moved[k]] * (sign + (1 - sign) * leaves)
    for group in range(3):
        total = lanes.read(HOLDS, (0, 0)) * numbers[3 * group]
        total += lanes.read(HOLDS, (1, 0)) * numbers[3 * group + 1]
        total += lanes.read(HOLDS, (2, 0)) * numbers[3 * group + 2]
        lanes.write(table, (WIDTH * group,), total)


@kernel
def _balanced(
    state: LineState, one: int, other: int, valid: Any, tolerance: float, subsets: Ints
) -> int:
    """List the valid subsets whose flow is within `tolerance` of evening out the mean loads.

    Gives how many there are.
    """
    flows, count = scratch(ROWS, np.float32), 0
    _by_subset(state, state.net_time, one, -1.0, flows)
    low = lanes.read(flows, (0,)) - (state.mean_load[one] - state.mean_load[other]) / 2
    for word in range(1 << max(state.moved_count - 6, 0)):
        bits, gaps = 0, low + flows[2 * WIDTH + word]
        for middle in range(WIDTH):
            bits |= lanes.at_most(abs(gaps + flows[WIDTH + middle]), tolerance) << WIDTH * middle
        bits &= valid[word]
        while bits and count < MOST_PRICED:
            subsets[count] = 64 * word + trailing_zeros(bits)
            bits, count = bits & bits - 1, count + 1
    return count


@kernel
def _deviation(state: LineState, one: int, other: int) -> float:
    if state.adw.slot >= 0:
        return float(state.adw.cost[one] + state.adw.cost[other])
    total = 0.0
    for side in range(2):
        total += station_cost(state, state.adw, other if side else one)
    return total


@kernel
def _overload_with(state: LineState, subset: int, one: int, other: int) -> float:
    while subset:
        k = trailing_zeros(subset)
        task = state.moved[k]
        add_task(state, task, state.origin[k], -1.0)
        add_task(state, task, state.zone[task], 1.0)
        subset &= subset - 1
    over = overload(state, one) + overload(state, other)
    for zone in (np.int32(one), np.int32(other), state.opposite[one], state.opposite[other]):
        for lane in range(0, state.load.shape[1], WIDTH):
            lanes.write(state.load, (zone, lane), lanes.read(state.kept_load, (zone, lane)))
    return over


@kernel
def _price_of_overload(state: LineState, weight: float) -> float:
    """How much deviation an overload counts as, where the deviation has this weight."""
    rules = state.penalties
    if rules.breach_slot < 0:
        return NEVER
    if weight > 0:
        return float(state.step.weights[rules.breach_slot] * rules.excess_cost / weight)
    return len(state.sequence) / SMOOTHING


@kernel
def _choose(
    state: LineState, subsets: Ints, count: int, one: int, other: int, weight: float, slack: float
) -> int:
    """The largest subset that costs at most `slack` more than no move, or else the cheapest.

    Its change in deviation goes to `estimate`.
    """
    bulks, columns = scratch(ROWS, np.float32), 0
    _by_subset(state, state.bulk, one, 1.0, bulks)
    for side in range(2):
        columns = add_up(state, other if side else one, columns)
    before, price = deviation_with(state, 0, columns), _price_of_overload(state, weight)
    most = before + slack + price * (state.penalties.excess[one] + state.penalties.excess[other])
    chosen, best = subsets[0], np.inf
    for k in range(count):
        subset = subsets[k]
        low, middle, high = rows_of(subset)
        cost, bulk = (
            deviation_with(state, subset, columns),
            bulks[low] + bulks[middle] + bulks[high],
        )
        score = -bulk if cost <= most else cost
        if state.penalties.limit != NO_LIMIT and score < best:
            cost += price * _overload_with(state, subset, one, other)
            score = -bulk if cost <= most else cost
        chosen, best = subset if score < best else chosen, min(score, best)
    state.estimate, state.others = deviation_with(state, chosen, columns) - before, count - 1
    return int(chosen)


@kernel
def task_exchange(state: LineState, rng: Random) -> bool:
    task, zone = _draw(state, rng)
    if not 0 <= zone <= state.last_zone:
        return False
    one, other = state.station[state.zone[task]], state.station[zone]
    if one == other:
        fits = state.earliest[task] <= zone <= state.latest[task]
        if fits:
            stage(state, task, zone)
        return bool(fits)
    weight = state.step.weights[state.adw.slot] if state.adw.slot >= 0 else 0.0
    bold = (state.bold != 0) & (weight > 0)
    valid, subsets = scratch(WORDS, np.int64), scratch(MOST_PRICED, np.int32)
    stage_offers(state, task, zone, MOST_TASKS if bold else FEW_TASKS, valid, rng)
    for word in range(0 if bold else WORDS):
        valid[word] &= HOLDING[0, word]
    slack = state.step.allowance / weight if bold else -np.inf
    affordable = _deviation(state, one, other) + max(slack, 0.0)
    tolerance, count = min(MEAN_SHARE * affordable / 2 / len(state.sequence), NEVER / 2), 0
    for _ in range(1 if bold else 5):
        if count == 0:
            count = _balanced(state, one, other, valid, tolerance, subsets)
            tolerance = 2 * tolerance + 0.03 / state.penalties.excess_cost
    if count == 0:
        unstage(state)
        return False
    keep_only(state, _choose(state, subsets, count, one, other, weight, slack))
    return True
