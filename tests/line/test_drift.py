"""Drift: its values, its kernels, and the answers and bounds of the searches under it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import metaseq
from metaseq import InputError, Line, Params
from metaseq.algorithms.annealer import Annealer
from metaseq.jit import ints
from metaseq.problems.day.answer import least_stoppage
from metaseq.problems.day.order import DaysOrder
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.search.penalties import BREACH, RISK
from tests.helpers import EBIKE, assert_refused, checker, cli, shared
from tests.line.drift_samples import loop_overloads, with_drift
from tests.line.samples import ALL, WORKED_PLAN, every_plan, random_line, with_facts, worked
from tests.line.test_kernels import assert_true_values, new_annealer, objective_lists, roomy, seeds
from tests.line.test_launching import every_order, standing, values_of

QUICK = {"moves": 60_000, "threads": 1}
ALTERNATING = {
    "takt": 10,
    "layout": "straight",
    "demand": {"A": 1, "B": 1},
    "tasks": [{"id": n, "time": {"A": 5.8, "B": 4}} for n in range(4)],
}
"""Two tasks fit a station only with a drift of 1.6."""


@pytest.mark.parametrize(("takt", "stoppages"), [(8, [1, 0.5, 0, 0]), (7.5, [2, 1.5, 1, 0.5])])
def test_the_worked_example(takt, stoppages):
    lines = (Line.from_dict(worked(takt=takt, drift=drift)) for drift in (0, 0.5, 1, 2))
    found = [metaseq.evaluate(line, WORKED_PLAN).values for line in lines]
    assert [values["stoppage"] for values in found] == pytest.approx(stoppages)
    assert {values["peak"] for values in found} == {9}


@given(seeds)
def test_the_overloads_are_those_of_a_plain_loop(seed):
    line = with_drift(with_facts(random_line(seed, units=9), seed), seed)
    rigid = random_line(seed, units=9)
    loads = Workloads(line, new_annealer(rigid, ["adw"], seed).plan, line.stations)
    for work, safe, drift, found in zip(
        loads.work, loads.safe, loads.drift, loads.overloads, strict=True
    ):
        assert found == pytest.approx(loop_overloads(work, safe, line.takt, drift), abs=1e-6)


def drifting(seed, size_on, units):
    """A line with every fact, a takt that the drift is needed for, and a plan that holds it."""
    line, start = roomy(random_line(seed, units=units), seed, size_on)
    line = with_drift(line, seed)
    takt = Workloads(line, start, line.stations).shortest_takt(size_on or "peak")
    return line.replace(takt=max(takt, 0.1) * (1.02 if size_on else 0.85)), start


@given(seeds, objective_lists, st.sampled_from([None, None, "mean", "peak", "any"]), st.booleans())
@settings(max_examples=120)
def test_running_values_equal_a_recomputation(seed, objectives, size_on, long):
    line, start = drifting(seed, size_on, 25 if long else 4)
    objectives = list({*objectives, "stoppage"} if size_on is None else objectives)
    annealer = Annealer(line.kernels(objectives, Params(p1=0.6)), len(objectives), seed, 8, ints(1))
    annealer.aim(np.ones(len(objectives)))
    assert annealer.load(start)
    for moves in (0, 1, 1, 2, 5, 40, 300):
        annealer.anneal(moves, 30.0, 30.0)
        assert_true_values(line, objectives, annealer.plan, annealer.values)


@given(seeds, st.sampled_from(["mean", "peak", "peak", "any"]), st.booleans())
def test_the_breach_and_the_risk_equal_a_recomputation(seed, size_on, drifts):
    line, start = drifting(seed, size_on, 12)
    line, names = line if drifts else line.but(drift=None), ["adw", RISK, BREACH]
    annealer, judge = (Annealer(line.kernels(names, Params()), 3, seed, 8, ints(1)) for _ in "12")
    annealer.aim(np.array([0.001, 0.1, 1]))
    annealer.load(start)
    for _ in range(15):
        annealer.anneal(10, 0.3, 0.3)
        values = judge.values_of(annealer.plan)
        assert annealer.values == pytest.approx(values, abs=1e-5)
        assert (values[-1] == 0) == line.accepts(line.decode(annealer.plan))


def standing_with_drift(seed, units):
    problem = standing(seed, units)
    line = with_drift(problem.line, seed)
    if seed % 3 == 0:  # A station that works just the takt on average has many steady states.
        line = line.replace(
            takt=max(Workloads(line, whole(problem), line.stations).work[0].mean(), 1)
        )
    return DaysOrder.of(line, {"stations": problem.stations})


def whole(problem):
    line = problem.line
    return np.concatenate([problem.zones, np.repeat(range(len(line.models)), line.part_set)])


@pytest.mark.parametrize("seed", range(30))
def test_the_sequencers_kernels_follow_the_plain_formulas(seed):
    problem, names = standing_with_drift(seed, 2 + seed), ["stoppage", "prv"]
    annealer = Annealer(problem.kernels(names, Params()), 2, seed, 8, ints(1))
    annealer.aim(np.ones(2))
    for _ in range(4):
        annealer.load(None)
        annealer.anneal(300, 20, 1)
        assert annealer.values == pytest.approx(values_of(problem, annealer.plan, names), abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_a_tiny_day_gets_its_least_stoppage(seed):
    problem = standing_with_drift(seed, 3)
    least = min(values_of(problem, order, ["stoppage"])[0] for order in every_order(problem))
    result = metaseq.sequence(problem.line, {"stations": problem.stations}, **QUICK)
    assert result.recommended.values["stoppage"] == pytest.approx(least, abs=1e-6)
    repeats = sum(problem.line.demand.values()) / sum(problem.line.part_set)
    assert least_stoppage(problem.balance) <= least * repeats + 1e-6


def tiny(seed):
    line = random_line(seed, tasks=5, stations=3, models=2, units=2)
    tasks = [task.replace(sd=0.8 * (seed % 2)) for task in line.tasks]
    return with_drift(line.replace(tasks=tasks), seed)


def shortest_takts(line, size_on):
    """For each number of stations, by enumeration."""
    return {
        count: min(
            Workloads(line, plan, count).shortest_takt(size_on)
            for plan in every_plan(line.but(stations=count))
        )
        for count in range(1, min(len(line.tasks), 3) + 1)
    }


@pytest.mark.parametrize("seed", range(10))
def test_plan_finds_what_enumeration_does_and_its_bounds_are_true(seed):
    line, size_on = tiny(seed), "any" if seed % 5 == 4 else "peak"
    takts = shortest_takts(line, size_on)
    answer = metaseq.plan(line, find="takt", size_on=size_on, **QUICK).answer
    assert answer["lower_bound"] <= takts[line.stations] * (1 + 1e-6)
    assert answer["takt"] == pytest.approx(takts[line.stations], rel=2e-3)

    takt = takts[line.stations] * 1.001
    fewest = min(count for count, least in takts.items() if least <= takt)
    result = metaseq.plan(line, takt=takt, find="stations", size_on=size_on, **QUICK)
    assert result.answer["lower_bound"] <= result.answer["headcount"] == fewest
    checker().verify(result.instance.to_dict(), result.to_dict())


@pytest.mark.parametrize("seed", range(5))
def test_solve_finds_the_least_stoppage(seed):
    line = tiny(seed + 20)
    line = line.replace(takt=0.8 * line.takt)
    least = min(Workloads(line, plan, line.stations).stops.sum() for plan in every_plan(line))
    result = metaseq.solve(line, objectives="stoppage", **QUICK)
    assert result.values.min() == pytest.approx(least, abs=1e-6)


def test_a_long_day_and_a_rebalance_hold_with_drift():
    line = metaseq.read(shared("instances/drift/cell.json"))
    first = metaseq.plan(line, stations=9, moves=300_000, threads=1)
    heavier = {"Eco": 161, "Home": 143, "Pro": 77, "Hot": 39}
    second = metaseq.plan(line, current=first, demand=heavier, moves=300_000, threads=1)
    day = metaseq.sequence(line, second, demand=heavier, moves=600_000, threads=1)
    for result in (first, second, day):
        assert result.answer["holds"]
        checker().verify(result.instance.to_dict(), result.to_dict())


def test_a_rigid_line_is_told_what_drift_would_save():
    line = Line.from_dict(ALTERNATING)
    rigid = metaseq.plan(line, **QUICK)
    assert (rigid.answer["stations"], rigid.answer["stations_with_drift"]) == (4, {"20%": 2})
    assert any("2 stations would do, which saves 2 workers" in note for note in rigid.notes)
    missed = metaseq.plan(line, stations=2, **QUICK)
    assert missed.answer["stations_with_drift"] == {"20%": 2}
    assert metaseq.plan(line, drift="20%", **QUICK).answer["stations"] == 2
    assert "stations_with_drift" not in metaseq.plan(line, drift=0, **QUICK).answer


def test_a_task_that_passes_the_takt_within_the_drift_needs_no_second_worker():
    line = Line(takt=10, demand={"A": 1, "B": 2}, tasks=[{"id": 1, "time": {"A": 12, "B": 5}}])
    people = [metaseq.plan(line, drift=d, **QUICK).answer["headcount"] for d in (0, 1.9, 2)]
    assert people == [2, 2, 1]
    mostly_heavy = line.replace(demand={"A": 2, "B": 1}, drift=2)
    assert metaseq.plan(mostly_heavy, **QUICK).answer["headcount"] == 2
    with pytest.raises(
        InputError, match="takes 12 for 'A', longer than the takt of 10 and the drift"
    ):
        metaseq.solve(mostly_heavy, **QUICK)


def test_the_verdict_says_how_far_behind_the_worst_station_gets(tmp_path):
    metaseq.write(Line.from_dict(ALTERNATING), file := tmp_path / "line.json")
    shown = cli("plan", file, "--drift", "20%", "--moves", 20_000).stdout
    assert "It peaks at 11.60, and station 1 gets up to 1.600 behind, of 2 allowed." in shown


def test_a_drift_without_effect_is_said():
    fields = worked()
    fields["tasks"][1]["drift"] = 3
    for line_drift, words in ((None, "the line has none"), (1, "the line's is 1")):
        notes = metaseq.solve(Line.from_dict(fields), drift=line_drift, **QUICK).notes
        assert any("drift of task '2' has no effect" in note and words in note for note in notes)
    timeless = Line.from_dict(worked(takt=None, drift=2))
    for result in (
        metaseq.solve(timeless, objectives=ALL[:2], **QUICK),
        metaseq.sequence(timeless, WORKED_PLAN, **QUICK),
    ):
        assert any("there is no takt" in note for note in result.notes)


def test_bad_drifts_are_refused(tmp_path):
    assert_refused(cli("plan", EBIKE, "--drift", "-3"), "drift", "negative")
    assert_refused(cli("plan", EBIKE, "--drift", "lots"), "drift", "20%")
    assert_refused(cli("solve", EBIKE, "--drift", "3", "--algorithm", "exact"), "exact", "drift")
    metaseq.write(Line.from_dict(worked(takt=None, drift="20%")), file := tmp_path / "line.json")
    assert_refused(cli("solve", file), "line.json", "drift", "--takt")
    with pytest.raises(InputError, match="share of the takt"):
        metaseq.sequence(file, WORKED_PLAN)
