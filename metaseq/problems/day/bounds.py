"""Lower bounds: what no order of the day can beat, whatever else it gives up."""

import math
from collections import Counter

import numpy as np

from metaseq.problems.day.start import by_key, open_batch
from metaseq.problems.day.tables import NO_COLOUR, Tables


def _fits_early(tables: Tables, rule: int) -> bool:
    """A quick proof that a rule can be kept: launch each of its units as early as it allows."""
    ratio, subject = tables.day.rules[rule], tables.subject[rule]
    waiting = np.arange(tables.launched, tables.count)
    own, others = waiting[subject[waiting] == 1], waiting[subject[waiting] == 0]
    fixed = tables.row(np.arange(tables.count, dtype=np.int32))[: tables.margin + tables.launched]
    places = (np.flatnonzero(subject[fixed]) - tables.margin).tolist()
    place = tables.launched - 1
    for _ in own:
        clear = places[-ratio.most] + ratio.width if 0 < ratio.most <= len(places) else 0
        places.append(place := max(place + 1, clear))
    if place >= tables.count:
        return False
    vector, taken = np.arange(tables.count, dtype=np.int32), np.isin(waiting, places)
    for orders, where in ((own, waiting[taken]), (others, waiting[~taken])):
        vector[where] = orders[np.argsort(tables.earliest[orders], kind="stable")]
    on_time = np.all(tables.earliest[vector] <= np.arange(tables.count))
    return bool(on_time) and not tables.too_many(rule, vector).any()


def least_violations(tables: Tables, rule: int) -> int:
    """The fewest units too many that a rule can have, if it is the only one.

    It allows for yesterday's units, `launched` and `earliest`, but not for `batch_limit`.
    """
    if rule not in tables.least_violations:
        is_easy = not len(tables.window_ends(rule)) or _fits_early(tables, rule)
        tables.least_violations[rule] = 0 if is_easy else _solve_one_rule(tables, rule)
    return tables.least_violations[rule]


def _solve_one_rule(tables: Tables, rule: int) -> int:
    """By a linear programme, whose unknowns are the rule's units up to each place and each window's
    excess. Its constraints are differences of the former, so its optimum is a whole number."""
    from scipy import optimize, sparse  # Slow to import, and seldom needed.

    ends = tables.window_ends(rule)
    ratio, first = tables.day.rules[rule], tables.margin + tables.launched
    subject = tables.subject[rule, tables.row(np.arange(tables.count, dtype=np.int32))]
    made = np.concatenate([[0], np.cumsum(subject)])
    lowest, highest = made.astype(np.float64), made.astype(np.float64)
    waiting = np.arange(tables.launched, tables.count)
    own, others = (
        np.searchsorted(np.sort(tables.earliest[orders]), waiting, side="right")
        for orders in (waiting[tables.subject[rule, waiting] == flag] for flag in (1, 0))
    )
    free = tables.margin + 1 + waiting[:-1]
    highest[free] = made[first] + own[:-1]
    lowest[free] = made[first] + (waiting - tables.launched + 1 - others)[:-1]
    up_to, after = sparse.eye_array(len(made), format="csr"), tables.margin + 1 + ends
    windows = [up_to[after] - up_to[after - ratio.width], -sparse.eye_array(len(ends))]
    steps = [up_to[1:] - up_to[:-1], sparse.csr_array((len(made) - 1, len(ends)))]
    solved = optimize.milp(
        np.concatenate([np.zeros(len(made)), np.ones(len(ends))]),
        constraints=[(sparse.hstack(windows), -np.inf, ratio.most), (sparse.hstack(steps), 0, 1)],
        bounds=(np.append(lowest, 0 * ends), np.append(highest, np.inf + ends)),
    )
    return round(solved.fun) if solved.success else 0


def _least_colour_changes(tables: Tables) -> int:
    """Each further batch takes a change, and two of one colour need another between them."""
    listed, launched = np.arange(tables.count, dtype=np.int32), tables.launched
    last = tables.colour[tables.row(listed)[tables.margin + launched - 1]]
    waiting = Counter(tables.colour[launched : tables.count].tolist())
    plain = waiting.pop(NO_COLOUR, 0)  # No change counts next to an order without a colour.
    waiting[last] -= tables.batch_limit - open_batch(tables.colour[:launched].tolist())
    batches = {c: math.ceil(max(units, 0) / tables.batch_limit) for c, units in waiting.items()}
    parted = max(2 * count - (colour != last) for colour, count in batches.items())
    further = max(sum(batches.values()) - plain, parted - 2 * plain) - (last == NO_COLOUR)
    return int(tables.colour_changes(listed)[:launched].sum() + max(further, 0))


def _least_stoppage(tables: Tables) -> float:
    """The stops by units that are too long for one zone even if its worker starts on time."""
    if not (stations := tables.stations):
        return 0.0
    walk = stations.times[::-1, :, -1:]  # All that the other leg is sure to add.
    safe = stations.times + walk + stations.z * np.sqrt(stations.variances)
    over = safe[:, :, : tables.count] - stations.takt - stations.drift[:, None]
    return float(np.where(over > stations.rounding, over, 0).sum(axis=2).max())


def lower_bound(tables: Tables, objective: str) -> float:
    if objective == "stoppage":
        return _least_stoppage(tables)
    if objective in ("high", "low"):
        own = (n for n, rule in enumerate(tables.day.rules) if rule.priority == objective)
        return sum(least_violations(tables, rule) for rule in own)
    if objective == "late":  # The earliest due date rule is exact for jobs of equal length.
        return int(tables.lateness(by_key(tables, tables.latest)).sum())
    if objective == "advanced":
        return int(tables.advance(by_key(tables, tables.planned)).sum())
    return _least_colour_changes(tables) if objective == "colours" else 0
