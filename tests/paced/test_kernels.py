"""The compiled, incremental values against the literal formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from metaseq.problems.paced.generate import generate
from tests.annealers import new_annealer
from tests.paced.samples import ALL, literal, random_line


def check_walk(line, objectives, seed, temperature):
    annealer = new_annealer(line, objectives, seed)
    for randomize in (True, False, True):
        annealer.load(None if randomize else annealer.plan[::-1].copy())
        for moves in (0, 1, 3, 300):
            annealer.anneal(moves, temperature, temperature)
            assert np.bincount(annealer.plan).tolist() == line.units
            truth = literal(line, [line.models[model] for model in annealer.plan])
            assert list(annealer.values) == pytest.approx([truth[o] for o in objectives], abs=1e-6)


@given(
    st.integers(0, 2**32),
    st.lists(st.sampled_from(ALL), min_size=1, unique=True),
    st.sampled_from([0.1, 1e4]),
)
def test_running_values_equal_a_recomputation(seed, objectives, temperature):
    check_walk(random_line(seed, units=8), objectives, seed, temperature)


@pytest.mark.parametrize("objectives", [["overload"], ALL])
@pytest.mark.parametrize("seed", range(6))
def test_long_sequences(seed, objectives):
    check_walk(random_line(seed, models=8, units=60, stations=20), objectives, seed, 5.0)


def test_a_long_random_start_is_spread_evenly():
    line = generate(units=(2000, 1000, 200))
    annealer = new_annealer(line, ["cost"], 0)
    first = annealer.plan.copy()
    ahead = np.cumsum(first == 0) - np.arange(1, 3201) * 2000 / 3200
    assert np.abs(ahead).max() < 8
    annealer.load(None)
    assert not np.array_equal(first, annealer.plan)
