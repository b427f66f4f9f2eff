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
) -> Trial:
    """Search on this thread until there is no stop, the moves are spent or `halt[0]` is set."""
    orders = [Order(id=str(n), model=m, options=tuple(own)) for n, (m, own) in enumerate(units)]
    day = Day.from_dict({"orders": orders, "line": line, "balance": {"stations": stations}})
    search = Search(
        Request(problem=day, objectives=["stoppage"], algorithm=RANK, moves=moves, seed=seed)
    )
    if halt is not None:
        search.halt = halt
    run_algorithm(search)
    [[stoppage]], [vector] = search.front()
    return Trial(vector.tolist(), float(stoppage), search.moves)
