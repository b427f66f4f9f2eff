"""`exact`: the whole Pareto front of a small line, by branch and bound.

Importing this package loads no compiler, so that `check_size` answers at once.
"""

from typing import TYPE_CHECKING

from metaseq.problems.line.exact.scope import check_size

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

__all__ = ["check_size", "run"]


def run(search: "Search") -> None:
    with search.clock.paused():
        from metaseq.problems.line.exact.proof import prove
    prove(search)
