"""A task as the user describes it."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from metaseq.core.errors import quoted
from metaseq.core.schema import Name, Schema, Text, as_count, as_list
from metaseq.core.text import shortened
from metaseq.problems.conditions import Condition
from metaseq.problems.instance import PerModel, Setup
from metaseq.problems.line.model.drift import Drift

MOST_STATIONS = 1_000
MOST_WORKERS = 100

Ids = Annotated[tuple[Name, ...], BeforeValidator(as_list)]


def _as_stations(value: Any) -> tuple[int, ...]:
    given = as_list(value)
    numbers = tuple(map(as_count, given if isinstance(given, list | tuple | range) else [given]))
    if not numbers or not all(1 <= number <= MOST_STATIONS for number in numbers):
        raise ValueError(f"give station numbers from 1 to {MOST_STATIONS:,}, not {quoted(given)}")
    return numbers


def _as_workers(value: Any) -> int:
    if not 1 <= (count := as_count(value)) <= MOST_WORKERS:
        raise ValueError(f"give a whole number from 1 to {MOST_WORKERS}, not {quoted(value)}")
    return count


def _blank_as_none(value: Any) -> Any:
    return None if isinstance(value, str) and not value.strip() else value


class Task(Schema):
    id: Name
    name: Text | None = None
    time: PerModel
    after: Ids = ()
    setup: Setup = 1
    stations: Annotated[tuple[int, ...], BeforeValidator(_as_stations)] | None = None
    """The stations that may do it, counted from 1. One number fixes it."""
    side: Literal["front", "back"] | None = None
    sd: PerModel | None = None
    """The standard deviation of its time."""
    workers: Annotated[int, BeforeValidator(_as_workers)] | None = None
    """Its station has this many workers, who take the units in turn."""
    group: Text | None = None
    """The sub-assembly, tool or machine type that it belongs to."""
    drift: Drift | None = None
    """For a task at a fixed tool: its station may drift no further than this."""
    when: Annotated[Condition | None, BeforeValidator(_blank_as_none)] = None
    """It is done only on the units for which this holds."""

    @property
    def called(self) -> str:
        """Its id and its name, for a message."""
        return quoted(self.id) + (f" ({shortened(self.name, 60)})" if self.name else "")
