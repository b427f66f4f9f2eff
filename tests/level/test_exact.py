"""The proofs against enumeration, against each other and against published optima."""

import moocore
import numpy as np
import pytest

import metaseq
from metaseq.problems.level import counts, proofs
from metaseq.problems.level.evaluation import values_of
from tests.helpers import load_json, shared
from tests.level.samples import ALL, all_sequences, numbered, random_level, true_values

SETS = [[name] for name in ALL] + [["prv", "setup"], ["parts", "workload"], ALL[::-2]]


def exact(level, objectives="prv", **keywords):
    return metaseq.solve(level, algorithm="exact", objectives=objectives, threads=1, **keywords)


def small_level(seed):
    """The first of a seed's instances that has 3 or more models and 5 to 8 units."""
    levels = (random_level([seed, draw], models=4, units=4) for draw in range(1000))
    return next(level for level in levels if len(level.units) > 2 and 4 < sum(level.units) < 9)


@pytest.mark.parametrize("seed", range(12))
def test_exact_agrees_with_enumeration(seed):
    level = small_level(seed)
    everything = [values_of(level, np.array(vector)) for vector in all_sequences(level.units)]
    for objectives in SETS:
        points = np.array([[values[name] for name in objectives] for values in everything]).round(8)
        front = points.min(axis=0)[None]
        if len(objectives) > 1:
            front = np.unique(moocore.filter_dominated(points), axis=0)
        result = exact(level, objectives)
        assert result.optimal
        assert np.unique(result.values.round(8), axis=0) == pytest.approx(front), objectives


@pytest.mark.parametrize("seed", range(8))
def test_the_assignment_of_one_part_set_equals_the_programme_over_the_whole_demand(seed):
    rng = np.random.default_rng(seed)
    level = numbered((rng.integers(1, 7, size=4) * rng.integers(1, 4)).tolist())
    (best,) = counts.best_sequences(level, ["prv"], lambda: False)
    assert exact(level).values[0] == pytest.approx(true_values(level, best, ["prv"]))


def test_a_common_divisor_gives_a_repeating_plan():
    result = metaseq.solve(numbered([700, 200, 100]))
    plan = result.recommended
    assert (result.run.algorithm, result.optimal) == ("exact", True)
    assert (len(plan.sequence), plan.repeats, plan.values) == (10, 100, {"prv": 290})


def test_returning_to_a_model_can_save_changeovers():
    hub = {"B": {"A": 1, "C": 9, "D": 9}, "C": {"A": 1, "B": 9, "D": 9}, "D": {"B": 9, "C": 9}}
    level = metaseq.Level(demand={"A": 900, "B": 500, "C": 300, "D": 7}, setup=hub)
    result = metaseq.solve(level, objectives="setup")
    assert (result.optimal, result.recommended.values) == (True, {"setup": 2})


def test_wus_demand_patterns():
    design, misses = load_json(shared("instances/level/wu-design.json")), 0
    for name, demand in design["demand_patterns"].items():
        level, optimum = numbered(demand), design["prv_optimum"][name]
        assert exact(level).values[0, 0] == pytest.approx(optimum)
        assert level.prv_bound() <= optimum + 1e-9
        misses += metaseq.solve(level, algorithm="mohammadi").values[0, 0] > optimum + 1e-9
    assert misses == 13


@pytest.mark.parametrize("objectives", ["prv", "parts"])
def test_a_proof_finishes_on_no_budget(objectives):
    assert exact(small_level(0), objectives, time=1e-9).optimal


def test_a_proof_that_runs_out_of_memory_claims_nothing(monkeypatch):
    monkeypatch.setattr(counts, "MOST_VALUES", 40)
    result = exact(numbered([4, 3, 2]), "prv,setup")
    assert not result.optimal
    assert any("ran out of memory" in note for note in result.notes)


def test_past_its_size_the_default_anneals_the_best_rule_and_says_so():
    level = numbered([proofs.QUICK_PART_SET, 997, 301, 53, 7, 7, 1])
    result = metaseq.solve(level, moves=50_000, threads=1)
    rule = metaseq.solve(level, algorithm="miltenburg-2")
    assert (result.run.algorithm, result.optimal) == ("sa", False)
    assert "improved by annealing" in result.notes[0]
    assert level.prv_bound() <= result.values[0, 0] <= rule.values[0, 0]
