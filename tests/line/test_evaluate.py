import numpy as np
import pytest

import metaseq
from tests.helpers import checker
from tests.line.samples import WORKED_PLAN, random_line, worked


def test_the_worked_example():
    evaluation = metaseq.evaluate(worked(), WORKED_PLAN)
    assert evaluation.details["workloads"] == [[9, 8, 6], [8, 8, 7]]
    expected = {"adw": 14 / 3, "usage": 4 / 3, "setup": 8, "prv": 4 / 9, "peak": 9}
    assert evaluation.values == pytest.approx(expected | {"stoppage": 0, "idle": 8})


@pytest.mark.parametrize("seed", range(20))
def test_the_independent_checker_agrees(seed):
    line = random_line(seed)
    plan = metaseq.solve(line, moves=20, seed=seed, threads=1).recommended
    truth = checker().evaluate(line.to_dict(), plan.to_dict())
    assert metaseq.evaluate(line, plan).values == pytest.approx(truth, abs=1e-9)


@pytest.mark.parametrize(
    ("stations", "reason"),
    [
        ([{"front": ["1", "2", "3", "4"]}], "the plan has 1 stations"),
        ([{"front": ["1", "2", "3", "4"]}, {}], "station 2 has no task"),
        ([{"front": ["1", "2"]}, {"front": ["3"]}], "no station has task '4'"),
        ([{"front": ["1", "2"]}, {"front": ["2", "3", "4"]}], "task '2' stands twice"),
        ([{"front": ["1", "2"]}, {"front": ["3", "4", "5"]}], "no task '5'"),
        ([{"front": ["2", "1"]}, {"front": ["3", "4"]}], "before its predecessor '1'"),
        ([{"front": ["1"], "back": ["3"]}, {"front": ["2", "4"]}], "before its predecessor '3'"),
    ],
)
def test_an_infeasible_balance_gets_its_reason(stations, reason):
    evaluation = metaseq.evaluate(worked(), WORKED_PLAN | {"stations": stations})
    assert not evaluation.feasible
    assert reason in evaluation.reason


def test_the_sequence_and_the_layout_are_checked():
    assert (
        "2 of model 'B'" in metaseq.evaluate(worked(), WORKED_PLAN | {"sequence": [*"BBA"]}).reason
    )
    assert "straight" in metaseq.evaluate(worked(), WORKED_PLAN, layout="straight").reason


def test_a_line_from_arrays_is_the_line_from_the_file():
    line = metaseq.Line.from_arrays(
        np.array([[4, 6], [5, 0], [3, 7], [2, 5]]),
        np.array([[1, 2], [2, 3], [3, 4]]),
        demand={"A": np.int64(2), "B": 1},
        ids=range(1, 5),
        setup=[1, 1, 2, 1],
        stations=2,
        takt=9,
    )
    assert line.to_dict() == metaseq.Line(**worked()).to_dict()
    with pytest.raises(metaseq.InputError, match="times"):
        metaseq.Line.from_arrays([[1, 2, 3]], demand={"A": 1, "B": 1})
