"""The rules against the papers' examples, and against their published steps in fractions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq.problems.level.rules import RULES, bound_by_stage
from tests.level import literal
from tests.level.samples import numbered, random_level

MONDEN = numbered([2, 3, 5], parts=[[1, 0, 1, 1], [1, 1, 0, 1], [0, 1, 1, 0]])
STATION_TIMES = [[4, 2, 0, 5], [5, 3, 2, 2], [4, 6, 1, 0]]
SUMICHRAST = numbered([3, 2, 2], times=STATION_TIMES)
MILTENBURG = numbered([25, 25, 25, 25, 4, 4, 4])


def solved(level, algorithm, **keywords):
    plan = metaseq.solve(level, algorithm=algorithm, threads=1, **keywords).recommended
    return "".join(plan.sequence * plan.repeats), plan.values


@pytest.mark.parametrize(
    ("level", "rule", "sequence", "values"),
    [
        (MONDEN, "goal-chasing-1", "3213233123", {"parts": 5.787603}),
        (MONDEN, "goal-chasing-2", "2313231323", {"parts": 6.122969}),
        (numbered([6, 6, 1]), "edd", "1212123121212", {"prv": 4.615385}),
    ],
)
def test_published_examples(level, rule, sequence, values):
    assert solved(level, rule) == (sequence, pytest.approx(values, abs=1e-6))


def test_time_spread_example():
    from metaseq.problems.level.drift import drift_of

    assert solved(SUMICHRAST, "time-spread")[0] == "2131213"
    first_stage = np.sum(drift_of(SUMICHRAST, "time_spread").steps ** 2, axis=1)
    assert first_stage == pytest.approx([38.64, 35.41, 46.46], abs=0.005)


@pytest.mark.parametrize(
    ("rule", "start", "over_ten_stages"),
    [
        ("miltenburg-1", "1234512346", 9.953),
        ("miltenburg-2", "1234123456", 8.203),
        ("mohammadi", "1234123456", 8.203),
    ],
)
def test_miltenburgs_example(rule, start, over_ten_stages):
    sequence, _ = solved(MILTENBURG, rule)
    made = np.cumsum(np.eye(7, dtype=int)[[int(model) - 1 for model in sequence[:10]]], axis=0)
    stages = [literal.stage_variation(MILTENBURG, x, k) for k, x in enumerate(made, 1)]
    assert sequence[:10] == start
    assert float(sum(stages)) == pytest.approx(over_ten_stages, abs=5e-4)


def test_mohammadis_rule_misses_the_optimum_of_its_own_example():
    assert solved(MILTENBURG, "mohammadi")[1] == {"prv": 111.125}
    assert solved(MILTENBURG, "exact")[1] == {"prv": 104.375}


def test_the_lower_bound_is_reported():
    assert bound_by_stage(MILTENBURG.units)[:10].sum() == pytest.approx(8.078, abs=5e-4)
    notes = metaseq.solve(numbered([6, 6, 1]), algorithm="edd").notes
    assert notes == ["Lower bound on prv, by Miltenburg's algorithm 1: 4.308."]


@given(st.lists(st.integers(1, 12), min_size=1, max_size=7))
def test_the_bound_sums_the_nearest_points(demand):
    level = numbered(demand)
    stages = range(1, sum(demand) + 1)
    total = sum(literal.stage_variation(level, literal.nearest_point(level, k), k) for k in stages)
    assert level.prv_bound() == pytest.approx(float(total), abs=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_rules_follow_their_published_steps(rule):
    # Thirds and 1e-150ths take scores past one machine word.
    for seed in range(40):
        level = random_level(seed, models=7, columns=3, divisors=(1, 10, 10, 3, 1e150))
        expected = getattr(literal, rule.replace("-", "_"))(level)
        assert RULES[rule].build(level).tolist() == expected, seed


@pytest.mark.parametrize("rule", ["goal-chasing-1", "goal-chasing-2"])
def test_a_tie_in_decimals_goes_to_the_first_model(rule):
    whole = numbered([3, 3, 3], parts=[[1, 2, 0], [0, 0, 3], [3, 0, 0]])
    tenths = numbered([3, 3, 3], parts=[[0.1, 0.2, 0], [0, 0, 0.3], [0.3, 0, 0]])
    assert solved(tenths, rule)[0] == solved(whole, rule)[0]


@pytest.mark.parametrize("budget", [{"time": 1e-9}, {"moves": 1}])
def test_a_rule_gives_its_own_sequence_whatever_the_budget_and_the_start(budget):
    best = metaseq.solve(MONDEN)
    assert best.recommended.values["parts"] < 6
    assert solved(MONDEN, "goal-chasing-2", start=best, **budget)[0] == "2313231323"


@pytest.mark.parametrize("rule", RULES)
def test_a_long_day_meets_its_demand(rule):
    rng = np.random.default_rng(0)
    table = (rng.integers(50, size=(50, 20)) / 10).tolist()
    level = numbered(rng.multinomial(100_000, [0.02] * 50).tolist(), parts=table, times=table)
    assert np.bincount(RULES[rule].build(level)).tolist() == level.units
