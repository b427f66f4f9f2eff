"""The search's settings. Every one has a default, and none depends on the unit of time."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from metaseq.core.documents import read_document, write_document
from metaseq.core.errors import InputError, within
from metaseq.core.schema import Format, Name, Schema

Probability = Annotated[float, Field(ge=0, le=1, strict=True)]
Factor = Annotated[float, Field(ge=1e-6, le=1e6, strict=True)]

SCHEDULE = {"schedule", "hot", "cold", "reheat"}
ANNEALING = SCHEDULE | {"chains", "culling"}
MOVES = {"p1", "p2", "p3", "further_moves", "shares"}
SETTINGS_OF = {
    "sa": ANNEALING | MOVES,
    "mosa": ANNEALING | MOVES | {"anchor_share"},
    "nsga2": {"population", "crossover", "mutation", "improvement", "hot", "cold"} | MOVES,
}
"""The settings that each general algorithm reads, or passes on to the problem's moves."""


class Params(Schema):
    """Settings for a search; docs/search.md explains each. `None` means fitted to the instance."""

    format: Format = 1
    schedule: Literal["geometric", "linear", "lundy-mees", "adaptive"] = "geometric"
    hot: Factor = 1.0
    """The first temperature, as a multiple of the one fitted to the instance."""
    cold: Factor = 1.0
    """The last temperature, likewise."""
    reheat: Probability = 0.5
    """How far a frozen `adaptive` run climbs back towards the first temperature."""
    p1: Probability | None = None
    """The share of moves that change the balance; the rest change the sequence."""
    p2: Probability = 0.7
    """Task swap's share of the paper's two task moves; task insert has the rest."""
    p3: Probability = 0.5
    """Model swap's share of the paper's two sequence moves; model insert has the rest."""
    further_moves: Probability = 0.5
    """The share of moves beyond the paper's four. 0 leaves those four alone."""
    shares: dict[Name, Annotated[float, Field(ge=0, le=1e6, strict=True)]] | None = None
    """By name, the shares of plug-in moves, in place of those that their code gives."""
    chains: Annotated[int, Field(ge=1, le=4096, strict=True)] | None = None
    """How many plans cool side by side."""
    culling: Annotated[float, Field(ge=0, le=0.5, strict=True)] = 0.25
    """At each step of the cooling, this share of the chains is replaced by copies of better ones"""
    anchor_share: Probability = 0.35
    """The share of `mosa`'s budget spent on each objective alone, before the rest of the front."""
    archive_size: Annotated[int, Field(ge=8, le=5000, strict=True)] = 500
    """The most plans in a front."""
    population: Annotated[int, Field(ge=4, le=2000, strict=True)] | None = None
    """How many plans `nsga2` keeps, and how many children it breeds in each generation."""
    crossover: Probability = 0.9
    """The share of `nsga2`'s children that mix two parents; the rest copy one."""
    mutation: Probability = 0.5
    """The share of its children that then make one random move."""
    improvement: Annotated[float, Field(ge=0, le=1000, strict=True)] = 1.0
    """How long each child is then annealed, as a multiple of the length fitted to the instance
    and the budget. 0 gives the textbook algorithm."""
    interchange_trials: Annotated[int, Field(ge=0, le=10**9, strict=True)] = 40
    """The most trials of `two-phase`'s pairwise interchange. 0 leaves its first phase alone."""

    @model_validator(mode="before")
    @classmethod
    def _dotted_shares(cls, data: Any) -> Any:
        """A trial's parameters are flat: there `shares.NAME` stands for an entry of `shares`."""
        if not isinstance(data, dict) or not isinstance(shares := data.get("shares") or {}, dict):
            return data
        dotted = {key: data[key] for key in data if str(key).startswith("shares.")}
        if not dotted:
            return data
        shares = shares | {key.removeprefix("shares."): share for key, share in dotted.items()}
        return {key: data[key] for key in data if key not in dotted} | {"shares": shares}

    def changed(self) -> set[str]:
        """The names of the settings that differ from their defaults."""
        return set(self.model_dump(exclude_defaults=True))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read settings from a TOML or JSON file, or those of the run in a result's file."""
        with within(path):
            data = read_document(Path(path))
            if "front" in data and isinstance(run := data.get("run"), dict):
                if "params" not in run:
                    raise InputError("this result does not hold its settings; give a file of them")
                data = run["params"]
            return cls.from_dict(data)

    def save(self, path: str | Path) -> None:
        write_document(Path(path), self.to_dict())
