"""The rule that a task is done at given stations, or on a given leg."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from metaseq.core.errors import InputError, listing
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.rules.reach import Reach, bits
from metaseq.problems.line.rules.rule import Places, Rule, Violation


class Fixed(Rule):
    keys = ("stations", "side")

    def check(self, loads: Workloads) -> Iterator[Violation]:
        constraints, bend = self.line.constraints, len(loads.workers) - 1
        for task, allowed in constraints.stations.items():
            if (station := int(loads.station[task])) not in allowed:
                rule = "fixed to station" if len(allowed) == 1 else "allowed only on stations"
                message = (
                    f"task {self.line.tasks[task].called} is at station {station + 1}, "
                    f"and it is {rule} {listing(j + 1 for j in allowed)}"
                )
                yield Violation(message, 1, [task], [station])
        for task, side in constraints.sides.items():
            if (found := ("front", "back")[loads.leg[task]]) != side:
                station = int(loads.station[task])
                message = (
                    f"task {self.line.tasks[task].called} is at the {found} of station "
                    f"{station + 1}, and it is held to the {side}"
                    + " (the last station has no back)"
                    * (station == bend)
                )
                yield Violation(message, 1, [task], [station])

    def penalty(self, stations: int) -> Iterator[Places]:
        constraints = self.line.constraints
        tasks = sorted({*constraints.stations, *constraints.sides})
        yield Places(tasks, constraints.open_zones(stations, self.line.layout)[tasks])

    def fewest_stations(self) -> int:
        return 1 + max(
            (allowed[0] for allowed in self.line.constraints.stations.values()), default=0
        )

    def narrow(self, reach: Reach) -> None:
        """A `Reach` begins with the zones that this rule leaves, so see that each task has one."""
        line = self.line
        backs = [task for task, side in line.constraints.sides.items() if side == "back"]
        if backs and line.layout == "straight":
            raise InputError(
                f"tasks: {line.named(backs)} held to the back, and a straight line has none; "
                "clear the side, or give --layout u"
            )
        for task in (task for task, zones in enumerate(reach.zones) if not zones):
            raise InputError(
                f"tasks: {reach.described(1 << task)} has no place on {reach.count} stations"
                f"{', the last of which has no back' * bool(line.tasks[task].side)}; "
                "change the task's constraint, or --stations"
            )

    def refuse_clashes(self, reach: Reach) -> None:
        unstaffed = ~reach.mirrored(reduce(or_, reach.zones)) & (1 << reach.count) - 1
        for station in bits(unstaffed) if self.line.stations else ():
            raise InputError(
                f"tasks {reach.described(reduce(or_, reach.causes))} clash: they leave no task "
                f"for station {station + 1}; loosen one of their constraints"
            )
