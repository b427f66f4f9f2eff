"""Eight floats at a time.

LLVM does not vectorise a loop over five models, since its set-up would cost more than the loop.
So kernels pad such rows to a multiple of `WIDTH`, and work on *lanes*: vectors of eight floats,
which LLVM splits to fit any processor. They support `+`, `-`, `*` and `abs`, with each other and
with a float.

Lanes that are read from a float32 array keep that precision, and are twice as fast. They suit
estimates, and do not mix with the others.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from metaseq.jit.arrays import Array

WIDTH = 8
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
INDICES = ir.VectorType(ir.IntType(32), WIDTH)


def padded(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


class LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


LANES, SINGLES = LanesType(types.float64), LanesType(types.float32)
VECTORS = {LANES: VECTOR, SINGLES: ir.VectorType(ir.FloatType(), WIDTH)}


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: LanesType) -> None:
        super().__init__(manager, numba_type, VECTORS[numba_type])


def _as_vector(builder: Any, value: Any, vector: Any) -> Any:
    if value.type == vector:
        return value
    if value.type != vector.element:
        value = builder.fptrunc(value, vector.element)
    first = builder.insert_element(vector(ir.Undefined), value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, INDICES([0] * WIDTH))


def _as_vectors(builder: Any, values: Any) -> list[Any]:
    vector = next(value.type for value in values if isinstance(value.type, ir.VectorType))
    return [_as_vector(builder, value, vector) for value in values]


def _joint_type(one: Any, other: Any) -> Any:
    """The lanes that these two operands give, or None if they do not go together."""
    for lanes in VECTORS:
        if lanes in (one, other) and {one, other} <= {lanes, lanes.dtype, types.float64}:
            return lanes
    return None


def _pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, index_types = signature.args[:2]
    if array_type.layout != "C" or array_type.ndim != len(index_types):
        raise TypeError("lanes need a contiguous array, and an index for each of its axes")
    index = [
        context.cast(builder, value, given, types.intp)
        for value, given in zip(cgutils.unpack_tuple(builder, values[1]), index_types, strict=True)
    ]
    item = Array(builder, values[0]).element(index)
    return builder.bitcast(item, ir.VectorType(item.type.pointee, WIDTH).as_pointer())


def _read(typing_context: Any, array: Any, index: Any) -> Any:
    """`read(table, (row, column))`: the lanes that start there."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, values), align=4)

    return LanesType(array.dtype)(array, index), generate


def _write(typing_context: Any, array: Any, index: Any, value: Any) -> Any:
    """`write(table, (row, column), lanes)`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _pointer(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(array, index, LanesType(array.dtype)), generate


def _spread(typing_context: Any, value: Any) -> Any:
    """`spread(x)`: x in every lane."""
    lanes = SINGLES if value == types.float32 else LANES

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _as_vector(builder, values[0], VECTORS[lanes])

    return lanes(lanes.dtype), generate


def _single(typing_context: Any, value: Any) -> Any:
    """`single(lanes)`: the same numbers as float32."""
    return SINGLES(LANES), lambda _, builder, __, values: builder.fptrunc(*values, VECTORS[SINGLES])


def _add(builder: Any, one: Any, other: Any) -> Any:
    return builder.fadd(one, other)


def _larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


def _smaller(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _pairwise(combine: Any) -> Any:
    """A function of two lanes, or of lanes and a float, that works lane by lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return combine(builder, *_as_vectors(builder, values))

    def typer(typing_context: Any, one: Any, other: Any) -> Any:
        return (lanes(one, other), generate) if (lanes := _joint_type(one, other)) else None

    return intrinsic(typer)


def _across(combine: Any) -> Any:
    """A function that combines all lanes into one float."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0]
        for half in (4, 2, 1):
            order = INDICES([lane ^ half for lane in range(WIDTH)])
            vector = combine(builder, vector, builder.shuffle_vector(vector, vector, order))
        return builder.extract_element(vector, cgutils.int32_t(0))

    return intrinsic(lambda typing_context, value: (value.dtype(value), generate))


def _at_most(typing_context: Any, value: Any, limit: Any) -> Any:
    """`at_most(lanes, x)`: a bit for each lane, set where the lane is at most x."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.fcmp_ordered("<=", *_as_vectors(builder, values))
        return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(value, value.dtype), generate


