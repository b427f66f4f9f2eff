"""The rule that some tasks share a station. On a U they may be on its two legs."""

from collections.abc import Iterator
from functools import reduce
from operator import and_, or_

from metaseq.core.errors import InputError
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.rules.reach import Reach
from metaseq.problems.line.rules.rule import Rule, Tie, Violation


class Together(Rule):
    keys = ("together",)

    def check(self, loads: Workloads) -> Iterator[Violation]:
        for tasks in self.line.constraints.together:
            stations = loads.station[tasks].tolist()
            if strays := [k for k, station in enumerate(stations) if station != stations[0]]:
                one, other = (self.line.tasks[tasks[k]].called for k in (0, strays[0]))
                message = (
                    f"tasks {one} and {other} must share a station, and they are at stations "
                    f"{stations[0] + 1} and {stations[strays[0]] + 1}"
                )
                yield Violation(message, len(strays), tasks, sorted(set(stations)))

    def penalty(self, stations: int) -> Iterator[Tie]:
        return map(Tie, self.line.constraints.bundles)

    def narrow(self, reach: Reach) -> None:
        for group in reach.groups:
            shared = reduce(and_, (reach.mirrored(reach.zones[task]) for task in group))
            causes = reduce(or_, (reach.causes[task] | 1 << task for task in group))
            why = f"{self.line.named(group)} must share a station"
            for task in group:
                reach.narrow(task, shared, causes, why)

    def refuse_clashes(self, reach: Reach) -> None:
        line, tied = self.line, [task for group in reach.groups for task in group]
        loose = len(line.tasks) - len(tied) + len(reach.groups)
        if line.stations and loose < line.stations:
            raise InputError(
                f"together: with {line.named(tied)} tied, the tasks can staff only {loose} of "
                f"{line.stations} stations; untie some, or give fewer"
            )
