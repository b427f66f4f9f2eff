"""`plan` answers the engineer's questions, and `solve` does not mislead."""

import itertools
import json
import sys
import threading

import numpy as np
import pytest

import metaseq
from metaseq import InfeasibleError, Interrupted, Line
from metaseq.cli import searching
from metaseq.problems import instance_class, kinds
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.questions import stages
from metaseq.problems.line.search.patterns import lengthened, patterns
from tests.helpers import EBIKE, assert_refused, checker, cli, load_json, shared
from tests.line.samples import every_plan, non_dominated, random_line, with_facts, worked

QUICK = {"moves": 150_000, "threads": 1}


def tiny(seed):
    """A line with the floor's facts that is small enough to enumerate."""
    lines = (random_line([seed, k], 5, 3, 2, 2) for k in itertools.count())
    return with_facts(next(x for x in lines if len(x.tasks) > 3 and x.stations > 1), seed)


def feasible(line):
    found = (metaseq.evaluate(line, line.decode(vector)) for vector in every_plan(line))
    return [evaluation.values for evaluation in found if evaluation.feasible]


def confirmed(result):
    checker().verify(result.instance.to_dict(), result.to_dict())
    return result


def longest_run(plan):
    return max(len(list(units)) for _, units in itertools.groupby(plan.sequence))


@pytest.mark.parametrize("algorithm", ["sa", "nsga2"])
@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_optima_of_tiny_lines(seed, algorithm):
    line = tiny(seed)
    plans = feasible(line)
    for name in {"adw", "peak", "stoppage", "idle", "scatter"} & plans[0].keys():
        result = metaseq.solve(line, objectives=name, algorithm=algorithm, moves=20_000, threads=1)
        assert result.values.min() == pytest.approx(min(p[name] for p in plans), abs=1e-6), name


