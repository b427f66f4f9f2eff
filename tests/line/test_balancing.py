"""The search over station loads: its plans, bounds and proofs, against enumeration."""

import csv
import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import InputError, Line
from metaseq.jit import ints
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.questions import stages
from metaseq.problems.line.rules import first_violation
from metaseq.problems.line.search.drafts import draft
from metaseq.problems.line.search.finder import Finder
from metaseq.problems.line.sizing import packer
from metaseq.problems.line.sizing.beam import FOUND, new_beam
from metaseq.problems.line.sizing.bounds import SLACK, best_weighing, weighings
from metaseq.problems.line.sizing.levels import advance
from metaseq.problems.line.sizing.packing import Packing, common_step
from metaseq.problems.line.sizing.scale import Scale
from metaseq.problems.line.sizing.styles import ENDS, RANGES, new_style
from metaseq.problems.line.sizing.takt import is_exact, shortest_takt
from tests.annealers import search_of
from tests.helpers import shared
from tests.line.floor_samples import with_rules
from tests.line.samples import with_facts


def sized(line, search):
    finder = Finder(line, search)
    stages.construct(finder, 0.6)
    stages.repair(finder, 1.0)
    stages.tighten_stations(finder, 0.6)
    return finder


def takt_of(line, vector, stations):
    return Workloads(line, vector, stations).limited(line.size_on).max()


def least_takt(line, stations):
    """Of all plans with just so many stations, or inf if the constraints leave none."""
    zones = range(2 * stations - 1 if line.layout == "u" else stations)
    balances = np.array(list(itertools.product(zones, repeat=len(line.tasks))), np.int32)
    for task, earlier in enumerate(line.tables.predecessors):
        balances = balances[(balances[:, earlier] <= balances[:, [task]]).all(axis=1)]
    units = np.repeat(range(len(line.models)), line.part_set).tolist()
    sequences = {(units[0], *rest) for rest in itertools.permutations(units[1:])}
    least, free = np.inf, line.but(size_on=None)
    for balance in balances:
        if len({min(zone, 2 * stations - 2 - zone) for zone in balance.tolist()}) == stations:
            if first_violation(free, np.concatenate([balance, units]), stations):
                continue
            plans = (np.concatenate([balance, sequence]) for sequence in sequences)
            least = min(least, *(takt_of(line, plan, stations) for plan in plans))
    return least


def tiny_line(seed):
    """Any layout and limit; a half have constraints, and most have some of the floor's facts."""
    data = with_rules(seed, tasks=5, rules=seed % 2)
    data |= {"size_on": ("peak", "any", "mean")[seed % 3], "current": None, "max_moved": None}
    try:
        line = Line.from_dict(data)
        return with_facts(line, seed) if seed % 5 else line
    except InputError:  # The constraints clash.
        return tiny_line(seed + 3000)


@pytest.mark.parametrize("seed", range(60))
def test_bounds_hold_on_any_line_and_are_met_where_the_search_is_exact(seed):
    line = tiny_line(seed)
    least = least_takt(line, line.stations)
    layouts, bound = shortest_takt(line, search_of(line), 1.0)
    assert bound <= least * (1 + 1e-9)
    if is_exact(line) and not line.tables.extra_workers:
        assert bound == pytest.approx(least, rel=1e-9)
        assert takt_of(line, draft(line, layouts[0]), line.stations) == pytest.approx(least)
    if 0 < least < np.inf:
        free = line.model_copy(update={"stations": None, "takt": least})
        sizing = sized(free, search_of(line, 20_000))
        assert sizing.bound <= line.stations
        assert not is_exact(line) or sizing.bound == sizing.best.line.stations


def fewest_by_subsets(times, arcs, takt, layout):
    """For each set of tasks done, the least (stations, load of the last one)."""
    best, count = {0: (1, 0)}, len(times)
    earlier = [sum(1 << a for a, b in arcs if b == task) for task in range(count)]
    later = [sum(1 << b for a, b in arcs if a == task) for task in range(count)]
    for _ in range(count):
        following = {}
        for (done, (stations, load)), task in itertools.product(best.items(), range(count)):
            ready = not earlier[task] & ~done or (layout == "u" and not later[task] & ~done)
            if ready and not done >> task & 1:
                fits = load + times[task] <= takt
                state = (stations, load + times[task]) if fits else (stations + 1, times[task])
                following[done | 1 << task] = min(state, following.get(done | 1 << task, state))
        best = following
    return best.popitem()[1][0]


def one_model(seed, layout, count=13):
    """Whole times, their arcs, and the line with them in a unit that may be no decimal."""
    rng = np.random.default_rng(seed)
    longest = (6, 15, 100_000)[seed % 3]
    times = rng.integers(longest * rng.choice([0, 0.3]), longest, count).tolist()
    arcs = [(a, b) for b in range(count) for a in range(b) if rng.random() < 0.3]
    unit = (1, 0.1, 1 / 60, np.pi)[seed % 4]
    line = Line.from_arrays(np.array(times) * unit, arcs, demand={"A": 1}, layout=layout)
    return times, arcs, unit, line