def _trailing_zeros(typing_context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return value(value), generate


def _gather(typing_context: Any, array: Any, places: Any) -> Any:
    """`gather(row, lanes)`: the row's entries at the whole numbers that the lanes hold."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = Array(builder, values[0]).data()
        indices, vector = builder.fptosi(values[1], INDICES), VECTOR(ir.Undefined)
        for lane in map(cgutils.int32_t, range(WIDTH)):
            item = builder.load(builder.gep(data, [builder.extract_element(indices, lane)]))
            vector = builder.insert_element(vector, item, lane)
        return vector

    return LANES(array, LANES), generate


def _pick(typing_context: Any, value: Any, array: Any, index: Any, first: Any) -> Any:
    """`pick(lanes, table, (row, column), first)`: lanes rearranged by eight numbers of a table.

    The given lanes are numbered from `first`, a multiple of eight. Any other number picks a 0.
    With float32 lanes and an int32 table, this is three instructions.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = builder.load(
            _pointer(context, builder, types.none(array, index), values[1:]), align=4
        )
        picked = zeros = values[0].type(None)
        numbers = builder.sub(numbers, _as_vector(builder, values[3], INDICES))
        here = builder.icmp_unsigned("<", numbers, INDICES([WIDTH] * WIDTH))
        places = builder.select(here, numbers, INDICES(None))
        for lane in map(cgutils.int32_t, range(WIDTH)):
            item = builder.extract_element(values[0], builder.extract_element(places, lane))
            picked = builder.insert_element(picked, item, lane)
        return builder.select(here, picked, zeros)

    return value(value, array, index, types.int32), generate


trailing_zeros: Callable[[int], int] = intrinsic(_trailing_zeros)
"""The number of the lowest bit that is set, as in what `at_most` gives."""
at_most: Callable[[Any, float], int] = intrinsic(_at_most)
gather: Callable[[Any, Any], Any] = intrinsic(_gather)
pick: Callable[[Any, Any, tuple[Any, ...], int], Any] = intrinsic(_pick)
single: Callable[[Any], Any] = intrinsic(_single)
read: Callable[[Any, tuple[Any, ...]], Any] = intrinsic(_read)
write: Callable[[Any, tuple[Any, ...], Any], None] = intrinsic(_write)
spread: Callable[[Any], Any] = intrinsic(_spread)
larger: Callable[[Any, Any], Any] = _pairwise(_larger)
smaller: Callable[[Any, Any], Any] = _pairwise(_smaller)
total: Callable[[Any], float] = _across(_add)
highest: Callable[[Any], float] = _across(_larger)


def _arithmetic(function: Any, instruction: str) -> None:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*_as_vectors(builder, values))

    type_callable(function)(lambda context: _joint_type)
    for pair in [(LanesType, LanesType), (LanesType, types.Float), (types.Float, LanesType)]:
        lower_builtin(function, *pair)(generate)


_arithmetic(operator.add, "fadd")
_arithmetic(operator.iadd, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")
type_callable(abs)(lambda context: lambda value: value if value in VECTORS else None)


def _llvm_function(name: str) -> Any:
    """Code that calls one of LLVM's own functions on each lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, bits = values[0].type, signature.args[0].dtype.bitwidth
        function_type, full_name = ir.FunctionType(vector, [vector]), f"llvm.{name}.v{WIDTH}f{bits}"
        function = cgutils.get_or_insert_function(builder.module, function_type, full_name)
        return builder.call(function, values)

    return generate


lower_builtin(abs, LanesType)(_llvm_function("fabs"))
root: Callable[[Any], Any] = intrinsic(
    lambda typing_context, value: (LANES(LANES), _llvm_function("sqrt"))
)
"""The square root of each lane."""
