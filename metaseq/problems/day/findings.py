"""What a day's plan breaks, how often and where: as data, and in sentences. Places count from 1."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from metaseq.core.errors import listing, quoted
from metaseq.core.problem import Vector
from metaseq.core.text import counted, number
from metaseq.problems.conditions import words_of
from metaseq.problems.day.bounds import least_violations, lower_bound
from metaseq.problems.day.model import NEEDS
from metaseq.problems.day.tables import Tables
from metaseq.problems.ratios import RatioRule

MOST_NAMED = 6
NONE_LATE = "No order is late."


class BrokenRule(NamedTuple):
    rule: RatioRule
    violations: int
    """The units too many, summed over its windows. This is what `high` and `low` count."""
    places: list[int]
    """Those of the units that come too soon after others of the rule. Empty if the only such units
    are yesterday's."""
    units: int
    """How many of the day's orders fall under the rule."""
    least: int
    """No sequence has fewer violations of this rule."""


class LateOrder(NamedTuple):
    id: str
    place: int
    latest: int


class Stop(NamedTuple):
    cycle: int
    """Cycle k is that in which place k is launched. The last ones empty the line."""
    station: int
    time: float


def broken_rules(tables: Tables, vector: Vector) -> list[BrokenRule]:
    """Those of high priority come first."""
    found = []
    for index, rule in enumerate(tables.day.rules):
        if violations := int(tables.too_many(index, vector).sum()):
            own = np.flatnonzero(tables.subject[index, vector])
            places = own[tables.too_many(index, vector, own) > 0] + 1
            least = least_violations(tables, index)
            found.append(BrokenRule(rule, violations, places.tolist(), len(own), least))
    return sorted(found, key=lambda broken: broken.rule.priority)


def late_orders(tables: Tables, vector: Vector) -> list[LateOrder]:
    places = np.flatnonzero(tables.lateness(vector)).tolist()
    orders = [tables.day.orders[vector[place]] for place in places]
    return [LateOrder(o.id, p + 1, o.latest or 0) for o, p in zip(orders, places, strict=True)]


def stops(tables: Tables, vector: Vector) -> list[Stop]:
    """Each cycle in which the line stands, with the station that holds it up longest."""
    rows = tables.overloads(vector) if tables.stations else np.zeros((0, 1))
    cycles = np.flatnonzero(rows.any(axis=1)).tolist()
    return [Stop(r + 1, int(rows[r].argmax()) + 1, float(rows[r].max())) for r in cycles]


def _rule_in_words(tables: Tables, broken: BrokenRule) -> str:
    rule, places = broken.rule, broken.places
    where = f"at place{'s' * (len(places) > 1)} {listing(places, MOST_NAMED)}"
    text = (
        f"The {rule.priority} rule {rule.called} is broken "
        f"{where if places else 'by the units before the day'}: "
        f"{counted(broken.violations, 'violation')}."
    )
    if not broken.least:
        return text
    causes = {
        "the units before the day": tables.subject[
            tables.day.rules.index(rule), tables.count :
        ].any(),
        "the launched orders": tables.launched,
        "the earliest places": tables.earliest.any(),
    }
    given = ", ".join(cause for cause, applies in causes.items() if applies)
    return (
        f"{text} It cannot be kept with {counted(broken.units, 'such unit')} in {tables.count:,}"
        f"{f', given {given}' * bool(given)}: no sequence has fewer than {broken.least:,}."
    )


def in_words(tables: Tables, vector: Vector) -> Iterator[str]:
    """All that is wrong with a plan, in the usual order of importance, or else that nothing is."""
    day, broken = tables.day, broken_rules(tables, vector)
    if late := late_orders(tables, vector):
        named = (f"{quoted(o.id)} at place {o.place} (due by {o.latest})" for o in late)
        least = lower_bound(tables, "late")
        yield (
            f"{counted(len(late), 'order')} late, by "
            f"{counted(sum(o.place - o.latest for o in late), 'place')} in all: "
            f"{listing(named, MOST_NAMED)}."
            + f" No sequence has fewer than {least:,}."
            * bool(least)
        )
    if len(broken) > 1:
        yield f"{len(broken)} of the {len(day.rules)} ratio rules are broken."
    yield from (_rule_in_words(tables, one) for one in broken if one.rule.priority == "high")
    if stopped := stops(tables, vector):
        longest = max(stopped, key=lambda stop: stop.time)
        least = lower_bound(tables, "stoppage")
        margin = bool(day.line and any(task.sd for task in day.line.tasks))
        yield (
            f"{'With the margin for varying times, the' if margin else 'The'} line stops in "
            f"{counted(len(stopped), 'cycle')}, for {number(sum(stop.time for stop in stopped))} "
            f"in all. The longest stop is {number(longest.time)}, at station {longest.station} in "
            f"cycle {longest.cycle}."
            + f" Some units are too long for a station in any sequence: that costs {number(least)}."
            * bool(least)
        )
    yield from (_rule_in_words(tables, one) for one in broken if one.rule.priority == "low")
    kept = {
        "Every ratio rule is kept.": day.rules and not broken,
        NONE_LATE: "late" in day.at_stake and not late,
        "The line runs without a stop.": day.line and not stopped,
    }
    if sentences := [sentence for sentence, is_true in kept.items() if is_true]:
        yield " ".join(sentences)


def unused_facts(tables: Tables, objectives: Sequence[str]) -> Iterator[str]:
    """What the day says that has no effect on a search for these objectives."""
    day = tables.day
    for name in day.at_stake:
        if name not in objectives and name != "level":
            yield f"The day has {NEEDS[name]}, but the search left `{name}` out of its objectives."
    named = dict.fromkeys(word for rule in day.rules for word in words_of(rule.when))
    if absent := [quoted(word) for word in named if word not in day.words]:
        yield f"The rules name {listing(absent)}, which no order has."
    if day.batch_limit and "colours" not in day.at_stake:
        yield "`batch_limit` has no effect, as no order has a colour."
    if day.line:
        named |= {
            word: None for task in day.line.tasks if task.when for word in words_of(task.when)
        }
    options = sorted({option for order in day.orders for option in order.options} - named.keys())
    if options:
        effect = "count only in `level`" if "level" in objectives else "have no effect"
        yield f"Options that no rule or task names {effect}: {listing(map(quoted, options))}."
    if day.line and (own := [r.called for r in day.line.rules or () if r not in day.rules]):
        yield f"The line's rules count only if the day lists them too, and it lacks {listing(own)}."
    overdue = [
        quoted(order.id)
        for place, order in enumerate(day.orders[: day.launched], 1)
        if not (order.earliest or 1) <= place <= (place if order.latest is None else order.latest)
    ]
    if overdue:
        yield f"Launched too early or too late, which no longer counts: {listing(overdue)}."
