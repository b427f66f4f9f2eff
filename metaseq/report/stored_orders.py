"""What `sequence` leaves in a result's `answer` for the launch list."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import FiniteFloat, StrictInt

from metaseq.core.errors import InputError, within
from metaseq.core.schema import Count, Schema
from metaseq.problems.day.clock import Clock

CHANGED = "the file was changed, so sequence again"


class StoredOrder(Schema):
    id: str
    model: str
    quantity: Count
    further: list[str | StrictInt | FiniteFloat | None]
    units: list[str] = []  # noqa: RUF012 (pydantic copies a default)
    """Their ids in a `Day`. An order that is held has none."""


class StoredOrders(Schema):
    """In the order of their file."""

    further: list[str]
    """The headers of the columns that are carried along."""
    quantity: str | None = None
    """The header of the quantities."""
    orders: list[StoredOrder]

    @classmethod
    def of(cls, answer: Mapping[str, Any]) -> "StoredOrders":
        with within("answer, orders"):
            found = cls.from_dict(answer["orders"])
            if any(len(order.further) != len(found.further) for order in found.orders):
                raise InputError(f"they do not fit their headers; {CHANGED}")
            return found

    def headers(self, own: Sequence[str]) -> list[str]:
        """The launch list's `own` headers, and the orders' after them."""
        taken = {header.casefold() for header in own}
        return [*own, *(f"{h} (order)" if h.casefold() in taken else h for h in self.further)]


def stored_clock(answer: Mapping[str, Any]) -> Clock | None:
    with within("answer, clock"):
        return Clock.from_dict(answer["clock"]) if "clock" in answer else None


def rounded(time: float) -> float:
    time = float(f"{time:.10g}")
    return int(time) if time.is_integer() else time
