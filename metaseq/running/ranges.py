"""A range of takts or of stations for `plan`, and the table of answers that it gives."""

import math
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from metaseq.core.documents import to_json, write_file
from metaseq.core.errors import InputError, quoted
from metaseq.problems.line import LineResult

MOST_VALUES = 50
USUAL_VALUES = 9
"""A range of takts without a step gets a round one that gives at most about this many."""
NUMBER = r"\s*(\d+(?:\.\d+)?)\s*"
RANGE = re.compile(rf"{NUMBER}(?:\.\.|-|:){NUMBER}(?::{NUMBER})?")


def _round_step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / USUAL_VALUES))
    return next(power * f for f in (1, 2, 2.5, 5, 10) if power * f * USUAL_VALUES >= span)


def _number(flag: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise InputError(
            f"--{flag}: expected a number, a list such as 8,10,12 or a range such as 8..12, "
            f"not {quoted(text)}"
        ) from None
    return int(value) if value.is_integer() else value


def _expanded(flag: str, text: str) -> list[float]:
    if flag == "takt" and re.fullmatch(r"\d+:[0-5]\d", text):
        raise InputError(
            f"--takt: {quoted(text)} looks like minutes and seconds; give one number in the unit "
            "of the times, or a range such as 80..120"
        )
    if not (match := RANGE.fullmatch(text)):
        return [_number(flag, word) for word in text.split(",")]
    low, high = sorted(map(float, match.groups()[:2]))
    step = (
        float(match[3]) if match[3] else 1 if flag == "stations" else _round_step(high - low or 1)
    )
    if not step or (high - low) / step > MOST_VALUES:
        raise InputError(f"--{flag}: that is more than {MOST_VALUES} values; give a longer step")
    values = [low + k * step for k in range(math.ceil((high - low) / step - 1e-9))]
    return [_number(flag, f"{value:.12g}") for value in (*values, high)]


def one_or_many(flag: str, given: Any) -> Any:
    """A flag's one value, or a sorted list of them: from a list, `8,10`, `8..12` or `80..120:5`."""
    if isinstance(given, str):
        values = _expanded(flag, given)
    elif hasattr(given, "__len__"):
        values = [_number(flag, str(value)) for value in islice(given, MOST_VALUES + 2)]
    else:
        return given
    if not 0 < len(values) <= MOST_VALUES + 1:
        raise InputError(f"--{flag}: give 1 to {MOST_VALUES} values")
    return values[0] if len(values) == 1 and isinstance(given, str) else sorted(set(values))


@dataclass(frozen=True, repr=False)
class Options:
    """What `plan` gives for a range of takts or of stations."""

    name: str
    rows: list[dict[str, Any]]
    """For each value of the range, its result's `answer`, or else the `reason` for having none."""
    results: list[LineResult]
    """One for each row that has an answer."""
    interrupted: bool = False

    def __repr__(self) -> str:
        pairs = (f"{r.answer['headcount']} at {r.answer['takt']:g}" for r in self.results)
        return f"<Options: workers at each takt: {', '.join(pairs)}>"

    def to_dict(self) -> dict[str, Any]:
        results = [result.to_dict() for result in self.results]
        return {"format": 1, "name": self.name, "options": self.rows, "results": results}

    def save(self, path: str | Path) -> None:
        write_file(Path(path), to_json(self.to_dict()) + "\n")
