"""The rules and the proofs as algorithms, and the plans from which every other one starts."""

import importlib
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from metaseq.problem import Vector
from metaseq.problems.instance import setup_matrix
from metaseq.problems.level import batches, proofs
from metaseq.problems.level.rules import RULES

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search
    from metaseq.problems.level.model import Level

PATIENCE = 30.0
"""A proof may take this many seconds, however short the budget."""
LADDER_UNITS = 500_000
"""The batched starts hold about four times this many units in all."""


def run_rule(level: "Level", name: str, search: "Search") -> None:
    """A rule gives its own sequence, whatever the budget and the starting plan."""
    sequence = RULES[name].build(level)
    search.forget()
    search.offer(sequence)


def run_exact(level: "Level", search: "Search") -> None:
    def give_up() -> bool:
        late = search.seconds is not None and search.clock.seconds > max(search.seconds, PATIENCE)
        return late or search.interrupted

    if search.objectives == ["prv"]:
        with search.clock.paused():
            importlib.import_module("scipy.optimize")
    try:
        sequences = list(proofs.optimal_sequences(level, search.objectives, give_up))
    except proofs.UnfinishedError as lack:
        if not search.interrupted:
            search.notes.append(
                f"The proof ran out of {lack}, so these plans are the rules'; "
                "another --algorithm will do better."
            )
        return
    search.forget()
    for sequence in sequences:
        search.offer(sequence)
    search.optimal = True


def _repeated_optima(level: "Level", search: "Search") -> Iterator[Vector]:
    """The best of one minimum part set, repeated, where that is quick to prove."""
    repeats = math.gcd(*level.units)
    part_set = level.with_units([units // repeats for units in level.units])
    for name in search.objectives:
        # A front has no time to spare for a long assignment problem.
        if proofs.obstacle(part_set, [name], quick=True) or sum(part_set.units) > 1500:
            continue
        if name != "setup":
            with suppress(proofs.UnfinishedError):
                for best in proofs.optimal_sequences(part_set, [name], lambda: search.done):
                    yield np.tile(best, repeats)


def _candidates(level: "Level", search: "Search") -> Iterator[tuple[str, Vector]]:
    for name, rule in RULES.items():
        if not level.lacks_for(rule.aim):
            yield name, rule.build(level)
    if search.algorithm == "exact":
        return
    if len(search.objectives) > 1 or math.gcd(*level.units) > 1:
        for sequence in _repeated_optima(level, search):
            yield "the best minimum part set, repeated", sequence
    if "setup" in search.objectives:
        order = batches.cheap_order(setup_matrix(level.setup, level.models))
        rungs = min(LADDER_UNITS // sum(level.units), 24) if len(search.objectives) > 1 else 0
        for sequence in batches.ladder(level.units, order, max(rungs, 1)):
            yield "batches of each model", sequence


def add_starts(level: "Level", search: "Search") -> None:
    """Start from the candidates that no other beats, so that the search loses to no rule."""
    walker, kept = search.new_walker(), []  # type: ignore[var-annotated]
    for name, sequence in _candidates(level, search):
        values = walker.values_of(sequence)
        assert values is not None
        if not any(np.all(other <= values) for other, *_ in kept):
            kept = [entry for entry in kept if not np.all(values <= entry[0])]
            kept.append((values, name, sequence))
    search.starts += [sequence for *_, sequence in kept]
    if len(search.objectives) == 1 and search.algorithm != "exact":
        (value,), name, _ = kept[0]
        search.notes.append(
            f"The search started from {name}, with {search.objectives[0]} {value:,.7g}."
        )


def prepare(level: "Level", search: "Search") -> None:
    if search.objectives == ["prv"] and search.algorithm not in level.algorithms():  # noqa: SIM102
        if reason := proofs.obstacle(level, ["prv"], quick=True):
            search.notes.append(
                f"Not proven optimal: {reason} for exact as the default. "
                "This is the best rule, improved by annealing."
            )
    if search.algorithm not in RULES:
        add_starts(level, search)
    if "prv" in search.objectives:
        search.notes.append(
            f"Lower bound on prv, by Miltenburg's algorithm 1: {level.prv_bound():,.7g}."
        )
