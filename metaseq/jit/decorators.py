"""The three ways to compile a function."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from metaseq.jit.cache import KernelCache, is_ours
from metaseq.jit.lowering import KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


class _Kernel(CPUDispatcher):
    """Has no entry for Python, which would double its compile time, until Python calls it."""

    @functools.cached_property
    def _for_python(self) -> Any:
        return routine(self.py_func)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._for_python(*arguments, **keywords)


def _compile(function: Function, dispatcher: Any, compiler: Any, **options: bool) -> Function:
    common = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = dispatcher(function, targetoptions=common | options, pipeline_class=compiler)
    # Only the package's own code is cached, so an edited plug-in can never run in its old form.
    if is_ours(function):
        compiled._cache = KernelCache(function, options)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile code that runs once a move. It is inlined into its callers and cannot allocate.

    Reference counting is off, so it must not create or return arrays, nor assign to slices: keep
    scratch arrays in the state, and copy with a loop. In the package's own kernels a computed
    index must not be negative (see `lowering`); users' kernels index as Python does.
    """
    compiler = KernelCompiler if is_ours(function) else Compiler
    return _compile(
        function, _Kernel, compiler, forceinline=True, no_cpython_wrapper=True, _nrt=False
    )


def entry(function: Function) -> Function:
    """Compile a kernel that is not inlined, and that Python calls without holding the GIL."""
    return _compile(function, CPUDispatcher, KernelCompiler, nogil=True, _nrt=False)


def routine(function: Function) -> Function:
    """Compile as Numba usually does, for code that allocates or has long loops to vectorise."""
    return _compile(function, CPUDispatcher, Compiler, nogil=True)
