"""The fewest stations, against enumeration and published counts."""

import csv
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import InfeasibleError, InputError, Line
from metaseq.problems.line.sizing.bounds import SLACK, weighings
from tests.helpers import EBIKE, assert_refused, checker, cli, shared
from tests.line.floor_samples import fewest_stations, with_rules
from tests.line.samples import WORKED_PLAN, worked

QUICK = {"objectives": "adw", "moves": 60_000, "threads": 1}


def bound_of(result):
    return int(re.search(r"lower bound is (\d+)", result.notes[0])[1])


def test_the_worked_example_needs_fewer_stations_on_a_u():
    data = worked(stations=None)
    result = metaseq.solve(data, **QUICK)
    assert (result.instance.stations, result.instance.size_on) == (2, "peak")
    assert "proven least" in result.notes[0]
    assert "efficiency: 85.2%" in result.notes[0]
    assert metaseq.solve(data, layout="straight", **QUICK).instance.stations == 3


@pytest.mark.parametrize("seed", range(30))
def test_the_count_is_that_of_enumeration(seed):
    data = with_rules(seed, tasks=5, rules=seed % 2) | {"stations": None}
    longest = max(max(task["time"].values()) for task in data["tasks"])
    data |= {"size_on": data.get("size_on", "peak"), "takt": max(data["takt"], longest)}
    if (fewest := fewest_stations(data)) is None:
        with pytest.raises((InputError, InfeasibleError)):
            metaseq.solve(data, **QUICK)
        return
    result = metaseq.solve(data, **QUICK)
    assert bound_of(result) <= result.instance.stations == fewest
    assert ("proven" in result.notes[0]) == (bound_of(result) == fewest)


def fewest_by_subsets(times, arcs, takt, layout):
    """For each set of tasks done, the least (stations, load of the last one)."""
    best, count = {frozenset(): (1, 0)}, len(times)
    for _ in range(count):
        following = {}
        for done, (stations, load) in best.items():
            for task in set(range(count)) - done:
                front = all(a in done for a, b in arcs if b == task)
                back = layout == "u" and all(b in done for a, b in arcs if a == task)
                if front or back:
                    fits = load + times[task] <= takt
                    state = (stations, load + times[task]) if fits else (stations + 1, times[task])
                    following[done | {task}] = min(state, following.get(done | {task}, state))
        best = following
    return best.popitem()[1][0]


@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("seed", range(12))
def test_one_model_is_sized_and_proven_as_by_dynamic_programming(seed, layout):
    rng = np.random.default_rng(seed)
    times = rng.integers(0, 15, 13).tolist()
    arcs = [(a, b) for b in range(13) for a in range(b) if rng.random() < 0.35]
    line = Line.from_arrays(np.array(times) / 10, arcs, demand={"A": 1}, takt=1.6, layout=layout)
    result = metaseq.solve(line, **QUICK)
    assert (
        result.instance.stations == bound_of(result) == fewest_by_subsets(times, arcs, 16, layout)
    )


@given(st.lists(st.integers(0, 12), min_size=1, max_size=9))
def test_no_load_that_fits_weighs_more_than_one(times):
    subsets = np.arange(2 ** len(times))[:, None] >> np.arange(len(times)) & 1
    weights = weighings(np.array(times)[:, None] / 12 / (1 + 1e-9))
    assert (subsets[subsets @ times <= 12] @ weights).max() <= 1 + SLACK / 1000


@pytest.mark.parametrize("name", ["20_326", "50_26", "50_476", "100_1", "100_426", "1000_211"])
def test_published_counts_are_met_and_the_u_is_no_worse(name):
    path = shared(f"public/otto/instance_n={name}.alb")
    rows = csv.DictReader(shared("public/otto/stations.csv").read_text().splitlines())
    row = next(row for row in rows if row["file"] == path.name)
    straight, u = (
        metaseq.solve(path, layout=layout, objectives="adw", moves=300_000, threads=2)
        for layout in ("straight", "u")
    )
    assert int(row["lower_bound"]) <= straight.instance.stations <= int(row["upper_bound"])
    assert u.instance.stations <= straight.instance.stations
    assert checker().evaluate(u.instance.to_dict(), u.recommended.to_dict())["peak"] <= 1000


def test_the_mean_needs_fewer_stations_and_a_run_repeats():
    line = metaseq.read(EBIKE)
    line = line.replace(stations=None, takt=round(line.tables.mean_times.sum() / 5 * 1.03))
    peak, again = (metaseq.solve(line, moves=100_000, threads=2) for _ in range(2))
    assert peak.front == again.front
    assert all(metaseq.evaluate(line, plan).values["stoppage"] == 0 for plan in peak.front)
    mean = metaseq.solve(line, size_on="mean", **QUICK)
    assert mean.instance.stations == 5 < peak.instance.stations


def test_a_given_count_has_no_limit_unless_asked():
    assert metaseq.solve(worked(takt=7), **QUICK).instance.size_on is None
    with pytest.raises(InfeasibleError, match="at least 3 stations, not 2"):
        metaseq.solve(worked(takt=7, size_on="peak"), **QUICK)


def test_the_flag_sizes_a_line_whose_file_has_stations():
    assert metaseq.solve(worked(takt=30), size_on="peak", **QUICK).instance.stations == 1


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_a_budget_of_one_move_ends_with_a_plan(layout):
    line = metaseq.read(EBIKE, size_on="peak", layout=layout)
    result = metaseq.solve(line, moves=1, threads=2)
    assert metaseq.evaluate(line, result.recommended).feasible


def test_a_start_is_kept_where_it_fits_and_is_a_draft_where_not():
    assert metaseq.solve(worked(stations=None), start=WORKED_PLAN, **QUICK).start is not None
    result = metaseq.solve(worked(stations=None, takt=7), start=WORKED_PLAN, **QUICK)
    assert (result.start, result.instance.stations) == (None, 4)


def test_a_task_longer_than_the_takt_is_named(tmp_path):
    metaseq.write(Line(**worked(stations=None, takt=6.5)), path := tmp_path / "line.json")
    assert_refused(cli("solve", path), "task '3' takes 7 for 'B'", "6.5", "--size-on mean")


def test_ctrl_c_while_sizing_keeps_the_best_plan():
    rng = np.random.default_rng(0)
    arcs = [(a, b) for b in range(400) for a in range(max(b - 12, 0), b) if rng.random() < 0.3]
    line = Line.from_arrays(rng.integers(250, 750, 400), arcs, demand={"A": 1}, takt=1000)

    def interrupt(progress):
        if progress.moves > 200_000:
            raise KeyboardInterrupt

    with pytest.raises(metaseq.Interrupted) as stop:
        metaseq.solve(line, moves=10**12, threads=1, progress=interrupt)
    result = stop.value.result
    assert metaseq.evaluate(result.instance, result.recommended).values["peak"] <= 1000
    assert "fewer may be possible" in result.notes[0]
