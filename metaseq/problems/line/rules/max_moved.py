"""The rule that only so many tasks leave the station that they have today."""

from collections.abc import Iterator

from metaseq.core.errors import InputError
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.today import homes, reassigned
from metaseq.problems.line.rules.reach import Reach
from metaseq.problems.line.rules.rule import MovedLimit, Rule, Violation


class MaxMoved(Rule):
    keys = ("max_moved",)
    is_limit = True

    @property
    def name(self) -> str:
        return f"max_moved = {self.most}"

    @property
    def most(self) -> int:
        return self.line.max_moved or 0

    def check(self, loads: Workloads) -> Iterator[Violation]:
        if (moved := reassigned(self.line, loads.station)) > self.most:
            message = f"the plan moves {moved} of today's tasks, and max_moved is {self.most}"
            yield Violation(message, moved - self.most, [], [])

    def penalty(self, stations: int) -> Iterator[MovedLimit]:
        yield MovedLimit(self.most)

    def refuse_clashes(self, reach: Reach) -> None:
        if self.line.current is None:
            raise InputError("max_moved needs today's plan; give it with --current")
        today = enumerate(homes(self.line).tolist() if self.line.stations else [])
        forced = [task for task, home in today if home >= 0 and ~reach.stations(task) >> home & 1]
        if len(forced) > self.most:
            raise InputError(
                f"max_moved: tasks {self.line.named(forced)} cannot stay where they are today; "
                f"allow at least {len(forced)} to move"
            )
