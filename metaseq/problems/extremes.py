"""Maxima and minima of lanes. Each takes lanes or a float, and none may be given a NaN."""

from collections.abc import Callable
from typing import Any

from numba.core import cgutils, types
from numba.extending import intrinsic

from metaseq.jit.lanes import INDICES, LANES, WIDTH, _as_vector


def _pick(builder: Any, relation: str, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(relation, one, other), one, other)


def _pairwise(relation: str) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _pick(builder, relation, *(_as_vector(builder, value) for value in values))

    def typer(typing_context: Any, one: Any, other: Any) -> Any:
        return (LANES(one, other), generate) if {one, other} <= {LANES, types.float64} else None

    return intrinsic(typer)


def _highest(typing_context: Any, value: Any) -> Any:
    """`highest(lanes)`: the largest of them."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0]
        for half in (4, 2, 1):
            order = INDICES([lane ^ half for lane in range(WIDTH)])
            vector = _pick(builder, ">", vector, builder.shuffle_vector(vector, vector, order))
        return builder.extract_element(vector, cgutils.int32_t(0))

    return types.float64(LANES), generate


larger: Callable[[Any, Any], Any] = _pairwise(">")
"""`larger(a, b)`: in each lane, the larger of the two."""
smaller: Callable[[Any, Any], Any] = _pairwise("<")
highest: Callable[[Any], float] = intrinsic(_highest)
