"""Copies of users' kernels that check their indices, whatever NUMBA_BOUNDSCHECK was at import."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import CellType, FunctionType, ModuleType
from typing import Any

from numba.extending import is_jitted

from metaseq.jit.decorators import recompiled

_wanted: ContextVar[bool] = ContextVar("checking_bounds", default=False)


@contextmanager
def checking_bounds() -> Iterator[None]:
    """Within this block, `as_wanted` gives the checked copy of a kernel."""
    token = _wanted.set(True)
    try:
        yield
    finally:
        _wanted.reset(token)


def as_wanted(compiled: Any) -> Any:
    return with_bounds(compiled) if _wanted.get() else compiled


def _rebound(value: Any, names: tuple[str, ...]) -> Any:
    """What a checked copy sees in place of a global."""
    if is_jitted(value):
        return with_bounds(value)
    if isinstance(value, ModuleType):
        kernels = [name for name in names if is_jitted(vars(value).get(name))]
        if kernels:
            module = ModuleType(value.__name__)
            vars(module).update(vars(value), **{n: with_bounds(vars(value)[n]) for n in kernels})
            return module
    return value


def with_bounds(compiled: Any) -> Any:
    """A copy of a kernel, and of all that it calls, in which a wrong index raises IndexError."""
    if compiled.targetoptions.get("boundscheck"):
        return compiled
    if not hasattr(compiled, "_with_bounds"):
        source, scope = compiled.py_func, dict(compiled.py_func.__globals__)
        cells, names = tuple(CellType() for _ in source.__closure__ or ()), source.__code__.co_names
        copy = FunctionType(source.__code__, scope, source.__name__, source.__defaults__, cells)
        compiled._with_bounds = recompiled(compiled, copy, boundscheck=True)
        # The copy is noted before its callees are made, in case one of them calls it.
        scope.update({name: _rebound(scope[name], names) for name in names if name in scope})
        for cell, original in zip(cells, source.__closure__ or (), strict=True):
            cell.cell_contents = _rebound(original.cell_contents, names)
    return compiled._with_bounds
