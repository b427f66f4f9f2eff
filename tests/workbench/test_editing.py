"""Moves, lit places, broken rules and pins, against the independent checker and enumeration."""

import itertools
from contextlib import suppress

import numpy as np
import pytest

from metaseq import InputError, Line
from metaseq.problems.line.model.vectors import decode, zones_of
from metaseq.problems.line.verdict import verdict
from metaseq.workbench import asking, editing, wording
from metaseq.workbench.work import Pins
from tests.helpers import checker
from tests.line.floor_samples import with_rules


def lines(count, **sizes):
    for seed in range(count):
        with suppress(InputError):  # Its rules contradict each other.
            yield Line.from_dict(with_rules(seed, **sizes) | {"size_on": None})


def plan_of(line, zones):
    return decode(line, np.array([*zones, *np.repeat(range(len(line.models)), line.part_set)]))


def all_plans(line):
    zones = range(len(editing.places(line, line.stations)))
    arcs = [(a, b) for b, earlier in enumerate(line.tables.predecessors) for a in earlier]
    for balance in itertools.product(zones, repeat=len(line.tasks)):
        if all(balance[a] <= balance[b] for a, b in arcs):
            yield plan_of(line, balance)


def passes(line, plan):
    try:
        checker().evaluate(line.to_dict(), plan.to_dict())
    except checker().Mismatch:
        return False
    return True


def test_a_rule_is_named_just_where_the_checker_refuses_and_lit_places_keep_precedence():
    verdicts = set()
    for line in lines(40, tasks=5):
        plan = next((own for own in all_plans(line) if line.accepts(own)), None)
        for task, reach in enumerate(editing.reach(line, plan) if plan else []):
            for zone in range(len(editing.places(line, line.stations))):
                edited = editing.moved(line, plan, task, zone)
                assert zones_of(line, edited)[task] == zone
                broken = [rule.message for rule in verdict(line, edited).broken]
                assert passes(line, edited) == (not broken)
                is_lit = reach["first"] <= zone <= reach["last"]
                assert is_lit != any("precedence" in text for text in broken)
                verdicts |= {" ".join(broken)}
    for kind in [
        "precedence",
        "no task",
        "fixed",
        "held to",
        "must share",
        "not share",
        "max_moved",
    ]:
        assert any(kind in text for text in verdicts), kind


def test_pins_allow_just_the_plans_that_keep_them():
    tried = 0
    for line in lines(12, tasks=4):
        plans = [plan for plan in all_plans(line) if line.accepts(plan)]
        for plan in plans[:: len(plans) // 2 + 1]:
            pins = Pins(tasks=[line.tasks[0].id], stations=[tried % line.stations])
            held = asking.pinned(line, line, plan, pins, line.stations)
            for other in plans:
                same_task = zones_of(line, other)[0] == zones_of(line, plan)[0]
                same_station = all(other.stations[j] == plan.stations[j] for j in pins.stations)
                assert held.accepts(other) == (same_task and same_station)
            tried += 1
    assert tried > 8


def test_a_pin_does_not_override_the_file():
    tasks = [{"id": "a", "time": 1, "stations": 1}, {"id": "b", "time": 1}]
    line = Line(demand={"A": 1}, stations=2, tasks=tasks)
    with pytest.raises(InputError, match="pinned at station 2, but the file forbids it"):
        asking.pinned(line, line, plan_of(line, [1, 0]), Pins(tasks=["a"]), 2)


def test_the_page_names_no_flag():
    assert wording.note("10 stations would do: give --stations 10.") == "10 stations would do."
    assert wording.note("To hold the takt, run `metaseq plan FILE`.") == ""
    assert wording.message("task 'a--takt' is long; give --takt") == (
        "Task 'a--takt' is long; give the setting “Takt”"
    )
