"""How far behind a worker may be at the end of a cycle: a time, or a share of the takt."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator

from metaseq.core.errors import quoted
from metaseq.core.schema import as_amount

WRITTEN = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(%?)\s*", re.ASCII)
LARGEST_SHARE = 10_000
"""In percent."""


def as_drift(value: Any) -> int | float | str:
    """A time as a number, or a share as text such as "20%"."""
    sign = ""
    if isinstance(value, str):
        if not (match := WRITTEN.fullmatch(value)):
            raise ValueError(f"give a time such as 12 or a share such as 20%, not {quoted(value)}")
        value, sign = float(match[1]), match[2]
        value = int(value) if value.is_integer() else value
    if isinstance(value, int | float) and value < 0:
        raise ValueError(f"{value}{sign} is negative; give 0 or more, such as 12 or 20%")
    if sign and value > LARGEST_SHARE:
        raise ValueError(f"give a share of at most {LARGEST_SHARE}%")
    return f"{np.format_float_positional(value, trim='-')}%" if sign else as_amount(value)


Drift = Annotated[int | float | str, BeforeValidator(as_drift)]


def parts_of(drifts: Sequence[float | str | None]) -> NDArray[np.float64]:
    """A row of times and a row of shares, so that `(1, takt) @ parts` are the drifts as times.

    None stands for no limit.
    """
    times = [np.inf if d is None else 0 if isinstance(d, str) else d for d in drifts]
    shares = [float(d[:-1]) / 100 if isinstance(d, str) else 0 for d in drifts]
    return np.array([times, shares], np.float64)
