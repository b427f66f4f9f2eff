"""What a study's scores depend on. It is stored with the study, and must not change."""

import hashlib
import json
import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from pydantic import ConfigDict

from metaseq.core.checks import check_seed, check_whole
from metaseq.core.errors import InputError, listing
from metaseq.core.params import Params
from metaseq.core.problem import Problem
from metaseq.core.schema import Format, Schema
from metaseq.core.version import __version__
from metaseq.running.comparing.cases import MOST_SEEDS, Case

FEWEST_TO_HOLD_OUT = 4
RUNS_PER_TRIAL = 8


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Schema):  # Leaving defaults out lets later releases add fields.
        return value.model_dump(mode="json", exclude_defaults=True, exclude={"name"})
    if isinstance(value, Problem):
        return {name: v for name, v in vars(value).items() if not name.startswith("_")}
    return type(value).__name__


def digest(problem: Problem) -> str:
    """Tells instances apart by their contents, whatever their files are called."""
    text = json.dumps([type(problem).__name__, problem], default=_plain, skipkeys=True)
    canonical = json.dumps(json.loads(text, parse_int=float), sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()[:32]


class Member(Schema):
    """An instance of a study."""

    model_config = ConfigDict(extra="ignore")

    name: str
    digest: str
    algorithm: str
    objectives: list[str]


class Design(Schema):
    model_config = ConfigDict(extra="ignore")

    format: Format = 1
    version: str
    instances: list[Member]
    holdout: int
    """How many of the last instances the trials never see."""
    time: float | None = None
    moves: int | None = None
    threads: int
    seed: int
    seeds: int
    params: dict[str, Any]
    """The settings that the user gave for the baseline."""
    baseline: dict[str, Any]
    """All of its settings, since a later release may have other defaults."""

    @classmethod
    def of(
        cls, cases: Sequence[Case], baseline: Params, holdout: Any, seed: Any, seeds: Any
    ) -> Self:
        if holdout is None:
            holdout = len(cases) // 3 if len(cases) >= FEWEST_TO_HOLD_OUT else 0
        holdout = check_whole("--holdout", holdout, 0, len(cases) - 1)
        if seeds is None:
            seeds = math.ceil(RUNS_PER_TRIAL / (len(cases) - holdout))
        members: dict[str, Member] = {}
        for case in cases:
            request, key = case.request, digest(case.request.problem)
            if key in members and isinstance(request.problem, Schema):
                raise InputError(f"{case.name} is the same as {members[key].name}; keep one")
            while key in members:  # A user's problem may keep its data out of sight.
                key += "+"
            members[key] = Member(
                name=case.name,
                digest=key,
                algorithm=request.algorithm,
                objectives=request.measures,
            )
        return cls(
            version=__version__,
            instances=list(members.values()),
            holdout=holdout,
            time=cases[0].request.seconds,
            moves=cases[0].request.moves,
            threads=cases[0].request.threads,
            seed=check_seed(seed),
            seeds=check_whole("--seeds", seeds, 1, MOST_SEEDS),
            params=baseline.model_dump(exclude_defaults=True),
            baseline=baseline.to_dict(),
        )

    def _facts(self) -> dict[str, str]:
        members = sorted(self.instances, key=lambda member: member.digest)
        settings = listing((f"{name} = {value}" for name, value in self.params.items()), 30)
        return {
            "budget": f"--moves {self.moves}" if self.time is None else f"--time {self.time:.12g}",
            "algorithm": listing(dict.fromkeys(m.algorithm for m in members)),
            "objectives": listing(dict.fromkeys(",".join(m.objectives) for m in members)),
            "threads": f"--threads {self.threads}",
            "held-out instances": f"--holdout {self.holdout}",
            "seeds": f"--seed {self.seed} --seeds {self.seeds}",
            "baseline": f"--params with {settings}" if settings else "no --params",
        }

    def _other_instances(self, asked: "Design") -> str | None:
        ours, theirs = ({m.digest: m.name for m in d.instances} for d in (self, asked))
        if new := [name for key, name in theirs.items() if key not in ours]:
            return f"other instances ({listing(new, 3)}: new, or changed)"
        if missing := [name for key, name in ours.items() if key not in theirs]:
            return f"other instances ({listing(missing, 3)}: missing now)"
        return None

    def check_same(self, asked: "Design") -> None:
        """Refuse to go on with this study in another design. The files' order may differ."""
        ours, theirs = self._facts(), asked._facts()
        reasons = [
            f"{ours[what]} (its {what}), not {theirs[what]}"
            for what in ours
            if ours[what] != theirs[what]
        ]
        if reason := self._other_instances(asked) or next(iter(reasons), None):
            raise InputError(
                f"this study was begun with {reason}, so the scores would not compare; "
                "repeat its first command, or give a new --storage"
            )
