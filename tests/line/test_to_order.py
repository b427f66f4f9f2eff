"""`plan` on lines with options, against the checker and days that the search has never seen."""

import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import Day, InputError, Line
from metaseq.algorithms.search import Search
from metaseq.core.request import Request
from metaseq.problems.line.model.options import with_a_day
from metaseq.problems.to_order.balancing import Balancer
from metaseq.problems.to_order.days import Days
from tests.helpers import checker
from tests.line.drift_samples import loop_overloads

QUICK = {"moves": 40_000, "threads": 1}
RATES = {"roof": 0.3, "nav": 0.5, "tow": 0.1, "rhd": 0.2, "leather": 0.4}


def option_line(seed=0, **fields):
    """A made-up line of 24 tasks, a third of them for options."""
    rng = np.random.default_rng(seed)
    conditions = iter([*RATES, "!rhd", "roof & nav", "tow | Van"])
    tasks = [
        {
            "id": n,
            "time": int(rng.integers(5, 20)) if n % 5 else {"Car": 9, "Van": 14},
            "after": [int(rng.integers(n))] if n else [],
            "when": next(conditions) if n % 3 == 1 else None,
        }
        for n in range(24)
    ]
    usual = {"layout": "straight", "takt": 50, "drift": "20%", "demand": {"Car": 40, "Van": 20}}
    return Line.from_dict(usual | {"take_rates": RATES, "tasks": tasks} | fields)


def confirmed(result):
    checker().verify(result.instance.to_dict(), result.to_dict())
    return result.answer


def fresh_day_stoppage(line, stations, seed):
    rng, models = np.random.default_rng([seed, 99]), ["Car"] * 40 + ["Van"] * 20
    orders = [
        {"id": str(n), "model": model, "options": [o for o in RATES if rng.random() < RATES[o]]}
        for n, model in enumerate(models)
    ]
    balance = {"stations": [station.to_dict() for station in stations]}
    day = {"kind": "day", "orders": orders, "line": line.to_dict(), "balance": balance}
    found = metaseq.solve(Day.from_dict(day), objectives="stoppage", moves=200_000, threads=1)
    return checker().evaluate(day, found.recommended.to_dict())["stoppage"]


@pytest.mark.parametrize("fields", [{}, {"layout": "u", "walk": 2}])
def test_the_balance_runs_days_that_it_never_saw(fields):
    line = option_line(**fields)
    result = metaseq.plan(line, **QUICK)
    answer = confirmed(result)
    assert answer["holds"]
    assert answer["lower_bound"] <= answer["stations"] <= answer["lower_bound"] + 1
    assert f"{answer['days_run']} other days" in result.notes[1]
    assert sum(result.instance.demand.values()) == 60
    assert not any(fresh_day_stoppage(line, result.recommended.stations, day) for day in range(8))


def test_each_question_gets_a_true_answer():
    line = option_line(1)
    fewest = metaseq.plan(line, **QUICK)
    count = fewest.answer["stations"]
    shortest = confirmed(metaseq.plan(line, stations=count, find="takt", **QUICK))
    assert shortest["lower_bound"] <= shortest["takt"] <= 1.02 * line.takt
    assert confirmed(metaseq.plan(line, stations=count + 1, **QUICK))["holds"]

    missed = metaseq.plan(line, stations=fewest.answer["lower_bound"] - 1, **QUICK)
    assert (confirmed(missed)["holds"], missed.answer["stations_needed"]) == (False, count)
    assert missed.recommended.values["stoppage"] > 0

    kept = metaseq.plan(line, current=fewest, **QUICK)
    assert (confirmed(kept)["stations"], kept.recommended.values["moved"]) == (count, 0)


def test_a_rigid_line_fits_every_unit_and_hears_of_drift():
    line = option_line(2, drift=None, takt=38)
    result = metaseq.plan(line, moves=150_000, threads=1)
    assert confirmed(result)["stations_with_drift"]["20%"] < result.answer["stations"]
    every = {
        f"{model}{number}": {"model": model, "options": list(itertools.compress(RATES, has))}
        for model in ("Car", "Van")
        for number, has in enumerate(itertools.product([0, 1], repeat=len(RATES)))
    }
    whole = line.replace(variants=every, demand=dict.fromkeys(every, 1))
    plan = {"sequence": list(every), "stations": result.recommended.to_dict()["stations"]}
    assert checker().evaluate(whole.to_dict(), plan)["stoppage"] == 0


