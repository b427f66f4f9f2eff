"""The compiled, incremental values against the plain formulas."""

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from metaseq import Params
from metaseq.algorithms.annealer import Annealer
from metaseq.jit import ints
from metaseq.problems.line.costs.workload import workloads
from metaseq.problems.line.search.penalties import BREACH
from tests.line.samples import ALL, random_line, with_facts

seeds = st.integers(0, 2**32)
objective_lists = st.lists(st.sampled_from(ALL), min_size=1, unique=True)


def new_annealer(line, objectives, seed, **params):
    kernels = line.kernels(objectives, Params(**{"p1": 0.6} | params))
    annealer = Annealer(kernels, len(objectives), seed, 8, ints(1))
    annealer.aim(np.ones(len(objectives)))
    assert annealer.load(None)
    return annealer


def assert_true_values(line, objectives, plan, values):
    truth = line.evaluate(line.decode(plan)).values  # Raises if the plan is infeasible.
    assert list(values) == pytest.approx([truth[name] for name in objectives], abs=1e-5)


def check_walk(line, objectives, seed, temperature):
    annealer = new_annealer(line, objectives, seed)
    for moves in (0, 1, 1, 2, 5, 40, 400):
        annealer.anneal(moves, temperature, temperature)
        assert_true_values(line, objectives, annealer.plan, annealer.values)
    archive = annealer.archive
    for plan, values in zip(archive.plans[: archive.size], archive.points(), strict=True):
        assert_true_values(line, objectives, plan, values)


@given(seeds, objective_lists, st.sampled_from([0.1, 10.0, 1e4]))
def test_running_values_equal_a_recomputation(seed, objectives, temperature):
    check_walk(random_line(seed), objectives, seed, temperature)


def roomy(line, seed, size_on):
    """The line with the floor's facts, and a limit that many plans keep and many break."""
    line = with_facts(line, seed)
    annealer = Annealer(line.kernels(["peak", BREACH], Params()), 2, seed, 8, ints(1))
    for _ in range(50):
        if annealer.load(None) and not annealer.values[1]:
            loads = workloads(line, line.decode(annealer.plan)).limited(size_on or "peak")
            return line.replace(takt=1 + 1.05 * loads.max(), size_on=size_on), annealer.plan.copy()
    return reject()


@given(seeds, objective_lists, st.sampled_from([None, "mean", "peak", "any"]), st.booleans())
@settings(max_examples=150)
def test_the_compiled_workload_equals_the_plain_one(seed, objectives, size_on, long):
    line, start = roomy(
        random_line(seed, models=9 if long else 4, units=9 if long else 4), seed, size_on
    )
    objectives = objectives + ["scatter"] * bool(line.tables.work_groups and seed % 2)
    annealer = Annealer(line.kernels(objectives, Params(p1=0.7)), len(objectives), seed, 8, ints(1))
    annealer.aim(np.ones(len(objectives)))
    assert annealer.load(start)
    for moves in (0, 1, 1, 2, 5, 40, 400):
        annealer.anneal(moves, 100.0, 100.0)
        assert_true_values(line, objectives, annealer.plan, annealer.values)


@given(seeds, st.sampled_from(["mean", "peak", "any"]))
def test_the_breach_is_zero_exactly_for_feasible_plans(seed, size_on):
    line, start = roomy(random_line(seed), seed, size_on)
    annealer, judge = (
        Annealer(line.kernels([BREACH], Params()), 1, seed, 8, ints(1)) for _ in "12"
    )
    annealer.aim(np.ones(1))
    annealer.load(start)
    for _ in range(20):
        annealer.anneal(10, 0.3, 0.3)
        (breach,) = judge.values_of(annealer.plan)
        assert annealer.values[0] == pytest.approx(breach, abs=1e-6)
        assert (breach == 0) == line.accepts(line.decode(annealer.plan))


@pytest.mark.parametrize(("models", "units"), [(3, 150), (14, 9), (30, 1), (60, 2)])
@pytest.mark.parametrize("seed", range(4))
def test_long_sequences_and_many_models(seed, models, units):
    check_walk(
        random_line(seed, tasks=25, stations=8, models=models, units=units), ALL, seed, 100.0
    )


@given(seeds)
def test_a_move_that_is_undone_leaves_no_trace(seed):
    line = random_line(seed)
    annealer = new_annealer(line, ALL, seed)
    plan = annealer.plan.copy()
    annealer.sample(50)
    assert np.array_equal(annealer.plan, plan)
    annealer.anneal(50, 1e4, 1e4)
    assert_true_values(line, ALL, annealer.plan, annealer.values)


@given(seeds)
def test_crossover_keeps_precedence_and_demand(seed):
    line = random_line(seed)
    annealer = new_annealer(line, ALL, seed)
    other = annealer.plan.copy()
    annealer.load(None)
    annealer.kernels.crossover(annealer.state, other, annealer.chain.rng)
    assert np.array_equal(line.encode(line.decode(annealer.plan)), annealer.plan)


@pytest.mark.parametrize(("p1", "balance_changes"), [(0.0, False), (1.0, True)])
def test_p1_chooses_between_balance_and_sequence(p1, balance_changes):
    line = random_line(1, tasks=40, units=8)
    annealer, tasks = new_annealer(line, ALL, 0, p1=p1), len(line.tasks)
    before = annealer.plan.copy()
    annealer.anneal(500, 1e6, 1e6)
    changed = annealer.plan != before
    assert (changed[:tasks].any(), changed[tasks:].any()) == (balance_changes, not balance_changes)
