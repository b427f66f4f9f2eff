"""The result of a simulation of the paint shop and the line, as it is written to a file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import FiniteFloat, model_validator

from metaseq.core.documents import to_json, write_file
from metaseq.core.errors import InputError, quoted
from metaseq.core.schema import Amount, Count, Format, Schema, Text
from metaseq.problems.estimates import CONFIDENCE, Estimate
from metaseq.problems.paint import Paint

POLICIES = {"aware": "knows of the paint shop", "blind": "ignores the paint shop"}
MEASURES = {
    "stock": "painted bodies in the buffer, on average",
    "paint_stoppage": "how long the line waits for bodies in a period",
    "stoppage": "how long it waits for parts or work in a period",
    "idle": "how long the workers wait within the takt in a period",
}


class Estimates(Schema):
    stock: Estimate
    paint_stoppage: Estimate
    stoppage: Estimate
    idle: Estimate


class Run(Schema):
    """One replication of one policy: its means over the periods, and its bodies at the end."""

    stock: FiniteFloat
    paint_stoppage: FiniteFloat
    stoppage: FiniteFloat
    idle: FiniteFloat
    painted: Count
    used: Count
    in_stock: Count
    in_correction: Count
    corrections: Count
    """How many of the painted bodies were defective."""


class Policy(Estimates):
    stock_by_period: list[Estimate]
    runs: list[Run]


class Settings(Schema):
    periods: Count
    replications: Count
    seed: int
    moves: Count
    confidence: Amount = CONFIDENCE
    version: Text


class Simulation(Schema):
    """Two ways of sequencing, compared on the same random draws."""

    format: Format = 1
    instance: Paint
    simulation: Settings
    policies: dict[str, Policy]
    """By the names in `POLICIES`."""
    difference: Estimates
    """`aware` less `blind`, paired by replication."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if unknown := self.policies.keys() - POLICIES.keys():
            raise InputError(f"policies: unknown policy {quoted(min(unknown))}; run it again")
        for name in POLICIES:
            policy = self.policies.get(name)
            if policy is None or not 0 < len(policy.stock_by_period) == self.simulation.periods:
                raise InputError(
                    f"policies: {name} or some of its periods are missing; run it again"
                )
        return self

    def save(self, path: str | Path) -> None:
        """Write it as JSON."""
        write_file(Path(path), to_json(self.to_dict(), levels=3) + "\n")


def summarise(
    instance: Paint,
    settings: Settings,
    outcomes: Sequence[Mapping[str, tuple[Run, Sequence[float]]]],
) -> Simulation:
    """`outcomes` has, for each replication and policy, the run and its stock by period."""
    runs = {name: [outcome[name][0] for outcome in outcomes] for name in POLICIES}
    samples = {
        name: np.array([[getattr(run, measure) for run in runs[name]] for measure in MEASURES])
        for name in POLICIES
    }

    def estimates(rows: list[list[float]]) -> dict[str, Estimate]:
        return dict(zip(MEASURES, map(Estimate.of, rows), strict=True))

    policies = {
        name: Policy(
            **estimates(samples[name].tolist()),
            stock_by_period=[
                Estimate.of(stocks) for stocks in zip(*(o[name][1] for o in outcomes), strict=True)
            ],
            runs=runs[name],
        )
        for name in POLICIES
    }
    difference = Estimates(**estimates((samples["aware"] - samples["blind"]).tolist()))
    return Simulation(
        instance=instance, simulation=settings, policies=policies, difference=difference
    )
