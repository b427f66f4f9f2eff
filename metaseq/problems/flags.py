"""The keywords that override an instance's own fields, or say how to read its file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict


class OtherFlags(TypedDict, total=False):
    """All but those that `plan` takes as its question."""

    layout: str | None
    demand: Mapping[str, int] | str | None
    day: str | None
    available_time: float | None
    walk: float | None
    drift: float | str | None
    confidence: float | None
    current: Any
    max_moved: int | None
    precedence: str | Path | None
    columns: Mapping[str, str | Sequence[str]] | str | None


class InstanceFlags(OtherFlags, total=False):
    size_on: str | None
    stations: int | None
    takt: float | None