@pytest.mark.parametrize("seed", range(6))
def test_mosa_finds_the_front_of_tiny_lines(seed):
    line, names = tiny(seed), ["adw", "peak", "prv"]
    true = non_dominated([[values[name] for name in names] for values in feasible(line)])
    assert metaseq.solve(line, objectives=names, **QUICK).values == pytest.approx(true, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_the_shortest_takt_and_its_bound_agree_with_enumeration(seed):
    line = tiny(seed)
    least, answer = (
        min(v["peak"] for v in feasible(line)),
        metaseq.plan(line, find="takt", **QUICK).answer,
    )
    assert answer["lower_bound"] <= least + 1e-9
    assert answer["peak"] == pytest.approx(least, rel=1e-4)
    assert least <= answer["takt"] * (1 + 1e-9) <= least * 1.0002


@pytest.mark.parametrize("size_on", ["peak", "mean", "any"])
@pytest.mark.parametrize("seed", range(6))
def test_the_fewest_stations_and_their_bound_agree_with_enumeration(seed, size_on):
    line = tiny(seed)
    takt = 1.3 * min(values["peak"] for values in feasible(line))
    result = confirmed(metaseq.plan(line, takt=takt, size_on=size_on, **QUICK))
    sized, answer = result.instance, result.answer
    assert answer["lower_bound"] <= answer["stations"] == sized.stations
    for fewer in range(max(len(sized.constraints.shared), 1), min(sized.stations, 4)):
        assert not feasible(sized.replace(stations=fewer))


@pytest.mark.parametrize("name", ["kilbridge-45", "tonge-70", "arcus-111"])
def test_lines_with_every_fact_hold_their_takts(name):
    path = shared(f"instances/floor/{name}-floor.json")
    result = metaseq.plan(path, moves=600_000, threads=1)
    checker().verify(load_json(path) | {"size_on": "peak"}, result.to_dict())
    assert result.answer["holds"]
    assert result.objectives == ["adw", "prv", "scatter", "setup"]


def test_an_unrounded_demand_costs_no_station_and_gets_a_mixed_rhythm():
    cell, budget = shared("sheets/cell/cell.json"), {"moves": 1_500_000, "threads": 1}
    rounded = metaseq.plan(cell, find="stations", demand="Eco=6,Home=5,Pro=2,Hot=1", **budget)
    result = confirmed(metaseq.plan(cell, find="stations", **budget))
    assert result.answer["stations"] <= rounded.answer["stations"]
    assert result.objectives == ["adw", "prv"]  # Nobody gave a setup cost.
    assert longest_run(result.recommended) <= 4
    assert any("no walking time was given" in note for note in result.notes)


def test_a_pattern_is_lengthened_to_the_exact_demand():
    line = Line.from_dict(worked(demand={"A": 187, "B": 61}))
    for short in (found := list(patterns(line))):
        pattern = np.repeat([0, 1], short.part_set)
        assert abs(short.part_set[0] / len(pattern) - 187 / 248) < 0.05
        vector = lengthened(line, np.concatenate([[0, 1, 1, 2], pattern]))
        assert np.bincount(vector[4:]).tolist() == [187, 61]
    assert len(found) > 1
    assert found[0].part_set == [3, 1]


def test_a_takt_that_cannot_be_held_gives_the_least_stoppage_and_exit_1(tmp_path):
    (path := tmp_path / "line.json").write_text(json.dumps(worked(takt=7)))
    outcome = cli("plan", path, "--moves", 100_000, "--output", saved := tmp_path / "result.json")
    assert outcome.exit_code == 1
    result = confirmed(metaseq.read_result(saved))
    least = min(values["stoppage"] for values in feasible(metaseq.read(path)))
    assert result.recommended.values["stoppage"] == pytest.approx(least)
    assert (result.answer["holds"], result.answer["stations_needed"]) == (False, 4)
    assert not feasible(metaseq.read(path, stations=3, size_on="peak"))
    assert "4 stations would do" in outcome.stdout
    assert "overloads station" in outcome.stdout


@pytest.mark.parametrize("find", [None, "stations", "takt"])
@pytest.mark.parametrize(("moves", "threads"), [(1, 1), (3, 2), (50, 2)])
def test_a_tiny_budget_still_gives_a_plan(moves, threads, find):
    confirmed(metaseq.plan(worked(takt=7), find=find, moves=moves, threads=threads))


def test_a_proof_for_one_model_ends_the_search():
    result = metaseq.plan(worked(demand={"A": 1, "B": 0}), find="stations", time=600)
    assert (result.answer["stations"], result.answer["proven"]) == (2, True)
    assert result.run.seconds < 300


def test_more_long_tasks_than_stations_is_an_answer_too():
    result = confirmed(metaseq.plan(worked(takt=4.5), **QUICK))
    assert (result.answer["holds"], result.answer["proven"]) == (False, True)
    assert result.answer["stations_needed"] == 4
    assert any("longer than the takt" in note for note in result.notes)


def test_a_long_task_gets_workers_from_plan_and_advice_from_solve(tmp_path):
    (path := tmp_path / "line.json").write_text(json.dumps(worked(takt=6, stations=None)))
    result = confirmed(metaseq.plan(path, **QUICK))
    assert [task.workers for task in result.instance.tasks] == [None, None, 2, None]
    assert result.answer["headcount"] == result.answer["stations"] + 1
    assert any("'3'" in note and "2 workers" in note for note in result.notes)
    assert_refused(cli("solve", path), "'3'", "workers = 2")


def test_the_available_time_gives_the_takt_or_the_units_a_day():
    data = worked(takt=None, stations=None, available_time=2700, demand={"A": 200, "B": 100})
    assert metaseq.plan(data, **QUICK).answer["takt"] == 9
    answer = metaseq.plan(data, stations=1, **QUICK).answer
    assert (answer["question"], answer["takt"], answer["units_a_day"]) == ("takt", 18, 150)


def test_a_range_gives_a_row_for_each_value(tmp_path):
    (path := tmp_path / "line.json").write_text(json.dumps(worked()))
    options = metaseq.plan(path, takt="9..18:9", output=tmp_path / "options.json", **QUICK)
    assert [(row["takt"], row["headcount"]) for row in options.rows] == [(9, 2), (18, 1)]
    assert load_json(tmp_path / "options.json")["options"] == options.rows
    outcome = cli("plan", path, "--stations", "1-2", "--moves", 100_000, "--json")
    assert [row["stations"] for row in json.loads(outcome.stdout)["options"]] == [1, 2]
    assert_refused(cli("plan", path, "--takt", "9..x"), "--takt", "range")
    assert_refused(cli("plan", path, "--takt", "9..12", "--stations", 2), "leave out --stations")
    assert_refused(cli("plan", path, "--stations", "1..9"), "stations")


@pytest.mark.parametrize("seed", range(8))
def test_rebalancing_reassigns_the_fewest_tasks_that_hold_the_takt(seed):
    line = tiny(seed)
    today = metaseq.solve(line, objectives="setup", moves=10, threads=1, seed=seed).recommended
    line = line.replace(current=today.to_dict())
    plans = feasible(line)
    takt = 1.05 * min(values["peak"] for values in plans)
    result = confirmed(metaseq.plan(line, takt=takt, **QUICK))
    assert result.recommended.values["moved"] <= min(v["moved"] for v in plans if v["peak"] <= takt)
    assert result.answer["holds"]


def test_with_no_task_reassigned_a_new_demand_still_gets_a_plan():
    today = {"current": shared("sheets/cell/balance.json"), "max_moved": 0, "stations": 10}
    day = {"demand": "Eco=181,Home=149,Pro=59,Hot=31", "size_on": "peak"}
    result = metaseq.solve(shared("sheets/cell/cell.json"), **today, **day, **QUICK)
    assert confirmed(result).recommended.values["moved"] == 0


def stop_once_there_is_a_plan(now):
    if now.current():
        raise KeyboardInterrupt


def test_ctrl_c_keeps_the_best_takt_so_far():
    with pytest.raises(Interrupted) as stop:
        metaseq.plan(EBIKE, find="takt", time=30, progress=stop_once_there_is_a_plan)
    assert confirmed(stop.value.result).answer["holds"]


def test_ctrl_c_keeps_a_draft_if_the_search_is_slow_to_wind_up(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(stages, "_varied", lambda *_: released.wait(60) and [])

    with pytest.raises(Interrupted) as stop:
        metaseq.plan(EBIKE, time=600, progress=stop_once_there_is_a_plan)
    released.set()
    assert confirmed(stop.value.result).answer["holds"]


def test_solve_recommends_a_plan_that_holds_the_takt_if_its_front_has_one():
    line = metaseq.read(EBIKE)
    free = metaseq.solve(line.replace(takt=None), **QUICK)
    peaks = [line.evaluate(plan).values["peak"] for plan in free.front]
    assert min(peaks) < peaks[free.recommended_index]
    held = metaseq.solve(line, takt=min(peaks), **QUICK)
    assert held.values.tolist() == free.values.tolist()
    assert peaks[held.recommended_index] == min(peaks)


def test_a_plan_that_misses_the_takt_in_one_cycle_is_not_recommended_wherever_that_cycle_is():
    line = metaseq.Line.from_dict(
        {
            "layout": "u",
            "stations": 2,
            "takt": 10,
            "demand": {"light": 19, "heavy": 1},
            "tasks": [
                {"id": "a", "time": {"light": 4, "heavy": 8}},
                {"id": "b", "time": 4},
                {"id": "c", "time": 1},
            ],
        }
    )
    for place in range(20):
        sequence = ["light"] * place + ["heavy"] + ["light"] * (19 - place)
        misses, holds = (
            LinePlan(sequence=sequence, stations=[{"front": first}, {"front": second}])
            for first, second in [(["a", "b"], ["c"]), (["a"], ["b", "c"])]
        )
        assert line.recommendable([misses, holds], False) == [1]


def test_solve_recommends_long_runs_only_under_the_users_weights():
    line = metaseq.read(EBIKE, demand="City=87,Trekking=43,Mountain=21,Cargo=9").replace(takt=None)
    assert longest_run(metaseq.solve(line, moves=400_000, threads=1).recommended) <= 5
    assert longest_run(metaseq.solve(line, weights="0,0,1", **QUICK).recommended) > 20


@pytest.mark.parametrize("key", [{"walk": 1}, {"size_on": "any", "takt": 20}])
def test_exact_refuses_what_it_cannot_bound_by_name(key):
    with pytest.raises(metaseq.InputError, match=next(iter(key))):
        metaseq.solve(worked(**key), algorithm="exact")


def test_exact_says_when_it_has_shown_that_no_plan_exists():
    data = worked(stations=3, apart=[list(pair) for pair in itertools.combinations("1234", 2)])
    with pytest.raises(InfeasibleError, match="no plan keeps all the constraints"):
        metaseq.solve(data, algorithm="exact", moves=2_000_000)


def test_help_lists_every_objective():
    listed = cli("solve", "--help").stdout
    for kind in kinds():
        module = sys.modules[instance_class(kind).__base__.__module__]
        assert all(f" {name}  " in listed for name in module.OBJECTIVES)
    assert all(meaning in cli("plan", "--help").stdout for meaning in searching.LINE.values())
