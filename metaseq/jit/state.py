"""`State`: named arrays and numbers that compiled code reaches through one pointer.

A tuple of arrays is copied, and reference-counted, at every call. A state is the address of a
table, from which a kernel reads only the fields that it uses. That makes calls cheap, and it lets
the engine hold any problem's state as a plain integer.
"""

import functools
import hashlib
import inspect
import math
from typing import Any, ClassVar, dataclass_transform

import numba
import numpy as np
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numpy.typing import NDArray

from metaseq.jit.arrays import WORD, Array, new_array

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

CACHE_LINE = 64


def _aligned(shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    """Zeros on cache lines of their own: threads that share a line slow each other down."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 4 * CACHE_LINE, np.uint8)
    start = CACHE_LINE + -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def floats(*shape: int) -> Floats:
    """An array of zeros for a state to write to."""
    return _aligned(shape, np.float64)


def ints(*shape: int) -> Ints:
    """An array of 32-bit zeros for a state to write to."""
    return _aligned(shape, np.int32)


class StateType(types.Type):
    """Numba's view of a state: each field's type and its word in the table."""

    def __init__(self, label: str, fields: dict[str, tuple[Any, int]]) -> None:
        self.fields = fields
        layout = hashlib.sha256(repr(fields).encode()).hexdigest()[:12]
        super().__init__(f"{label}_{layout}")


@functools.cache
def _array_type(dtype: np.dtype[Any], dimensions: int) -> Any:
    return types.Array(numba.from_dtype(dtype), dimensions, "C")


@functools.cache
def _state_type(label: str, fields: tuple[tuple[str, tuple[Any, int]], ...]) -> StateType:
    return StateType(label, dict(fields))


@dataclass_transform(kw_only_default=True)
class State:
    """Subclass it with annotated fields, as for a dataclass, and build it with keywords.

    A field is a C-contiguous array, a number or another state. Kernels may assign to numbers and
    write into arrays; an array is never replaced once the state is built.
    """

    _defaults: ClassVar[dict[str, Any]] = {}
    _annotations: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls) -> None:
        own = inspect.get_annotations(cls)
        defaults = {name: vars(cls)[name] for name in own if name in vars(cls)}
        for name in defaults:
            delattr(cls, name)
        cls._annotations = cls._annotations | own
        cls._defaults = cls._defaults | defaults

    def __init__(self, **given: Any) -> None:
        label, values = type(self).__name__, self._defaults | given
        if wrong := sorted(values.keys() ^ self._annotations.keys()):
            raise TypeError(f"{label}: missing or unknown fields: {', '.join(wrong)}")
        words: list[int] = []
        fields: dict[str, tuple[Any, int]] = {}
        numbers: dict[str, Any] = {}
        for name, annotation in self._annotations.items():
            value, place = values[name], len(words)
            if isinstance(value, np.ndarray) and value.flags.c_contiguous and value.ndim:
                fields[name] = _array_type(value.dtype, value.ndim), place
                words += [value.ctypes.data, *value.shape]
            elif isinstance(value, State):
                fields[name] = value._numba_type_, place
                words.append(value.address)
            elif isinstance(value, int | float | np.number | np.bool_):
                real = annotation in (float, "float") or isinstance(value, float | np.floating)
                fields[name] = types.float64 if real else types.int64, place
                words.append(0)
                numbers[name] = value
            else:
                raise TypeError(f"{label}.{name} must be a contiguous array, a number or a State")
        table = _aligned((len(words),), np.int64)
        table[:] = words
        views = {types.int64: table, types.float64: table.view(np.float64)}
        vars(self).update(
            {name: values[name] for name in fields if name not in numbers},
            _numbers={name: (views[fields[name][0]], fields[name][1]) for name in numbers},
            _table=table,
            _numba_type_=_state_type(label, tuple(fields.items())),
            address=table.ctypes.data,
        )
        for name, value in numbers.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("_numbers", ()):
            raise AttributeError(f"{type(self).__name__} has no field {name!r}")
        table, place = self._numbers[name]
        return table.item(place)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self._numbers:
            raise AttributeError(f"only a state's numbers can be assigned to, not {name!r}")
        table, place = self._numbers[name]
        table[place] = value

    def __reduce__(self) -> Any:
        raise TypeError("a State holds addresses and cannot be copied: build another")


@register_model(StateType)
class _StateModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: StateType) -> None:
        super().__init__(manager, numba_type, WORD)


@unbox(StateType)
def _unbox(numba_type: StateType, state: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(state, "address")
    value = c.pyapi.long_as_longlong(address)
    c.pyapi.decref(address)
    return NativeValue(value)


@infer_getattr
class _Fields(AttributeTemplate):
    key = StateType

    def generic_resolve(self, numba_type: StateType, name: str) -> Any:
        return numba_type.fields[name][0] if name in numba_type.fields else None


def _word(builder: Any, state: Any, place: int, content: Any) -> Any:
    return builder.gep(builder.inttoptr(state, content.as_pointer()), [WORD(place)])


def _fixed(builder: Any, state: Any, place: int, content: Any) -> Any:
    """Read a word that never changes, and tell LLVM so: it then hoists the read out of loops."""
    value = builder.load(_word(builder, state, place, content))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


class Field(Array):
    """An array in a state, whose members are read from the state's table."""

    def __init__(self, context: Any, builder: Any, state: Any, field: Any, place: int) -> None:
        super().__init__(builder, state)
        self.context, self.type, self.place = context, field, place

    def data(self) -> Any:
        item = self.context.get_data_type(self.type.dtype)
        return _fixed(self.builder, self.value, self.place, item.as_pointer())

    def extent(self, axis: int) -> Any:
        return _fixed(self.builder, self.value, self.place + 1 + axis, WORD)

    def whole(self) -> Any:
        shape = [self.extent(axis) for axis in range(self.type.ndim)]
        return new_array(self.context, self.builder, self.type, self.data(), shape)


@lower_getattr_generic(StateType)
def _read(context: Any, builder: Any, numba_type: StateType, state: Any, name: str) -> Any:
    field, place = numba_type.fields[name]
    if isinstance(field, StateType):
        return _fixed(builder, state, place, WORD)
    if isinstance(field, types.Array):
        return Field(context, builder, state, field, place).whole()
    return builder.load(_word(builder, state, place, context.get_value_type(field)))


@lower_setattr_generic(StateType)
def _write(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    field, place = signature.args[0].fields[name]
    if not isinstance(field, types.Number):
        raise TypeError(f"only a state's numbers can be assigned to, not {name!r}")
    value = context.cast(builder, arguments[1], signature.args[1], field)
    builder.store(value, _word(builder, arguments[0], place, value.type))
