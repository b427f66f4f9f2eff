"""The compiled, incremental values against the plain formulas."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metaseq.problems.level import deviation
from tests.annealers import new_annealer, walk_after_undone_moves
from tests.helpers import checker
from tests.level.samples import ALL, random_level, true_values

seeds = st.integers(0, 2**32)
objective_lists = st.lists(st.sampled_from(ALL), min_size=1, unique=True)


def check_walk(level, objectives, seed, temperature):
    def check(plan, values):
        assert list(values) == pytest.approx(true_values(level, plan, objectives), 1e-9, 1e-7)

    annealer = new_annealer(level, objectives, seed)
    for moves in (0, 1, 1, 2, 5, 40, 400):
        annealer.anneal(moves, temperature, temperature)
        check(annealer.plan, annealer.values)
    archive = annealer.archive
    for plan, values in zip(archive.plans[: archive.size], archive.points(), strict=True):
        check(plan, values)


@given(seeds, objective_lists, st.sampled_from([0.1, 10.0, 1e4]))
def test_running_values_equal_a_recomputation(seed, objectives, temperature):
    check_walk(random_level(seed), objectives, seed, temperature)


@pytest.mark.parametrize("objectives", [ALL, ["parts"]])
@pytest.mark.parametrize("seed", range(4))
def test_long_sequences_keep_only_some_stages(seed, objectives, monkeypatch):
    monkeypatch.setattr(deviation, "MOST_CELLS", 500)
    check_walk(random_level(seed, models=30, units=60, columns=40), objectives, seed, 100.0)


@given(seeds)
def test_a_move_that_is_undone_leaves_no_trace(seed):
    level = random_level(seed)
    annealer = walk_after_undone_moves(level, ALL, seed)
    assert list(annealer.values) == pytest.approx(true_values(level, annealer.plan), 1e-9, 1e-7)


@given(seeds)
def test_the_independent_checker_confirms_every_objective(seed):
    level = random_level(seed)
    plan = level.decode(new_annealer(level, ALL, seed).plan)
    expected = checker().evaluate(level.to_dict(), plan.to_dict())
    assert level.evaluate(plan).values == pytest.approx(expected, 1e-9, 1e-9)
