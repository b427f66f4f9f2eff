"""`two-phase`, `exact` and the annealers, against enumeration and the reference optima."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import Paced, Params
from metaseq.algorithms.annealer import Annealer
from metaseq.jit import ints
from metaseq.problems.paced.bounds import fill_bounds
from metaseq.problems.paced.branching import branch, new_tree
from metaseq.problems.paced.construction import construct
from metaseq.problems.paced.generate import generate
from tests.helpers import ROOT, checker, load_json, shared
from tests.paced.samples import ALL, EXAMPLE, every_sequence, follow, literal, random_line

seeds = st.integers(0, 2**32)
REFERENCES = ["1-7-small", "3-14-large", "3-21-small", "7-21-large"]


def sequence_of(result):
    return result.recommended.sequence * result.recommended.repeats


def stage_cost(line, prefix):
    """The paper's cost of a prefix's last unit, part by part."""
    rest = [m for m, units in line.demand.items() for _ in range(units - prefix.count(m))]
    cost, last = 0, (sum(line.units) - 1) * line.takt
    for station in line.stations:
        *_, (start, arrival, overload, following) = follow(line, station, prefix)
        needed = sum(line.demand[model] for model in station.option)
        for part in range(sum(model in station.option for model in prefix), needed):
            since = max(start, part * (last + station.length) / needed)
            cost += line.costs.holding * max(following - since, 0)
        cost += line.costs.shortage * max((arrival or 0) - start, 0)
        work = sum(station.time.get(model, 0) for model in rest) + (len(rest) - 1) * line.walk
        bound = max(work - (last + station.length - following), 0) if rest else 0
        cost += line.costs.overload * (overload + bound)
    return cost


@given(seeds)
def test_each_unit_of_the_first_phase_is_the_cheapest(seed):
    line = random_line(seed)
    vector = construct(line.tables, line.tables.costs, lambda: False)
    sequence = [line.models[model] for model in vector]
    assert np.bincount(vector).tolist() == line.units
    for k in range(len(sequence)):
        least = min(stage_cost(line, [*sequence[:k], model]) for model in set(sequence[k:]))
        assert stage_cost(line, sequence[: k + 1]) == pytest.approx(least, abs=1e-6)


def test_a_halted_first_phase_still_meets_the_demand():
    line, answers = generate(units=50), iter([False] * 7 + [True])
    assert np.bincount(construct(line.tables, np.ones(3), answers.__next__)).tolist() == line.units


def test_interchange_makes_its_trials_and_ends_at_a_local_optimum():
    line = generate(seed=3, units=20)
    none, default, all_ = (
        metaseq.solve(line, algorithm="two-phase", moves=10**6, params=params)
        for params in ({"interchange_trials": 0}, {}, {"interchange_trials": 10**6})
    )
    assert (none.run.moves, default.run.moves) == (0, 40)
    assert none.values[0, 0] >= default.values[0, 0] > all_.values[0, 0]
    assert not all_.optimal
    for one, other in combinations(range(20), 2):
        swapped = sequence_of(all_)
        swapped[one], swapped[other] = swapped[other], swapped[one]
        assert literal(line, swapped)["cost"] >= all_.values[0, 0] - 1e-6


def searched(line, objective, slots):
    """The branch and bound alone, from no plan: the annealer would hide its faults."""
    state = line.kernels([objective], Params()).state()
    tree = new_tree(line.tables, state, slots, ints(sum(line.units)), np.inf)
    fill_bounds(tree.bounds, state, ints(1))
    while tree.depth >= 0:
        branch(tree, 50, ints(1))
    value = literal(line, [line.models[model] for model in tree.best_path])[objective]
    assert tree.best == pytest.approx(value, abs=1e-7)
    return value


@given(seeds, st.sampled_from([*ALL, "cost", "cost"]), st.sampled_from([1, 64]))
def test_branch_and_bound_equals_enumeration(seed, objective, slots):
    line = random_line(seed, models=3, units=3 if seed % 4 == 0 else 2, stations=10)
    least = min(literal(line, sequence)[objective] for sequence in every_sequence(line))
    assert searched(line, objective, slots) == pytest.approx(least, abs=1e-7)


@pytest.mark.parametrize("seed", range(40))
def test_dominance_keeps_the_optimum_of_two_models(seed):
    line = random_line(seed, stations=4)
    line = generate(seed=seed, units=(6, 6), stations=3, spread=1).replace(costs=line.costs)
    annealer = Annealer(line.kernels(["cost"], Params()), 1, 0, 1, ints(1))
    least = min(
        annealer.values_of(np.isin(np.arange(12), places))[0]
        for places in combinations(range(12), 6)
    )
    assert searched(line, "cost", 64) == pytest.approx(least, abs=1e-7)


@pytest.mark.parametrize("algorithm", ["exact", "sa"])
def test_the_papers_optimum(algorithm):
    result = metaseq.solve(Paced(**EXAMPLE), algorithm=algorithm, moves=5000)
    assert result.values[0, 0] == pytest.approx(3.5)
    assert result.optimal == (algorithm == "exact")


@pytest.mark.parametrize("name", [f"paced-10-{name}" for name in REFERENCES])
def test_the_reference_optima(name):
    path = shared(f"instances/paced/{name}.json")
    optimum = load_json(shared("instances/paced/optima.json"))[name]
    assert searched(metaseq.read(path), "cost", 64) == pytest.approx(optimum, abs=1e-6)
    for algorithm in ("exact", "sa", "two-phase"):
        result = metaseq.solve(path, algorithm=algorithm, moves=200_000, threads=1)
        [[value]] = checker().verify(load_json(path), result.to_dict())
        assert algorithm == "two-phase" or value == pytest.approx(optimum, abs=1e-6)
    front = metaseq.solve(path, objectives=ALL[:3], moves=50_000, threads=1)
    assert len(checker().verify(load_json(path), front.to_dict())) > 1


def test_the_front_is_the_enumerated_one():
    line = generate(seed=1, units=(2, 2, 2, 1), spread=1)
    points = {
        tuple(round(literal(line, sequence)[name], 6) for name in ALL[:3])
        for sequence in every_sequence(line)
    }
    table = np.array(sorted(points))
    front = [point for point in table if np.all(table <= point, axis=1).sum() == 1]
    result = metaseq.solve(line, objectives=ALL[:3], moves=100_000, threads=1)
    np.testing.assert_allclose(sorted(result.values.round(6).tolist()), front, atol=2e-6)


def test_sixteen_units_are_proven():
    line = generate(units=(3, 3, 4, 3, 3), option_share=0.6, overload_cost=7)
    assert metaseq.solve(line, algorithm="exact", moves=200_000, threads=2).optimal


@pytest.mark.parametrize(
    ("units", "budget", "note"),
    [
        ((6, 6, 6, 6, 6), {"moves": 500}, "not finished"),
        ((12, 12, 12, 12, 12), {"time": 0.02}, "not finished"),
        (300, {"moves": 5000}, "too large"),
    ],
)
def test_an_unfinished_proof_says_so(units, budget, note):
    line = generate(units=units, option_share=0.6, overload_cost=7)
    result = metaseq.solve(line, algorithm="exact", threads=2, **budget)
    assert not result.optimal
    assert note in result.notes[0]
    assert result.run.moves <= budget.get("moves", np.inf)


def test_no_overload_is_optimal_at_any_size():
    line = generate(units=300, option_share=0.0)
    result = metaseq.solve(line.replace(walk=0), algorithm="exact", moves=1000)
    assert (result.optimal, result.values[0, 0]) == (True, 0)


@pytest.mark.parametrize("algorithm", ["sa", "exact", "two-phase"])
def test_one_unit(algorithm):
    result = metaseq.solve(Paced(**EXAMPLE), demand="A=1", algorithm=algorithm, moves=100)
    assert sequence_of(result) == ["A"]


def test_the_example_solves():
    result = metaseq.solve(ROOT / "problems" / "cars-paced.toml", moves=20_000)
    assert result.values[0, 0] == pytest.approx(
        literal(result.instance, sequence_of(result))["cost"]
    )


def test_with_many_models_the_annealer_starts_from_the_first_phase():
    line = generate(units=200, models=80)
    built = line.evaluate(line.decode(construct(line.tables, line.tables.costs, lambda: False)))
    assert metaseq.solve(line, moves=10).values[0, 0] <= built.values["cost"] + 1e-6
