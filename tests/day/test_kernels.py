"""Every move's price against a full recomputation."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from metaseq import Day, InputError, Params
from metaseq.algorithms.annealer import Annealer
from metaseq.jit import ints
from metaseq.problems.day.search import pricing
from tests.day.samples import EVERY_OBJECTIVE, keeps_hard_rules, literal_values, random_day

quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)
days = st.builds(random_day, st.integers(0, 10**6), st.integers(4, 40))
objective_lists = st.one_of(
    st.lists(st.sampled_from(EVERY_OBJECTIVE), min_size=1, unique=True),
    st.permutations(["high", "low"]),
)


def annealer_for(fields, objectives):
    day = Day.from_dict(fields)
    try:
        kernels = day.kernels(objectives, Params())
    except InputError:
        assume(False)
    annealer = Annealer(kernels, len(objectives), 1, 8, ints(1))
    assert annealer.load(None)
    return day, annealer


def moved(plan, move):
    first, second = plan[move.a : move.b], plan[move.c : move.d]
    first, second = first[:: 1 - 2 * move.turn_first], second[:: 1 - 2 * move.turn_second]
    return np.concatenate([plan[: move.a], second, plan[move.b : move.c], first, plan[move.d :]])


@quick
@given(days, objective_lists)
def test_a_move_is_refused_only_if_it_breaks_a_rule_or_passes_the_allowance(fields, objectives):
    day, annealer = annealer_for(fields, objectives)
    state, step, rng = annealer.state, annealer.chain.step, np.random.default_rng(0)
    annealer.aim(rng.choice([0, 0.3, 1, 7], len(objectives)))
    for move in annealer.moves * 25:
        if not move.propose(state, annealer.chain.rng):
            continue
        before, after = annealer.plan.copy(), moved(annealer.plan, state.move)
        values = day.tables.values(after)
        delta = [values[name] for name in objectives] - annealer.values
        change = delta @ step.weights
        step.allowance = rng.choice([max(change, 0) + 1e-6, 0.5, np.inf])
        taken = pricing.price(state, step)
        allowed = keeps_hard_rules(fields, [fields["orders"][n] for n in after])
        if allowed and change < step.allowance - 1e-7:
            assert taken
        if taken:
            assert allowed
            assert annealer.plan.tolist() == after.tolist()
            assert step.delta == pytest.approx(delta, abs=1e-7)
        if taken and rng.random() < 0.7:
            pricing.commit(state)
            annealer.values[:] = [values[name] for name in objectives]
        else:
            pricing.undo(state)
            assert annealer.plan.tolist() == before.tolist()


@quick
@given(days)
def test_values_stay_true_over_a_long_walk(fields):
    day, annealer = annealer_for(fields, EVERY_OBJECTIVE)
    annealer.aim(np.ones(7))
    annealer.anneal(3000, 20, 0.1)
    orders = [fields["orders"][n] for n in annealer.plan]
    true = literal_values(fields, orders)
    assert keeps_hard_rules(fields, orders)
    assert annealer.values == pytest.approx([*true.values()], abs=1e-6)
    assert annealer.values_of(annealer.plan.copy()) == pytest.approx([*true.values()], abs=1e-6)
    assert day.evaluate(day.decode(annealer.plan)).values == pytest.approx(true, abs=1e-6)
