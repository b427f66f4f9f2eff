"""The keywords that override an instance's own fields."""

from collections.abc import Mapping
from typing import TypedDict


class InstanceFlags(TypedDict, total=False):
    stations: int | None
    takt: float | None
    layout: str | None
    demand: Mapping[str, int] | str | None
