import numpy as np
import pytest

from metaseq import Params
from metaseq.algorithms.cooling import new_schedule


@pytest.mark.parametrize(
    ("name", "halfway"), [("geometric", 10), ("linear", 50.5), ("lundy-mees", 200 / 101)]
)
def test_fixed_schedules(name, halfway):
    schedule = new_schedule(Params(schedule=name), 100, 1)
    assert [schedule.temperature(p) for p in (0, 0.5, 1)] == pytest.approx([100, halfway, 1])


@pytest.mark.parametrize("frozen", [False, True])
def test_the_adaptive_schedule_reheats_only_when_frozen(frozen):
    schedule, temperatures = new_schedule(Params(schedule="adaptive"), 100, 1), []
    for progress in np.linspace(0, 1, 61):
        schedule.observe(progress, 0.0 if frozen else -progress)
        temperatures.append(schedule.temperature(progress))
    assert (np.diff(temperatures) > 0).any() == frozen
    assert temperatures[-1] == pytest.approx(1)
