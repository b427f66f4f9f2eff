"""From the planner's orders to the units of a `Day`, with their first, last and planned places."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from metaseq.core.errors import InputError, listing, quoted
from metaseq.core.text import counted
from metaseq.io.orders import Order, Orders
from metaseq.problems.conditions import words_of
from metaseq.problems.day import Day
from metaseq.problems.day.clock import Clock
from metaseq.problems.day.start import by_key
from metaseq.problems.line import Line
from metaseq.running.sequencing.reading import Given
from metaseq.running.sequencing.timing import Places
from metaseq.running.standing import launch_order, unit_on

LEAST_BEFORE = 200
"""Of yesterday's units it keeps this many, or as many as a window or the line can reach."""
LEAST_STRETCH = 3
"""The places for each rush order, so that they need not come in a row."""


@dataclass
class _Entry:
    """One unit of an order."""

    id: str
    order: Order
    earliest: int | None = None
    latest: int | None = None


@dataclass
class Posed:
    fields: dict[str, Any]
    """Those of the `Day`, but for the line and its balance."""
    ids: list[list[str]]
    """For each order of the file, the ids of its units. A held order has none."""
    notes: list[str] = field(default_factory=list)
    unchecked: str = ""
    """The times that could not be placed, in words."""


def _named(entries: list[_Entry]) -> str:
    return listing(dict.fromkeys(quoted(entry.order.id) for entry in entries), 6)


def _unit_ids(orders: Orders) -> list[list[str]]:
    """An order of several units gives `7101/1`, `7101/2` and so on."""
    total: Counter[str] = Counter()
    for order in orders.orders:
        total[order.id] += order.quantity
    made, taken = Counter[str](), set(total)

    def ids(order: Order) -> Iterator[str]:
        for _ in range(order.quantity):
            made[order.id] += 1
            name = order.id if total[order.id] == 1 else f"{order.id}/{made[order.id]}"
            while total[order.id] > 1 and name in taken:
                name += "'"
            taken.add(name)
            yield name

    return [[] if order.is_held else list(ids(order)) for order in orders.orders]


def _place_times(entries: list[_Entry], places: Places | None, posed: Posed, lack: str) -> None:
    """An order whose release cannot be placed goes last, which is the nearest to being safe."""
    waiting = [entry for entry in entries if not entry.order.launched]
    for entry in entries:
        if places and entry.order.not_before:
            entry.earliest = places.earliest(entry.order.not_before)
        if places and entry.order.due:
            entry.latest = places.latest(entry.order.due)
    blocked = [entry for entry in waiting if entry.order.not_before and entry.earliest is None]
    due = [entry for entry in waiting if entry.order.due and entry.latest is None]
    for entry in blocked:
        entry.earliest = len(entries) - len(blocked) + 1
    kinds = ['"not before"'] * bool(blocked) + ['"due"'] * bool(due)
    if kinds:
        posed.unchecked = f"the times under {' and '.join(kinds)}"
        posed.notes.append(
            f"{posed.unchecked.capitalize()} are NOT used for {_named(blocked + due)}: {lack}."
            + " Orders that must wait are put last, which may still be too early." * bool(blocked)
        )


def _check_releases(entries: list[_Entry], launched: int, places: Places | None) -> None:
    waiting = sorted(entries[launched:], key=lambda entry: entry.earliest or 0)
    for place, entry in enumerate(waiting, launched + 1):
        if places and (entry.earliest or 0) > place:
            raise InputError(
                f"{entry.order.release_cell}: order {quoted(entry.order.id)} must wait past "
                f"{places.clock.shown((place - 1) * places.takt)}, when no other order is left to "
                "launch; release it earlier, or clear the cell and give it the status blocked"
            )


def _hurry(entries: list[_Entry], launched: int, stretch: int, posed: Posed) -> None:
    """Rush orders without a due place get one, with `stretch` places for each."""
    rush = [entry for entry in entries[launched:] if entry.order.rush and entry.latest is None]
    if not rush:
        return
    room = stretch * len(rush)
    room += sum(e.latest is not None and e.latest <= launched + room for e in entries[launched:])
    for entry in rush:
        entry.latest = max(launched, (entry.earliest or 1) - 1) + room
    posed.notes.append(
        f"Rush orders with no due time to go by count as due within "
        f"{counted(room, 'place')} of being free: {_named(rush)}."
    )


