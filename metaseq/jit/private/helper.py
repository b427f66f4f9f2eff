"""A second process that compiles kernels into the cache, since Numba compiles on one core only.

`compile_soon` notes what a run is going to need. Nothing more happens unless a kernel is missing
from the cache. Then the helper takes the noted kernels, the largest first, and this process
compiles the others as it comes to them. If the helper fails, this process compiles them all.
"""

import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.registry import CPUDispatcher

from metaseq.jit.calls import types_of
from metaseq.jit.choice import is_ours
from metaseq.jit.folder import cache_folder
from metaseq.jit.private.compilers import load_numba

Job = tuple[Any, tuple[Any, ...]]
"""A kernel, and the types of its arguments."""
IDLE_SECONDS = 10
"""How long the helper waits for more work before it ends."""
PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; import metaseq.jit.private.helper as h; h.serve()"
)


def _size(compiled: Any) -> int:
    """The length of a kernel's bytecode, with that of all that it calls."""
    found = [compiled.py_func]
    for function in found:
        for value in map(function.__globals__.get, function.__code__.co_names):
            if isinstance(value, CPUDispatcher) and value.py_func not in found:
                found.append(value.py_func)
    return sum(len(function.__code__.co_code) for function in found)


def _launch() -> Any:
    return subprocess.Popen(
        [sys.executable, "-c", PROGRAM, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"METASEQ_CACHE_DIR": str(cache_folder()), "OPENBLAS_NUM_THREADS": "1"},
        # A group of its own, on POSIX or on Windows, since Ctrl-C is for the parent to handle.
        process_group=0 if os.name == "posix" else None,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class _Helper:
    def __init__(self) -> None:
        self.changed = threading.Condition()
        self.noted: set[Job] = set()
        self.missing: list[Job] = []
        """The noted jobs that are not in the cache and that neither process has begun, by size."""
        self.current: Job | None = None
        self.started = False

    def share(self, job: Job) -> bool:
        """Before this process compiles `job`: set the helper to work on the others.

        If the helper is already at `job`, compile other jobs until it has finished, and say so.
        """
        with self.changed:
            noted, self.noted = self.noted - {job, self.current, *self.missing}, set()
            self.missing = [other for other in self.missing if other != job]
            self.missing += [(kernel, types) for kernel, types in noted if kernel.lacks(types)]
            self.missing.sort(key=lambda other: _size(other[0]))
            self.changed.notify_all()
            taken = self.current == job
            if self.missing and not self.started:
                self.started = True
                threading.Thread(target=self._feed, name="metaseq-helper", daemon=True).start()
        while True:
            with self.changed:
                self.changed.wait_for(lambda: self.current != job or self.missing)
                if self.current != job:
                    return taken
                kernel, types = self.missing.pop()
            kernel.compile(types)

    def _next(self) -> Job | None:
        with self.changed:
            self.current = None
            self.changed.notify_all()
            self.started = bool(self.changed.wait_for(lambda: self.missing, IDLE_SECONDS))
            self.current = self.missing.pop() if self.started else None
            return self.current

    def _feed(self) -> None:
        """Hand out a job whenever the helper asks. One that fails is not started again."""
        with suppress(OSError), _launch() as process:
            while process.stdout.read(1):
                if (job := self._next()) is None:
                    return
                function = job[0].py_func
                pickle.dump((function.__module__, function.__name__, job[1]), process.stdin)
                process.stdin.flush()
        with self.changed:
            self.current = None
            self.changed.notify_all()


_helper = _Helper()
share = _helper.share
if hasattr(os, "register_at_fork"):  # A forked child has no thread that listens to the helper.
    os.register_at_fork(after_in_child=lambda: _Helper.__init__(_helper))


def compile_soon(function: Callable[..., Any], *examples: Any) -> None:
    compiled: Any = function
    home = sys.modules.get(compiled.__module__)
    importable = is_ours(compiled) and getattr(home, compiled.__name__, None) is compiled
    can_help = numba.config.NUMBA_NUM_THREADS > 1 and not getattr(sys, "frozen", False)
    if importable and can_help and sys.executable:
        job = compiled, types_of(examples)
        with _helper.changed:
            if job[1] not in compiled.overloads:
                _helper.noted.add(job)


def serve() -> None:
    """The helper's own program. It writes a byte to ask for a job, and ends with its input."""
    answers = os.dup(1)
    os.dup2(2, 1)  # Whatever else is printed must not count as an answer.
    load_numba()
    with suppress(EOFError, OSError):
        while os.write(answers, b"."):
            module, name, types = pickle.load(sys.stdin.buffer)
            getattr(importlib.import_module(module), name).compile(types)
    os._exit(0)
