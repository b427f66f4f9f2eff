"""Orders of launch that keep the hard rules: `launched`, `earliest` and `batch_limit`."""

import heapq
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.errors import InputError, listing, quoted
from metaseq.core.problem import Vector
from metaseq.core.text import counted
from metaseq.problems.day.tables import NO_COLOUR, Tables

MOST_SECONDS = 20
OUT_OF_TIME = 1
"""The time for the integer programme, and the status with which it then gives up."""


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
    """Chooses a colour for each place, if it can close to the colours of a wished order."""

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

    def _candidates(self) -> list[int]:
        """The colours that have an order free for the next place, the most wished first."""
        place, last = len(self.chosen), self.chosen[-1] if self.chosen else NO_COLOUR
        full = last != NO_COLOUR and open_batch(self.chosen) >= self.tables.batch_limit
        ready = [
            (self.wished[colour][used], colour)
            for colour, used in self.used.items()
            if used < len(self.wished[colour]) and self.earliest[colour][used] <= place
        ]
        return [colour for _, colour in sorted(ready) if not (full and colour == last)]

    def _take(self, colour: int) -> bool:
        self.chosen.append(colour)
        self.used[colour] += 1
        if self.crowded() is None:
            return True
        self.used[self.chosen.pop()] -= 1
        return False

    def greedily(self) -> NDArray[Any] | None:
        """It can fail only where some orders have an earliest place."""
        while len(self.chosen) < self.tables.count:
            if not any(self._take(colour) for colour in self._candidates()):
                return None
        return np.array(self.chosen)

    def exactly(self) -> NDArray[Any]:
        """By an integer programme, whose unknowns are each colour's units up to each place."""
        from scipy import optimize, sparse  # Slow to import, and seldom needed.

        tables, launched = self.tables, self.tables.launched
        colours, places = np.unique(tables.colour[: tables.count]), np.arange(tables.count + 1)
        free_from = np.concatenate([places[:launched], tables.earliest[launched:].clip(launched)])
        own_orders = (free_from[tables.colour[: tables.count] == colour] for colour in colours)
        free = np.concatenate([np.searchsorted(np.sort(own), places) for own in own_orders])
        up_to, each = sparse.eye_array(len(places), format="csr"), np.eye(len(colours))
        reach = tables.batch_limit + 1
        batches = sparse.kron(each[colours != NO_COLOUR], up_to[reach:] - up_to[:-reach])
        solved = optimize.milp(
            np.zeros(len(free)),
            integrality=1,
            bounds=(0, free),
            constraints=[
                (sparse.kron(each, up_to[1:] - up_to[:-1]), 0, 1),
                (sparse.hstack([up_to] * len(colours)), places, places),
                (batches, 0, tables.batch_limit),
            ],
            options={"time_limit": MOST_SECONDS},
        )
        if solved.x is None:
            verdict = "was found that keeps" if solved.status == OUT_OF_TIME else "keeps"
            raise InputError(
                f"batch_limit and earliest: no sequence {verdict} both, as too few colours are "
                f"free at about place {len(self.chosen) + 1:,}; raise the limit, or release an "
                "order of another colour earlier"
            )
        return np.asarray(colours[np.diff(solved.x.reshape(len(colours), -1)).argmax(axis=0)])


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
    if (colours := palette.greedily()) is None:
        colours = palette.exactly()
    waiting = np.arange(tables.launched, tables.count)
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
