"""Run the rules and `exact` as algorithms, and build starting plans for the other algorithms."""

import importlib
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.problems import batches
from metaseq.problems.instance import setup_matrix
from metaseq.problems.level import proofs
from metaseq.problems.level.drift import DRIFTS
from metaseq.problems.level.model import LevelData
from metaseq.problems.level.rules import RULES, bound_by_stage
from metaseq.problems.level.unfinished import UnfinishedError

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

PATIENCE = 30.0
"""`exact` may take this many seconds, even if the time budget is shorter."""
SHORT_PART_SET = 1500
LADDER_UNITS = 500_000
"""Limits the batched starting sequences to about four times this many units in all."""


def _shown(value: float) -> str:
    return f"{value:,.3f}".rstrip("0").rstrip(".") if value >= 1 else f"{value:.4g}"


def run_rule(level: LevelData, name: str, search: "Search") -> None:
    """Make the rule's sequence the only result. The budget and any starting plan are ignored."""
    sequence = RULES[name].build(level)
    search.forget()
    search.offer(sequence)


def _proven(
    level: LevelData, objectives: list[str], search: "Search", give_up: Callable[[], bool]
) -> list[Vector]:
    if objectives == ["prv"]:
        with search.clock.paused():
            importlib.import_module("scipy.optimize")
    return list(proofs.optimal_sequences(level, objectives, give_up))


def run_exact(level: LevelData, search: "Search") -> None:
    def give_up() -> bool:
        late = search.seconds is not None and search.clock.seconds > max(search.seconds, PATIENCE)
        return late or search.interrupted

    try:
        sequences = _proven(level, search.objectives, search, give_up)
    except UnfinishedError as lack:
        if not search.interrupted:
            search.notes.append(
                f"The proof ran out of {lack}, so this is only what the rules give; "
                "--algorithm mosa will do better."
            )
        return
    search.forget()
    for sequence in sequences:
        search.offer(sequence)
    search.optimal = True


def _from_rules(level: LevelData, search: "Search") -> Iterator[tuple[str, Vector]]:
    # The assignment problem always finishes, so one rule is enough, as a fallback for Ctrl-C.
    one_will_do = search.algorithm == "exact" and search.objectives == ["prv"]
    for name in ["miltenburg-2"] if one_will_do else RULES:
        if not level.lacks_for(RULES[name].aim):
            yield name, RULES[name].build(level)


def _from_part_set(level: LevelData, search: "Search") -> Iterator[tuple[str, Vector]]:
    """For each objective, solve one minimum part set exactly, if that is quick, and repeat it."""
    repeats = math.gcd(*level.units)
    part_set = level.with_units([units // repeats for units in level.units])
    is_part = repeats > 1 or len(search.objectives) > 1
    if search.algorithm == "exact" or not is_part or sum(part_set.units) > SHORT_PART_SET:
        return
    for name in search.objectives:
        if name in DRIFTS and not proofs.obstacle(part_set, [name], quick=True):
            with suppress(UnfinishedError):
                for best in _proven(part_set, [name], search, lambda: search.spent > 0.25):
                    yield "the best minimum part set", np.tile(best, repeats)


def _from_batches(level: LevelData, search: "Search") -> Iterator[tuple[str, Vector]]:
    if "setup" in search.objectives:
        order = batches.cheap_order(setup_matrix(level.setup, level.models))
        rungs = min(LADDER_UNITS // sum(level.units), 24) if len(search.objectives) > 1 else 0
        for sequence in batches.ladder(level.units, order, max(rungs, 1)):
            yield "one batch of each model", sequence


def _add_starts(level: LevelData, search: "Search") -> None:
    """Add the non-dominated candidates as starting plans, so that no rule beats the search."""
    annealer = search.new_annealer()
    kept: list[tuple[NDArray[np.float64], str, Vector]] = []
    for source in (_from_rules, _from_part_set, _from_batches):
        for name, sequence in source(level, search):
            values = annealer.values_of(sequence)
            if values is not None and not any(np.all(other <= values) for other, *_ in kept):
                kept = [entry for entry in kept if not np.all(values <= entry[0])]
                kept.append((values, name, sequence))
    search.starts += [sequence for *_, sequence in kept]
    if kept and len(search.objectives) == 1 and search.algorithm != "exact":
        (value,), name, _ = kept[0]
        search.notes.append(
            f"Before the search, {name} gave {search.objectives[0]} {_shown(value)}."
        )


def prv_bound(level: LevelData) -> float:
    repeats = math.gcd(*level.units)
    return repeats * float(bound_by_stage([units // repeats for units in level.units]).sum())


def prepare(level: LevelData, search: "Search") -> None:
    by_default = search.objectives == ["prv"] and search.algorithm == "sa"
    if by_default and (reason := proofs.obstacle(level, ["prv"], quick=True)):
        search.notes.append(
            f"This is the best rule improved by annealing, not a proof: {reason} "
            "up to which exact is the default."
        )
    if search.algorithm not in RULES:
        _add_starts(level, search)
    if "prv" in search.objectives:
        search.notes.append(
            f"Lower bound on prv, by Miltenburg's algorithm 1: {_shown(prv_bound(level))}."
        )
