"""Solving days, against the enumeration of all orders."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import metaseq
from metaseq import Day, InputError
from metaseq.problems.conditions import Unit
from metaseq.problems.day.bounds import least_violations, lower_bound
from metaseq.problems.day.trial import try_day
from tests.day.samples import (
    EVERY_OBJECTIVE,
    EXAMPLE,
    keeps_hard_rules,
    literal_values,
    random_day,
    violations,
)

VANS = Path(__file__).parents[2] / "problems" / "vans-day.toml"


def feasible_orders(fields):
    return [list(o) for o in permutations(fields["orders"]) if keeps_hard_rules(fields, list(o))]


@pytest.mark.parametrize("seed", range(16))
def test_the_ranking_finds_the_first_plan_in_its_order(seed):
    fields = random_day(seed, 6) | {"batch_limit": 3}
    rank = np.random.default_rng(seed).permutation(EVERY_OBJECTIVE).tolist()
    day, every = Day.from_dict(fields | {"rank": rank}), feasible_orders(fields)
    if not every:
        with pytest.raises(InputError):
            metaseq.solve(day, moves=1)
        return
    values = [literal_values(fields, orders) for orders in every]
    best = min([round(own[name], 6) for name in rank] for own in values)
    result = metaseq.solve(day, moves=300_000, threads=1)
    assert result.values.tolist() == [pytest.approx(best, abs=1e-5)]
    for name in rank:
        assert lower_bound(day.tables, name) <= min(own[name] for own in values) + 1e-9


def test_hard_rules_are_refused_exactly_when_no_order_keeps_them():
    causes = set()
    for seed in range(150):
        fields = random_day(seed, 6) | {"line": None, "balance": None, "rules": []}
        fields["batch_limit"] = 1 + seed % 2
        fields["orders"][-1]["earliest"] = 1 + seed % 7
        day, every = Day.from_dict(fields), feasible_orders(fields)
        if every:
            assert [fields["orders"][n] for n in day.as_listed] in every
            changes = (day.tables.colour_changes([int(o["id"]) for o in own]) for own in every)
            assert lower_bound(day.tables, "colours") <= min(map(sum, changes))
            continue
        with pytest.raises(InputError) as refusal:
            metaseq.solve(day)
        causes.add(str(refusal.value).partition(":")[0])
    assert causes == {"earliest", "batch_limit", "batch_limit and earliest"}


def test_the_few_free_orders_of_another_colour_are_saved_to_part_the_batches():
    orders = [{"id": n, "colour": "red" if n < 20 else "white"} for n in range(120)]
    orders += [{"id": n, "colour": "blue", "earliest": 121} for n in range(120, 160)]
    orders += [{"id": n, "colour": "green", "earliest": 121} for n in range(160, 200)]
    day = Day(orders=orders, batch_limit=5)
    assert day.accepts(day.decode(day.as_listed))
    with pytest.raises(InputError, match="no sequence keeps both"):
        metaseq.solve(day.replace(batch_limit=4))


def test_the_least_violations_of_a_rule_are_exact():
    for seed in range(40):
        fields = random_day(seed, 6) | {"batch_limit": 6}
        tables, every = Day.from_dict(fields).tables, feasible_orders(fields)
        for index, rule in enumerate(fields["rules"] if every else []):
            least = min(violations(fields, rule, orders) for orders in every)
            assert least_violations(tables, index) == least


def test_a_rule_that_cannot_be_kept_is_said_with_the_least_possible():
    orders = [{"id": n, "options": ["sunroof"] * (n < 110)} for n in range(300)]
    rules = [{"when": "sunroof", "most": 1, "in": 3}]
    result = metaseq.solve(Day(orders=orders, rules=rules, rank=["high"]), moves=10**8)
    # 109 gaps of 3 would take 327 places, and there are 299.
    assert result.recommended.values == {"high": 28}
    assert "110 such units in 300: no sequence has fewer than 28" in result.notes[0]
    assert result.optimal
    assert result.run.moves < 10**7


def test_naming_the_objectives_gives_their_pareto_front():
    fields = random_day(1, 7) | {"launched": 0, "batch_limit": 3}
    values = (literal_values(fields, orders) for orders in feasible_orders(fields))
    points = {(own["colours"], round(own["level"], 6)) for own in values}
    front = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    assert len(front) > 1
    for algorithm in (None, "nsga2"):
        result = metaseq.solve(
            Day.from_dict(fields), objectives="colours,level", algorithm=algorithm, moves=100_000
        )
        assert result.values == pytest.approx(np.array(sorted(front)), abs=1e-5)


def test_a_run_repeats_and_its_files_open(tmp_path):
    files = {"output": tmp_path / "day.json", "report": tmp_path / "day.html"}
    first = metaseq.solve(VANS, moves=200_000, threads=2, **files)
    assert metaseq.solve(VANS, moves=200_000, threads=2).front == first.front
    stored = metaseq.read_result(files["output"])
    assert (stored.front, stored.instance, stored.notes) == (
        first.front,
        first.instance,
        first.notes,
    )


@pytest.mark.parametrize("launched", [3, 4])
def test_a_day_with_nothing_left_to_order(launched):
    day = Day.from_dict(EXAMPLE | {"launched": launched})
    result = metaseq.solve(day, objectives="high,colours")
    assert (result.recommended.orders, result.optimal) == (list("1234"), True)


def test_what_the_search_leaves_out_is_said():
    notes = metaseq.solve(Day.from_dict(EXAMPLE | {"rank": ["colours"]}), moves=1000).notes
    assert sum("left `late` out" in note or "left `high` out" in note for note in notes) == 2


def test_a_trial_stops_at_an_order_without_a_stop():
    tasks = [{"id": "base", "time": 7}, {"id": "roof", "time": 6, "when": "roof"}]
    line = metaseq.Line(takt=10, drift=3, demand={"A": 1}, take_rates={"roof": 0.5}, tasks=tasks)
    stations = [{"front": ["base", "roof"]}]
    roof, plain = Unit("A", frozenset(["roof"])), Unit("A")
    trial = try_day(line, stations, [roof] * 11 + [plain] * 10, moves=10**8)
    assert [n < 11 for n in trial.order] == [True, False] * 10 + [True]
    assert (trial.stoppage, trial.moves < 10**6) == (0, True)
    assert try_day(line, stations, [roof] * 12 + [plain] * 9, moves=20_000).stoppage == 6