def test_given_units_are_planned_as_they_are():
    line = with_a_day(option_line(3, rules=[{"when": "roof", "most": 1, "in": 2}]))
    result = metaseq.plan(line, **QUICK)
    assert (confirmed(result)["days_run"], result.instance.demand) == (0, line.demand)
    assert any("tried on no other" in note for note in result.notes)
    roofs = ["roof" in name for name in result.recommended.sequence]
    assert not any(a and b for a, b in itertools.pairwise(roofs))
    strict = metaseq.plan(line.replace(rules=[{"when": "roof", "most": 1, "in": 5}]), **QUICK)
    assert "'roof' at most 1 in 5" in strict.notes[1]


@pytest.mark.parametrize(("extra", "ratio"), [(12, (1, 3)), (6, (2, 3)), (3, None)])
def test_a_ratio_rule_is_what_the_station_bears(extra, ratio):
    """The takt is 20 and the drift 8, and a unit without a roof takes 16."""
    tasks = [{"id": "base", "time": 16}, {"id": "roof", "time": extra, "when": "roof"}]
    line = Line(takt=20, drift=8, demand={"A": 60}, take_rates={"roof": 0.15}, tasks=tasks)
    rules = metaseq.plan(line, stations=1, **QUICK).answer["ratio_rules"]
    assert [(rule["most"], rule["in"]) for rule in rules] == [ratio] * bool(ratio)
    if ratio:
        for width, stops in ((ratio[1], False), (ratio[1] - 1, True)):
            work = [16 + extra] * ratio[0] + [16] * (width - ratio[0])
            assert any(loop_overloads(work, work, 20, 8)) == stops


@given(st.integers(0, 5), st.integers(0, 2**32), st.sampled_from(["u", "straight"]))
def test_the_balancers_running_values_equal_a_recomputation(which, seed, layout):
    line = with_a_day(option_line(which, layout=layout, walk=which % 3))
    tasks = [task.replace(sd=which % 2, group=str(int(task.id) % 3)) for task in line.tasks]
    line = line.replace(tasks=tasks, size_on=["peak", "any", "mean"][seed % 3])
    search, rng = (
        Search(Request(problem=line, objectives=["adw"], moves=1)),
        np.random.default_rng(seed),
    )
    balancer = Balancer(search, Days(line, False, rng), 5, search.accounts[0], rng)
    balancer.limit_to(balancer.line)
    annealer = balancer.annealer
    annealer.aim(np.ones(4))
    annealer.load(None)
    annealer.anneal(300, 1.0, 0.1)
    running = annealer.values.copy()
    assert running == pytest.approx(annealer.values_of(annealer.plan.copy()), abs=1e-5)


def test_solve_says_that_its_day_was_drawn_and_plan_refuses_another_search():
    result = metaseq.solve(option_line(), stations=6, objectives="adw", **QUICK)
    checker().verify(result.instance.to_dict(), result.to_dict())
    assert "one day that was drawn" in result.notes[0]
    with pytest.raises(InputError, match="--objectives"):
        metaseq.plan(option_line(), objectives="adw")


def test_plan_takes_a_file_of_orders_for_a_line_without_take_rates(tmp_path):
    fields = option_line(4).to_dict()
    del fields["take_rates"]
    (line := tmp_path / "line.json").write_text(json.dumps(fields))
    rng = np.random.default_rng(0)
    ticks = rng.random((50, len(RATES))) < list(RATES.values())
    rows = [
        f"{n},{'Van' if n % 3 else 'Car'},red,{','.join('x' * int(t) for t in own)}"
        for n, own in enumerate(ticks)
    ]
    (orders := tmp_path / "orders.csv").write_text(
        "\n".join([f"Order,Model,Colour,{','.join(RATES)}", *rows])
    )
    result = metaseq.plan(line, orders=orders, **QUICK)
    assert confirmed(result)["holds"]
    assert sum("roof" in name for name in result.recommended.sequence) == ticks[:, 0].sum()
    assert any("colours had no say" in note for note in result.notes)


def test_a_long_task_for_a_rare_option_gets_its_workers():
    tasks = [{"id": "base", "time": 8}, {"id": "crane", "time": 25, "when": "crane"}]
    line = Line(takt=10, demand={"A": 20}, take_rates={"crane": 0.01}, tasks=tasks)
    result = metaseq.plan(line, moves=10, threads=1)
    assert confirmed(result)["holds"]
    assert result.instance.tasks[1].workers == 3
