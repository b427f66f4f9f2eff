"""`stoppage`, priced from each unit's times, with the formulas of `day/stations.py`.

A move changes a station's cycles only from the first moved unit until the worker is as far behind
as without the move. The scan writes into the tables as it goes, and keeps a log for going back.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.jit import Floats, Ints, Random, State, below, floats, ints, kernel
from metaseq.problems.day.search.exchange import Exchange, swaps_two_units, unmoved
from metaseq.problems.day.stations import Stations

BEHIND, OVERLOAD, STOP = range(3)


class Stops(State):
    """It holds only the stations at which some unit can pass the takt."""

    times: Floats
    margins: Floats
    """[leg, unit, station]: a zone's part of W, and of the square of S - W."""
    position: NDArray[np.int64]
    drift: Floats
    takt: float
    rounding: float
    varies: int
    behind: Floats
    """[cycle, station]: how far behind the worker is at the cycle's end."""
    overload: Floats
    """[cycle, station]"""
    stop: Floats
    overloaded: Ints
    """For each station, in how many cycles it has an overload."""
    log_cells: Ints
    log_values: Floats
    logged: int = 0
    """The station and the cycle of each change, and the three values that it replaced."""


def new_stops(stations: Stations | None, count: int) -> Stops:
    """Without stations, it has nothing to scan."""
    times = margins = floats(2, 0, 0)
    position: NDArray[Any] = np.zeros((2, 0), np.int64)
    drift = floats(0)
    if stations:
        margins = stations.z**2 * stations.variances
        heaviest = stations.times.max(axis=2).sum(axis=0) + margins.max(axis=2).sum(axis=0) ** 0.5
        own = np.flatnonzero(heaviest > stations.takt)
        times, margins, position = (
            t.take(own, 1) for t in (stations.times, margins, stations.position)
        )
        drift = stations.drift[own]
    cycles = count + stations.depth if stations else 0
    return Stops(
        times=times.transpose(0, 2, 1).copy(),
        margins=margins.transpose(0, 2, 1).copy(),
        position=position,
        drift=drift,
        takt=stations.takt if stations else 0,
        rounding=stations.rounding if stations else 0,
        varies=bool(margins.any()),
        behind=floats(cycles, len(drift)),
        overload=floats(cycles, len(drift)),
        stop=floats(cycles),
        overloaded=ints(len(drift)),
        log_cells=ints(len(drift) * cycles, 2),
        log_values=floats(len(drift) * cycles, 3),
    )


@kernel
def _next_change(move: Exchange, place: int, never: int) -> int:
    gap, gap_end = unmoved(move)
    if place >= move.d:
        return never
    return max(place, move.a if place < gap else gap_end)


@kernel
def _set_overload(stops: Stops, station: int, cycle: int, overload: float) -> float:
    """Gives the change in the cycle's stop."""
    stops.overload[cycle, station] = overload
    longest = overload
    if overload < stops.stop[cycle]:
        for other in range(len(stops.drift)):
            longest = max(longest, stops.overload[cycle, other])
    change: float = longest - stops.stop[cycle]
    stops.stop[cycle] = longest
    return change


@kernel
def _scan(stops: Stops, move: Exchange, station: int, whole: bool) -> float:
    """Bring a station up to date with the plan, and give the change in the stoppage."""
    front, back, cycles = stops.position[0, station], stops.position[1, station], len(stops.stop)
    kept, drift, change = stops.behind, stops.drift[station], 0.0
    cycle = 0 if whole else move.a + front
    while cycle < cycles:
        one, other = move.row[move.margin + cycle - front], move.row[move.margin + cycle - back]
        behind = kept[cycle - 1, station] if cycle else 0.0
        behind += stops.times[0, one, station] + stops.times[1, other, station] - stops.takt
        overload = behind - drift
        if stops.varies:
            overload += math.sqrt(stops.margins[0, one, station] + stops.margins[1, other, station])
        overload = overload if overload > stops.rounding else 0.0
        behind = min(max(behind, 0.0), drift)
        entry, merged = stops.logged, behind == kept[cycle, station]
        stops.log_cells[entry, 0], stops.log_cells[entry, 1] = station, cycle
        stops.log_values[entry, BEHIND] = kept[cycle, station]
        stops.log_values[entry, OVERLOAD] = stops.overload[cycle, station]
        stops.log_values[entry, STOP] = stops.stop[cycle]
        stops.logged = entry + 1
        kept[cycle, station] = behind
        if overload != stops.overload[cycle, station]:
            change += _set_overload(stops, station, cycle, overload)
        cycle += 1
        if merged and not whole:
            on_front = front + _next_change(move, cycle - front, cycles)
            cycle = min(on_front, back + _next_change(move, cycle - back, cycles))
    return change


@kernel
def _is_blind_to(stops: Stops, move: Exchange, station: int) -> bool:
    """Whether the move swaps two units that take a station equally long."""
    if not swaps_two_units(move) or stops.varies:
        return False
    times, one, other = (
        stops.times,
        move.kept[move.margin + move.a],
        move.kept[move.margin + move.c],
    )
    same_front = times[0, one, station] == times[0, other, station]
    return bool(same_front & (times[1, one, station] == times[1, other, station]))


@kernel
def price_stops(stops: Stops, move: Exchange, most: float) -> float:
    """The change in the stoppage, or part of it once that is sure to pass `most`.

    The stations that have an overload go first. After them the stoppage can only rise.
    """
    change = 0.0
    for turn in range(2):
        for station in range(len(stops.drift)):
            if turn and change > most:
                return change
            if (stops.overloaded[station] == 0) == turn and not _is_blind_to(stops, move, station):
                change += _scan(stops, move, station, False)
    return change


@kernel
def commit_stops(stops: Stops) -> None:
    for entry in range(stops.logged):
        station, cycle = stops.log_cells[entry, 0], stops.log_cells[entry, 1]
        stops.overloaded[station] += stops.overload[cycle, station] > 0
        stops.overloaded[station] -= stops.log_values[entry, OVERLOAD] > 0
    stops.logged = 0


@kernel
def undo_stops(stops: Stops) -> None:
    for entry in range(stops.logged - 1, -1, -1):
        station, cycle = stops.log_cells[entry, 0], stops.log_cells[entry, 1]
        stops.behind[cycle, station] = stops.log_values[entry, BEHIND]
        stops.overload[cycle, station] = stops.log_values[entry, OVERLOAD]
        stops.stop[cycle] = stops.log_values[entry, STOP]
    stops.logged = 0


@kernel
def load_stops(stops: Stops, move: Exchange) -> float:
    for station in range(len(stops.drift)):
        _scan(stops, move, station, True)
    commit_stops(stops)
    total = 0.0
    for stop in stops.stop:
        total += stop
    return total


@kernel
def stopping_place(stops: Stops, rng: Random) -> int:
    """The place of a unit that stops the line, or of one just before it. Negative if none does."""
    cycles = len(stops.stop)
    start = below(rng, cycles)
    for step in range(cycles):
        cycle = start + step - cycles * (start + step >= cycles)
        if stops.stop[cycle] > 0:
            for station in range(len(stops.drift)):
                if stops.overload[cycle, station] == stops.stop[cycle]:
                    return int(cycle - stops.position[below(rng, 2), station] - below(rng, 3))
    return -1
