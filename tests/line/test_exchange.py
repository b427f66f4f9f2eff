"""Task exchange and the quick estimates, against the plain formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import Params
from metaseq.algorithms.annealer import Annealer
from metaseq.jit import ints
from metaseq.operators.balance import unstage
from metaseq.problems.line.search.cells import rough_change
from metaseq.problems.line.search.exchange import task_exchange
from metaseq.problems.line.search.patterns import LEAST_GAIN, patterns
from tests.line.samples import random_line

seeds = st.integers(0, 2**32)
sizes = st.sampled_from([(3, 4), (5, 30), (12, 9), (20, 1)])


def adw(line, plan):
    return line.evaluate(line.decode(plan)).values["adw"]  # Raises if a precedence is broken.


def loaded_annealer(line, seed):
    annealer = Annealer(line.kernels(["adw"], Params()), 1, seed, 1, ints(1))
    annealer.aim(np.ones(1))
    assert annealer.load(None)
    return annealer


def exchanges(line, seed, allowance):
    """The estimated and the true change, and the size, of exchanges that leave the lags alone."""
    annealer, tasks = loaded_annealer(line, seed), len(line.tasks)
    state, before, zones = annealer.state, adw(line, annealer.plan), set(annealer.plan[:tasks])
    state.step.allowance = allowance
    for _ in range(40):
        if task_exchange(state, annealer.chain.rng):
            if set(annealer.plan[:tasks]) == zones and state.estimate > -np.inf:
                yield state.estimate, adw(line, annealer.plan) - before, state.moved_count, before
            unstage(state)


@given(seeds, sizes, st.sampled_from([0.0, 1e3]))
def test_an_exchange_keeps_the_precedence_and_knows_its_change(seed, size, allowance):
    line = random_line(seed, tasks=30, stations=4, models=size[0], units=size[1])
    for estimate, change, _, before in exchanges(line, seed, allowance):
        assert estimate == pytest.approx(change, abs=1e-4 * before + 1e-2)


def test_an_exchange_moves_more_tasks_the_more_it_is_allowed():
    line = metaseq.generate("line", tasks=60, seed=1)
    cool, hot = ([size for _, _, size, _ in exchanges(line, 0, a)] for a in (0.0, 1e6))
    assert np.mean(hot) > np.mean(cool) + 1


@given(seeds, sizes)
def test_the_estimate_for_another_sequence_is_its_change(seed, size):
    line = random_line(seed, tasks=20, stations=5, models=size[0], units=size[1])
    annealer = loaded_annealer(line, seed)
    before = adw(line, annealer.plan)
    np.random.default_rng(seed).shuffle(annealer.state.sequence)
    change = adw(line, annealer.plan) - before
    assert rough_change(annealer.state) == pytest.approx(change, abs=1e-4 * before + 1e-2)


def made_up_day():
    return metaseq.generate("line", tasks=50, models=4, units=401, seed=3)


def test_a_long_day_is_solved_on_short_patterns_and_such_a_run_repeats():
    line = made_up_day()
    one, other = (
        metaseq.solve(line, objectives="adw", moves=600_000, threads=2, seed=1) for _ in range(2)
    )
    assert one.front == other.front
    assert one.run.moves <= 600_000
    sequence = np.array(one.front[0].sequence)
    assert len(sequence) == 401
    assert one.front[0].values["adw"] == pytest.approx(line.evaluate(one.front[0]).values["adw"])
    periods = [sum(short.part_set) for short in patterns(line, LEAST_GAIN)]
    # In a sequence without a pattern, a third of the units match the one a period earlier.
    assert max(np.mean(sequence[p:] == sequence[:-p]) for p in periods) > 0.5


def test_a_pattern_stands_in_only_where_it_fits_the_mix():
    line = made_up_day()

    def periods(*units):
        own = line.replace(demand=dict(zip(line.models, units, strict=True)))
        return [sum(short.part_set) for short in patterns(own, LEAST_GAIN)]

    assert periods(201, 100, 50, 50)[0] == 8
    assert periods(4, 3, 2, 1) == []
    assert periods(38, 1, 1, 1) == []
    assert periods(25, 13, 8, 4) == [], "the day is hardly longer than a pattern that fits"
