"""The plain formulas, and what is refused."""

import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import Paced
from metaseq.problems.paced.generate import generate
from tests.helpers import assert_refused, cli
from tests.paced.samples import ABS, EXAMPLE, literal, random_line

PLAN = {"sequence": list("AABBA")}


def test_the_papers_station():
    evaluation = metaseq.evaluate(Paced(**EXAMPLE | {"stations": [ABS]}), PLAN)
    expected = {"holding": 0.3, "shortage": 0.4, "overload": 0.1, "cost": 0.8}
    assert evaluation.values == pytest.approx(expected)
    [station] = evaluation.details["stations"]
    assert station["start"] == pytest.approx([0, 1.6, 3.1, 3.7, 4.3])
    assert station["finish"] == pytest.approx([1.5, 3, 3.6, 4.2, 5.8])
    assert station["overload"] == [0, pytest.approx(0.1), 0, 0, 0]


def test_the_papers_line():
    assert metaseq.evaluate(Paced(**EXAMPLE), PLAN).values["cost"] == pytest.approx(4.7)


@given(st.integers(0, 2**32))
def test_evaluation_equals_the_literal_formulas(seed):
    line = random_line(seed)
    sequence = [model for model, units in line.demand.items() for _ in range(units)]
    random.Random(seed).shuffle(sequence)
    values = metaseq.evaluate(line, {"sequence": sequence}).values
    assert values == pytest.approx(literal(line, sequence), abs=1e-8)


def test_a_plan_must_meet_the_demand():
    assert (
        "4 of model 'A'" in metaseq.evaluate(Paced(**EXAMPLE), {"sequence": list("AAAAB")}).reason
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"stations": [ABS | {"length": 0}]}, ["'abs'", "length", "more than 0"]),
        ({"stations": [ABS | {"option": ["Z"]}]}, ["'abs'", "option", "'Z'"]),
        ({"stations": [ABS | {"option": "A"}]}, ["option", "list"]),
        ({"stations": [ABS | {"time": {"Z": 1}}]}, ["'abs'", "time", "'Z'"]),
        ({"stations": [ABS, ABS]}, ["'abs'", "twice"]),
        ({"stations": []}, ["stations", "empty"]),
        ({"takt": 0}, ["takt", "more than 0"]),
        ({"walk": -1}, ["walk", "out of range"]),
        ({"costs": {"holdng": 1}}, ["costs", "did you mean 'holding'"]),
        ({"demand": {"A": 10**6, "B": 1}}, ["units", "limit"]),
    ],
)
def test_bad_lines_are_refused(tmp_path, change, words):
    path = tmp_path / "line.json"
    path.write_text(json.dumps(EXAMPLE | change))
    assert_refused(cli("solve", path), "line.json", *words)


@pytest.mark.parametrize("algorithm", ["exact", "two-phase"])
def test_the_own_methods_take_one_objective(algorithm):
    with pytest.raises(metaseq.InputError, match="one objective"):
        metaseq.solve(Paced(**EXAMPLE), algorithm=algorithm, objectives="holding,overload")


@pytest.mark.parametrize("options", [7, 14, 21])
def test_generated_lines_follow_the_papers_design(options):
    line = generate(seed=options, option_share=options / 35)
    assert line.units == [1, 2, 3, 2, 2]
    assert sum(len(station.option) for station in line.stations) == options
    for station in line.stations:
        for model, time in station.time.items():
            assert 1 <= time <= 1.5 if model in station.option else 0.5 <= time <= 1
