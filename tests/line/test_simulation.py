"""The simulated shift, against the independent checker and days that can be worked by hand."""

import json

import numpy as np
import pytest

import metaseq
from metaseq import Line
from metaseq.problems.line.forecast import forecast_sentence
from metaseq.problems.line.questions.asking import floor_objectives
from tests.helpers import EBIKE, ROOT, assert_refused, checker, cli, shared
from tests.line.drift_samples import with_drift
from tests.line.samples import WORKED_PLAN, worked
from tests.line.test_launching import standing

QUICK = {"moves": 60_000, "threads": 1}


@pytest.fixture
def files(tmp_path):
    """The worked example for 30 units at a takt of 8, and its plan."""
    metaseq.write(Line.from_dict(worked(takt=8, demand={"A": 20, "B": 10})), tmp_path / "line.json")
    (tmp_path / "plan.json").write_text(json.dumps(WORKED_PLAN))
    return tmp_path / "line.json", "--plan", tmp_path / "plan.json"


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_the_checker(seed):
    problem = standing(seed, 6)
    line = with_drift(problem.line, seed) if seed % 2 else problem.line
    line = line.replace(demand={model: 2 * units for model, units in line.demand.items()})
    order = np.random.default_rng(seed).permutation(np.repeat(line.models, line.part_set))
    plan = {"sequence": order.tolist(), "stations": [s.to_dict() for s in problem.stations]}
    theirs = np.array(list(checker().simulate(line.to_dict(), plan, 300, seed % 4, seed)))
    ours = metaseq.simulate(line, plan=plan, late=seed % 4, replications=20_000)
    error = 4 * theirs.std(axis=0) / 300**0.5 + 0.01
    assert np.all(abs(theirs.mean(axis=0) - [ours.lost.mean, ours.stops.mean]) <= error)
    assert ours.lost.low <= ours.lost.mean <= ours.lost.high


def test_a_day_without_chance(files):
    """Station 1 takes 9 in every third cycle."""
    found = json.loads(cli("simulate", *files, "--json").stdout)
    assert found["lost"] == found["stops"] == {"mean": 10, "low": 10, "high": 10}
    assert found["units"]["mean"] == pytest.approx(30 * 240 / 250)
    assert (found["stop_shares"], found["replications"]) == ([1, 0], 1000)
    assert "station 1 causes 100.0%" in cli("simulate", *files).stdout
    assert "never stopped" in cli("simulate", *files, "--drift", 1).stdout


def test_a_seed_repeats(files):
    def run(seed):
        return cli("simulate", *files, "--late", 4, "--replications", 20, "--seed", seed, "--json")

    assert run(1).stdout == run(1).stdout
    assert json.loads(run(1).stdout)["lost"] != json.loads(run(2).stdout)["lost"]
    assert json.loads(run(1).stdout)["replications"] == 20


def test_orders_are_launched_as_listed(files, tmp_path):
    (orders := tmp_path / "orders.csv").write_text("Order,Model,Quantity\n1,A,6\n2,B,4\n")
    found = metaseq.simulate(files[0], plan=files[2], orders=orders)
    plan = WORKED_PLAN | {"sequence": [*"AAAAAABBBB"]}
    [truth] = checker().simulate(worked(takt=8, demand={"A": 6, "B": 4}), plan, days=1)
    assert (found.lost.mean, found.stops.mean, found.demand) == (*truth, 10)


def test_a_result_brings_its_own_day_and_names_what_differs(files):
    day = metaseq.sequence(files[0], files[2], demand="A=4,B=3", drift=1, **QUICK)
    found = metaseq.simulate(files[0], plan=day)
    assert found.demand == 7
    assert any("made for a drift of 1" in note for note in found.notes)


def test_bad_requests_are_refused(files, tmp_path):
    assert_refused(cli("simulate", *files, "--late", 31), "--late", "30 units")
    assert_refused(cli("simulate", *files, "--late", -1), "--late")
    assert_refused(cli("simulate", *files, "--replications", 0), "--replications")
    assert_refused(cli("simulate", *files, "--periods", 30), "--periods", "paint shop")
    assert_refused(cli("simulate", *files, "--demand", "A=1,B=1"), "plan.json", "another demand")
    assert_refused(cli("simulate", *files, "--report", tmp_path / "a.html"), "no report")
    assert_refused(cli("simulate", ROOT / "problems/vans-paint.toml", "--late", 1), "--plan")
    assert cli("simulate", *files, "--output", tmp_path / "shift.json").exit_code == 0
    assert_refused(
        cli("report", tmp_path / "shift.json", "--output", tmp_path / "a.html"), "no report"
    )


def test_plan_and_sequence_end_with_what_simulate_gives():
    line = metaseq.read(EBIKE, takt=262)
    result = metaseq.plan(line, **QUICK)
    expected = result.answer["expected"]
    full = metaseq.simulate(line, plan=result, late=expected["late"], replications=20_000)
    assert expected["with_late"]["stops"] == pytest.approx(full.stops.mean, rel=0.2, abs=0.05)
    assert (expected["units"], expected["lost"]) == (sum(line.demand.values()), 0)
    assert metaseq.sequence(line, result, **QUICK).answer["expected"]["stops"] == 0
    shown = cli("plan", EBIKE, "--takt", 262, "--moves", 60_000, "--threads", 1).stdout
    assert shown.splitlines()[-1] == forecast_sentence(expected)
    assert "expected" in cli("plan", EBIKE, "--stations", "6,7", "--moves", 20_000).stdout


def test_the_recommended_plan_bears_a_bad_day_better_than_the_smoothest():
    line, budget = metaseq.read(shared("instances/floor/tonge-70-floor.json")), 1_000_000
    wary, smooth = (
        metaseq.plan(line, objectives=names, moves=budget, threads=1)
        for names in (None, floor_objectives(line))
    )
    assert wary.answer["headcount"] == smooth.answer["headcount"]
    assert wary.answer["expected"]["lost"] < 0.7 * smooth.answer["expected"]["lost"]
    checker().verify(wary.instance.to_dict(), wary.to_dict())
