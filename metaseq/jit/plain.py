"""The decorators of `jit/decorators.py`, on `numba.njit` and Numba's own cache."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from metaseq.jit.choice import is_ours
from metaseq.jit.folder import announce, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _folder() -> Path | None:
    """One for each state of the package's code, as Numba's cache misses an edit to a callee."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    digest = hashlib.sha256(repr((numba.__version__, numba.config.BOUNDSCHECK)).encode())
    for source in sources:
        digest.update(source.read_bytes())
    if (parent := cache_folder()) is None:
        return None
    folder = parent / f"plain-{digest.hexdigest()[:16]}"
    if not folder.exists():
        announce()
    return folder


def _compile(function: Function, **options: bool) -> Function:
    """Users' kernels and closures are not cached: they may call code that has changed since."""
    folder = _folder() if is_ours(function) and not function.__closure__ else None
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        compiler = numba.njit(nogil=True, error_model="numpy", cache=bool(folder), **options)
        return cast(Function, compiler(function))
    finally:
        numba.config.CACHE_DIR = theirs


def kernel(function: Function) -> Function:
    return _compile(function, forceinline=True)


def entry(function: Function) -> Function:
    return _compile(function)


routine = entry


def recompiled(compiled: Any, function: Any, **options: bool) -> Any:
    return numba.jit(**compiled.targetoptions | options)(function)


def compile_soon(function: Callable[..., Any], *examples: Any) -> None:
    """There is no second process to share the work with."""
