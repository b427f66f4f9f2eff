"""Workers on this machine.

They are plain child processes. Those of `multiprocessing` would run the user's script again unless
it has a `__main__` guard, and would outlive a parent that is killed. When one of loky's dies, all
pending jobs fail alike, so the job at fault could not be named.
"""

import io
import logging
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from types import FunctionType
from typing import Any

from metaseq.core.problem import Problem
from metaseq.running.workers.pool import Job, Pool, WorkerDiedError

ATTEMPTS = 3
ONE_CORE = {"OPENBLAS_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"}
"""The workers fill the cores, so none starts threads for algebra or a helper to compile."""
INSTALLED = {"metaseq", "numpy", "pydantic", *sys.stdlib_module_names}


class _OnlyInstalled(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        named = isinstance(value, type | FunctionType)
        if named and (value.__module__ or "").partition(".")[0] not in INSTALLED:
            raise pickle.PicklingError
        return NotImplemented


def travels(problem: Problem) -> bool:
    """Whether another process could rebuild a problem: it holds none of the user's own code."""
    try:
        _OnlyInstalled(io.BytesIO()).dump(problem)
    except (pickle.PicklingError, TypeError, AttributeError):
        return False
    return True


class Threads(Pool):
    """Kernels release the GIL, so threads serve where there is one worker or a user's plug-in."""

    def __init__(self, count: int) -> None:
        self._count, self._stopped = count, threading.Event()
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="metaseq-worker")

    @property
    def slots(self) -> int:
        return self._count

    def submit(self, job: Job[Any]) -> Future[Any]:
        return self._threads.submit(self._run, job)

    def _run(self, job: Job[Any]) -> Any:
        return job(self._stopped.is_set)

    def stop(self) -> None:
        self._stopped.set()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self.stop()


class _Child:
    """A process that runs `metaseq.running.workers.child`."""

    def __init__(self) -> None:
        path = os.pathsep.join(folder or os.curdir for folder in sys.path)
        self._lock = threading.Lock()
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "metaseq.running.workers.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": path} | ONE_CORE,
            # A group of its own, on POSIX or on Windows, since Ctrl-C is for the parent to handle.
            process_group=0 if os.name == "posix" else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def send(self, job: Job[Any] | None) -> None:
        """Send a job, or None to stop. If the process has died, `receive` says so."""
        message = pickle.dumps(job)
        with self._lock, suppress(OSError, ValueError):
            self._process.stdin.write(message)
            self._process.stdin.flush()

    def receive(self) -> tuple[str, Any]:
        try:
            kind, content = pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return "died", None
        return kind, content

    def how_it_ended(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        code = self._process.returncode or 0
        return f"signal {-code}" if code < 0 else f"exit code {code}"

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()


class Processes(Threads):
    """Each thread hands its jobs to a process, which keeps its kernels from job to job."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._lock = threading.Lock()
        self._children = [_Child() for _ in range(count)]
        self._idle: SimpleQueue[int] = SimpleQueue()
        self._said: set[str] = set()
        for number in range(count):
            self._idle.put(number)

    def _run(self, job: Job[Any]) -> Any:
        number = self._idle.get()
        try:
            for _ in range(ATTEMPTS):
                kind, content = self._ask(self._children[number], job)
                if kind == "failed":
                    raise content
                if kind == "done":
                    return content
                cause = self._children[number].how_it_ended()
                if not self._replace(number):
                    return None
        finally:
            self._idle.put(number)
        raise WorkerDiedError(
            f"its worker died {ATTEMPTS} times ({cause}); if memory is short, give fewer --workers"
        )

    def _ask(self, child: _Child, job: Job[Any]) -> tuple[str, Any]:
        child.send(job)
        while (answer := child.receive())[0] == "said":
            level, text = answer[1]
            with self._lock:
                if text not in self._said:
                    self._said.add(text)
                    logging.getLogger("metaseq").log(level, "%s", text)
        return answer

    def _replace(self, number: int) -> bool:
        with self._lock:
            if self._stopped.is_set():
                return False
            self._children[number].end()
            self._children[number] = _Child()
            return True

    def stop(self) -> None:
        with self._lock:
            super().stop()
        for child in self._children:
            child.send(None)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._stopped.set()
        for child in self._children:
            child.end()
