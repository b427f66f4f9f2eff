"""The rules that a line's plans must keep, and what follows from all of them together."""

from metaseq.core.errors import InputError
from metaseq.core.problem import Vector
from metaseq.problems.line.costs.workload import Workloads
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules.apart import Apart
from metaseq.problems.line.rules.fixed import Fixed
from metaseq.problems.line.rules.max_moved import MaxMoved
from metaseq.problems.line.rules.reach import Reach, ample_stations
from metaseq.problems.line.rules.rule import Rule, Violation
from metaseq.problems.line.rules.takt import Takt
from metaseq.problems.line.rules.together import Together

RULES: list[type[Rule]] = [Fixed, Together, Apart, Takt, MaxMoved]
MOST_ROUNDS = 20


def rules_of(line: LineData) -> list[Rule]:
    facts = line.facts
    return [rule(line) for rule in RULES if facts.intersection(rule.keys)]


def first_violation(line: LineData, vector: Vector, stations: int) -> Violation | None:
    """None if the plan keeps every rule."""
    if not (rules := rules_of(line)):
        return None
    loads = Workloads(line, vector, stations)
    return next((found for rule in rules for found in rule.check(loads)), None)


def fewest_stations(line: LineData) -> int:
    """A quick lower bound on the stations that keep the rules and hold the takt."""
    return max(1, *(rule.fewest_stations() for rule in [*rules_of(line), Takt(line)]))


def reach_of(line: LineData) -> Reach:
    """The zones that are left to each task, on the line's stations or else on ample ones."""
    reach, rules = Reach(line, line.stations or ample_stations(line)), rules_of(line)
    for _ in range(MOST_ROUNDS * any(reach.causes)):
        before = list(reach.zones)
        for rule in rules:
            rule.narrow(reach)
        reach.follow_arcs()
        if reach.zones == before:
            break
    return reach


def refuse_clashes(line: LineData, limits: bool = True) -> None:
    """Raise `InputError` where the rules contradict each other or the precedence."""
    if rules := [rule for rule in rules_of(line) if limits or not rule.is_limit]:
        reach = reach_of(line)
        for rule in rules:
            rule.refuse_clashes(reach)


def may_have_a_plan(line: LineData) -> bool:
    """False where `refuse_clashes` would refuse the line."""
    try:
        refuse_clashes(line)
    except InputError:
        return False
    return True
