"""The annealer of Kara, Özcan and Peker in plain NumPy: four moves on a weighted sum.

It keeps the zones' loads between moves, draws tasks' zones from their legal ranges, and fits its
temperatures to the instance. An annealer is poor until it has cooled, so a cooling ends at each
moment of the trace. For a front, each such stretch is split among several weights.
"""

import math
import random
from collections.abc import Sequence

import numpy as np

from benchmarks.line.peers.formulas import Formulas, Ints
from benchmarks.line.peers.trace import Trace
from metaseq import Line

TASK_MOVES, TASK_SWAPS, MODEL_SWAPS = 0.9, 0.7, 0.5
HOT, COLD = 0.18, 0.012
"""As shares of the mean change that a move makes."""
SAMPLES = 200
WEIGHTS = [(0.55, (1, 0.02, 0.02)), (0.7, (1, 1, 1)), (0.85, (1, 2, 0.1)), (1, (1, 0.02, 2))]
"""Until which share of a stretch each set of weights holds."""


class Annealer:
    def __init__(self, line: Formulas, trace: Trace, seed: int) -> None:
        self.line, self.trace, self.rng = line, trace, random.Random(seed)
        self.zone, self.sequence = line.random_plan(np.random.default_rng(seed))
        self.loads, self.sizes = line.loads(self.zone)
        self.values = line.values(self.zone, self.sequence, trace.front)
        trace.add(self.values, self.zone, self.sequence)

    def _window(self, task: int) -> range:
        line, zone = self.line, self.zone
        low = max([zone[other] for other in line.predecessors[task]], default=0)
        high = min([zone[other] for other in line.successors[task]], default=line.zones - 1)
        return range(low, high + 1)

    def _shift(self, task: int, target: int) -> None:
        origin, self.zone[task] = self.zone[task], target
        self.loads[origin] -= self.line.times[task]
        self.loads[target] += self.line.times[task]
        self.sizes[origin] -= 1
        self.sizes[target] += 1

    def _move_tasks(self) -> list[tuple[int, int]]:
        """Make a task swap or insert, and give (task, old zone) pairs; none if it is illegal."""
        task, line = self.rng.randrange(self.line.tasks), self.line
        origin, target = self.zone[task], self.rng.choice(self._window(task))
        if target == origin:
            return []
        if self.rng.random() < TASK_SWAPS and self.sizes[target]:
            other = self.rng.choice((self.zone == target).nonzero()[0].tolist())
            linked = other in line.predecessors[task] or other in line.successors[task]
            if linked or int(origin) not in self._window(other):
                return []
            self._shift(task, target)
            self._shift(other, origin)
            return [(task, origin), (other, target)]
        if self.sizes[origin] == 1 and self.sizes[line.station == line.station[origin]].sum() == 1:
            return []
        self._shift(task, target)
        return [(task, origin)]

    def _other_sequence(self) -> Ints:
        units = self.sequence.tolist()
        one, other = self.rng.randrange(len(units)), self.rng.randrange(len(units))
        if self.rng.random() < MODEL_SWAPS:
            units[one], units[other] = units[other], units[one]
        else:
            units.insert(other, units.pop(one))
        return np.array(units)

    def step(self, weights: Sequence[float], temperature: float) -> float:
        """Try one neighbour, and give its change in energy."""
        sequence, others, shifted = self.sequence, self.values[1:], []
        if self.rng.random() >= TASK_MOVES:
            sequence = self._other_sequence()
            others = list(self.line.usage_and_setup(sequence)) if others else []
        elif not (shifted := self._move_tasks()):
            return 0.0
        self.trace.moves += 1
        values = [self.line.adw(self.loads, self.sizes, sequence), *others]
        change = sum(w * (a - b) for w, a, b in zip(weights, values, self.values, strict=True))
        if change <= temperature * self.rng.expovariate(1):
            self.values, self.sequence = values, sequence
            if change < 0:
                self.trace.add(values, self.zone, sequence)
        else:
            for task, origin in shifted:
                self._shift(task, origin)
        return change

    def cool(self, weights: Sequence[float], until: float, heat: float) -> None:
        """Cool until the trace's clock shows `until`, from the share `heat` of the full range."""
        changes = np.abs([self.step(weights, 0.0) for _ in range(SAMPLES)])
        scale = changes.sum() / max(np.count_nonzero(changes), 1)
        began = self.trace.seconds
        while (now := self.trace.seconds) < until:
            temperature = (
                scale * COLD * math.pow(HOT / COLD, heat * (until - now) / (until - began))
            )
            for _ in range(20):
                self.step(weights, temperature)


def run(line: Line, trace: Trace, seed: int) -> None:
    formulas = Formulas(line)
    trace.start()
    annealer = Annealer(formulas, trace, seed)
    first = [value or 1.0 for value in annealer.values]
    for moment in trace.moments:
        began = trace.seconds
        for turn, (share, weights) in enumerate(WEIGHTS if trace.front else [(1, (1,))]):
            scaled = [weight / value for weight, value in zip(weights, first, strict=True)]
            annealer.cool(scaled, began + share * (moment - began), 0.5 if turn else 1.0)
