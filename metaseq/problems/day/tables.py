"""A day in numbers, and a plan's values by the plain formulas.

A unit is an index: first the day's orders, then yesterday's, and last one for an empty place.
A plan's vector has the unit at each place. Places count from 0 here, and from 1 for the user.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.core.problem import Vector
from metaseq.problems.conditions import Features
from metaseq.problems.day.model import DayData
from metaseq.problems.day.stations import Stations

NO_COLOUR = -1
NEVER = 2**50


class Tables:
    def __init__(self, day: DayData) -> None:
        self.day, self.count, self.launched = day, len(day.orders), day.launched
        self.first_free = min(self.launched, self.count - 1)
        """The first place that a move may draw. There is one even if all orders are launched."""
        every = [*day.orders, *day.before]
        self.empty = len(every)
        features = Features([order.unit for order in every])
        self.subject = np.zeros((len(day.rules), len(every) + 1), np.int32)
        """[rule, unit]: 1 where the rule's condition holds."""
        for row, rule in zip(self.subject, day.rules, strict=True):
            row[:-1] = features.meet(rule.when)
        self.features = np.zeros((self.count, len(features.words)), np.bool_)
        """[order, model or option]"""
        for column, word in zip(self.features.T, features.words, strict=True):
            column[:] = features.has(word)[: self.count]
        self.colour_names = list(dict.fromkeys(order.colour for order in every if order.colour))
        number: dict[str | None, int] = {name: c for c, name in enumerate(self.colour_names)}
        colours = [number.get(order.colour, NO_COLOUR) for order in every]
        self.colour = np.array([*colours, NO_COLOUR], np.int32)
        self.batch_limit = min(day.batch_limit or self.count, self.count)
        self.earliest = self._places((order.earliest for order in day.orders), 0)
        self.latest = self._places((order.latest for order in day.orders), NEVER)
        self.planned = self._places((order.planned for order in day.orders), 0)
        self.stations = None
        if day.line and day.balance:
            self.stations = Stations(day.line, day.balance.stations, every)
        widths = [rule.width for rule in day.rules]
        self.margin = max([1, *widths, self.stations.depth if self.stations else 0])
        """How far before and after the day a window or a station can reach."""
        self.least_violations: dict[int, int] = {}
        """By rule, as far as `bounds.py` has worked them out."""

    def __eq__(self, other: object) -> bool:
        """Always equal: tables follow from a day's fields, so comparing days can skip them."""
        return isinstance(other, Tables)

    __hash__ = None  # type: ignore[assignment]

    def _places(self, given: Iterable[int | None], unbound: int) -> NDArray[np.int64]:
        """Nothing binds a launched order."""
        places = np.array([unbound if place is None else place - 1 for place in given], np.int64)
        places[: self.launched] = unbound
        return places

    def row(self, vector: Vector) -> Vector:
        """The units from `margin` places before the day to as many after it."""
        nothing = np.full(self.margin, self.empty)
        earlier = np.concatenate([nothing, np.arange(self.count, self.empty)])[-self.margin :]
        return np.concatenate([earlier, vector, nothing]).astype(np.int32)

    def window_ends(self, rule: int) -> NDArray[np.int64]:
        """The last place of each window that counts."""
        width = self.day.rules[rule].width
        if self.day.whole_windows:
            return np.arange(max(width - 1 - len(self.day.before), 0), self.count)
        return np.arange(self.count + width - 1)

    def too_many(self, rule: int, vector: Vector, ends: NDArray[Any] | None = None) -> Vector:
        """The units too many in the windows with these last places, or else in all that count."""
        ratio = self.day.rules[rule]
        made = np.concatenate([[0], np.cumsum(self.subject[rule, self.row(vector)])])
        after = self.margin + 1 + (self.window_ends(rule) if ends is None else ends)
        return np.asarray(np.maximum(made[after] - made[after - ratio.width] - ratio.most, 0))

    def lateness(self, vector: Vector) -> NDArray[np.int64]:
        return np.asarray(np.maximum(np.arange(self.count) - self.latest[vector], 0))

    def advance(self, vector: Vector) -> NDArray[np.int64]:
        return np.asarray(np.maximum(self.planned[vector] - np.arange(self.count), 0))

    def colour_changes(self, vector: Vector) -> NDArray[np.bool_]:
        """For each place, whether its colour differs from the one before."""
        colours = self.colour[self.row(vector)[self.margin - 1 : -self.margin]]
        earlier, later = colours[:-1], colours[1:]
        return np.asarray((earlier != later) & (earlier != NO_COLOUR) & (later != NO_COLOUR))

    def long_batch(self, vector: Vector) -> range | None:
        """The places of the first batch that passes the limit."""
        colours = self.colour[vector]
        starts = np.flatnonzero(np.diff(colours, prepend=NO_COLOUR - 1))
        ends = np.append(starts[1:], len(vector))
        long = np.flatnonzero((ends - starts > self.batch_limit) & (colours[starts] != NO_COLOUR))
        return range(starts[long[0]], ends[long[0]]) if len(long) else None

    def overloads(self, vector: Vector) -> NDArray[np.float64]:
        """[cycle, station], on a day with a line."""
        assert self.stations
        return self.stations.overloads(self.row(vector), self.margin, self.count)

    def values(self, vector: Vector) -> dict[str, float]:
        made = np.cumsum(self.features[vector], axis=0)
        steady = np.arange(1, self.count + 1)[:, None] * made[-1] / self.count
        values: dict[str, Any] = {
            "late": self.lateness(vector).sum(),
            "high": 0,
            "stoppage": self.overloads(vector).max(axis=1).sum() if self.stations else None,
            "colours": self.colour_changes(vector).sum(),
            "low": 0,
            "advanced": self.advance(vector).sum(),
            "level": np.sum((made - steady) ** 2),
        }
        for index, rule in enumerate(self.day.rules):
            values[rule.priority] += self.too_many(index, vector).sum()
        return {name: float(value) for name, value in values.items() if value is not None}
