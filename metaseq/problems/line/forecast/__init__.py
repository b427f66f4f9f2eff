"""What a plan will really make: a quick simulation, for the last line of `plan` and `sequence`.

`days.py` simulates in full, for `metaseq simulate`.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from metaseq.core.text import counted, number
from metaseq.problems.line.costs.workload import Workloads, workloads
from metaseq.problems.line.forecast.days import simulate_days, units_made
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan

WORK = 1_500_000
"""Days times units times stations. It takes a few hundredths of a second."""
MOST_DAYS = 1000
MOST_LATE, UNITS_PER_LATE = 5, 80
"""A few late units are one in 80, but at least 1 and at most 5."""
FIGURES = ("units", "lost", "stops")


def few_late(line: LineData) -> int:
    """With one model, a late unit changes nothing."""
    count = min(max(round(sum(line.demand.values()) / UNITS_PER_LATE), 1), MOST_LATE)
    return count if len(line.models) > 1 else 0


def mean_day(loads: Workloads, late: int) -> dict[str, float]:
    """The mean `units`, `lost` and `stops`. Of a very long day it simulates a part, and scales."""
    line, length = loads.line, len(loads.sequence)
    runs, varies = sum(line.demand.values()) // length, line.tables.variances.any()
    simulated = min(runs, max(WORK // loads.work.size, 1))
    lost = stops = np.zeros(1)
    if varies or (len(loads.at_risk) if late else loads.stops.any()):
        count = np.clip(
            WORK // (simulated * loads.work.size), 1, MOST_DAYS if varies or late else 1
        )
        planned, share = np.tile(loads.sequence, simulated), simulated / runs
        days = simulate_days(loads, planned, math.ceil(late * share), count, seed=0)
        lost, stops = days.lost / share, days.stops / share
    means = (float(f"{figure.mean():.6g}") for figure in (units_made(line, lost), lost, stops))
    return dict(zip(FIGURES, means, strict=True))


def forecast(line: LineData, plan: LinePlan) -> dict[str, Any] | None:
    """What a mean day makes and loses, or None without a takt. The same plan gives the same.

    `units` (in the available time), `lost` and `stops` are for a day that is launched as planned.
    `with_late` has the same three for a day on which `late` units come late. `late` is 0 for a
    line with one model. A table that weighs plans should show `with_late["units"]`.
    """
    return None if line.takt is None else forecast_of(workloads(line, plan))


def forecast_of(loads: Workloads) -> dict[str, Any]:
    """`forecast`, for a sequence of any length that divides the demand."""
    late, planned = few_late(loads.line), mean_day(loads, 0)
    return planned | {"late": late, "with_late": mean_day(loads, late) if late else planned}


def _day_words(day: Mapping[str, float]) -> str:
    units = f"{day['units']:,.1f}".removesuffix(".0")
    made = f"{units} unit{'s' * (units != '1')}"
    if not day["stops"]:
        return f"{made} and no stop"
    stops = f"{day['stops']:,.0f}" if day["stops"] >= 10 else f"{day['stops']:.2g}"
    return f"{made} and {stops} stop{'s' * (stops != '1')} (time lost: {number(day['lost'])})"


def forecast_sentence(expected: object) -> str:
    """For what `forecast` gave. It is empty for anything else, such as an edited file may hold."""
    try:
        figures: Any = expected
        sentence = f"In simulation, expect {_day_words(figures)}."
        if late := figures["late"]:
            sentence += f" With {counted(late, 'late unit')}: {_day_words(figures['with_late'])}."
    except (KeyError, TypeError, ValueError, OverflowError):
        return ""
    return sentence
