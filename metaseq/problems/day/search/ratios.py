"""`high` and `low`: the ratio rules, priced from the gaps between their units.

Under a rule of at most p in q, a window has as many units too many as it holds pairs of one of the
rule's units and the p-th after it. A pair that is g places apart lies in q - g windows. So

    the violations = the sum over i of max(q - (place[i + p] - place[i]), 0)

and a move changes only the p pairs that span each cut, however wide the window is.

Where windows run past the day's ends, every order lies in q of them. A rule then differs only by a
constant from "at most q - p of the other units", which has fewer pairs if p is more than half of q.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from metaseq.jit import Floats, Ints, Random, State, below, ints, kernel
from metaseq.problems.day.search.exchange import Exchange, source, swaps_two_units, unmoved
from metaseq.problems.day.tables import Tables

FAR = 10**8


class Ratios(State):
    """Its arrays have an entry or a row for each rule."""

    slot: Ints
    """The index of its objective."""
    most: Ints
    width: Ints
    subject: Ints
    """[rule, unit]: 1 where the rule's condition holds."""
    inverted: Ints
    """1 if the other units are listed instead."""
    span: Ints
    """A pair is a listed unit and the one so many after it."""
    places: Ints
    """[rule, i]: the listed units' places, with `span` fixed ones on either side of the day."""
    rank: Ints
    """[rule, place]: the i of the first listed unit from this place on."""
    violations: Ints
    removed: Ints
    change: Ints
    """What the proposed move takes away, and how it changes the violations in all."""
    whole: int
    before: int
    """Whether only whole windows count, and how many units there are before the day."""


def new_ratios(tables: Tables, objectives: Sequence[str]) -> Ratios:
    """The rules come by importance, and then the tightest first, as it refuses most moves."""
    day, count, margin = tables.day, tables.count, tables.margin
    load = tables.subject[:, :count].sum(axis=1) * [r.width / (r.most or 0.5) for r in day.rules]
    chosen = [
        index
        for index, rule in enumerate(day.rules)
        if rule.priority in objectives and tables.subject[index].sum() > rule.most
        if len(tables.window_ends(index)) and rule.most < rule.width
    ]
    chosen.sort(key=lambda index: (objectives.index(day.rules[index].priority), -load[index]))
    rules = [day.rules[index] for index in chosen]
    most = np.array([rule.most for rule in rules], np.int32)
    width = np.array([rule.width for rule in rules], np.int32)
    inverted = ((2 * most > width) & (not day.whole_windows)).astype(np.int32)
    span = np.where(inverted, width - most, most)
    places = ints(len(rules), count + 2 * span.max(initial=0) + 1)
    row = tables.row(np.arange(count, dtype=np.int32))
    for own, index, other, pair in zip(places, chosen, inverted, span, strict=True):
        listed = np.flatnonzero(tables.subject[index, row] != other) - margin
        listed = np.concatenate([np.full(pair, -FAR), listed, np.full(pair, FAR)])
        first, end = np.searchsorted(listed, [0, count])
        own[: end - first + 2 * pair] = listed[first - pair : end + pair]
    return Ratios(
        slot=np.array([objectives.index(rule.priority) for rule in rules], np.int32),
        most=most,
        width=width,
        subject=tables.subject[chosen],
        inverted=inverted,
        span=span,
        places=places,
        rank=np.repeat(span[:, None], count + 1, axis=1),
        violations=ints(len(rules)),
        removed=ints(len(rules)),
        change=ints(len(rules)),
        whole=day.whole_windows,
        before=len(day.before),
    )


@kernel
def _list_units(ratios: Ratios, move: Exchange, rule: int, first: int, end: int) -> None:
    places, rank, subject = ratios.places[rule], ratios.rank[rule], ratios.subject[rule]
    i, inverted, row, margin = rank[first], ratios.inverted[rule], move.row, move.margin
    for place in range(first, end):
        # Writing for every unit, listed or not, saves a branch that cannot be predicted.
        places[i] = place
        i += subject[row[margin + place]] ^ inverted
        rank[place + 1] = i


@kernel
def _relist(ratios: Ratios, move: Exchange, rule: int, first: int, end: int) -> None:
    """List the units anew in a stretch that has as many of them as before."""
    following = ratios.rank[rule, end]
    place = ratios.places[rule, following]
    _list_units(ratios, move, rule, first, end)
    ratios.places[rule, following] = place


@kernel
def load_ratios(ratios: Ratios, move: Exchange, values: Floats) -> None:
    for rule in range(len(ratios.slot)):
        subject, width, listed = ratios.subject[rule], ratios.width[rule], ratios.span[rule]
        for place in range(move.count):
            listed += subject[place] ^ ratios.inverted[rule]
        ratios.rank[rule, move.count] = listed
        _relist(ratios, move, rule, 0, move.count)
        first = max(width - 1 - ratios.before, 0) if ratios.whole else 0
        inside, total = 0, 0
        for end in range(1 - width, move.count + (0 if ratios.whole else width - 1)):
            inside += subject[move.row[move.margin + end]]
            if end >= first:
                total += max(inside - ratios.most[rule], 0)
            if end >= 0:
                inside -= subject[move.row[move.margin + end - width + 1]]
        ratios.violations[rule] = total
        values[ratios.slot[rule]] += total


@kernel
def commit_ratios(ratios: Ratios, move: Exchange) -> None:
    gap, gap_end = unmoved(move)
    for rule in range(len(ratios.slot)):
        ratios.violations[rule] += ratios.change[rule]
        rank = ratios.rank[rule]
        if rank[move.a] == rank[move.d]:
            continue
        if rank[gap] - rank[move.a] == rank[move.d] - rank[gap_end]:
            _relist(ratios, move, rule, move.a, gap)
            _relist(ratios, move, rule, gap_end, move.d)
        else:
            _relist(ratios, move, rule, move.a, move.d)