def _described(order: Order, line: Line | None, name: str) -> dict[str, Any]:
    unit = unit_on(line, order) if line else order.unit
    return {
        "id": name,
        "model": unit.model,
        "options": sorted(unit.options),
        "colour": order.colour,
    }


def _yesterday(
    before: Orders | None, today: Orders, line: Line | None, keep: int
) -> list[dict[str, Any]]:
    """Where yesterday's list says what was launched, an order left over for today was not."""
    listed = launch_order(before) if before else []
    left_over = {o.id for o in today.orders} if any(o.launched for o in listed) else set()
    made = [order for order in listed if order.launched or order.id not in left_over][-keep:]
    units = [_described(o, line, o.id) for o in made for _ in range(min(o.quantity, keep))]
    return units[-keep:]


def _as_planned(fields: dict[str, Any]) -> None:
    """The planned places are those of the old list, closed up around the orders that must wait,
    and with new ones at its end or where they are due."""
    tables = Day.from_dict(fields).tables
    listed = np.arange(tables.count)
    wish = by_key(tables, listed)
    place = np.argsort(wish)
    late = np.flatnonzero(place > tables.latest)
    key = place.astype(np.float64)
    # Each order that is brought forward pushes those after it back.
    key[late] = tables.latest[late] - len(late) + 0.5
    orders = [fields["orders"][number] for number in by_key(tables, key)]
    fields["orders"] = [order | {"planned": place} for place, order in enumerate(orders, 1)]


def pose(given: Given, orders: Orders, clock: Clock | None, takt: float | None) -> Posed:
    """Errors do not name the file of the orders."""
    plant, line, posed = given.plant, given.line, Posed({}, _unit_ids(orders))
    ids = {id(order): own for order, own in zip(orders.orders, posed.ids, strict=True)}
    entries = [_Entry(name, order) for order in launch_order(orders) for name in ids[id(order)]]
    launched = sum(entry.order.launched for entry in entries)
    if held := [_Entry(order.id, order) for order in orders.orders if order.is_held]:
        posed.notes.append(
            f"Held back, as blocked with no time of release: {_named(held)}. The launch list has "
            f"{'it' if len(held) == 1 else 'them'} at its end, without a position."
        )
    if overdue := [entry for entry in held if entry.order.due or entry.order.rush]:
        posed.notes.append(f"Due or urgent, and yet held back: {_named(overdue)}.")
    listed = sorted(orders.orders, key=lambda order: order.position or math.inf)
    if any(later.launched and not one.launched for one, later in pairwise(listed)):
        posed.notes.append("The launched orders are not listed first. They take the first places.")
    places, lack = None, "give --shift-start" + " and --takt" * (not takt)
    if clock and takt:
        moments = [m for e in entries for m in (e.order.not_before, e.order.due) if m]
        places = Places(clock, takt, len(entries), plant.settings["shift start"].day, moments)
        lack = (
            "give dates as in 2030-05-13, and the day's own as in --shift-start '2030-05-13 06:00'"
        )
        if places.is_guessed and places.today:
            posed.notes.append(f"The orders' only date, {places.today}, is taken for the shift's.")
    _place_times(entries, places, posed, lack)
    _check_releases(entries, launched, places)
    stretch = max(
        [LEAST_STRETCH, *(math.ceil(rule.width / max(rule.most, 1)) for rule in plant.rules)]
    )
    _hurry(entries, launched, stretch, posed)
    reach = [rule.width for rule in plant.rules] + [2 * len(line.tasks) if line else 0]
    before = _yesterday(given.before, orders, line, max(LEAST_BEFORE, *reach))
    if before:
        posed.notes.append(f"The day follows order {quoted(before[-1]['id'])}.")
    posed.fields = {
        "rules": plant.rules,
        "options": sorted({word for rule in plant.rules for word in words_of(rule.when)}) or None,
        "batch_limit": plant.settings.get("largest colour batch"),
        "launched": launched,
        "before": before,
        "orders": [
            _described(e.order, line, e.id) | {"earliest": e.earliest, "latest": e.latest}
            for e in entries
        ],
    }
    if any(order.position for order in orders.orders):
        _as_planned(posed.fields)
    return posed
