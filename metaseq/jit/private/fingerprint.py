"""A hash of everything that decides what a function compiles to.

Numba turns the globals that a function reads into constants, so the hash covers the function's
code, those globals, and the same for every kernel that it calls. If a user's function reads
something that cannot be hashed by its contents, it has no fingerprint and is not cached.
"""

import dis
import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core import types
from numba.core.registry import CPUDispatcher

from metaseq.jit.choice import is_ours
from metaseq.jit.state import StateType

LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "_operator"}
"""Their versions are in the cache's key, so a name is enough to identify what comes from them."""
LARGEST_CONSTANT = 10**6
"""Numba copies arrays of up to this many bytes into the code, and points to larger ones."""


class _UnhashableError(Exception):
    pass


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def _global_names(code: CodeType) -> list[str]:
    return [step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"]


def _from_library(value: Any) -> bool:
    """Whether this is a module, function or type of Python, NumPy or Numba, or one of `jit`."""
    if isinstance(value, np.ufunc):
        return getattr(np, value.__name__, None) is value
    if isinstance(value, ModuleType):
        return value.__name__.partition(".")[0] in LIBRARIES
    home = getattr(value, "__module__", None) or ""
    trusted = home.partition(".")[0] in LIBRARIES or home.startswith("metaseq.jit.")
    return trusted and hasattr(value, "__name__")


class _Hasher:
    def __init__(self) -> None:
        self.digests: dict[Any, str] = {}

    def function(self, function: Any) -> str:
        if function not in self.digests:
            self.digests[function] = "recursion"
            parts = repr(list(self._parts(function))).encode()
            self.digests[function] = hashlib.sha256(parts).hexdigest()
        return self.digests[function]

    def _parts(self, function: Any) -> Iterator[Any]:
        if function.__module__ not in sys.modules:
            raise _UnhashableError  # Numba imports the module when it loads the code.
        yield function.__module__, function.__qualname__
        ours, names = is_ours(function), list[str]()
        used = [function.__defaults__, *(cell.cell_contents for cell in function.__closure__ or ())]
        for code in _code_objects(function.__code__):
            skipped = (CodeType, str) if code.co_consts[:1] == (function.__doc__,) else CodeType
            yield [c for c in code.co_consts[:1] if not isinstance(c, skipped)]
            yield [c for c in code.co_consts[1:] if not isinstance(c, CodeType)]
            yield code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames
            names += code.co_names
            # `co_names` lists attributes too, but is far quicker than reading the instructions.
            for name in code.co_names if ours else _global_names(code):
                used.append(function.__globals__.get(name))
        for value in used:
            yield self._value(value, names, ours, ())

    def _value(self, value: Any, names: list[str], ours: bool, within: tuple[Any, ...]) -> Any:
        """`names` are the attributes that the code may read; `within`, the modules on the way."""
        if value is None or type(value) in (bool, int, float, complex, str, bytes):
            return value
        if isinstance(value, np.ndarray | np.generic):
            if ours or (value.flags.c_contiguous and value.nbytes <= LARGEST_CONSTANT):
                content = hashlib.sha256(value.tobytes()).digest()
                return type(value), value.dtype, value.shape, content
        elif type(value) is tuple:
            return [self._value(item, names, ours, within) for item in value]
        elif isinstance(value, CPUDispatcher):
            return self._kernel(value)
        elif _from_library(value):
            return getattr(value, "__module__", None), value.__name__
        elif isinstance(value, ModuleType):
            if value in within:
                return value.__name__
            if members := [vars(value)[name] for name in names if name in vars(value)]:
                return [self._value(item, names, ours, (*within, value)) for item in members]
        if not ours:
            raise _UnhashableError
        return repr(value) if isinstance(value, int | float | str | tuple) else None

    def _kernel(self, compiled: Any) -> Any:
        digest = self.function(compiled.py_func)
        # A kernel that is compiled already keeps the globals of that time, and passes them on to
        # its callers. One from plain `numba.njit` has no record of them.
        earlier = getattr(compiled._cache, "fingerprints", {None})
        if digest != "recursion" and earlier - {digest}:
            raise _UnhashableError
        return digest, sorted(compiled.targetoptions.items()), compiled._compiler.pipeline_class


def fingerprint(function: Callable[..., Any]) -> str | None:
    try:
        return _Hasher().function(function)
    except _UnhashableError:
        return None


def fully_named(arguments: Iterable[Any]) -> bool:
    """Whether the names of these Numba types say all about them. A named tuple's does not."""
    plain = (types.Number, types.Boolean, types.NoneType, types.Omitted, types.Array, StateType)
    return all(
        fully_named(item) if isinstance(item, types.BaseAnonymousTuple) else isinstance(item, plain)
        for item in arguments
    )


def identity(function: Callable[..., Any], arguments: Iterable[Any]) -> str | None:
    """The fingerprint, if it and the arguments' names identify the machine code."""
    return fingerprint(function) if is_ours(function) or fully_named(arguments) else None
