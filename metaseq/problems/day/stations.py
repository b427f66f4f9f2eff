"""What each unit of a day asks of each station, and the stops that follow, by plain formulas.

The formulas are those of `line/costs/drift.py`. The day does not repeat: every worker starts on
time, the zones start with yesterday's last units or empty, and the cycles run until the last unit
has left.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import InfeasibleError, InputError, choices, quoted, within
from metaseq.problems.day.model import Order
from metaseq.problems.line import Line
from metaseq.problems.line.costs.workload import BACK, FRONT, Balance, Floats
from metaseq.problems.line.engines import Engine
from metaseq.problems.line.model.line import ROUNDING
from metaseq.problems.line.model.options import unit_times
from metaseq.problems.line.model.plan import LinePlan, Station

DAY = Engine(
    "a day", {"walk", "sd", "workers", "group", "drift", "when", "variants", "take_rates", "rules"}
)


def _balance(given: Line, stations: list[Station]) -> Balance:
    """The balance must keep the line's rules, but for the takt: stops are an objective here."""
    with within("line"):
        DAY.check(given)
        if given.takt is None:
            raise InputError("'takt' is missing; add it")
    line = given.but(stations=None, size_on=None, max_moved=None, take_rates=None)
    batches = np.repeat(line.models, line.part_set).tolist()
    try:
        vector = line.encode(LinePlan(sequence=batches, stations=stations))
    except InfeasibleError as error:
        raise InputError(f"balance: {error}; give a plan of this line") from None
    return Balance(line, vector[: len(line.tasks)], len(stations))


def _check_models(line: Line, orders: Sequence[Order]) -> None:
    """An order of an unknown model would get no time from a table, and no options of a variant."""
    models = line.model_mix
    by_model = any(isinstance(task.time, dict) or isinstance(task.sd, dict) for task in line.tasks)
    for order in orders:
        if order.model not in models and (by_model or order.model in (line.variants or ())):
            fault = f"the line has no model {quoted(order.model)}" if order.model else "it has none"
            fix = choices(order.model or "", models)
            raise InputError(f"order {quoted(order.id)}, model: {fault}; {fix}")


class Stations:
    """Units go by their index in `orders`, and the one after the last stands for an empty place."""

    def __init__(self, line: Line, stations: list[Station], orders: Sequence[Order]) -> None:
        balance = _balance(line, stations)
        _check_models(line, orders)
        self.takt, self.drift, self.z = float(line.takt or 0), balance.drift, line.z
        self.rounding = ROUNDING * self.takt
        in_use, workers = balance.in_use, balance.workers[:, None]
        self.position = np.where(in_use, balance.position, balance.position[::-1])
        """[leg, station]: the units on the zones before this one. A leg without tasks has the
        position of the other."""
        self.times = np.zeros((2, len(stations), len(orders) + 1))
        self.variances = np.zeros_like(self.times)
        """[leg, station, unit]: a zone's part of W and of its variance. The front has the walk."""
        times, variances = unit_times(line, [order.unit for order in orders])
        for task, (leg, station) in enumerate(zip(balance.leg, balance.station, strict=True)):
            self.times[leg, station, :-1] += times[task]
            self.variances[leg, station, :-1] += variances[task]
        self.times[FRONT] += (line.walk or 0) * balance.crossover[:, None]
        self.times /= workers
        self.variances /= workers**2
        self.depth = int(self.position.max())
        """For how many cycles the line runs on after the last launch."""

    def loads(self, row: NDArray[np.int32], first: int, count: int) -> tuple[Floats, Floats]:
        """W and its standard deviation as [cycle, station], for a day of `count` units that starts
        at `row[first]`."""
        stations = np.arange(len(self.drift))
        cycles = first + np.arange(count + self.depth)[:, None]
        front, back = (row[cycles - self.position[leg]] for leg in (FRONT, BACK))
        work = self.times[FRONT, stations, front] + self.times[BACK, stations, back]
        variance = self.variances[FRONT, stations, front] + self.variances[BACK, stations, back]
        return work, np.sqrt(variance)

    def overloads(
        self, row: NDArray[np.int32], first: int, count: int, margin: bool = True
    ) -> Floats:
        """[cycle, station]. Without the `margin`, every task takes just its mean time."""
        work, spread = self.loads(row, first, count)
        gains, behind = work - self.takt, np.zeros_like(work)
        for cycle in range(1, len(gains)):
            caught_up = np.maximum(behind[cycle - 1] + gains[cycle - 1], 0)
            behind[cycle] = np.minimum(caught_up, self.drift)
        over = behind + gains + margin * self.z * spread - self.drift
        return np.where(over > self.rounding, over, 0.0)
