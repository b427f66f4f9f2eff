"""The two searches, as jobs that can be sent to another process."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from metaseq.core.errors import InfeasibleError, InputError, Interrupted
from metaseq.core.result import Progress, Result
from metaseq.io.orders import read_orders
from metaseq.problems.line import Line, LinePlan, as_line_result
from metaseq.problems.line.model.options import with_a_day
from metaseq.problems.line.verdict import verdict
from metaseq.problems.to_order import builds_to_order
from metaseq.report.floor import judged_line
from metaseq.report.summary import evaluated
from metaseq.running.planning import plan
from metaseq.running.sequencing.models import rebalancing, sequence_models, set_aside
from metaseq.running.standing import standing
from metaseq.workbench.editing import plain

GLANCE_SECONDS = 0.15
USE_THE_COMMAND = "`metaseq sequence` does, with the result from Take away as its --plan."


class Found(NamedTuple):
    """A result's recommended plan, with its line in the stored form."""

    line: dict[str, Any]
    plan: LinePlan
    run: dict[str, Any]
    answer: dict[str, Any]
    notes: list[str]
    values: dict[str, float]


Watch = Callable[[Progress], None]
Show = Callable[[Result], None]


@dataclass(frozen=True, kw_only=True)
class Job:
    line: Line
    """As the search gets it, with the pins as constraints."""
    own: Line
    """With the user's own rules alone."""
    seconds: float | None
    seed: int

    def run(self, watch: Watch, show: Show) -> Result:
        """`show` takes a plan to look at until the search has one."""
        raise NotImplementedError

    def shortfall(self, result: Result) -> float:
        """A plan is shown only if this is no more than for the last one."""
        return 0.0

    def found(self, found: Result) -> Found:
        result = as_line_result(found)
        solved, chosen = judged_line(result), result.recommended
        tasks = tuple(
            task.model_copy(update={"stations": own.stations, "side": own.side})
            for task, own in zip(solved.tasks, self.own.tasks, strict=True)
        )
        rules = {name: getattr(self.own, name) for name in ("current", "max_moved")}
        line = solved.model_copy(update={"tasks": tasks, **rules}).to_dict()
        run = result.run.to_dict()
        return Found(line, plain(chosen), run, result.answer, result.notes, chosen.values)


@dataclass(frozen=True, kw_only=True)
class Planning(Job):
    find: str | None
    """None where the takt and the stations are both given."""
    start: LinePlan | None

    def _glance(self, watch: Watch, show: Show) -> LinePlan | None:
        """A plan to start from, which may miss the takt. `plan` offers none until it holds it, or
        has spent most of its time."""
        try:
            quick = plan(
                self.line,
                find="takt",
                time=GLANCE_SECONDS,
                seed=self.seed,
                progress=lambda now: watch(now.replace(spent=0, current=lambda: None)),
            )
        except (InputError, InfeasibleError):
            return None
        except Interrupted:
            raise KeyboardInterrupt from None
        show(replace(quick, instance=self.line, answer={}, notes=[]))
        return None if self.line.current else plain(quick.recommended)

    def run(self, watch: Watch, show: Show) -> Result:
        start = self.start
        if start and not self.find:
            line = with_a_day(self.line)
            loose = evaluated(line.model_copy(update={"size_on": None}), start)
            show(replace(loose, instance=line, front=[start]))
        elif not self.find and not builds_to_order(self.line):  # Its plan may be for another day.
            start = self._glance(watch, show)
        return plan(
            self.line,
            find=self.find,
            start=start,
            time=self.seconds,
            seed=self.seed,
            progress=watch,
        )

    def shortfall(self, result: Result) -> float:
        """Until a plan holds the takt, one that loses more time than the last is not shown."""
        line = as_line_result(result).instance if self.line.lacks_units else self.line
        found = verdict(line, LinePlan.of(result.recommended)) if not self.find else None
        return round(found.daily_stoppage, 6) if found and not found.holds else 0.0


@dataclass(frozen=True, kw_only=True)
class Sequencing(Job):
    balance: LinePlan
    orders: Path | None

    def run(self, watch: Watch, show: Show) -> Result:
        """Only the orders' models count, and the first note says what else they have."""
        line, flags, notes = self.line, {}, []
        if self.orders:
            ordered = read_orders(self.orders, line.demand, options=())
            flags = {"demand": ordered.demand}
            line = line.with_flags(demand=ordered.demand)
            if left_out := ", ".join(ordered.facts):
                notes.append(
                    f"This order of launch goes by the models alone, and takes NO account of the "
                    f"file's {left_out}. {USE_THE_COMMAND}"
                )
        problem, remedy = standing(line, self.balance, None), rebalancing(line, None, flags)
        result = sequence_models(problem, remedy, watch, time=self.seconds, seed=self.seed)
        return replace(result, notes=[*notes, *result.notes, *set_aside(line)])
