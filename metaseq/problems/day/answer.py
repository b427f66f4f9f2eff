"""Whether a day's sequence holds the takt; if not, why not, and whether another one could."""

from typing import Any

import numpy as np

from metaseq.core.errors import listing
from metaseq.core.result import Result
from metaseq.core.text import counted, number
from metaseq.problems.launching.bounds import unavoidable
from metaseq.problems.line.costs.workload import BACK, FRONT, Balance, Workloads
from metaseq.problems.line.forecast import forecast
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.plan import LinePlan
from metaseq.problems.line.verdict import verdict

MOST_STATIONS_NAMED = 3
MOST_PAIRS_NAMED = 3


def _overloads(loads: Workloads) -> list[dict[str, Any]]:
    """Each station that passes the takt, with the models that it then has. The worst come first.

    `cycles` and `time` are for the whole day. `time` is the sum of a station's overloads, and as
    two stations may be late in one cycle, the line can lose less than they add up to.
    """
    line, found = loads.line, []
    repeats = sum(line.demand.values()) // len(loads.sequence)
    for station in np.flatnonzero(loads.over_takt.any(axis=1)).tolist():
        late, legs = loads.over_takt[station], np.flatnonzero(loads.in_use[:, station])
        models, excess = loads.models[legs, station][:, late], loads.overloads[station, late]
        pairs, firsts, case_of, counts = np.unique(
            models, axis=1, return_index=True, return_inverse=True, return_counts=True
        )
        cases = [
            {
                **{
                    ("front", "back")[leg]: line.models[pairs[n, case]]
                    for n, leg in enumerate(legs)
                },
                "workload": float(loads.safe[station, late][firsts[case]]),
                "cycles": int(counts[case]) * repeats,
            }
            for case in np.argsort(-np.bincount(case_of.ravel(), excess), kind="stable")
        ]
        lag = loads.position[BACK, station] - loads.position[FRONT, station]
        found.append(
            {
                "station": station + 1,
                "cycles": int(late.sum()) * repeats,
                "time": float(excess.sum()) * repeats,
                "units_apart": int(lag) if loads.crossover[station] else None,
                "cases": cases,
            }
        )
    return sorted(found, key=lambda overload: -overload["time"])


def least_stoppage(balance: Balance) -> float:
    """A lower bound on the time that the day loses, in whatever order it is launched."""
    units = [balance.line.demand[model] for model in balance.line.models]
    tables = balance.overloads_by_pair(balance.at_risk)
    bound = max((np.sum(np.dot(unavoidable(table, units), units)) for table in tables), default=0)
    if balance.line.drifts:  # No drift makes up for more work than there is time.
        level = np.concatenate([balance.zones, np.repeat(range(len(units)), balance.line.part_set)])
        busiest = Workloads(balance.line, level, len(balance.workers)).limited("mean").max()
        bound = max(bound, sum(units) * (busiest - (balance.line.takt or np.inf)))
    return float(f"{bound:.10g}")


def _case_words(case: dict[str, Any]) -> str:
    models = " after ".join(case[leg] for leg in ("front", "back") if leg in case)
    return f"{models} takes {number(case['workload'])} ({counted(case['cycles'], 'time')})"


def _describe_overloads(found: list[dict[str, Any]]) -> list[str]:
    """A sentence or two for each of the worst stations."""
    sentences = []
    for overload in found[:MOST_STATIONS_NAMED]:
        cases = [_case_words(case) for case in overload["cases"]]
        rest = len(cases) - MOST_PAIRS_NAMED
        cases[MOST_PAIRS_NAMED:] = [f"and {rest:,} more"] * (rest > 0)
        apart = overload["units_apart"]
        sentences.append(
            f"Station {overload['station']} is overloaded in {counted(overload['cycles'], 'cycle')}"
            + (f". It works on two units that are launched {apart:,} apart" if apart else "")
            + f": {', '.join(cases)}."
        )
    if others := [overload["station"] for overload in found[MOST_STATIONS_NAMED:]]:
        sentences.append(f"Less overloaded: station {listing(others)}.")
    return sentences


def _describe_loss(loss: float, bound: float, line: LineData) -> list[str]:
    loses = "overruns, with the margin for varying times, by" if line.has_margin else "loses"
    better = "does better" if line.has_margin else "loses less"
    lost, length = f"The day {loses} {number(loss)}", sum(line.part_set)
    if bound >= loss * (1 - 1e-6):
        return [f"{lost}, and no order of launch {better} on this balance."]
    sentences = [
        f"{lost}. On this balance, no order gets below {number(bound)}."
        if bound
        else f"{lost}. No order was found that holds the takt on this balance."
    ]
    if length < sum(line.demand.values()):
        sentences.append(
            f"The day repeats one sequence of {counted(length, 'unit')}. With one unit more or "
            "less of a model, the sequence is longer and may do better."
        )
    return sentences


def _describe_setups(result: Result) -> list[str]:
    """The recommended sequence is level whatever its setups cost, so name the alternative."""
    if "setup" not in result.objectives or result.run.weights:
        return []
    first, prv, setup = result.values.T
    compromise = prv / (np.ptp(prv) or 1) + setup / (np.ptp(setup) or 1)
    if not (other := int(np.where(first == first[0], compromise, np.inf).argmin())):
        return []
    return [
        f"At the same {result.objectives[0]}, plan {other} has setups of {number(setup[other])} "
        f"instead of {number(setup[0])}, and a prv of {number(prv[other])} instead of "
        f"{number(prv[0])}. To trade one for the other, give --weights, as in 100,1,1."
    ]


def answer_of(
    result: Result[LineData, LinePlan], rebalancing: str
) -> tuple[dict[str, Any], list[str]]:
    """A result's `answer` and its first notes. `rebalancing` is a command."""
    line = result.instance
    figures = verdict(line, result.recommended)
    loads, overloads = figures.loads, _overloads(figures.loads)
    answer = {
        "question": "sequence",
        "holds": figures.holds,
        "takt": figures.takt,
        "units": sum(line.demand.values()),
        "peak": figures.peak,
        "daily_stoppage": figures.daily_stoppage,
        "overloads": overloads,
        "expected": forecast(line, result.recommended),
    }
    notes = _describe_overloads(overloads)
    if overloads and result.values[result.recommended_index, 0] > result.values[0, 0]:
        notes.append("Your weights chose this sequence. Plan 0 has less stoppage.")
    elif overloads:
        loss = figures.daily_stoppage
        bound = answer["least_stoppage"] = min(least_stoppage(loads), loss)
        notes += _describe_loss(loss, bound, line)
        notes.append(f"To hold the takt with the fewest reassigned tasks, run `{rebalancing}`.")
    return answer, [*notes, *_describe_setups(result)]
