"""Small arrays on the stack, for a kernel that needs a little room and no field in its state."""

from collections.abc import Callable
from typing import Any

from numba.core import cgutils, types
from numba.extending import intrinsic

from metaseq.jit.arrays import WORD, new_array


def _scratch(typing_context: Any, length: Any, dtype: Any) -> Any:
    """`scratch(64, np.float64)`: not initialised, and gone when the kernel returns."""
    if not isinstance(length, types.IntegerLiteral):
        return None
    array_type = types.Array(dtype.instance_type, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item = context.get_data_type(array_type.dtype)
        data = cgutils.alloca_once(builder, item, size=length.literal_value)
        return new_array(context, builder, array_type, data, [WORD(length.literal_value)])

    return array_type(length, dtype), generate


scratch: Callable[[int, Any], Any] = intrinsic(prefer_literal=True)(_scratch)