@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("seed", range(24))
def test_one_model_is_solved_and_proven_as_by_dynamic_programming(seed, layout):
    times, arcs, unit, line = one_model(seed, layout)
    stations, rng = 3 + seed % 5, np.random.default_rng(seed)
    line = line.replace(stations=stations)
    takt = round(shortest_takt(line, search_of(line, 10**7), 1.0)[1] / unit)
    assert fewest_by_subsets(times, arcs, takt, layout) <= stations
    assert takt == max(times) or fewest_by_subsets(times, arcs, takt - 1, layout) > stations
    # At the shortest takt few plans exist, so a dominance rule that is wrong loses them all.
    scale = Scale(Packing(line, layout, stations, np.inf), takt * unit * (1 + 1e-9))
    scale.sharpen()
    assert scale.lower <= stations
    for lean in range(len(ENDS)):
        style = new_style(scale, np.append(rng.random(len(RANGES)), lean), 9000, 10**7, rng)
        advance(beam := new_beam(scale, stations, style, True, rng), 10**12, ints(1))
        assert beam.status == FOUND


@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("seed", range(4))
def test_plan_gives_both_answers_with_their_proofs(seed, layout):
    times, arcs, unit, line = one_model(seed, layout)
    takt = max(times) + 2
    fewest = metaseq.plan(line, takt=takt * unit, moves=30_000).answer
    assert fewest["proven"]
    assert fewest["stations"] == fewest_by_subsets(times, arcs, takt, layout)
    shortest = metaseq.plan(line, stations=fewest["stations"], moves=30_000).answer
    assert shortest["proven"]
    assert shortest["peak"] == pytest.approx(shortest["lower_bound"])
    assert shortest["peak"] <= takt * unit * (1 + 1e-9)


@given(st.lists(st.integers(0, 100), min_size=1, max_size=9), st.sampled_from([1, 12, 35, 1013]))
def test_no_load_that_fits_weighs_more_than_one(percents, capacity):
    sizes = np.array(percents) * capacity // 100
    subsets = np.arange(2 ** len(sizes))[:, None] >> np.arange(len(sizes)) & 1
    weights = np.array([*weighings(sizes, capacity), best_weighing(sizes, capacity)])
    assert (subsets[subsets @ sizes <= capacity] @ weights.T).max() <= 1 + SLACK / 1000


@pytest.mark.parametrize(
    ("times", "step"),
    [([6, 0, 15], 3), ([0.1, 0.25], 0.05), ([7 / 60, 1], 1 / 60), ([1 / 7, 2], 1 / 7), ([np.e], 0)],
)
def test_the_common_step(times, step):
    assert common_step(np.array(times), units=7) == pytest.approx(step)


def published(table, name, key, value):
    rows = csv.DictReader(shared(f"public/scholl/{table}.csv").read_text().splitlines())
    row = next(row for row in rows if (row["file"], row[key]) == (name, str(value)))
    return int(row["upper_bound"])


@pytest.mark.parametrize(
    ("name", "takt"), [("SCHOLL.IN2", 1742), ("WEE-MAG.IN2", 54), ("BARTHOL2.IN2", 85)]
)
def test_hard_published_counts_are_met_and_proven_in_any_order(name, takt):
    line = metaseq.read(shared(f"public/scholl/{name}"), layout="straight", takt=takt)
    order = np.random.default_rng(takt).permutation(len(line.tasks))
    line = line.replace(tasks=[line.tasks[index] for index in order], size_on="peak")
    sizing = sized(line, search_of(line, 10**8, 2))
    count = published("salbp1", name, "cycle_time", takt)
    assert sizing.bound == sizing.best.line.stations == count


def test_a_budget_of_moves_repeats_on_two_threads():
    line = metaseq.read(shared("public/scholl/ARC111.IN2"), layout="straight", stations=22)
    first, second = (shortest_takt(line, search_of(line, 10**6, 2), 1.0) for _ in range(2))
    assert first[1] == second[1]
    assert [a.station.tolist() for a in first[0]] == [b.station.tolist() for b in second[0]]


def test_at_the_memory_cap_it_finds_plans_and_claims_no_proof(monkeypatch):
    line = metaseq.read(shared("public/scholl/TONGE70.IN2"), layout="straight", stations=21)
    least = published("salbp2", "TONGE70.IN2", "stations", 21)
    assert shortest_takt(line, search_of(line, 10**8), 1.0)[1] == least
    monkeypatch.setattr(packer, "MEMORY", 50_000)
    monkeypatch.setattr(packer, "SHARPEN_AFTER", np.inf)
    tracemalloc.start()
    layouts, bound = shortest_takt(line, search_of(line, 2 * 10**6), 1.0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (
        bound < least <= takt_of(line.replace(takt=1, size_on="peak"), draft(line, layouts[0]), 21)
    )
    assert peak < 1e6
