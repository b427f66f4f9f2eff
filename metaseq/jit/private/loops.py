"""`for` over a `range`, as a plain counter.

Numba divides to find the number of turns, and leaves it to LLVM to take that out again. It
also refuses a step of zero, which is not checked here.
"""

from typing import Any

from numba.core import cgutils, types

START, STOP, STEP = range(3)
"""The places of the members of a range. Its iterator has a pointer to the counter as `START`."""


def _begin(builder: Any, bounds: Any, iterator_type: Any) -> Any:
    start, stop, step = cgutils.unpack_tuple(builder, bounds, 3)
    counter = cgutils.alloca_once(builder, start.type)
    builder.store(start, counter)
    iterator = iterator_type(None)
    for place, member in enumerate((counter, stop, step)):
        iterator = builder.insert_value(iterator, member, place)
    return iterator


def _advance(builder: Any, iterator: Any, pair_type: Any) -> Any:
    """The counter's value, and whether it is still within the range."""
    counter, stop, step = cgutils.unpack_tuple(builder, iterator, 3)
    value = builder.load(counter)
    builder.store(builder.add(value, step, flags=["nsw"]), counter)
    rising = builder.icmp_signed(">", step, step.type(0))
    within = builder.select(rising, *(builder.icmp_signed(way, value, stop) for way in "<>"))
    return builder.insert_value(builder.insert_value(pair_type(None), value, 0), within, 1)


STEPS = {
    ("getiter", types.range_state32_type): _begin,
    ("getiter", types.range_state64_type): _begin,
    ("iternext", types.range_iter32_type): _advance,
    ("iternext", types.range_iter64_type): _advance,
}
