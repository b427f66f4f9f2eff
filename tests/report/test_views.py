"""The data that the browser's views look their workloads up in."""

import numpy as np
import pytest

import metaseq
from metaseq.problems.line.verdict import verdict
from metaseq.report.views import PlanViews, plan_view
from tests.report import samples


def random_line(models):
    rng, names = np.random.default_rng(models), [f"M{m}" for m in range(models)]
    tasks = [
        {"id": str(n), "time": dict(zip(names, rng.random(models) * 9, strict=True)), "sd": n % 3}
        for n in range(14)
    ]
    tasks[5]["workers"] = 2
    demand = {name: 1 + m % 3 for m, name in enumerate(names)}
    return metaseq.Line(stations=4, takt=21, walk=1.5, demand=demand, tasks=tasks)


def looked_up(view, station, cycle):
    """As views/plan.js does it."""
    sequence, cases = view["sequence"], station["cases"]
    models = tuple(
        sequence[(first + cycle) % len(sequence)] if station[leg] else -1
        for leg, first in zip(("front", "back"), station["first"], strict=True)
    )
    at = list(zip(cases["front"], cases["back"], strict=True)).index(models)
    return [*models], cases["work"][at], cases["safe"][at], cases["over"][at]


@pytest.mark.parametrize("models", [1, 3, 20])
def test_every_cycles_workload_can_be_looked_up(models):
    line, rng = random_line(models), np.random.default_rng(0)
    for _ in range(5):
        plan = samples.random_plan(line, rng)
        view, details = plan_view(line, plan), line.evaluate(plan).details
        rows = zip(view["stations"], details["workloads"], details["safe_workloads"], strict=True)
        for station, work, safe in rows:
            found = [looked_up(view, station, cycle) for cycle in range(len(plan.sequence))]
            expected = np.transpose([work, safe, np.greater(safe, 21)])
            assert np.array([own[1:] for own in found]) == pytest.approx(expected, abs=1e-3)
            assert station["busiest"] == found[np.argmax(safe)][0]
            assert station["mean"] == pytest.approx(np.mean(work), abs=1e-3)


@pytest.mark.parametrize(("models", "shared"), [(3, True), (20, False)])
def test_plans_share_a_station_unless_other_models_meet_there(models, shared):
    line = random_line(models)
    plan, views = samples.random_plan(line, np.random.default_rng(0)), PlanViews(line)
    for sequence in (plan.sequence, sorted(plan.sequence)):
        views.of(other := plan.replace(sequence=sequence), verdict(line, other))
    assert (len(views.stations) == line.stations) == shared
