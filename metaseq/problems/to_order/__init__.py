"""Planning a line that builds to order, where nearly every unit differs. See docs/options.md.

The line's own search fits a balance to one sequence. This one looks for a balance that leaves
sequencing easy, and then has the search of `problems/day` try it on whole days.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from metaseq.core.errors import InputError, listing
from metaseq.core.text import counted
from metaseq.problems.line import Line, LineResult
from metaseq.problems.line.costs.workload import workloads
from metaseq.problems.line.model.options import with_units
from metaseq.problems.line.questions.asking import LineQuestion
from metaseq.problems.line.questions.staffing import with_enough_workers
from metaseq.problems.to_order.days import extreme_units, units_of
from metaseq.problems.to_order.ratios import ratio_rules

if TYPE_CHECKING:
    from metaseq.algorithms.search import Search

FEW_VARIANTS = 16
"""A day with no more is planned like one of named models."""
MOST_NAMED = 3


def builds_to_order(line: Line) -> bool:
    many = bool(line.variants) and len(line.models) > FEW_VARIANTS
    return line.lacks_units or many or bool(line.rules)


@dataclass(frozen=True)
class Strategy:
    drawn: bool
    """Whether the line's day was drawn from its take rates."""

    def adopt(self, question: LineQuestion) -> LineQuestion:
        """Give the question this strategy. A task gets more workers if any unit that can be ordered
        needs them, and not only if one of the line's own day does."""
        line, question = cast(Line, question.line), replace(question, strategy=self)
        if line.takt is None:
            return question
        units = units_of(line) + extreme_units(line, np.random.default_rng(0)) * self.drawn
        probe = with_units(line, units)
        with suppress(InputError):  # The stations are too few for that, and will miss the takt.
            staffed, notes = with_enough_workers(
                probe.but(drift=None) if line.size_on == "any" else probe
            )
            if notes:
                line = line.replace(tasks=staffed.tasks, takt=line.takt)
                return replace(question, line=line, notes=[*question.notes, *notes])
        return question

    def __call__(self, question: LineQuestion, search: "Search") -> None:
        with search.clock.paused():
            from metaseq.problems.to_order import strategies
        strategies.answer(question, self.drawn, search)


def _days_words(line: Line, answer: dict[str, Any], drawn: bool) -> str:
    units = counted(sum(line.demand.values()), "unit")
    if not drawn:
        rates = " The take rates were not used." * bool(line.take_rates)
        return f"It was planned on the given day of {units}, and tried on no other.{rates}"
    if not answer["holds"]:
        return f"The figures are for a day of {units} from the take rates, on which it stops."
    if not (others := answer.get("days_run")):
        return f"The figures are for a typical day of {units}."
    days = f"{counted(others, 'other day')}, the heaviest of many drawn from the take rates"
    if line.size_on == "peak":
        days = f"ran without a stop on {days}, once each was sequenced"
    else:
        days = f"held on {days}"
    return f"The figures are for a typical day of {units}. The balance also {days}."


def _rules_words(rules: list[dict[str, Any]]) -> list[str]:
    words = [
        f"station {r['station']} bears {r['when']} on {counted(r['most'], 'unit')} in {r['in']}"
        for r in sorted(rules, key=lambda rule: rule["most"] / rule["in"])
    ]
    return [f"As a guide for sequencing, {listing(words, MOST_NAMED)}."] * bool(words)


def _broken_rules(line: Line, sequence: list[str]) -> list[str]:
    """Sentences on the plant's rules that the plan's own sequence does not keep."""
    from metaseq.problems.day import Day, DayPlan, Order  # Every run of `plan` loads this file.

    orders = [
        Order(id=str(place), model=model, options=tuple(sorted(options)))
        for place, (model, options) in enumerate(map(line.unit, sequence), 1)
    ]
    words = [*line.options, *line.model_mix]
    day = Day.from_dict({"orders": orders, "rules": line.rules, "options": words})
    return list(day.remarks(DayPlan(orders=[order.id for order in orders])))


def with_days(result: LineResult, drawn: bool) -> LineResult:
    """Add the ratio rules, and say after the first note which days were tried."""
    line = result.instance
    rules = ratio_rules(workloads(line, result.recommended)) if result.answer["holds"] else []
    notes = _broken_rules(line, result.recommended.sequence) if line.rules else []
    notes += [_days_words(line, result.answer, drawn), *_rules_words(rules)]
    if any(rule.priority == "high" for rule in line.rules or ()):
        notes.append("Each day was sequenced for the plant's rules first, and then for no stop.")
    unused = {
        "rules of low priority": any(rule.priority == "low" for rule in line.rules or ()),
        "setup costs": line.has_setups,
    }
    if names := [name for name, is_given in unused.items() if is_given]:
        notes.append(f"The {' and the '.join(names)} had no say in this plan.")
    return replace(
        result,
        answer=result.answer | {"ratio_rules": rules},
        notes=[*result.notes[:1], *notes, *result.notes[1:]],
    )
