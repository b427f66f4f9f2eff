"""The plain formulas, the kernels and the search, against exact arithmetic and the checker."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import Paint
from metaseq.problems.paint.generate import generate
from metaseq.problems.paint.tables import due_order
from tests.annealers import new_annealer
from tests.helpers import assert_refused, checker, cli, load_json, shared
from tests.paced.samples import every_sequence
from tests.paint.samples import ALL, EXAMPLE, literal, random_line


def test_the_worked_example():
    evaluation = metaseq.evaluate(Paint(**EXAMPLE), {"sequence": list("ABA")})
    expected = {"paint_stoppage": 15, "stoppage": 2, "idle": 4, "cost": 8.7}
    assert evaluation.values == pytest.approx(expected)
    assert evaluation.details["by_unit"]["stoppage"] == [0, 2, 0]
    assert evaluation.details["supply_rates"] == pytest.approx({"A": 2 / 4, "B": 1 / 3})


def test_rounding_does_not_lower_a_whole_delay():
    line = Paint(takt=1, demand={"A": 100}, defect_rate=0.29, correction=1)
    assert line.tables.rates[0] == 100 / 129


def check_walk(line, objectives, seed, temperature):
    annealer = new_annealer(line, objectives, seed)
    for moves in (0, 2, 300, 0, 100):
        if not moves:
            annealer.load(None)
        annealer.anneal(moves, temperature, temperature)
        truth = literal(line, [line.models[model] for model in annealer.plan])
        assert list(annealer.values) == pytest.approx([truth[o] for o in objectives], abs=1e-6)
    assert line.evaluate(line.decode(annealer.plan)).values == pytest.approx(truth, abs=1e-6)


@given(
    st.integers(0, 2**32),
    st.lists(st.sampled_from(ALL), min_size=1, unique=True),
    st.sampled_from([0.1, 1e4]),
)
def test_running_values_equal_a_recomputation(seed, objectives, temperature):
    check_walk(random_line(seed), objectives, seed, temperature)


@pytest.mark.parametrize("seed", range(4))
def test_long_sequences(seed):
    check_walk(random_line(seed, models=10, units=40), ALL, seed, 20.0)


@pytest.mark.parametrize("seed", range(5))
def test_the_annealer_finds_the_enumerated_optimum(seed):
    line = random_line(seed, models=3, units=2).replace(costs={})
    least = min(literal(line, sequence)["cost"] for sequence in every_sequence(line))
    assert metaseq.solve(line, moves=5000, threads=1).values[0, 0] == pytest.approx(least)


@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.parametrize("objectives", [["cost"], ALL[:3]])
def test_the_checker_confirms_results(number, objectives):
    path = shared(f"instances/paint/paint-100x100-{number}.json")
    result = metaseq.solve(path, objectives=objectives, moves=50_000, threads=1)
    points = checker().verify(load_json(path), result.to_dict(), most=5)
    assert (len(points) > 1) == (len(objectives) > 1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"defect_rate": 20}, ["defect_rate", "0 to 1"]),
        ({"defect_rate": -0.1}, ["defect_rate", "0 to 1"]),
        ({"defect_rate": "low"}, ["defect_rate", "number"]),
        ({"correction": {"Z": 1}}, ["correction", "'Z'"]),
        ({"correction": 10**9}, ["correction", "takts"]),
        ({"times": {"Z": {"1": 1}}}, ["times", "'Z'"]),
        ({"parts": {"A": 2}}, ["parts", "'A'", "table"]),
        ({"takt": 0}, ["takt", "more than 0"]),
        ({"demand": {"A": 10**6, "B": 1}}, ["units", "limit"]),
    ],
)
@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_bad_lines_are_refused(tmp_path, command, change, words):
    path = tmp_path / "line.json"
    path.write_text(json.dumps(EXAMPLE | change))
    assert_refused(cli(command, path), "line.json", *words)


def test_generated_lines_follow_the_papers_table():
    line = generate(seed=4)
    assert (line.takt, line.defect_rate, len(line.models), sum(line.units)) == (5, 0.2, 10, 100)
    assert all(15 <= time <= 25 for time in line.correction.values())
    assert {len(row) for row in line.times.values()} == {100}
    assert line.to_dict() == generate(seed=4).to_dict() != generate(seed=5).to_dict()


@given(st.integers(0, 2**32))
def test_the_start_has_the_least_paint_stoppage(seed):
    line = random_line(seed, models=3, units=2)
    least = min(literal(line, order)["paint_stoppage"] for order in every_sequence(line))
    start = line.decode(due_order(line.tables.units, line.tables.rates))
    assert line.evaluate(start).values["paint_stoppage"] == pytest.approx(least)
