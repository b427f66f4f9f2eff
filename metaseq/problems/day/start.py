"""Orders of launch that keep the hard rules: `launched`, `earliest` and `batch_limit`."""

import heapq
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import InputError, listing, quoted
from metaseq.core.problem import Vector
from metaseq.core.text import counted
from metaseq.problems.day.tables import NO_COLOUR, Tables

MOST_STEPS_BACK = 20_000


def _fill(tables: Tables, orders: Vector, places: NDArray[Any], key: NDArray[Any]) -> list[int]:
    """Give each place the order with the least key among those that may take it."""
    earliest, keys = tables.earliest.tolist(), key.tolist()
    blocked = sorted(orders.tolist(), key=earliest.__getitem__, reverse=True)
    free: list[tuple[float, int]] = []
    chosen = []
    for place in places.tolist():
        while blocked and earliest[blocked[-1]] <= place:
            order = blocked.pop()
            heapq.heappush(free, (keys[order], order))
        if not free:
            names = listing((quoted(tables.day.orders[order].id) for order in blocked[::-1]), 5)
            raise InputError(
                f"earliest: no order can take place {place + 1:,}, as all that are left must come "
                f"later ({names}); release one of them earlier, or take it out of the day"
            )
        chosen.append(heapq.heappop(free)[1])
    return chosen


def by_key(tables: Tables, key: NDArray[Any]) -> Vector:
    """The orders by rising key, as far as `launched` and `earliest` allow."""
    vector = np.arange(tables.count, dtype=np.int32)
    waiting = vector[tables.launched :].copy()
    vector[tables.launched :] = _fill(tables, waiting, waiting, key)
    return vector


def open_batch(colours: list[int]) -> int:
    """How many units the last batch has."""
    return next((n for n, c in enumerate(reversed(colours)) if c != colours[-1]), len(colours))


class _Palette:
    """A depth-first search for a colour at each place, close to the colours of a wished order."""

    def __init__(self, tables: Tables, wish: Vector) -> None:
        self.tables = tables
        self.chosen: list[int] = tables.colour[: tables.launched].tolist()
        self.wished: dict[int, list[int]] = {}
        """By colour, the wished places of its waiting orders."""
        for place in range(tables.launched, tables.count):
            self.wished.setdefault(int(tables.colour[wish[place]]), []).append(place)
        self.earliest = {c: sorted(tables.earliest[wish[own]]) for c, own in self.wished.items()}
        self.used = dict.fromkeys(self.wished, 0)

    def crowded(self) -> int | None:
        """A colour with too few other orders left to part its batches."""
        limit, left = self.tables.batch_limit, self.tables.count - len(self.chosen)
        for colour, places in self.wished.items():
            own = len(places) - self.used[colour]
            begun = open_batch(self.chosen) if self.chosen[-1:] == [colour] else 0
            if colour != NO_COLOUR and own + begun > limit * (left - own + 1):
                return colour
        return None

    def _candidates(self) -> Iterator[int]:
        place, last = len(self.chosen), self.chosen[-1] if self.chosen else NO_COLOUR
        full = last != NO_COLOUR and open_batch(self.chosen) >= self.tables.batch_limit
        ready = [
            (self.wished[colour][used], colour)
            for colour, used in self.used.items()
            if used < len(self.wished[colour]) and self.earliest[colour][used] <= place
            if not (full and colour == last)
        ]
        return (colour for _, colour in sorted(ready))

    def search(self) -> list[int]:
        untried, steps_back, furthest = [self._candidates()], 0, len(self.chosen)
        while len(self.chosen) < self.tables.count:
            if (colour := next(untried[-1], None)) is not None:
                self.chosen.append(colour)
                self.used[colour] += 1
                untried.append(self._candidates() if self.crowded() is None else iter(()))
                furthest = max(furthest, len(self.chosen))
                continue
            untried.pop()
            steps_back += 1
            if not untried or steps_back > MOST_STEPS_BACK + self.tables.count * len(self.used):
                verdict = "no sequence was found that keeps" if untried else "no sequence keeps"
                raise InputError(
                    f"batch_limit and earliest: {verdict} both, as the orders that are free up to "
                    f"about place {furthest + 1:,} have too few colours; raise the limit, or "
                    "release an order of another colour earlier"
                )
            self.used[self.chosen.pop()] -= 1
        return self.chosen


def _check_batches(tables: Tables, palette: _Palette) -> None:
    limit = f"batch_limit: at most {tables.batch_limit} in a row"
    if batch := tables.long_batch(np.arange(tables.launched, dtype=np.int32)):
        raise InputError(
            f"{limit}, and the launched orders at places {batch.start + 1} to {batch.stop} are all "
            f"{quoted(tables.day.orders[batch.start].colour)}; raise the limit, or move those "
            "orders to `before`"
        )
    if (colour := palette.crowded()) is not None:
        own = len(palette.wished[colour])
        others = counted(tables.count - tables.launched - own, "other order")
        raise InputError(
            f"{limit} cannot be kept with {counted(own, 'order')} in "
            f"{quoted(tables.colour_names[colour])} to launch, and {others} to part the batches; "
            "raise the limit"
        )


def feasible_order(tables: Tables, key: NDArray[Any]) -> Vector:
    """An order that keeps the hard rules, and follows the key where it can.

    Raises `InputError`, with the cause, if there is none.
    """
    vector = by_key(tables, key)
    if tables.long_batch(vector) is None:
        return vector
    _check_batches(tables, palette := _Palette(tables, vector))
    colours, waiting = np.array(palette.search()), np.arange(tables.launched, tables.count)
    for colour in palette.wished:
        places, orders = (waiting[of[waiting] == colour] for of in (colours, tables.colour))
        vector[places] = _fill(tables, orders, places, key)
    return vector


def key_for(tables: Tables, objective: str) -> NDArray[Any]:
    """A key for each order, such that launching by it does well in an objective."""
    if objective == "late":
        return tables.latest
    if objective == "advanced":
        return tables.planned
    if objective != "colours":
        return np.arange(tables.count)
    # Each colour's first full batch, then each colour's second, from the colour now on the line.
    row, waiting = tables.row(np.arange(tables.count, dtype=np.int32)), slice(tables.launched, None)
    colours, key = tables.colour[: tables.count], np.zeros(tables.count, np.int64)
    last, names = tables.colour[row[tables.margin + tables.launched - 1]], len(tables.colour_names)
    for colour in np.unique(colours[waiting]):
        own = tables.launched + np.flatnonzero(colours[waiting] == colour)
        batch = np.arange(len(own)) // tables.batch_limit
        key[own] = batch * (names + 1) + (colour - last) % (names + 1)
    return key
