"""Better sequences for a balance that stays as it is, from the search in `problems/launching`."""

from weakref import WeakKeyDictionary

import numpy as np

from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.budget import ENDLESS, Account
from metaseq.algorithms.ensemble import SearchThread
from metaseq.algorithms.search import Search
from metaseq.core.problem import Vector
from metaseq.problems.launching.kernels import Launches, launch_kernels
from metaseq.problems.launching.method import lower_stoppage
from metaseq.problems.launching.overloads import Overloads
from metaseq.problems.launching.sequencer import QUICK_MOVES, Sequencer
from metaseq.problems.line.costs.workload import BACK, FRONT, Balance, Workloads
from metaseq.problems.line.model.line import MOST_MODELS, ROUNDING, LineData
from metaseq.problems.line.search.drafts import level_sequence

RESEQUENCING_MOVES = 100_000
"""So many moves of the line's annealer take about as long as `resequenced`."""
CATCHING_UP = 4
"""With drift, the beam tells partial sequences apart by at least so many of their last units."""
_FOUND: WeakKeyDictionary[Search, dict[tuple[bytes, float | None], Vector]] = WeakKeyDictionary()
"""Each search's quick sequences, by balance and takt. Several stages may ask for the same one."""


def _overloads(balance: Balance) -> Overloads:
    stations, length = balance.at_risk, sum(balance.line.part_set)
    front, back = np.where(balance.in_use, balance.position, balance.position[[BACK, FRONT]])
    stations = stations[np.argsort(-front[stations], kind="stable")]
    places = np.stack([front, back])[:, stations]
    places -= places.min() if len(stations) else 0
    drifting, takt = stations[: None if balance.line.drifts else 0], balance.line.takt or 0
    return Overloads(
        table=balance.overloads_by_pair(stations),
        gain=balance.by_pair(drifting, safe=False) - takt,
        excess=balance.by_pair(drifting) - takt,
        drift=balance.drift[drifting],
        rounding=ROUNDING * takt,
        front=(places[FRONT] % length).astype(np.int32),
        back=(places[BACK] % length).astype(np.int32),
        memory=int(places.max(initial=CATCHING_UP * bool(len(drifting)))),
    )


def launches_of(balance: Balance, with_setups: bool = False) -> Launches:
    line = balance.line
    setups = line.tables.groups if with_setups else []
    return Launches(line.models, line.tables.units, _overloads(balance), setups)


def _thread(launches: Launches, search: Search, account: Account, seed: int) -> SearchThread:
    annealer = Annealer(launch_kernels(launches), 2, seed, 8, search.halt)
    return SearchThread(search, account, annealer, np.random.default_rng(seed))


def quick_sequence(balance: Balance, search: Search, effort: float = 1.0) -> Vector:
    """A sequence with the least stoppage found in a moment, and then the least `prv`.

    The same balance always gives the same sequence, and no budget is charged for it. With more
    variants than the beam can number, it is a level one.
    """
    if len(balance.line.models) > MOST_MODELS:
        return level_sequence(balance.line)
    known, key = (
        _FOUND.setdefault(search, {}),
        (balance.station.tobytes() + balance.leg.tobytes(), balance.line.takt),
    )
    if key not in known:
        launches, account = launches_of(balance), Account(search.clock, None, ENDLESS)
        sequencer = Sequencer(launches, _thread(launches, search, account, 0))
        sequencer.search_quickly(effort * QUICK_MOVES)
        known[key] = sequencer.best
    return known[key]


def resequenced(line: LineData, vector: Vector, search: Search, account: Account) -> Vector:
    """The same balance under its `quick_sequence`."""
    zones = vector[: len(line.tasks)]
    account.charge(RESEQUENCING_MOVES, RESEQUENCING_MOVES)
    return np.concatenate([zones, quick_sequence(Balance(line, zones, line.station_count), search)])


def with_less_stoppage(line: LineData, vector: Vector, search: Search) -> Vector:
    """The same balance, under the best sequence that the rest of the budget finds."""
    zones, sequence = np.split(vector, [len(line.tasks)])
    launches = launches_of(Balance(line, zones, line.station_count))
    seeds = search.rng.integers(2**63, size=search.threads).tolist()
    threads = [
        _thread(launches, search, *pair) for pair in zip(search.accounts, seeds, strict=True)
    ]
    return np.concatenate([zones, lower_stoppage(launches, threads, sequence)])


def least_peak(line: LineData, zones: Vector, search: Search) -> tuple[float, Vector]:
    """The shortest takt that a balance was found to hold, and a level sequence that holds it.

    It bisects over the workloads that can occur, with `quick_sequence` at each.
    """
    stations = line.station_count

    def attempt(takt: float | None) -> tuple[float, Vector]:
        found = quick_sequence(Balance(line.but(takt=takt), zones, stations), search)
        return float(Workloads(line, np.concatenate([zones, found]), stations).safe.max()), found

    safe = Balance(line, zones, stations).by_pair(np.arange(stations))
    # Every model passes both legs of every station, at best together with its lightest partner.
    bound = max(safe.min(axis=1).max(), safe.min(axis=2).max())
    peak, sequence = attempt(None)
    takts = np.unique(safe[safe >= bound])
    while len(takts := takts[takts < peak * (1 - 1e-9)]) and not search.halt[0]:
        takt = takts[(len(takts) - 1) // 2]
        reached, found = attempt(float(takt))
        if reached < peak:
            peak, sequence = reached, found
        takts = takts[takts > takt] if reached > takt * (1 + 1e-9) else takts[takts < takt]
    return peak, sequence
