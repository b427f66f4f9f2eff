"""The three ways to compile a function."""

from collections.abc import Callable
from typing import Any, TypeVar

from metaseq.jit.choice import PLAIN

if PLAIN:
    from metaseq.jit import plain as compiler
else:
    from metaseq.jit.private import decorators as compiler  # type: ignore[no-redef]

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile code that runs at every move. It is inlined into its callers and cannot allocate.

    Reference counting is off, so it must not create or return arrays, nor assign to slices: keep
    scratch arrays in the state, and copy with a loop. In the package's own kernels a computed
    index must not be negative (see `private/lowering.py`); users' kernels index as Python does.
    """
    return compiler.kernel(function)


def entry(function: Function) -> Function:
    """Compile a kernel that need not be inlined, and that Python calls without holding the GIL."""
    return compiler.entry(function)


def routine(function: Function) -> Function:
    """Compile as Numba usually does, for code that allocates or has long loops to vectorise."""
    return compiler.routine(function)


def recompiled(compiled: Any, function: Any, **options: bool) -> Any:
    """Compile a function in the way that another was compiled, with further options of Numba's."""
    return compiler.recompiled(compiled, function, **options)


def compile_soon(function: Callable[..., Any], *examples: Any) -> None:
    """Note that a kernel will be called, or its address taken, with arguments like `examples`."""
    compiler.compile_soon(function, *examples)
