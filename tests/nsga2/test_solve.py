import json
import signal

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2

import metaseq
from metaseq.algorithms.nsga2.breeder import Breeder
from tests.helpers import EBIKE, ROOT, assert_refused, checker, cli, load_json, shared
from tests.line.floor_samples import feasible_plans, front_of, with_rules
from tests.line.samples import random_line, true_front, worked

TEXTBOOK = {"improvement": 0}
VARIANTS = pytest.mark.parametrize("params", [{}, TEXTBOOK], ids=["improved", "textbook"])
EXAMPLES = sorted((ROOT / "problems").glob("*.toml"))


def nsga2(instance, **keywords):
    return metaseq.solve(instance, algorithm="nsga2", **{"threads": 1} | keywords)


def assert_true_values(result):
    for plan in result.front[:: len(result.front) // 5 + 1]:
        evaluation = metaseq.evaluate(result.instance, plan)
        assert evaluation.feasible, evaluation.reason
        assert plan.values == pytest.approx({n: evaluation.values[n] for n in result.objectives})


@VARIANTS
@pytest.mark.parametrize("seed", range(6))
def test_finds_the_whole_front_of_a_tiny_line(seed, params):
    line, names = (
        random_line(seed, tasks=5, stations=2, models=2, units=2),
        ["adw", "usage", "peak"],
    )
    found = nsga2(line, objectives=names, moves=6000, params=params).values
    assert np.unique(found.round(7), axis=0) == pytest.approx(true_front(line, names))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_solves_every_example(path):
    result = nsga2(path, moves=30_000, threads=2)
    assert result.run.algorithm == "nsga2"
    assert_true_values(result)


@VARIANTS
@pytest.mark.parametrize("seed", range(8))
def test_finds_the_whole_front_under_the_floors_rules(seed, params):
    data, names = with_rules(seed, tasks=5, stations=2), ["adw", "usage"]
    if not (plans := list(feasible_plans(data, data["stations"]))):
        with pytest.raises((metaseq.InfeasibleError, metaseq.InputError)):
            nsga2(data, objectives=names, moves=8000, params=params)
    else:
        found = nsga2(data, objectives=names, moves=8000, params=params).values
        assert np.unique(found.round(7), axis=0) == pytest.approx(front_of(plans, names))


def test_it_is_pymoos_own_loop(monkeypatch):
    generations, advance = [], NSGA2.advance
    monkeypatch.setattr(NSGA2, "advance", lambda s, **k: generations.append(s) or advance(s, **k))
    nsga2(EBIKE, moves=100_000)
    assert len(generations) >= 30
    assert type(generations[0]) is NSGA2


@VARIANTS
@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_repeats_and_another_differs(params, threads):
    one, again, other = (
        nsga2(EBIKE, moves=20_000, seed=seed, threads=threads, params=params) for seed in (1, 1, 2)
    )
    assert one.front == again.front
    assert one.front != other.front


@VARIANTS
@pytest.mark.parametrize("moves", [1, 7, 333, 10_000])
def test_keeps_to_a_budget_of_moves(params, moves):
    result = nsga2(EBIKE, moves=moves, threads=2, params=params)
    assert 0.95 * moves <= result.run.moves <= moves
    assert_true_values(result)


def test_the_textbook_variant_does_not_anneal(monkeypatch):
    monkeypatch.delattr(Breeder, "_improve")
    early, late = (nsga2(EBIKE, moves=moves, params=TEXTBOOK) for moves in (300, 30_000))
    assert late.values[:, 0].min() < 0.8 * early.values[:, 0].min()


def test_one_objective_gives_one_plan():
    result = nsga2(worked(), objectives="adw", moves=2000)
    assert result.values == pytest.approx(true_front(result.instance, ["adw"]))


def test_a_line_with_one_plan_ends():
    line = worked(stations=1, demand={"A": 1, "B": 0})
    assert len(nsga2(line, moves=3000).front) == len(nsga2(line, time=0.05).front) == 1


def test_a_run_that_breeds_nothing_new_ends():
    params = {"crossover": 0, "mutation": 0, "population": 50} | TEXTBOOK
    assert nsga2(EBIKE, moves=3000, params=params).run.moves == 50


def test_goes_on_from_a_start():
    best = metaseq.solve(EBIKE, objectives="adw", moves=200_000, threads=1)
    result = nsga2(EBIKE, moves=500, start=best, params=TEXTBOOK)
    assert result.values[:, 0].min() <= best.values[0, 0]
    assert result.start.values["adw"] == pytest.approx(best.values[0, 0])


def test_ctrl_c_keeps_the_front():
    def interrupt(progress):
        if progress.moves:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(metaseq.Interrupted) as stop:
        nsga2(EBIKE, time=600, progress=interrupt)
    assert stop.value.result.run.interrupted
    assert_true_values(stop.value.result)


def test_the_command_passes_the_independent_check():
    path = shared("instances/line/mitchell-21.json")
    outcome = cli(
        "solve", path, "--algorithm", "nsga2", "--moves", 300_000, "--threads", 2, "--json"
    )
    points = checker().verify(load_json(path), json.loads(outcome.stdout))
    reference = load_json(shared("instances/line/mitchell-21.reference.json"))["front"]
    assert checker().hypervolume_share(points, reference) > 0.8


def test_bad_names_and_parameters_are_refused(tmp_path):
    assert_refused(cli("solve", EBIKE, "--algorithm", "nsga3"), "nsga3", "mosa, sa, nsga2")
    assert_refused(cli("solve", EBIKE, "--algorithm", "edd"), "edd", "nsga2")
    assert_refused(cli("solve", EBIKE, "--objectives", "parts"), "parts", "adw, usage")
    (params := tmp_path / "params.toml").write_text("population = 1")
    assert_refused(cli("solve", EBIKE, "--algorithm", "nsga2", "--params", params), "population")
