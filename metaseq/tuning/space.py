"""Which settings a study tries."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import optuna

from metaseq.core.errors import InputError, quoted, within
from metaseq.core.params import Params
from metaseq.core.request import Request
from metaseq.problems.day import Day
from metaseq.problems.instance import DemandInstance
from metaseq.problems.line import Line

Space = Callable[[Any], Params | Mapping[str, Any]]
"""Takes an Optuna trial, and gives the settings that are to differ from the baseline's."""

SCHEDULES = ["geometric", "linear", "lundy-mees", "adaptive"]
# Lists instead of ranges, so that None (fitted to the instance) is among the choices, and so that
# a trial's parameters can go to `solve` as they are.
TASK_SHARES = [None, 0.5, 0.8, 0.9, 0.95, 0.98, 0.995]
CHAINS = [None, 1, 2, 4, 8, 16, 32, 64]
POPULATIONS = [None, 16, 32, 64, 128, 256, 512]
IMPROVEMENTS = [0.0, 0.1, 0.3, 1.0, 3.0, 10.0]


class DefaultSpace:
    """The settings that matter to these requests. Each range takes in the baseline's value."""

    def __init__(
        self, requests: Sequence[Request], earlier: Sequence[optuna.trial.FrozenTrial]
    ) -> None:
        self.baseline = requests[0].params
        # Optuna lets no list of choices change, so a study keeps those with which it began.
        self.choices = {
            name: list(distribution.choices)
            for trial in earlier
            for name, distribution in trial.distributions.items()
            if isinstance(distribution, optuna.distributions.CategoricalDistribution)
        }
        # By name, the share in the code and the highest share to try, of the moves that all have.
        found: list[Any] = [
            getattr(request.problem, "_tunable_shares", dict)() for request in requests
        ]
        self.moves = {
            name: entry for name, entry in found[0].items() if all(name in f for f in found)
        }
        self.anneals = any(request.algorithm != "nsga2" for request in requests)
        self.fronts = any("anchor_share" in request.settings_in_use() for request in requests)
        self.balances = any(isinstance(request.problem, Line) for request in requests)
        self.sequences = any(
            len(problem.models) > 1
            if isinstance(problem := request.problem, DemandInstance)
            else isinstance(problem, Day) or getattr(problem, "_stock_moves", False)
            for request in requests
        )

    def __call__(self, trial: optuna.trial.BaseTrial) -> dict[str, Any]:
        def number(name: str, low: float, high: float, log: bool = False) -> None:
            value = getattr(self.baseline, name)
            trial.suggest_float(name, min(low, value), max(high, value), log=log)

        def choice(name: str, values: list[Any]) -> None:
            value = getattr(self.baseline, name)
            values = values if value in values else [*values, value]
            trial.suggest_categorical(name, self.choices.get(name, values))

        if self.anneals:
            choice("schedule", SCHEDULES)
            if trial.params["schedule"] == "adaptive":
                number("reheat", 0.1, 0.9)
            number("hot", 0.05, 5, log=True)
            number("cold", 0.1, 20, log=True)
            choice("chains", CHAINS)
            if trial.params["chains"] != 1:
                number("culling", 0, 0.5)
        else:
            choice("population", POPULATIONS)
            choice("improvement", IMPROVEMENTS)
            number("crossover", 0, 1)
            number("mutation", 0, 1)
        if self.fronts:
            number("anchor_share", 0.1, 0.9)
        if self.balances and self.sequences:
            choice("p1", TASK_SHARES)
        if self.balances:
            number("p2", 0.1, 0.95)
        if self.sequences:
            number("p3", 0.05, 0.95)
        if self.balances or self.sequences:
            number("further_moves", 0, 0.99)
        for name, share in self.baseline_shares().items():
            trial.suggest_float(name, 0, max(self.moves[name.removeprefix("shares.")][1], share))
        same = self.baseline_shares().items()
        return {name: value for name, value in trial.params.items() if (name, value) not in same}

    def baseline_shares(self) -> dict[str, float]:
        given = self.baseline.shares or {}
        return {f"shares.{name}": given.get(name, coded) for name, (coded, _) in self.moves.items()}


def suggest(space: Space, trial: optuna.trial.BaseTrial, baseline: Params) -> Params:
    with within("space"):
        if isinstance(chosen := space(trial), Params):
            chosen = {name: getattr(chosen, name) for name in chosen.model_fields_set}
        if not isinstance(chosen, Mapping):
            raise InputError(f"expected the settings to try, in a dict, not {quoted(chosen)}")
        return baseline.replace(**{str(name): value for name, value in chosen.items()})


def place_of(baseline: Params, space: Space) -> dict[str, Any]:
    """The values with which `space` gives the baseline; none if it cannot give it."""
    shares = space.baseline_shares() if isinstance(space, DefaultSpace) else {}
    probe = optuna.trial.FixedTrial(baseline.model_dump() | shares)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # Optuna only warns of a value out of range.
        try:
            same = suggest(space, probe, baseline).to_dict() == baseline.to_dict()
        except InputError:
            raise
        except Exception:  # If the space itself is at fault, the next trial shows that.
            return {}
    return probe.params if same else {}
