"""The cache of machine code, on a scratch copy of the package."""

import enum
import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest

from metaseq.jit import kernel
from metaseq.jit.private import cache
from metaseq.jit.private.fingerprint import fingerprint
from tests.helpers import ROOT

CALLEE = "from metaseq.jit import kernel\nSTEP = {}\n@kernel\ndef inner(x):\n    return x {} STEP\n"
CALLER = (
    "from metaseq.jit import entry\nfrom metaseq.callee import inner\n"
    "@entry\ndef outer(x):\n    return inner(x)\n"
)


@pytest.fixture
def run(tmp_path):
    shutil.copytree(ROOT / "metaseq", tmp_path / "metaseq")
    (tmp_path / "metaseq/caller.py").write_text(CALLER)

    def run(step, operator, **environment):
        (tmp_path / "metaseq/callee.py").write_text(CALLEE.format(step, operator))
        done = subprocess.run(
            [sys.executable, "-B", "-c", "from metaseq.caller import outer; print(outer(10))"],
            env=os.environ | {"METASEQ_CACHE_DIR": str(tmp_path / "cache")} | environment,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=True,
        )
        return int(done.stdout), "Compiling" in done.stderr

    return run


def test_it_is_used_and_never_stale(run, tmp_path):
    assert run(2, "+") == (12, True)
    assert run(2, "+") == (12, False)
    assert run(2, "*") == (20, True)
    assert run(3, "*") == (30, True)
    assert run(3, "*", NUMBA_OPT="1") == (30, True)
    for entry in (tmp_path / "cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:-100])
    assert run(3, "*") == (30, True)


def test_without_a_home_it_uses_the_temporary_folder(run, tmp_path):
    nowhere = str(tmp_path / "metaseq/caller.py/folder")
    names = ("METASEQ_CACHE_DIR", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME")
    environment = dict.fromkeys(names, nowhere) | {"TMPDIR": str(tmp_path)}
    assert run(2, "+", **environment) == (12, True)
    assert run(2, "+", **environment) == (12, False)
    assert not list((tmp_path / "metaseq").rglob("*.bin"))


USERS_SCRIPT = """
import sys
import settings
from metaseq.jit import kernel

def adder(step):
    @kernel
    def add(x):
        return x + step * settings.FACTOR
    return add

adders = [adder(int(step)) for step in sys.argv[1:]]
print(*(add(10) for add in adders), sum(len(add._for_python.stats.cache_hits) for add in adders))
"""


def test_a_users_kernels_are_cached_by_their_contents(tmp_path):
    def run(factor, *steps):
        (tmp_path / "settings.py").write_text(f"FACTOR = {factor}")
        environment = os.environ | {"METASEQ_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", str(tmp_path / "mine.py"), *steps]
        *sums, hits = map(int, subprocess.check_output(command, env=environment).split())
        return sums, hits

    (tmp_path / "mine.py").write_text(USERS_SCRIPT)
    assert run(1, "1") == ([11], 0)
    assert run(1, "2") == ([12], 0)
    # Each was the first function of its process, and now they meet.
    assert run(1, "1", "2", "3") == ([11, 12, 13], 2)
    assert run(5, "1") == ([15], 0)


def reading(value):
    return lambda: value


def test_a_fingerprint_sees_all_of_a_table():
    one, other = np.zeros(5000), np.zeros(5000)
    assert fingerprint(reading((one, 1))) == fingerprint(reading((other, 1))) is not None
    other[2500] = 1
    assert fingerprint(reading((one, 1))) != fingerprint(reading((other, 1)))


@pytest.mark.parametrize(
    "value", [enum.IntEnum("Colour", "RED").RED, numba.njit(lambda: 1), reading, np.zeros(10**6)]
)
def test_what_cannot_be_hashed_is_not_cached(value):
    assert fingerprint(reading(value)) is None


def test_a_callee_that_was_compiled_with_older_globals_is_not_cached_as_new(tmp_path, monkeypatch):
    # A caller that is loaded from the cache would leave `inner` uncompiled.
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    step = 1
    inner = kernel(lambda x: x + step)
    assert kernel(lambda x: inner(x))(10) == 11
    assert fingerprint(reading(inner))
    step = 2
    assert fingerprint(reading(inner)) is None


def test_the_entries_unused_for_longest_are_evicted(tmp_path, monkeypatch):
    names = ["notes.bin", *(f"kernel-{age:024x}.bin" for age in range(4))]
    for used, name in enumerate(names):
        (tmp_path / name).write_bytes(bytes(100))
        os.utime(tmp_path / name, (used, used))
    monkeypatch.setattr(cache, "MOST_BYTES", 250)
    cache._evict(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {names[0], *names[3:]}
