"""Constraints, the takt as a limit and `moved`, against enumeration and the plain formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import InfeasibleError, InputError, Line, Params
from metaseq.algorithms.annealer import Annealer
from metaseq.jit import ints
from metaseq.problems.line.search.penalties import BREACH
from tests.helpers import EBIKE
from tests.line.floor_samples import feasible_plans, front_of, with_rules
from tests.line.samples import ALL, WORKED_PLAN, non_dominated, worked


def constrained(tasks=None, **fields):
    """The worked example, a chain of four tasks on two stations, with fields for some tasks."""
    data = worked(**fields)
    for task in data["tasks"]:
        task |= (tasks or {}).get(task["id"], {})
    return data


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (constrained({"2": {"stations": 1}}), "'2' is at station 2, and it is fixed to station 1"),
        (constrained({"4": {"side": "front"}}), "'4' is at the back of station 1"),
        (constrained({"3": {"side": "back"}}), "held to the back (the last station has no back)"),
        (constrained(together=[[1, 2]]), "'1' and '2' must share a station"),
        (constrained(apart=[[4, 1]]), "'4' and '1' must not share a station"),
        (constrained(size_on="peak", takt=8.5), "station 1 has a peak workload of 9"),
        (constrained(size_on="mean", takt=7.5), "has a mean workload of 7.66"),
    ],
)
def test_evaluate_names_the_rule_that_a_plan_breaks(data, reason):
    assert reason in metaseq.evaluate(data, WORKED_PLAN).reason


def test_rules_that_are_kept_change_no_value_and_are_stored():
    tasks = {"1": {"stations": [1, 2], "side": "front"}, "4": {"stations": 1, "side": "back"}}
    line = Line(**constrained(tasks, together=[[1, 4]], apart=[[1, 2]], size_on="peak"))
    values = metaseq.evaluate(line, WORKED_PLAN).values
    assert values == metaseq.evaluate(worked(), WORKED_PLAN).values
    assert Line(**line.to_dict()) == line
    assert not {"together", "size_on", "current"} & Line(**worked()).to_dict().keys()


STRAIGHT = {"layout": "straight"}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (constrained({"1": {"stations": 0}}), ["id '1'", "from 1"]),
        (constrained({"1": {"stations": 3}}), ["'1' (fixed to station 3)", "2 stations"]),
        (constrained(together=[[1, 9]]), ["together (entry 1)", "unknown task '9'"]),
        (constrained(apart=[[1, 1]]), ["apart (entry 1)", "each once"]),
        (constrained({"2": {"side": "back"}}, **STRAIGHT), ["'2'", "straight"]),
        (constrained({"2": {"side": "back"}, "4": {"side": "front"}}), ["'2' (", "'4' ("]),
        (constrained({"1": {"stations": 2}, "3": {"stations": 1}}, **STRAIGHT), ["'1' (", "'3' ("]),
        (constrained({"1": {"stations": 1}, "3": {"stations": 2}}, together=[[1, 3]]), ["share"]),
        (constrained({"1": {"stations": 1}, "4": {"stations": 1}}, apart=[[1, 4]]), ["not share"]),
        (constrained(together=[[1, 2], [2, 4]], apart=[[1, 4]]), ["'1', '4' must not share"]),
        (constrained(together=[[1, 3]], apart=[[2, 3]], **STRAIGHT), ["'2', '3'", "between"]),
        (constrained(apart=[[1, 2, 3]]), ["need 3 stations"]),
        (constrained(together=[[1, 4]], **STRAIGHT), ["only 1 of 2 stations"]),
        (constrained({"4": {"stations": 1}}, **STRAIGHT), ["'4' (", "no task for station 2"]),
        (constrained(together=[[2, 3, 4]], size_on="peak"), ["'2', '3', '4'", "takt of 9"]),
        (constrained({"3": {"stations": 1}}, size_on="peak", **STRAIGHT), ["'3' (", "station 1"]),
        (constrained(size_on="mean", takt=None), ["size_on", "--takt"]),
    ],
)
def test_a_contradiction_names_the_tasks_that_clash(data, words):
    with pytest.raises(InputError) as refusal:
        metaseq.solve(data, moves=1)
    assert all(word in str(refusal.value) for word in words), refusal.value


@pytest.mark.parametrize("seed", range(40))
def test_the_front_is_that_of_enumeration(seed):
    data = with_rules(seed)
    objectives = ["adw", "moved"] if "current" in data else ["adw", "usage", "setup"]
    settings = {"objectives": objectives, "moves": 60_000, "threads": 1 + seed % 2}
    if plans := list(feasible_plans(data, data["stations"])):
        found = metaseq.solve(data, **settings).values
        assert non_dominated(found) == pytest.approx(front_of(plans, objectives))
    else:
        with pytest.raises((InputError, InfeasibleError)):
            metaseq.solve(data, **settings)


def larger_line(seed):
    for again in range(100):
        try:
            return Line(**with_rules(seed * 100 + again, tasks=14, stations=5, models=4, units=3))
        except InputError:
            continue
    raise AssertionError("no line without a contradiction")


@given(st.integers(0, 2**32), st.sampled_from([0.02, 1.0, 1e4]))
def test_the_running_breach_is_that_of_a_fresh_load_and_zero_only_if_feasible(seed, temperature):
    line = larger_line(seed)
    objectives = [BREACH, *ALL, *["moved"] * bool(line.current)]
    kernels = line.kernels(objectives, Params(p1=0.7))
    annealer, judge = (Annealer(kernels, len(objectives), seed, 8, ints(1)) for _ in range(2))
    annealer.aim(np.eye(len(objectives))[0])
    annealer.load(None)
    for moves in (0, 1, 2, 5, 40, 400, 400):
        annealer.anneal(moves, temperature, temperature)
        fresh = judge.values_of(annealer.plan)
        assert annealer.values == pytest.approx(fresh, abs=1e-7)
        assert (fresh[0] == 0) == line.accepts(line.decode(annealer.plan))


@pytest.mark.parametrize("algorithm", ["mosa", "sa", "nsga2"])
@pytest.mark.parametrize("seed", range(2))
def test_every_algorithm_keeps_the_rules(algorithm, seed):
    data = metaseq.read(EBIKE).to_dict()
    line = Line(**data)
    plan = metaseq.solve(line, moves=300, seed=seed, threads=1).recommended
    first, second = (station.front + station.back for station in plan.stations[:2])
    for task in data["tasks"]:
        task |= {"stations": 2, "side": "front"} if task["id"] in plan.stations[1].front[:1] else {}
    takt = metaseq.evaluate(line, plan).values["peak"]
    rules = {"together": [first[-2:]], "apart": [[first[0], second[-1]]], "size_on": "peak"}
    line = Line(**data | rules | {"takt": takt})
    result = metaseq.solve(line, algorithm=algorithm, moves=30_000, seed=seed, threads=2)
    for found in result.front:
        values = metaseq.evaluate(line, found).values
        assert found.values == pytest.approx({name: values[name] for name in found.values})
