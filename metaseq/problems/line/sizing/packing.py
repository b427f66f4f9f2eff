"""A line as the search has it: items to pack into stations, one station after another.

An item is a task, or a group of tasks that must share a station. Items are numbered from the
longest down, whatever their order in the file. A station takes items from a *side* of what is left:
from the front those whose predecessors are packed, from the back those whose successors are.

A packing knows nothing of the sequence, of `max_moved`, or that no station may stay empty, so what
the search finds is a proposal that has yet to be checked.
"""

from functools import reduce
from graphlib import TopologicalSorter
from operator import and_, or_
from typing import Literal

import numpy as np

from metaseq.jit import Floats
from metaseq.operators.balance import as_arcs, memberships
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules import reach_of
from metaseq.problems.line.rules.reach import enclosed
from metaseq.problems.line.sizing.bounds import summed_over

Kind = Literal["straight", "u", "relaxed"]
"""A `straight` station takes from one side, and the others from both. In `u`, any two units must
fit a crossover station together, which suits every sequence. In `relaxed`, each unit need only fit
with the lightest one on the other leg, and tied tasks may part, so that it gives a lower bound."""

NEVER = 2**30
MOST_RIVALS = 32
ALL_RIVALS = 40_000
"""How many dominating items are listed for one item, and for all together."""


def deciding_times(line: LineData) -> tuple[Floats, Floats]:
    """[task, model]: the times that must fit in the takt, and their variances times z squared.

    There is one column where the models do not differ, or the mean is what counts.
    """
    tables = line.tables
    if line.size_on == "mean":
        return tables.mean_times[:, None], np.zeros((len(line.tasks), 1))
    differ = np.ptp(tables.times, axis=1).any() or np.ptp(tables.variances, axis=1).any()
    models = slice(None if differ else 1)
    return tables.times[:, models], tables.variances[:, models] * line.z**2


def sequence_matters(line: LineData) -> bool:
    """Whether the launch sequence has a say in which balances hold the takt."""
    mixed = deciding_times(line)[0].shape[1] > 1
    return line.layout == "u" and line.size_on != "any" and mixed


def common_step(times: Floats, units: int) -> float:
    """The longest time of which all are whole multiples, or 0 if none is found.

    It finds the step of decimals, of minutes that were seconds, and of their means over `units`.
    """
    distinct = np.unique(times[times > 0])
    for scale in (base * 10.0**digits for digits in range(7) for base in (1, 36 * units)):
        whole = (distinct * scale).round()
        if 0 < whole.sum() < 2**44 and np.allclose(distinct * scale, whole, rtol=1e-13, atol=0):
            return float(np.gcd.reduce(whole.astype(np.int64)) / scale)
    return 0.0


def _fits_one_zone(line: LineData, group: list[int], capacity: float) -> bool:
    rules, members = line.constraints, set(group)
    stations = [set(rules.stations[task]) for task in group if task in rules.stations]
    time, variance = (table[group].sum(axis=0) for table in deciding_times(line))
    return bool(
        (time + np.sqrt(variance)).max() <= capacity * line.tables.workers[group].max()
        and len({rules.sides[task] for task in group if task in rules.sides}) < 2
        and (not stations or set.intersection(*stations))
        and all(len(members.intersection(tasks)) < 2 for tasks in rules.apart)
    )


