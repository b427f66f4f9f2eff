"""From runs to the figures of a comparison, in the form that they have in JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from metaseq.core.errors import InfeasibleError
from metaseq.running.comparing.cases import Case
from metaseq.running.comparing.indicators import (
    Points,
    corner_of,
    hypervolume,
    igd_plus,
    joint_front,
)
from metaseq.running.comparing.ranking import mean_ranks, rank_tests, seeds_needed
from metaseq.running.workers.jobs import Measured

Figures = dict[str, Any]
NO_PLAN = -1e100


def _rounded(value: float) -> float:
    """Twelve digits, so that the rounding of sums breaks no tie."""
    return float(f"{value:.12g}")


def _spread(values: Sequence[float]) -> Figures | None:
    if not values:
        return None
    deviation = float(np.std(values, ddof=1)) if len(set(values)) > 1 else 0.0
    mean = _rounded(float(np.mean(values)))
    return {"mean": mean, "sd": deviation, "min": min(values), "max": max(values)}


def _merit(run: Figures) -> float:
    """Runs rank by hypervolume. Those whose hypervolume is 0 come after them, by IGD+."""
    return float(run["hypervolume"] or -run["igd_plus"]) if run["plans"] else NO_PLAN


def _summary(runs: Sequence[Figures], rank: float) -> Figures:
    return {
        "hypervolume": _spread([run["hypervolume"] for run in runs]),
        "igd_plus": _spread([run["igd_plus"] for run in runs if run["plans"]]),
        "rank": rank,
        "runs_without_plan": sum(not run["plans"] for run in runs),
    }


class _Yardstick:
    """The joint front of one instance's runs, against which each of them is measured."""

    def __init__(self, objectives: Sequence[str], points: Points) -> None:
        self.objectives, self.front = objectives, joint_front(points)
        self.corner = corner_of(self.front)
        self.volume = hypervolume(self.front, self.corner)

    def measure(self, seed: int, run: Measured, points: Points) -> Figures:
        found = len(points) > 0
        best = points.min(axis=0).tolist() if found else []
        return {
            "seed": seed,
            "hypervolume": _rounded(hypervolume(points, self.corner) / self.volume),
            "igd_plus": _rounded(igd_plus(points, self.front)) if found else None,
            "best": dict(zip(self.objectives, best, strict=False)),
            "plans": len(points),
            "optimal": run.optimal,
            "moves": run.moves,
            "seconds": round(run.seconds, 4),
        }


def instance_figures(
    case: Case, seeds: Sequence[int], measured: Mapping[str, Sequence[Measured]]
) -> Figures:
    """`measured` has, for each algorithm, a run for each seed."""
    request, tidy = case.request, np.vectorize(_rounded, otypes=[np.float64])
    fronts = {label: [tidy(run.values) for run in runs] for label, runs in measured.items()}
    if not len(points := np.vstack([front for some in fronts.values() for front in some])):
        raise InfeasibleError(f"{case.name}: no run found a feasible plan; allow more time")
    yardstick = _Yardstick(request.measures, points)
    runs = {
        label: list(map(yardstick.measure, seeds, measured[label], fronts[label]))
        for label in measured
    }
    merits = {label: list(map(_merit, some)) for label, some in runs.items()}
    algorithms = {}
    for label, rank in mean_ranks(merits).items():
        bests = [run["best"] for run in runs[label] if run["plans"]]
        best = {name: _spread([values[name] for values in bests]) for name in request.measures}
        algorithms[label] = _summary(runs[label], rank) | {"best": best, "runs": runs[label]}
    return {
        "name": case.name,
        "objectives": request.measures,
        **({"moves": request.moves} if request.seconds is None else {"time": request.seconds}),
        "algorithms": algorithms,
        "tests": rank_tests(merits, paired=False),
        "seeds_needed": seeds_needed(len(merits)),
        "joint_front": yardstick.front.tolist(),
        "reference_point": yardstick.corner.tolist(),
    }


def overall_figures(instances: Sequence[Figures]) -> Figures:
    runs = {
        label: [run for instance in instances for run in instance["algorithms"][label]["runs"]]
        for label in instances[0]["algorithms"]
    }
    merits = {label: list(map(_merit, some)) for label, some in runs.items()}
    ranks = mean_ranks(merits)
    return {
        "algorithms": {label: _summary(some, ranks[label]) for label, some in runs.items()},
        "tests": rank_tests(merits, paired=True),
        "seeds_needed": seeds_needed(len(merits), len(instances)),
    }
