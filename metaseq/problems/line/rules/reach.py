"""Where the precedence and the rules leave room for each task, worked out before any search.

It never rules out a zone that some plan uses. What it misses, the search reports as not found.
"""

from collections.abc import Iterator

import numpy as np

from metaseq.core.errors import InputError, listing, quoted
from metaseq.problems.line.model.line import LineData


def bits(mask: int) -> Iterator[int]:
    """The members of a bit set."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def enclosed(line: LineData) -> list[list[int]]:
    """Each `together` bundle with the tasks that precedence puts between its members."""
    if not (bundles := line.constraints.bundles):
        return []
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    arcs = line.tables.arcs.tolist()
    arcs += [arc for b in bundles for arc in zip(b, b[1:] + b[:1], strict=True)]
    graph = coo_array((np.ones(len(arcs)), np.transpose(arcs)), (len(line.tasks),) * 2)
    _, labels = connected_components(graph, connection="strong")
    return [np.flatnonzero(labels == k).tolist() for k in sorted({labels[b[0]] for b in bundles})]


def inseparable(line: LineData) -> list[list[int]]:
    """The groups of tasks that share a station in every plan."""
    return enclosed(line) if line.layout == "straight" else line.constraints.bundles


def ample_stations(line: LineData) -> int:
    """A number of stations so large that the lack of more restricts no task."""
    numbered = (allowed[-1] for allowed in line.constraints.stations.values())
    return max(numbered, default=0) + 4


class Reach:
    """The zones that are left to each task, as bit sets. Raises `InputError` if one has none."""

    def __init__(self, line: LineData, stations: int) -> None:
        self.line, self.count = line, stations
        self.groups = inseparable(line)
        is_open = line.constraints.open_zones(stations, line.layout)
        packed = np.packbits(is_open, axis=1, bitorder="little")
        self.zones = [int.from_bytes(row.tobytes(), "little") for row in packed]
        self.causes = [bool(t.stations or t.side) << k for k, t in enumerate(line.tasks)]
        """For each task, the tasks whose constraints have narrowed its zones."""

    def mirrored(self, zones: int) -> int:
        """These zones, and the other zone of each one's station."""
        return zones | int(f"{zones:0{2 * self.count - 1}b}"[::-1], 2)

    def stations(self, task: int) -> int:
        return self.mirrored(self.zones[task]) & (1 << self.count) - 1

    def described(self, tasks: int) -> str:
        """The tasks of a bit set, each with its own constraints."""
        texts = []
        for task in (self.line.tasks[index] for index in bits(tasks)):
            rules = [f"held to the {task.side}"] if task.side else []
            if task.stations:
                rule = "fixed to station" if len(task.stations) == 1 else "on stations"
                rules.append(f"{rule} {listing(task.stations, 4)}")
            texts.append(quoted(task.id) + f" ({', '.join(rules)})" * bool(rules))
        return listing(texts, 6)

    def narrow(self, task: int, zones: int, causes: int, why: str) -> None:
        """Leave a task only those of its zones that are among `zones`."""
        if self.zones[task] & ~zones:
            self.zones[task] &= zones
            self.causes[task] |= causes
            if not self.zones[task]:
                clashing = self.described(self.causes[task] | 1 << task)
                raise InputError(f"tasks {clashing} clash: {why}; loosen one of their constraints")

    def follow_arcs(self) -> None:
        tables, zones, why = self.line.tables, self.zones, "the precedence allows no such order"
        for task in tables.order:
            if earlier := tables.predecessors[task]:
                last = max(earlier, key=lambda other: zones[other] & -zones[other])
                self.narrow(task, -(zones[last] & -zones[last]), self.causes[last], why)
        for task in reversed(tables.order):
            if later := tables.successors[task]:
                first = min(later, key=zones.__getitem__)
                self.narrow(task, (1 << zones[first].bit_length()) - 1, self.causes[first], why)
