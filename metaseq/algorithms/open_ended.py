"""A search that has no algorithm and no end, for a caller who drives it step by step."""

from collections.abc import Sequence

from metaseq.algorithms.budget import ENDLESS, Account
from metaseq.algorithms.search import Search
from metaseq.core.params import Params
from metaseq.core.problem import Plan, Problem
from metaseq.core.request import Request

MOVES_TO_PREPARE = 10**7
"""The budget for settling what an instance leaves open, such as its number of stations."""


def open_search(
    problem: Problem,
    objectives: Sequence[str],
    params: Params,
    threads: int = 1,
    start: Plan | None = None,
) -> Search:
    request = Request(
        problem=problem,
        objectives=list(objectives),
        params=params,
        moves=MOVES_TO_PREPARE,
        threads=threads,
        start=start,
    )
    search = Search(request)
    search.begin()
    search.accounts = [Account(search.clock, None, ENDLESS) for _ in range(threads)]
    return search
