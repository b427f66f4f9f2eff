"""Which facts each search supports. A line with any other is refused, so that none is ignored."""

from typing import NamedTuple

from metaseq.core.errors import InputError
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules import RULES


class Engine(NamedTuple):
    name: str
    facts: set[str]
    instead: str = "leave that out"

    def check(self, line: LineData) -> None:
        facts = line.facts | ({"size_on = any"} if line.size_on == "any" else set())
        if lacking := sorted(facts - self.facts):
            raise InputError(
                f"{self.name} cannot take a line with {' or '.join(lacking)}; {self.instead}"
            )


EVERY_RULE = {key for rule in RULES for key in rule.keys} | {"size_on = any"}
"""A new rule needs no entry below: the annealer prices its penalty, the sequencer is given a
balance that keeps it, and sizing's bounds stay true under it, while its plans are checked."""

ANNEALER = Engine("the annealer", EVERY_RULE | {"walk", "sd", "workers", "group"})
SIZING = Engine(
    "the search for the fewest stations", EVERY_RULE | {"walk", "sd", "workers", "group"}
)
SEQUENCER = Engine("metaseq sequence", EVERY_RULE | {"walk", "sd", "workers", "group"})
EXACT = Engine(
    "--algorithm exact",
    {"stations", "side", "together", "apart", "size_on", "max_moved", "group"},
    "use --algorithm mosa, or sa for one objective",
)
