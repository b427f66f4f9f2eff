"""A line's plan, and today's plan, as they stand in a file."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from metaseq.core.errors import quoted
from metaseq.core.problem import Plan
from metaseq.core.schema import Name, Schema, as_list

Names = Annotated[list[Name], BeforeValidator(as_list)]


class Station(Schema):
    """One worker's task ids, in a workable order."""

    front: Names = []  # noqa: RUF012 (pydantic copies a default)
    back: Names = []  # noqa: RUF012


class LinePlan(Plan):
    sequence: Names
    """The models of one minimum part set, in launch order. It repeats."""
    stations: list[Station]


class CurrentPlan(Schema):
    """Who does what today. It need not fit the line's tasks, demand, takt or constraints."""

    stations: list[Station]
    sequence: Names | None = None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        """Take the stations and the sequence of any plan, and ignore its other keys."""
        if isinstance(data, LinePlan):
            data = data.to_dict()
        if isinstance(data, Mapping):
            return {key: data[key] for key in cls.model_fields if key in data}
        return data

    @model_validator(mode="after")
    def _each_task_once(self) -> Self:
        seen: dict[str, int] = {}
        for name, number in numbered(self.stations):
            if name in seen:
                raise ValueError(
                    f"task {quoted(name)} stands twice, at stations {seen[name]} and {number}; "
                    "keep one"
                )
            seen[name] = number
        if not seen:
            raise ValueError("no station has a task; list today's tasks under front and back")
        return self

    @property
    def homes(self) -> dict[str, int]:
        """Each task's station, counted from 1."""
        return dict(numbered(self.stations))


def numbered(stations: list[Station]) -> Iterator[tuple[str, int]]:
    """Each task with its station, counted from 1."""
    for number, station in enumerate(stations, 1):
        yield from ((name, number) for name in (*station.front, *station.back))
