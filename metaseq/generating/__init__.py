"""`generate`: made-up instances from a seed, for training sets and tests."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from metaseq.errors import InputError, choices, quoted
from metaseq.generating.level import draw_level
from metaseq.generating.line import draw_line
from metaseq.generating.sequencing import draw_paced, draw_paint
from metaseq.problems.instance import Instance
from metaseq.settings import check_seed

DRAWERS: dict[str, Callable[..., Instance]] = {
    "line": draw_line,
    "level": draw_level,
    "paced": draw_paced,
    "paint": draw_paint,
}


def generate(
    kind: str,
    *,
    seed: int = 0,
    models: int | None = None,
    units: int | None = None,
    stations: int | None = None,
    tasks: int | None = None,
    parts: int | None = None,
    layout: str | None = None,
    graph: str | Path | None = None,
) -> Instance:
    """Draw an instance of a kind. The keywords are the flags of `metaseq generate`.

    `units` is the total demand. `graph` is a line's file, such as an `.IN2` or `.alb` one, whose
    precedence and mean times the new line takes over. A size that is left out suits the others.
    """
    if not isinstance(kind, str) or kind not in DRAWERS:
        raise InputError(f"unknown kind {quoted(kind)}; {choices(kind, DRAWERS)}")
    sizes: dict[str, Any] = {"models": models, "units": units, "stations": stations}
    sizes |= {"tasks": tasks, "parts": parts, "layout": layout, "graph": graph}
    given = {name: value for name, value in sizes.items() if value is not None}
    draw, seed = DRAWERS[kind], check_seed(seed)
    for name in given:
        if name not in inspect.signature(draw).parameters:
            raise InputError(f"--{name} does not apply to kind {kind!r}; leave it out")
    instance = draw(np.random.default_rng(seed), **given)
    return instance.replace(name=f"{instance.name}, made up from seed {seed}")
