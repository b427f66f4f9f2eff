"""The floor's constraints in numbers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import InputError, choices, listing, quoted
from metaseq.problems.line.model.tables import Tables
from metaseq.problems.line.model.task import Task

Lists = Sequence[Sequence[str]]


def zone_stations(stations: int) -> NDArray[np.int32]:
    """The station, from 0, of each of a U's zones."""
    zones = np.arange(2 * stations - 1, dtype=np.int32)
    return np.minimum(zones, zones[::-1])


def joined(lists: Sequence[Sequence[int]]) -> list[list[int]]:
    """Lists that have an entry in common become one."""
    bundle_of: dict[int, list[int]] = {}
    for members in lists:
        found = {id(b): b for b in (bundle_of.setdefault(task, [task]) for task in members)}
        largest, *others = sorted(found.values(), key=len, reverse=True)
        for other in others:
            largest += other
            bundle_of |= dict.fromkeys(other, largest)
    return sorted(sorted(bundle) for task, bundle in bundle_of.items() if bundle[0] == task)


class Constraints:
    """Tasks are known by their place in the instance, and stations count from 0."""

    def __init__(
        self, tasks: Sequence[Task], tables: Tables, together: Lists, apart: Lists
    ) -> None:
        self._ids, self._number = tables.ids, tables.number
        self.stations = {
            index: sorted({number - 1 for number in task.stations})
            for index, task in enumerate(tasks)
            if task.stations is not None
        }
        """For each task that is restricted, the stations open to it."""
        self.sides = {index: task.side for index, task in enumerate(tasks) if task.side}
        self.together = self._lists("together", together)
        self.apart = self._lists("apart", apart)
        """No two tasks of one list may share a station."""
        self.shared = np.flatnonzero(tables.workers > 1).tolist()
        """The tasks for several workers. They are the last list of `apart`, if there are two."""
        if len(self.shared) > 1:
            self.apart.append(self.shared)
        self.bundles = joined(self.together)
        """The lists of `together`, with those that overlap made one."""

    def __bool__(self) -> bool:
        return bool(self.stations or self.sides or self.together or self.apart)

    def __eq__(self, other: object) -> bool:
        """Always equal: they follow from a line's fields, so comparing lines can skip them."""
        return isinstance(other, Constraints)

    __hash__ = None  # type: ignore[assignment]

    def _lists(self, field: str, lists: Lists) -> list[list[int]]:
        for entry, names in enumerate(lists, 1):
            place = f"{field} (entry {entry})"
            for name in names:
                if name not in self._number:
                    fix = choices(name, self._ids)
                    raise InputError(f"{place}: unknown task {quoted(name)}; {fix}")
            if len(set(names)) < max(len(names), 2):
                shown = listing(map(quoted, names))
                raise InputError(f"{place}: list two tasks or more, each once, not [{shown}]")
        return [[self._number[name] for name in names] for names in lists]

    def open_zones(self, stations: int, layout: str) -> NDArray[np.bool_]:
        """[task, zone]: whether the task's `stations` and `side` let it stand there."""
        station = zone_stations(stations)[: None if layout == "u" else stations]
        table = np.ones((len(self._ids), len(station)), np.bool_)
        for task, allowed in self.stations.items():
            table[task] = np.isin(station, allowed)
        for task, side in self.sides.items():
            table[task] &= (np.arange(len(station)) >= stations) == (side == "back")
        return table
