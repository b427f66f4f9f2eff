"""The decorators of `jit/decorators.py`, on the private compiler."""

import functools
import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from numba.core import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from metaseq.jit.choice import is_ours
from metaseq.jit.private.cache import KernelCache
from metaseq.jit.private.compilers import InnerCompiler, KernelCompiler, PlainCompiler
from metaseq.jit.private.helper import compile_soon as compile_soon
from metaseq.jit.private.helper import share

Function = TypeVar("Function", bound=Callable[..., Any])


@contextmanager
def _without_collecting() -> Iterator[None]:
    """The compiler makes many objects, and the garbage collector would go over them many times."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


class _Cached(CPUDispatcher):
    """Sets up its own cache, so that copies have one too: those that pickle or `bounds` makes."""

    def __init__(self, *arguments: Any, pipeline_class: type = PlainCompiler, **keywords: Any):
        super().__init__(*arguments, pipeline_class=pipeline_class, **keywords)
        self._cache = KernelCache(self.py_func, self.targetoptions, pipeline_class, self._wait)

    def _wait(self, types: Any) -> bool:
        return share((self, types))

    def lacks(self, types: Any) -> bool:
        return types not in self.overloads and self._cache.lacks(types, self.targetctx.codegen())

    def compile(self, types: Any) -> Any:
        with global_compiler_lock, _without_collecting():
            return super().compile(types)

    @functools.cached_property
    def _numba_type_(self) -> Any:
        """What a compiled caller sees. For the package's kernels, that is their inner form."""
        if self._compiler.pipeline_class is not KernelCompiler:
            return types.Dispatcher(self)
        options = self.targetoptions | {"no_cpython_wrapper": True}
        self._inner = _Inner(self.py_func, targetoptions=options, pipeline_class=InnerCompiler)
        self._inner._cache.fingerprints = self._cache.fingerprints
        return self._inner._numba_type_


class _Inner(_Cached):
    """A kernel as other kernels call it. One form serves all constants and signed integers."""

    def _wait(self, types: Any) -> bool:
        return False  # The helper is given outermost kernels only.

    def add_overload(self, result: Any) -> None:
        self.overloads[result.signature.args] = result  # There is nothing for Python to call.

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        def general(given: Any) -> Any:
            given = types.unliteral(given)
            return types.int64 if isinstance(given, types.Integer) and given.signed else given

        return super().get_call_template(
            tuple(map(general, arguments)), {name: general(t) for name, t in keywords.items()}
        )


class _Kernel(_Cached):
    """Compiles a wrapper for Python only if Python calls it: that doubles the compile time."""

    @functools.cached_property
    def _for_python(self) -> Any:
        return routine(self.py_func)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._for_python(*arguments, **keywords)


def _compile(function: Function, dispatcher: Any, compiler: Any, **options: bool) -> Function:
    common = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = dispatcher(function, targetoptions=common | options, pipeline_class=compiler)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    compiler = KernelCompiler if is_ours(function) else PlainCompiler
    return _compile(
        function, _Kernel, compiler, forceinline=True, no_cpython_wrapper=True, _nrt=False
    )


def entry(function: Function) -> Function:
    return _compile(function, _Cached, KernelCompiler, nogil=True, _nrt=False)


def routine(function: Function) -> Function:
    return _compile(function, _Cached, PlainCompiler, nogil=True)


def recompiled(compiled: Any, function: Any, **options: bool) -> Any:
    return type(compiled)(
        function,
        targetoptions=compiled.targetoptions | options,
        pipeline_class=compiled._compiler.pipeline_class,
    )
