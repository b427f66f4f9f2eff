"""Numba's arrays as LLVM values. Numba's own helpers go through the stack, in far more code."""

from typing import Any

from llvmlite import ir

WORD = ir.IntType(64)
COUNT, ITEM_SIZE, DATA, SHAPE, STRIDES = range(2, 7)
"""The places of an array's members."""


def new_array(context: Any, builder: Any, array_type: Any, data: Any, shape: list[Any]) -> Any:
    """A C-contiguous array on memory that it does not own."""
    size = WORD(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))
    array = builder.insert_value(context.get_value_type(array_type)(None), data, DATA)
    array, count = builder.insert_value(array, size, ITEM_SIZE), None
    for axis, extent in reversed(list(enumerate(shape))):
        stride = size if count is None else builder.mul(size, count)
        array = builder.insert_value(array, extent, [SHAPE, axis])
        array = builder.insert_value(array, stride, [STRIDES, axis])
        count = extent if count is None else builder.mul(count, extent, flags=["nsw"])
    return builder.insert_value(array, count, COUNT)


class Array:
    """A C-contiguous array, whose members are read as they are needed."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def data(self) -> Any:
        return self.builder.extract_value(self.value, DATA)

    def extent(self, axis: int) -> Any:
        return self.builder.extract_value(self.value, [SHAPE, axis])

    def element(self, index: list[Any]) -> Any:
        """The address of an element."""
        builder, offset = self.builder, index[0]
        for axis in range(1, len(index)):
            offset = builder.add(builder.mul(offset, self.extent(axis)), index[axis])
        return builder.gep(self.data(), [offset])
