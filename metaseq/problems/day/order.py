"""The question of a day's order, as a problem whose plans are sequences on one balance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from metaseq.core.params import Params
from metaseq.core.problem import Algorithm, Evaluation, Kernels, Plan, Problem, Vector
from metaseq.problems.line import Line
from metaseq.problems.line.costs.workload import Balance
from metaseq.problems.line.engines import SEQUENCER, Engine
from metaseq.problems.line.model.plan import CurrentPlan, LinePlan, Station
from metaseq.problems.line.model.vectors import zones_of

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

MOST_SECONDS = 6.0


@dataclass(frozen=True)
class DaysOrder(Problem):
    """A line, and who does what on it. The objectives are always those of `default_objectives`."""

    line: Line
    stations: list[Station]

    @classmethod
    def of(cls, given: Line, plan: Mapping[str, Any], engine: Engine = SEQUENCER) -> "DaysOrder":
        """The plan gives the stations, and the takt is no limit. Its own sequence has no say.

        Raises `InfeasibleError` where its balance breaks a rule of the line.
        """
        stations = CurrentPlan.from_dict(plan).stations
        line = given.replace(stations=None, size_on=None, current=None, max_moved=None)
        line.check_drift()
        engine.check(line)
        batches = np.repeat(line.models, line.part_set).tolist()
        line.encode(LinePlan(sequence=batches, stations=stations))
        return cls(line.replace(stations=len(stations)), stations)

    @property
    def zones(self) -> Vector:
        return zones_of(self.line, LinePlan(sequence=[], stations=self.stations))

    @property
    def balance(self) -> Balance:
        return Balance(self.line, self.zones, len(self.stations))

    def objectives(self) -> Mapping[str, str]:
        known, first = self.line.objectives(), "peak" if self.line.takt is None else "stoppage"
        return {name: known[name] for name in [first, "prv", *["setup"] * self.line.has_setups]}

    def algorithms(self) -> Mapping[str, Algorithm]:
        return {"beam": self._run}

    def _run(self, search: "Search") -> None:
        with search.clock.paused():
            from metaseq.problems.launching import method
            from metaseq.problems.line.search.resequencing import launches_of
        method.run(launches_of(self.balance, self.line.has_setups), search)

    def default_algorithm(self, objectives: Sequence[str]) -> str:
        return "beam"

    def default_seconds(self) -> float:
        return min(max(sum(self.line.part_set) / 40, 0.5), MOST_SECONDS)

    def prepare(self, search: "Search") -> "DaysOrder":
        """Without a takt, the search minimises the stoppage at the shortest takt that the balance
        is found to hold. Its values are then not yet those of `peak`."""
        search.notes += self.line.without_effect
        if self.line.takt is not None:
            return self
        with search.clock.paused():
            from metaseq.problems.line.search.resequencing import least_peak
        with search.stage("tighten"):
            peak, sequence = least_peak(self.line.but(drift=None), self.zones, search)
        search.starts.append(sequence)
        return replace(self, line=self.line.but(takt=peak, drift=None))

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        from metaseq.problems.launching.kernels import launch_kernels
        from metaseq.problems.line.search.resequencing import launches_of

        return launch_kernels(launches_of(self.balance, "setup" in objectives))

    def decode(self, vector: Vector) -> LinePlan:
        models = self.line.models
        sequence = [models[model] for model in vector.tolist()]
        return LinePlan.model_construct(values={}, sequence=sequence, stations=self.stations)

    def encode(self, plan: Plan, /) -> Vector:
        return self.line.encode_sequence(LinePlan.of(plan).sequence, self.line.part_set)

    def evaluate(self, plan: Plan, /) -> Evaluation:
        return self.line.evaluate(plan)

    def recommendable(self, front: Sequence[Plan], weighted: bool) -> Sequence[int]:
        """The Pareto front is sorted, so its first plan has the least stoppage and then `prv`."""
        return range(len(front) if weighted else 1)
