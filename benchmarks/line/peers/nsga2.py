"""Stock pymoo on random keys with a decoder: NSGA-II for a front, and its GA for ADW alone.

Every plan that it evaluates counts, not only its last population.
"""

from typing import Any

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.termination import NoTermination

from benchmarks.line.peers.formulas import Floats, Formulas
from benchmarks.line.peers.trace import Trace
from metaseq import Line

POPULATION = 100


class Keys(ElementwiseProblem):  # type: ignore[misc]
    def __init__(self, line: Formulas, trace: Trace) -> None:
        super().__init__(n_var=line.tasks + line.length, n_obj=3 if trace.front else 1, xl=0, xu=1)
        self.line, self.trace = line, trace

    def _evaluate(self, keys: Floats, out: dict[str, Any], *_: Any, **__: Any) -> None:
        plan = self.line.decode(keys)
        out["F"] = values = self.line.values(*plan, self.trace.front)
        self.trace.moves += 1
        self.trace.add(values, *plan)


def run(line: Line, trace: Trace, seed: int) -> None:
    algorithm = (NSGA2 if trace.front else GA)(pop_size=POPULATION)
    algorithm.setup(Keys(Formulas(line), trace), termination=NoTermination(), seed=seed)
    trace.start()
    while trace.seconds < trace.moments[-1]:
        algorithm.next()
