"""A whole new problem: give each job to a worker, at a low cost and with little overtime.

The plan is each job's worker. The hours and wages are made up. Run this file with Python.
"""

from dataclasses import dataclass

import numpy as np

import metaseq
from metaseq import plugins
from metaseq.plugins import Floats, Ints, Random, Step, below, kernel

SHIFT = 8.0


class Crew(plugins.State):
    plan: Ints
    hours: Floats  # [job, worker]
    wage: Floats
    busy: Floats  # Each worker's hours, without the proposed change.
    job: int = 0  # The proposed change: this job has left that worker.
    origin: int = 0


@kernel
def load(crew: Crew, values: Floats) -> bool:
    crew.busy.fill(0.0)
    for job, worker in enumerate(crew.plan):
        if not 0 <= worker < len(crew.busy):
            return False
        crew.busy[worker] += crew.hours[job, worker]
    values[0] = values[1] = 0.0
    for worker, busy in enumerate(crew.busy):
        values[0] += crew.wage[worker] * busy
        values[1] += max(busy - SHIFT, 0.0)
    return True


@kernel
def randomize(crew: Crew, rng: Random) -> None:
    for job in range(len(crew.plan)):
        crew.plan[job] = below(rng, len(crew.busy))


@kernel
def hand_over(crew: Crew, rng: Random) -> bool:
    crew.job = below(rng, len(crew.plan))
    crew.origin = crew.plan[crew.job]
    crew.plan[crew.job] = (crew.origin + 1 + below(rng, len(crew.busy) - 1)) % len(crew.busy)
    return True


@kernel
def price(crew: Crew, step: Step) -> bool:
    step.delta[0] = step.delta[1] = 0.0
    for worker, sign in ((crew.origin, -1), (np.int64(crew.plan[crew.job]), 1)):
        busy, more = crew.busy[worker], sign * crew.hours[crew.job, worker]
        step.delta[0] += crew.wage[worker] * more
        step.delta[1] += max(busy + more - SHIFT, 0.0) - max(busy - SHIFT, 0.0)
    return True


@kernel
def commit(crew: Crew) -> None:
    crew.busy[crew.origin] -= crew.hours[crew.job, crew.origin]
    crew.busy[crew.plan[crew.job]] += crew.hours[crew.job, crew.plan[crew.job]]


@kernel
def undo(crew: Crew) -> None:
    crew.plan[crew.job] = crew.origin


@dataclass
class Overtime(plugins.VectorProblem):
    hours: Floats
    wage: Floats

    def objectives(self) -> dict[str, str]:
        return {"cost": "the wages for all jobs", "overtime": "the hours past the shift's end"}

    def new_crew(self) -> Crew:
        plan, busy = plugins.ints(len(self.hours)), plugins.floats(len(self.wage))
        return Crew(plan=plan, hours=self.hours, wage=self.wage, busy=busy)

    def build(self) -> plugins.Kernels:
        move = plugins.Move("hand_over", hand_over, plugins.Pricing("jobs", price, commit, undo))
        return plugins.Kernels(self.new_crew, load, randomize, [move])


def main() -> None:
    problem = Overtime(np.random.default_rng(0).uniform(1, 3, (30, 6)), np.linspace(20, 45, 6))
    print("neighbours checked:", plugins.check(problem)["hand_over"])
    for algorithm in ("mosa", "nsga2"):
        print(algorithm, metaseq.solve(problem, algorithm=algorithm, moves=500_000))


if __name__ == "__main__":
    main()
