"""The algorithms that suit every problem, each imported only when it runs."""

import importlib
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from metaseq.core.problem import Algorithm, Problem

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

GENERIC = ("mosa", "sa", "nsga2")


def _run(name: str, search: "Search") -> None:
    with search.clock.paused():
        module = importlib.import_module(f"metaseq.algorithms.{name}")
    module.run(search)


def algorithms_for(problem: Problem) -> Mapping[str, Algorithm]:
    return {name: partial(_run, name) for name in GENERIC} | dict(problem.algorithms())


def run_algorithm(search: "Search") -> None:
    """Prepare the search's problem, and run the search's algorithm unless that gave a proof."""
    search.begin()
    if not search.optimal:
        algorithms_for(search.problem)[search.algorithm](search)
