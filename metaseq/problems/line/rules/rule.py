"""What a rule is. Each has a file of its own, and `rules/__init__.py` lists them.

A rule does not write its own kernel. It states its penalty in one of the shapes below, which
`search/penalty_pricing.py` prices for all rules alike. Penalties count in *faults*: one fault is
about as hard for the search to mend as one misplaced task.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules.reach import Reach


class Violation(NamedTuple):
    """A broken rule. Tasks and stations count from 0."""

    message: str
    size: float
    """By how much it is broken, in the rule's own unit."""
    tasks: list[int]
    stations: list[int]


class Places(NamedTuple):
    """A fault for each zone between one of these tasks and the nearest that is open to it."""

    tasks: list[int]
    is_open: NDArray[np.bool_]
    """[one of `tasks`, zone]"""


class Tie(NamedTuple):
    """A fault for each station between one of these tasks and the next."""

    tasks: list[int]


class Column(NamedTuple):
    """An amount for each of these tasks. A station has a fault for each 1 by which the sum over its
    tasks passes the limit."""

    tasks: list[int]
    amounts: Sequence[float]
    limit: float


class Scan(NamedTuple):
    """Go through each station's cycles, and count a fault for each mean task time by which the
    workloads that `size_on` names pass the capacity and any drift. A line has at most one."""

    size_on: str
    capacity: float


class MovedLimit(NamedTuple):
    """A fault for each reassigned task beyond so many."""

    most: int


Penalty = Places | Tie | Column | Scan | MovedLimit


class Rule(ABC):
    """Something that every plan of a line must keep."""

    keys: ClassVar[tuple[str, ...]]
    """The keys of a line or of its tasks that switch the rule on."""
    is_limit: ClassVar[bool] = False
    """A limit is what a question varies. A line is valid even if no plan can keep its limits."""

    def __init__(self, line: LineData) -> None:
        self.line = line

    @property
    def name(self) -> str:
        """For a message such as "no plan keeps ..."."""
        return "the constraints"

    @abstractmethod
    def check(self, loads: Workloads) -> Iterator[Violation]:
        """Each place at which a plan breaks the rule."""

    @abstractmethod
    def penalty(self, stations: int) -> Iterator[Penalty]:
        """What the annealer charges. It must be 0 exactly where `check` finds nothing."""

    def fewest_stations(self) -> int:
        """No plan with fewer stations keeps the rule."""
        return 1

    def narrow(self, reach: Reach) -> None:  # noqa: B027
        """Take away the zones that the rule closes to tasks, given the zones that others have."""

    def refuse_clashes(self, reach: Reach) -> None:  # noqa: B027
        """Raise `InputError` if plainly no plan can keep the rule. Never refuse a line that has a
        plan, and mind that its stations may still be open."""
