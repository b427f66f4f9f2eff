"""The sequencer for a fixed balance, against enumeration and the plain formulas."""

import itertools

import numpy as np
import pytest

import metaseq
from metaseq import Line, sequence
from metaseq.algorithms.annealer import Annealer
from metaseq.core.params import Params
from metaseq.jit import ints
from metaseq.problems.day.answer import least_stoppage
from metaseq.problems.day.order import DaysOrder
from metaseq.problems.launching import method
from metaseq.problems.launching.beam import new_beam, rebuild
from metaseq.problems.line.search.resequencing import launches_of, least_peak, quick_sequence
from tests.annealers import search_of
from tests.helpers import checker, load_json, shared
from tests.line.samples import non_dominated, random_line, with_facts

QUICK = {"moves": 60_000, "threads": 1}


def standing(seed, units):
    """A made-up line with a random balance, and a takt that some pairs of models pass."""
    rng, data = np.random.default_rng(seed), random_line(seed, stations=4).to_dict()
    data["demand"] = {f"M{m}": int(rng.integers(1, units + 1)) for m in range(3)} | {"M3": 0}
    for task in data["tasks"]:
        task["time"] = {f"M{m}": int(rng.integers(9)) for m in range(3)}
        task["after"] = []
    line = with_facts(Line.from_dict(data), seed)
    stations = [{"front": [], "back": []} for _ in range(line.stations)]
    for place, task in enumerate(sorted(line.tasks, key=lambda task: not task.workers)):
        leg = "back" if line.layout == "u" and rng.random() < 0.5 else "front"
        stations[place % line.stations][leg].append(task.id)
    worst = DaysOrder.of(line, {"stations": stations}).balance.worst[1].max()
    takt = max(worst * rng.uniform(0.6, 0.95), 0.1)
    return DaysOrder.of(line.replace(takt=takt), {"stations": stations})


def values_of(problem, order, names):
    values = problem.evaluate(problem.decode(np.array(order, np.int32))).values
    return [values[name] for name in names]


def every_order(problem):
    units = np.repeat(range(len(problem.line.models)), problem.line.part_set)
    return sorted(set(itertools.permutations(units)))


@pytest.mark.parametrize("seed", range(25))
def test_the_kernels_follow_the_plain_formulas(seed):
    problem, names = standing(seed, 3 + seed), ["stoppage", "prv", "setup"]
    annealer = Annealer(problem.kernels(names, Params()), 3, seed, 8, ints(1))
    annealer.load(None)
    annealer.aim(np.ones(3))
    annealer.anneal(500, 20, 1)
    assert annealer.values == pytest.approx(values_of(problem, annealer.plan, names), abs=1e-7)


def test_a_wide_beam_finds_the_best_order_of_its_stretch():
    tried = 0
    for seed in range(40):
        problem, rng = standing(seed, 9), np.random.default_rng(seed)
        units, overloads = problem.line.tables.units, launches_of(problem.balance).overloads
        if (size := min(units.sum() - overloads.memory, 6)) < 3:
            continue
        start = rng.permutation(np.repeat(range(3), units)).astype(np.int32)
        first = int(rng.choice([0, len(start) - size, rng.integers(len(start) - size + 1)]))
        head, middle, tail = np.split(start, [first, first + size])
        orders = [[*head, *order, *tail] for order in set(itertools.permutations(middle))]
        beam = new_beam(overloads, units, 200, size, ints(1))
        rebuild(beam, start, first, first + size, 200, 0.7)
        found, *costs = (
            np.dot([0.7, 1], values_of(problem, order, ["stoppage", "prv"]))
            for order in [start, *orders]
        )
        assert found == pytest.approx(min(costs)), seed
        tried += 1
    assert tried > 25


@pytest.mark.parametrize("seed", range(12))
def test_tiny_days_get_the_true_pareto_front(seed, monkeypatch):
    problem = standing(seed, 3)
    names, plan = list(problem.objectives()), {"stations": problem.stations}
    truth = non_dominated([values_of(problem, order, names) for order in every_order(problem)])
    proven = sequence(problem.line, plan, **QUICK)
    assert proven.optimal
    assert np.unique(proven.values.round(7), axis=0) == pytest.approx(truth)
    repeats = sum(problem.line.demand.values()) / sum(problem.line.part_set)
    assert least_stoppage(problem.balance) <= truth[0, 0] * repeats + 1e-6

    monkeypatch.setattr(method, "MOST_ENUMERATED", 1)
    searched = sequence(problem.line, plan, **QUICK)
    assert not searched.optimal
    assert [*searched.recommended.values.values()] == pytest.approx(truth[0], abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_without_a_takt_the_peak_is_least(seed):
    problem = standing(seed, 3)
    least = min(values_of(problem, order, ["peak", "prv"]) for order in every_order(problem))
    peak, _ = least_peak(problem.line, problem.zones, search_of(problem.line))
    assert peak == pytest.approx(least[0])
    result = sequence(problem.line.replace(takt=None), {"stations": problem.stations}, **QUICK)
    assert (result.objectives[:2], result.answer["holds"]) == (["peak", "prv"], None)
    assert result.values[result.recommended_index, :2] == pytest.approx(least)
    checker().verify(result.instance.to_dict(), result.to_dict())


@pytest.mark.parametrize("seed", range(10))
def test_the_checker_confirms_longer_days(seed):
    problem = standing(seed, 25)
    result = sequence(problem.line, {"stations": problem.stations}, moves=40_000, threads=2)
    checker().verify(result.instance.to_dict(), result.to_dict())
    assert result.recommended.values["stoppage"] == result.values[:, 0].min()


@pytest.mark.parametrize("units", [(181, 149, 59, 31), (2161, 1771, 701, 367)])
def test_the_quick_search_holds_the_cell_and_stays_level(units):
    demand = dict(zip(["Eco", "Home", "Pro", "Hot"], units, strict=True))
    line = metaseq.read(shared("sheets/cell/cell.json"), demand=demand)
    problem = DaysOrder.of(line, load_json(shared("sheets/cell/balance.json")))
    found = quick_sequence(problem.balance, search_of(line))
    stoppage, prv = values_of(problem, found, ["stoppage", "prv"])
    assert stoppage == 0
    assert prv / sum(units) < 190.1 / 420
    assert np.array_equal(found, quick_sequence(problem.balance, search_of(line)))
