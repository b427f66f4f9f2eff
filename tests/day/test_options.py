"""Conditions, variants and take rates on a line."""

from collections import Counter

import numpy as np
import pytest

import metaseq
from metaseq import InputError, Line
from metaseq.problems.conditions import Features, Unit
from metaseq.problems.line.model.options import draw_units, variant_names, with_units

STATIONS = [{"front": ["1"], "back": ["4"]}, {"front": ["2", "3"]}]


def line(when="roof", setup=2, **fields):
    tasks = [
        {"id": "1", "time": {"A": 4, "B": 6}},
        {"id": "2", "time": {"A": 5, "B": 0}, "after": ["1"]},
        {"id": "3", "time": {"A": 3, "B": 7}, "after": ["2"], "setup": setup},
        {"id": "4", "time": {"A": 2, "B": 5}, "after": ["3"], "when": when},
    ]
    return Line.from_dict({"takt": 9, "demand": {"A": 2, "B": 1}, "tasks": tasks} | fields)


def with_roof(**fields):
    variants = {"A+roof": {"model": "A", "options": ["roof"]}}
    return line(**{"variants": variants, "demand": {"A+roof": 1, "A": 1, "B": 1}} | fields)


def evaluate(given, sequence=("A+roof", "B", "A")):
    return metaseq.evaluate(given, {"sequence": list(sequence), "stations": STATIONS})


def test_not_binds_before_and_and_that_before_or():
    cases = [(a, b, c) for a in (0, 1) for b in (0, 1) for c in (0, 1)]
    units = [Unit("a" if a else "z", frozenset(["b"] * b + ["c d"] * c)) for a, b, c in cases]
    expected = [bool((a and not b) or c) for a, b, c in cases]
    assert Features(units).meet("a & ! b|c d").tolist() == expected


def test_the_worked_example():
    assert evaluate(with_roof()).details["workloads"] == [[4, 6, 6], [8, 8, 7]]


def test_a_table_of_setups_goes_by_the_variants_names_and_says_so():
    by_model = with_roof(setup={"A": {"B": 10}, "B": {"A": 100}})
    assert evaluate(by_model).values["setup"] - evaluate(with_roof(setup=0)).values["setup"] == 100
    notes = metaseq.solve(by_model, moves=100, threads=1).notes
    assert any("'A+roof' cost nothing" in note for note in notes)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"when": "rof"}, r"tasks \(id '4'\), when: unknown .* did you mean 'roof'"),
        ({"when": "roof &"}, r"tasks \(id '4'\), when: .* a name is missing"),
        ({"when": "roof !A"}, "a ! is out of place"),
        ({"when": "A & (roof | B)"}, "no brackets"),
        ({"take_rates": {"roof": 28}}, "take_rates, roof: 28 is no share"),
        ({"demand": {"A+rof": 1, "A": 1, "B": 1}}, r"did you mean 'A\+roof'"),
        ({"variants": {"A+roof": {"model": "a", "options": ["roof"]}}}, "did you mean 'A'"),
    ],
)
def test_mistakes_are_named(fields, message):
    with pytest.raises(InputError, match=message):
        with_roof(**fields)


def test_take_rates_alone_give_no_values():
    with pytest.raises(InputError, match="no values until the units are known"):
        evaluate(line(take_rates={"roof": 0.3}), "ABA")


def test_a_drawn_day_keeps_the_mix_and_follows_the_rates():
    rates = {"roof": 0.3} | {f"o{k}": 0.5 for k in range(40)}
    given = line(take_rates=rates)
    units = draw_units(given, 900, np.random.default_rng(1))
    assert units == draw_units(given, 900, np.random.default_rng(1))
    assert Counter(unit.model for unit in units) == {"A": 600, "B": 300}
    assert sum("roof" in unit.options for unit in units) == pytest.approx(270, abs=45)
    drawn = with_units(given, units)
    assert (len(drawn.models), drawn.model_mix) == (900, {"A": 600, "B": 300})
    work = sum({"A": 12, "B": 13}[m] + {"A": 2, "B": 5}[m] * ("roof" in o) for m, o in units)
    assert np.sum(evaluate(drawn, variant_names(units)).details["workloads"]) == work


def test_a_day_need_not_have_every_model_and_option():
    plain = with_units(with_roof(), [Unit("A"), Unit("A")])
    assert (plain.models, plain.options) == (["A"], ["roof"])
    assert Line.from_dict(plain.to_dict()).model_mix == {"A": 2, "B": 0}
