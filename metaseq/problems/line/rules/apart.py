"""The rule that no two tasks of a list share a station. The tasks for several workers are such
a list too."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_

from metaseq.core.errors import InputError
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.rules.reach import Reach
from metaseq.problems.line.rules.rule import Column, Rule, Violation


class Apart(Rule):
    keys = ("apart",)

    def check(self, loads: Workloads) -> Iterator[Violation]:
        line = self.line
        for tasks in line.constraints.apart:
            why = ", as each has several workers" * (tasks is line.constraints.shared)
            at_station = defaultdict(list)
            for task, station in zip(tasks, loads.station[tasks].tolist(), strict=True):
                at_station[station].append(task)
            for station, met in at_station.items():
                if len(met) > 1:
                    message = (
                        f"tasks {line.tasks[met[0]].called} and {line.tasks[met[1]].called} must "
                        f"not share a station{why}, and both are at station {station + 1}"
                    )
                    yield Violation(message, len(met) - 1, met, [station])

    def penalty(self, stations: int) -> Iterator[Column]:
        return (Column(tasks, [1] * len(tasks), 1) for tasks in self.line.constraints.apart)

    def fewest_stations(self) -> int:
        return max(map(len, self.line.constraints.apart), default=1)

    def narrow(self, reach: Reach) -> None:
        for tasks in self.line.constraints.apart:
            why = f"{self.line.named(tasks)} must not share a station"
            for pinned in tasks:
                if (station := reach.stations(pinned)).bit_count() == 1:
                    others, causes = ~reach.mirrored(station), reach.causes[pinned] | 1 << pinned
                    for task in (task for task in tasks if task != pinned):
                        reach.narrow(task, others, causes, why)

    def refuse_clashes(self, reach: Reach) -> None:
        line, constraints = self.line, self.line.constraints
        group_of = {task: index for index, group in enumerate(reach.groups) for task in group}
        for entry, tasks in enumerate(constraints.apart, 1):
            place = "workers" if tasks is constraints.shared else f"apart (entry {entry})"
            seen: dict[int, int] = {}
            for task in filter(group_of.__contains__, tasks):
                if (first := seen.setdefault(group_of[task], task)) != task:
                    between = " with all that lies between them" * (line.layout == "straight")
                    raise InputError(
                        f"{place}: tasks {line.named([first, task])} must not share a station, and "
                        f"together puts {line.named(reach.groups[group_of[task]])} at one"
                        f"{between}; drop one of the constraints"
                    )
            room = reduce(or_, map(reach.stations, tasks)).bit_count()
            if line.stations and room < len(tasks):
                raise InputError(
                    f"{place}: tasks {line.named(tasks)} need {len(tasks)} stations, "
                    f"and {room} are open to them; shorten the list, or open more"
                )
