"""Whether a balance runs a given day without a stop, once the day is put in order."""

from collections.abc import Sequence
from typing import NamedTuple

from metaseq.algorithms.registry import run_algorithm
from metaseq.algorithms.search import Search
from metaseq.core.request import Request
from metaseq.jit import Ints
from metaseq.problems.conditions import Unit
from metaseq.problems.day import RANK, Day, Order
from metaseq.problems.line import Line, Station


class Trial(NamedTuple):
    order: list[int]
    """The units' indices, as they are launched."""
    stoppage: float
    """Of a day that starts and ends with an empty line."""
    moves: int


def try_day(
    line: Line,
    stations: Sequence[Station],
    units: Sequence[Unit],
    moves: int,
    seed: int = 0,
    halt: Ints | None = None,
    ends: int = 0,
) -> Trial:
    """Search on this thread until there is no stop, the moves are spent or `halt[0]` is set.

    The line's rules of high priority come first. The first and the last `ends` units stay in place.
    """
    last = len(units) - ends
    orders = [
        Order(id=str(n), model=m, options=tuple(sorted(own)), earliest=n + 1 if n >= last else None)
        for n, (m, own) in enumerate(units)
    ]
    rules = [rule for rule in line.rules or () if rule.priority == "high"]
    fields = {"orders": orders, "rules": rules, "launched": ends}
    day = Day.from_dict(fields | {"line": line, "balance": {"stations": stations}})
    names = ["high"] * bool(rules) + ["stoppage"]
    search = Search(Request(problem=day, objectives=names, algorithm=RANK, moves=moves, seed=seed))
    if halt is not None:
        search.halt = halt
    run_algorithm(search)
    [[*_, stoppage]], [vector] = search.front()
    return Trial(vector.tolist(), float(stoppage), search.moves)