@kernel
def _overhang(ratios: Ratios, move: Exchange, rule: int) -> int:
    """How the move changes the windows that run past either end of the known units."""
    width, most, subject = ratios.width[rule], ratios.most[rule], ratios.subject[rule]
    change = 0
    for side in range(2):
        old, new = 0, 0
        for step in range(width - 1):
            place = move.count - 1 - step if side else step - min(ratios.before, width - 1)
            old += subject[move.kept[move.margin + place]]
            new += subject[move.kept[move.margin + source(move, place)]]
            change += max(new - most, 0) - max(old - most, 0)
    return change


@kernel
def _old_pairs(ratios: Ratios, rule: int, cut: int, done: int) -> int:
    """The violations by the pairs that span the cut at this rank, but not that at `done`."""
    places, span, total = ratios.places[rule], ratios.span[rule], 0
    for i in range(cut - span, cut):
        total += max(ratios.width[rule] - places[i + span] + places[i], 0) * (i >= done)
    return total


@kernel
def _new_place(places: Ints, move: Exchange, ranks: tuple[Any, ...], i: int) -> int:
    """The place of the i-th listed unit after the move. `ranks` are those at its cuts."""
    a, b, c, d = ranks
    mirrored = a + d - 1 - i
    in_first, in_second = mirrored < b, mirrored >= c
    rank_sum = a + b if in_first else c + d if in_second else b + c
    shift = (
        move.d - move.b
        if in_first
        else move.a - move.c
        if in_second
        else move.a + move.d - move.b - move.c
    )
    turned = (in_first & move.turn_first) | (in_second & move.turn_second)
    inside = (i >= a) & (i < d)
    place: int = places[(mirrored if turned else rank_sum - 1 - mirrored) if inside else i]
    return (move.a + move.d - 1 - place if turned else place + shift) if inside else place


@kernel
def _ranks(ratios: Ratios, move: Exchange, rule: int) -> tuple[Any, ...]:
    rank = ratios.rank[rule]
    return (
        np.int64(rank[move.a]),
        np.int64(rank[move.b]),
        np.int64(rank[move.c]),
        np.int64(rank[move.d]),
    )


@kernel
def _is_blind_to(ratios: Ratios, move: Exchange, rule: int) -> bool:
    """Whether the move swaps two units that are the same to a rule."""
    if not swaps_two_units(move):
        return False
    one, other = move.kept[move.margin + move.a], move.kept[move.margin + move.c]
    return bool(ratios.subject[rule, one] == ratios.subject[rule, other])


@kernel
def _possible_gain(ratios: Ratios, move: Exchange, weights: Floats) -> float:
    """The most that the move can gain: the weighted violations that span its cuts."""
    gain = 0.0
    for rule in range(len(ratios.slot)):
        if _is_blind_to(ratios, move, rule):
            continue
        removed = 0
        if ratios.violations[rule] or ratios.inverted[rule]:
            a, b, c, d = _ranks(ratios, move, rule)
            removed = _old_pairs(ratios, rule, a, 0) + _old_pairs(ratios, rule, b, a)
            removed += _old_pairs(ratios, rule, c, b) + _old_pairs(ratios, rule, d, c)
        if ratios.whole and min(move.a, move.count - move.d) < ratios.width[rule]:
            removed += _overhang(ratios, move, rule)
        ratios.removed[rule] = removed
        gain += weights[ratios.slot[rule]] * min(removed, ratios.violations[rule])
    return gain


@kernel
def price_ratios(
    ratios: Ratios, move: Exchange, weights: Floats, room: float, delta: Floats
) -> float:
    """Add the changes to `delta`, and give what is left of `room`. It gives up below 0."""
    room += _possible_gain(ratios, move, weights)
    for rule in range(len(ratios.slot)):
        if room < 0:
            break
        if _is_blind_to(ratios, move, rule):
            ratios.change[rule] = 0
            continue
        ranks, places, span = _ranks(ratios, move, rule), ratios.places[rule], ratios.span[rule]
        a, b, c, d = ranks
        added, done = 0, 0
        for cut in (a, a + d - c, a + d - b, d):
            for i in range(max(cut - span, done), cut):
                gap = _new_place(places, move, ranks, i + span) - _new_place(places, move, ranks, i)
                added += max(ratios.width[rule] - gap, 0)
            done = cut
        removed, slot = ratios.removed[rule], ratios.slot[rule]
        ratios.change[rule] = added - removed
        delta[slot] += added - removed
        room -= weights[slot] * (added - removed + min(removed, ratios.violations[rule]))
    return room


@kernel
def crowded_place(ratios: Ratios, move: Exchange, rng: Random, slot: int) -> int:
    """A place within a window that breaks a rule of this objective, or -1 if none is found."""
    for _ in range(2 * len(ratios.slot)):
        rule = below(rng, len(ratios.slot))
        if ratios.slot[rule] != slot or not ratios.violations[rule]:
            continue
        places, span, width = ratios.places[rule], ratios.span[rule], ratios.width[rule]
        pairs = ratios.rank[rule, move.count]
        start = below(rng, pairs)
        for step in range(pairs):
            i = start + step - pairs * (start + step >= pairs)
            gap = places[i + span] - places[i]
            if ratios.inverted[rule] and gap > width:
                return int(places[i] + 1 + below(rng, gap - 1))
            if not ratios.inverted[rule] and gap < width:
                return int(places[i + below(rng, span + 1)])
    return -1
