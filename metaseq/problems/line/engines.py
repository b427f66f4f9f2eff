"""Which facts each search supports. A line with any other is refused, so that none is ignored."""

from typing import NamedTuple

from metaseq.core.errors import InputError
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules import rules_of


class Engine(NamedTuple):
    name: str
    facts: set[str]
    takes_any_rule: bool = True
    """The annealer prices a rule's penalty, and the sequencer is given a balance that keeps it.
    Sizing's bounds stay true under any rule, and its plans are checked."""
    instead: str = "leave that out"

    def check(self, line: LineData) -> None:
        lacking = line.facts - self.facts
        if self.takes_any_rule:
            lacking -= {key for rule in rules_of(line) for key in rule.keys}
        elif line.size_on == "any":
            lacking.add("size_on = any")
        if lacking:
            names = " or ".join(sorted(lacking))
            raise InputError(f"{self.name} cannot take a line with {names}; {self.instead}")


ON_THE_FLOOR = {"walk", "sd", "workers", "group", "drift"}
OPTIONS = {"when", "variants", "take_rates", "rules"}
ANNEALER = Engine("the annealer", ON_THE_FLOOR | OPTIONS)
SIZING = Engine("the search over station loads", ON_THE_FLOOR | OPTIONS)
SEQUENCER = Engine("metaseq sequence", ON_THE_FLOOR)
EXACT = Engine(
    "--algorithm exact",
    {"stations", "side", "together", "apart", "size_on", "max_moved", "group"},
    takes_any_rule=False,
    instead="use --algorithm mosa, or sa for one objective",
)
