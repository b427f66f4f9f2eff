"""Simulated days on one balance, compiled. docs/simulation.md has the model."""

import numpy as np

from metaseq.jit import Floats, Ints, Random, State, below, entry, floats, ints, kernel, uniform
from metaseq.problems.line.costs.workload import BACK, FRONT, Balance
from metaseq.problems.line.model.line import ROUNDING

LATEST = 10
"""A late unit is launched 1 to so many places later than planned."""


class Shift(State):
    time: Floats
    variance: Floats
    """[leg, station, model]: for one worker. The front leg's time has the station's walk."""
    position: Ints
    """[leg, station]: in cycle r a leg works on the unit r minus this, round the day's end."""
    drift: Floats
    takt: float
    planned: Ints
    late: int
    rng: Random
    spare: float = np.inf
    """Normal numbers are drawn in pairs. This is the second one, if it is still unused."""
    places: Ints
    """All places of the day, in some order. The first `late` of them are those of late units."""
    due: Ints
    """[place]: the unit's key for sorting, which is twice its place and more if it is late."""
    launched: Ints
    behind: Floats
    caused: Floats
    """[station]: the stops that it has caused, on all days so far."""


def new_shift(balance: Balance, planned: Ints, late: int, seed: int) -> Shift:
    line, workers, units = balance.line, balance.workers[:, None], len(planned)
    time = balance.times.copy()
    time[FRONT] += (line.walk or 0) * balance.crossover[:, None]
    return Shift(
        time=time / workers,
        variance=balance.variances / workers**2,
        position=(balance.position % units).astype(np.int32),
        drift=balance.drift,
        takt=float(line.takt or 0),
        planned=planned.astype(np.int32),
        late=late,
        rng=Random(seed=int(np.random.default_rng(seed).integers(2**63))),
        places=np.arange(units, dtype=np.int32),
        due=ints(units),
        launched=ints(units),
        behind=floats(len(workers)),
        caused=floats(len(workers)),
    )


@kernel
def _normal(shift: Shift) -> float:
    """A standard normal number, by Marsaglia's polar method."""
    if shift.spare < np.inf:
        spare, shift.spare = shift.spare, np.inf
        return spare
    x = y = square = 0.0
    while not 0 < square < 1:
        x, y = 2 * uniform(shift.rng) - 1, 2 * uniform(shift.rng) - 1
        square = x * x + y * y
    factor = np.sqrt(-2 * np.log(square) / square)
    shift.spare = y * factor
    return float(x * factor)


@kernel
def _launch(shift: Shift) -> None:
    """Draw the late units, and sort the day by insertion, as no unit moves far."""
    places, due, launched = shift.places, shift.due, shift.launched
    for place in range(len(due)):
        due[place] = 2 * place
    for drawn in range(shift.late):
        other = drawn + below(shift.rng, len(places) - drawn)
        places[drawn], places[other] = places[other], places[drawn]
        due[places[drawn]] += 2 * (1 + below(shift.rng, LATEST)) + 1
    for unit in range(len(due)):
        key, place = due[unit], unit
        while place > 0 and due[place - 1] > key:
            due[place], launched[place] = due[place - 1], launched[place - 1]
            place -= 1
        due[place], launched[place] = key, shift.planned[unit]


@kernel
def _model_at(shift: Shift, leg: int, station: int, cycle: int) -> int:
    place = cycle - shift.position[leg, station]
    return int(shift.launched[place + len(shift.launched) * (place < 0)])


@kernel
def _cycle(shift: Shift, cycle: int) -> float:
    """Work one cycle at every station. Gives the time for which the line stops."""
    stop, cause = 0.0, 0
    for station in range(len(shift.behind)):
        front, back = (
            _model_at(shift, FRONT, station, cycle),
            _model_at(shift, BACK, station, cycle),
        )
        time = shift.time[FRONT, station, front] + shift.time[BACK, station, back]
        variance = shift.variance[FRONT, station, front] + shift.variance[BACK, station, back]
        if variance > 0:
            time = max(time + np.sqrt(variance) * _normal(shift), 0.0)
        shift.behind[station] += time - shift.takt
        if shift.behind[station] - shift.drift[station] > stop:
            stop, cause = shift.behind[station] - shift.drift[station], station
    for station in range(len(shift.behind)):
        shift.behind[station] = max(shift.behind[station] - stop, 0.0)
    if stop <= ROUNDING * shift.takt:
        return 0.0
    shift.caused[cause] += 1
    return stop


@entry
def run_days(shift: Shift, lost: Floats, stops: Floats) -> None:
    """Simulate a day for each entry of `lost` and `stops`, and add its figures to them."""
    for day in range(len(lost)):
        _launch(shift)
        for station in range(len(shift.behind)):
            shift.behind[station] = 0.0
        for cycle in range(len(shift.launched)):
            stop = _cycle(shift, cycle)
            lost[day] += stop
            stops[day] += stop > 0
