"""A line in numbers: tasks and models by their place in the instance."""

import heapq
from collections.abc import Mapping, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import InputError, choices, quoted
from metaseq.problems.conditions import Unit
from metaseq.problems.instance import Group
from metaseq.problems.line.model.drift import parts_of
from metaseq.problems.line.model.task import Task
from metaseq.problems.line.model.variants import task_times


class Tables:
    def __init__(
        self, tasks: Sequence[Task], models: Mapping[str, Unit], part_set: list[int]
    ) -> None:
        self.ids = [task.id for task in tasks]
        self.number: dict[str, int] = {}
        for index, name in enumerate(self.ids):
            if (first := self.number.setdefault(name, index)) != index:
                raise InputError(
                    f"tasks: entries {first + 1} and {index + 1} both have the id {quoted(name)}; "
                    "give each task its own"
                )
        self.predecessors = [self._numbers(task.after, task.id) for task in tasks]
        self.successors: list[list[int]] = [[] for _ in self.ids]
        for task, earlier in enumerate(self.predecessors):
            for other in earlier:
                self.successors[other].append(task)
        self.order = self._workable_order()
        self.times, self.variances = task_times(tasks, list(models.values()))
        """[task, model]. On a line with variants, each variant counts as a model."""
        self.units = np.array(part_set, np.int32)
        self.mean_times = self.times @ self.units / self.units.sum()
        self.workers = np.array([task.workers or 1 for task in tasks], np.int64)
        self.extra_workers = int((self.workers - 1).sum())
        """The headcount is the stations plus these: no two shared tasks are at one station."""
        members: dict[str, list[int]] = {}
        for index, group in enumerate(task.group for task in tasks):
            if group:
                members.setdefault(group, []).append(index)
        self.work_groups = list(members.values())
        """The tasks of each `group`."""
        self.drift_parts = parts_of([task.drift for task in tasks])
        idle = {"sd": not self.variances.any(), "workers": not self.extra_workers}
        optional = Task.model_fields.keys() - {"id", "name", "time", "after", "setup"}
        given = {key for key in optional if any(getattr(task, key) is not None for task in tasks)}
        self.facts = {key for key in given if not idle.get(key)}
        """The optional keys of the tasks that have an effect."""
        self._setups = [task.setup for task in tasks]

    def __eq__(self, other: object) -> bool:
        """Always equal: tables follow from a line's fields, so comparing lines can skip them."""
        return isinstance(other, Tables)

    __hash__ = None  # type: ignore[assignment]

    def _numbers(self, names: tuple[str, ...], owner: str) -> list[int]:
        for name in names:
            if name not in self.number:
                raise InputError(
                    f"tasks (id {quoted(owner)}), after: unknown task {quoted(name)}; "
                    f"{choices(name, self.ids)}"
                )
        return sorted({self.number[name] for name in names})

    def _workable_order(self) -> list[int]:
        """The tasks after their predecessors, and otherwise in the order of the file."""
        sorter = TopologicalSorter(dict(enumerate(self.predecessors)))
        try:
            sorter.prepare()
        except CycleError as error:
            cycle = [quoted(self.ids[task]) for task in error.args[1]]
            shown = cycle if len(cycle) <= 30 else [*cycle[:20], "...", *cycle[-3:]]
            raise InputError(
                f"tasks: the precedence has a cycle, {' -> '.join(shown)}; remove one of its arcs"
            ) from None
        order: list[int] = []
        ready: list[int] = []
        while sorter.is_active():
            for task in sorter.get_ready():
                heapq.heappush(ready, task)
            order.append(heapq.heappop(ready))
            sorter.done(order[-1])
        return order

    @cached_property
    def arcs(self) -> NDArray[np.intp]:
        """[arc]: a task, and one that must follow it."""
        pairs = [(task, other) for task, later in enumerate(self.successors) for other in later]
        return np.array(pairs, np.intp).reshape(-1, 2)

    @cached_property
    def groups(self) -> list[Group]:
        """The groups that serve two models or more; the others have no `usage` and no `setup`."""
        groups: dict[bytes, Group] = {}
        for serves, setup in zip(self.times > 0, self._setups, strict=True):
            if serves.sum() > 1:
                groups.setdefault(serves.tobytes(), Group(serves, [])).setups.append(setup)
        return list(groups.values())