class Packing:
    """A line's items, their times and their precedence. They do not depend on the takt: `capacity`
    only decides which of a U's groups of tied tasks are worth keeping in one zone."""

    def __init__(self, line: LineData, kind: Kind, most: int, capacity: float) -> None:
        self.kind, rules, tables = kind, line.constraints, line.tables
        self._group(line, capacity)
        self.times, self.variances = map(self._summed, deciding_times(line))
        self.mix = tables.units / tables.units.sum() if self.times.shape[1] > 1 else np.ones(1)
        self.mean = self.times @ self.mix
        self.unit = common_step(np.append(self.times, self.mean), int(tables.units.sum()))
        self.walk = (line.walk or 0.0) * (kind != "straight")
        self.workers = np.ones(self.count, np.int32)
        np.maximum.at(self.workers, self.item, tables.workers)
        self.extra_workers = int((self.workers - 1).sum())
        self._link(line)
        self._restrict(line, most)
        self.apart = [self.item[tasks].tolist() for tasks in rules.apart]
        lists = [tasks for tasks in self.apart if self.workers[tasks].min() == 1]
        self.lists, self.list_count = as_arcs(memberships(lists, self.count)), len(lists)
        sided = kind != "straight" and bool(self.walk or rules.sides)
        self.plain = not (self.times.shape[1] > 1 or self.variances.any() or lists or sided)
        """Whether a set of items fits a station just if their sizes add up to at most its room."""
        self.rivals = as_arcs([self._rivals(s, k) for s in (0, 1) for k in range(self.count)])
        exact_u = not (sequence_matters(line) or rules.together or rules.stations)
        self.proves = exact_u if kind == "u" else (kind == "relaxed") == (line.layout == "u")
        """True if every plan is also a solution of this packing, so that its failure proves the
        line infeasible."""

    def _group(self, line: LineData, capacity: float) -> None:
        tables, groups = line.tables, enclosed(line) * (self.kind != "relaxed")
        kept = [g for g in groups if line.layout == "straight" or _fits_one_zone(line, g, capacity)]
        label = np.arange(len(line.tasks))
        for group in kept:
            label[group] = group[0]
        label = np.unique(label, return_inverse=True)[1]
        later, earlier = (list(map(len, arcs)) for arcs in (tables.successors, tables.predecessors))
        keys = [-np.bincount(label, key) for key in (earlier, later, tables.mean_times)]
        self.item = np.argsort(np.lexsort(keys))[label]
        """Each task's item."""
        self.count = int(label.max()) + 1

    def _summed(self, by_task: Floats) -> Floats:
        total = np.zeros((self.count, *by_task.shape[1:]))
        np.add.at(total, self.item, by_task)
        return total

    def _link(self, line: LineData) -> None:
        item = self.item.tolist()
        earlier: list[set[int]] = [set() for _ in range(self.count)]
        for task, others in enumerate(line.tables.predecessors):
            earlier[item[task]].update(item[other] for other in others)
        self.predecessors = [sorted(others - {k}) for k, others in enumerate(earlier)]
        self.successors = memberships(self.predecessors, self.count)
        self.order = list(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())
        self.waits = as_arcs([row[::-1] for row in self.predecessors + self.successors])
        self._ahead = [0] * self.count, [0] * self.count
        """[side][item]: the bit set of the item and of all that it waits for on that side."""
        for ahead, arcs, order in (
            (self._ahead[0], self.predecessors, self.order),
            (self._ahead[1], self.successors, self.order[::-1]),
        ):
            for k in order:
                ahead[k] = reduce(or_, (ahead[other] for other in arcs[k]), 1 << k)
        self.behind = self.with_all_behind(self.mean[:, None])[..., 0]

    def with_all_behind(self, weights: Floats) -> Floats:
        """[side, item, weighing]: the weight of an item and of all that wait for it on a side."""
        return summed_over(self._ahead[1] + self._ahead[0], weights).reshape(2, self.count, -1)

    def _restrict(self, line: LineData, most: int) -> None:
        rules = line.constraints
        self.closed = np.zeros((2, self.count), np.int32)
        """[side, item]: 1 if the item may not be taken from that side."""
        for task, side in rules.sides.items():
            self.closed[int(side == "front"), self.item[task]] = self.kind != "straight"
        self.barred = np.zeros((most if rules.stations else 1, self.count), np.uint8)
        """[station, item]: 1 if the item may not be at that station."""
        self.last = np.full(self.count, NEVER, np.int32)
        """The last station at which an item can be."""
        for task, allowed in rules.stations.items():
            self.barred[:, self.item[task]] |= ~np.isin(np.arange(most), allowed)
            self.last[self.item[task]] = min(self.last[self.item[task]], allowed[-1])
        self.numbered = bool(rules.stations)
        """Whether stations differ by their number, so that they must be filled from the first."""
        bound = np.flatnonzero((self.last < NEVER) | (self.workers > 1)).tolist()
        self._unbound = (1 << self.count) - 1 - sum(1 << item for item in bound)
        if rules.stations and self.kind != "relaxed":
            self._hand_down_deadlines(line)

    def _hand_down_deadlines(self, line: LineData) -> None:
        """If an item must be placed by some station, so must all its predecessors; or all its
        successors, if it is on the back leg of a U."""
        at_back = np.zeros(self.count, np.bool_)
        if self.kind == "u":
            reach = reach_of(line.but(stations=None))
            for task in line.constraints.stations:
                item, zones = self.item[task], reach.zones[task]
                back, front = divmod(zones, 1 << reach.count)
                lighter = self.behind[0, item] < self.behind[1, item]
                at_back[item] = bool(back) and (lighter or not front)
        by_front, by_back = np.where(at_back, NEVER, self.last), np.where(at_back, self.last, NEVER)
        for item in reversed(self.order):
            by_front[item] = by_front[self.successors[item]].min(initial=by_front[item])
        for item in self.order:
            by_back[item] = by_back[self.predecessors[item]].min(initial=by_back[item])
        self.last = np.minimum(by_front, by_back).astype(np.int32)

    def _rivals(self, side: int, item: int) -> list[int]:
        """The items that dominate this one by Jackson's rule, the shortest first: each is at least
        as long, and all that waits for this one waits for it too."""
        if not self.plain or not self._unbound >> item & 1:
            return []
        ahead, freed = self._ahead[side], (self.successors, self.predecessors)[side][item]
        longer = self._unbound & (1 << item) - 1 & ~ahead[item]
        left = reduce(and_, (ahead[other] ^ 1 << other for other in freed), longer)
        found: list[int] = []
        while left and len(found) < min(MOST_RIVALS, ALL_RIVALS // self.count):
            found.append(left.bit_length() - 1)
            left ^= 1 << found[-1]
        return found
