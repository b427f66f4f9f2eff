"""A disk cache of machine code that cannot go stale.

Numba's own cache watches only the file of the cached function, so it misses an edit to a callee,
and its index can pair a signature with the wrong code when two processes write at once. Here an
entry's file name is a hash of all that went into it, and there is no index.
"""

import functools
import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.serialize import dumps
from numba.core.sigutils import normalize_signature

from metaseq.jit.choice import is_ours
from metaseq.jit.folder import announce, cache_folder
from metaseq.jit.private.compilers import load_numba
from metaseq.jit.private.fingerprint import fingerprint, identity

MOST_BYTES = 256 * 2**20
"""Past this size, the entries that have gone unused for longest are deleted."""
ENTRY = re.compile(r"\w+-[0-9a-f]{24}\.bin")
SWITCHES = (
    "BOUNDSCHECK",
    "DEBUGINFO_DEFAULT",
    "DEBUG_JIT",
    "DEBUG_NRT",
    "EXTEND_VARIABLE_LIFETIMES",
    "LLVM_REFPRUNE_FLAGS",
    "LLVM_REFPRUNE_PASS",
    "LOOP_VECTORIZE",
    "OPT",
    "SLP_VECTORIZE",
)
"""Numba's settings (NUMBA_OPT and so on) that change the machine code."""


@functools.cache
def _toolchain() -> bytes:
    """What shapes all machine code: the versions, Numba's switches and this sub-package."""
    sources = b"".join(
        path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py"))
    )
    versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
    switches = [getattr(numba.config, name) for name in SWITCHES]
    return hashlib.sha256(repr((versions, switches)).encode() + sources).digest()


@functools.cache
def _evict(folder: Path) -> None:
    """Once in a process, shrink the cache to `MOST_BYTES`. Other files in the folder are kept."""
    entries = []
    for path in folder.iterdir():
        if ENTRY.fullmatch(path.name):
            with suppress(OSError):  # Another process may be evicting too.
                status = path.stat()
                entries.append((status.st_mtime, status.st_size, path))
    total = 0
    for _, size, path in sorted(entries, reverse=True):
        if (total := total + size) > MOST_BYTES:
            with suppress(OSError):
                path.unlink()


class KernelCache(NullCache):
    """Keeps one function's compiled forms, keyed on its code and on that of all it calls."""

    def __init__(
        self, function: Any, options: dict[str, bool], compiler: Any, wait: Callable[[Any], bool]
    ) -> None:
        self.function, self.options, self.compiler = function, options, compiler
        self.wait = wait
        """Is told of a missing form. True if another process may have added it since."""
        self.fingerprints: set[str | None] = set()
        """The function's fingerprint each time that this process compiled or loaded it."""

    def _identity(self, signature: Any) -> str | None:
        return identity(self.function, normalize_signature(signature)[0])

    def _path(self, contents: str | None, signature: Any, codegen: Any) -> Path | None:
        if contents is None or (folder := cache_folder()) is None:
            return None
        how = (signature, sorted(self.options.items()), self.compiler, codegen.magic_tuple())
        digest = hashlib.sha256(_toolchain() + repr((contents, how)).encode())
        name = re.sub(r"\W", "_", self.function.__name__[:60], flags=re.ASCII)
        return folder / f"{name}-{digest.hexdigest()[:24]}.bin"

    def lacks(self, signature: Any, codegen: Any) -> bool:
        """Whether this form could be in the cache, and is not."""
        path = self._path(self._identity(signature), signature, codegen)
        return path is not None and not os.path.exists(path)  # noqa: PTH110

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's library takes half a second to load, and only code that allocates needs it.
        if self.options.get("_nrt", True):
            load_numba()
        contents = self._identity(sig)
        if path := self._path(contents, sig, target_context.codegen()):
            with suppress(OSError, ImportError):
                content = path.read_bytes()
                checksum, payload = content[:32], content[32:]
                if hashlib.sha256(payload).digest() == checksum:
                    result = self.compiler.rebuild(target_context, *pickle.loads(payload))
                    self.fingerprints.add(contents)
                    with suppress(OSError):
                        os.utime(path)  # Marks it as used.
                    return result
        if is_ours(self.function):
            announce()
        return self.load_overload(sig, target_context) if path and self.wait(sig) else None

    def save_overload(self, sig: Any, cres: Any) -> None:
        self.fingerprints.add(fingerprint(self.function))
        path = self._path(self._identity(sig), sig, cres.codegen)
        if path and not cres.library.has_dynamic_globals:
            payload = dumps(cres._reduce())
            with suppress(OSError):
                _evict(path.parent)
                # A reader takes a half-written entry for a missing one, by its checksum.
                path.write_bytes(hashlib.sha256(payload).digest() + payload)
