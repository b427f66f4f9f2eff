"""The compiler of the package's kernels against Python, and the process that helps it."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from metaseq.jit import Floats, Ints, State, entry, kernel
from tests.helpers import ROOT


def ours(function):
    """Makes a function count as the package's own."""
    function.__module__ = "metaseq.jit"
    return function


class Tables(State):
    row: Ints
    cube: Floats


@entry
@ours
def count(start, stop, step):
    total = 0
    for outer in range(start, stop, step):
        for inner in range(np.int32(outer), np.int32(3)):
            total = (3 * total + inner) % 1009
        total += outer
    for place, value in enumerate(range(stop)):
        total += place * value
    return total


@given(st.integers(-9, 9), st.integers(-9, 9), st.integers(-4, 4).filter(bool))
def test_loops_count_as_in_python(start, stop, step):
    assert count(start, stop, step) == count.py_func(start, stop, step)


@entry
@ours
def extremes(whole, real):
    return min(whole, real), max(real, whole, 2), max(whole, 0), int(real), int(whole), whole**2


@given(st.integers(-99, 99), st.floats(-99, 99))
def test_builtins_answer_as_in_python(whole, real):
    assert extremes(whole, real) == extremes.py_func(whole, real)


@entry
@ours
def look_up(tables, plane):
    cube, total = tables.cube, 0.0
    for item in tables.row:
        total += cube[plane, item, len(tables.row)] + tables.cube[plane][item, -1]
    for item in tables.cube[plane, :, 1]:
        total += item
    tables.cube[plane, 0, 2] = tables.row[-1]
    return total, tables.cube.size, tables.cube.shape, tables.cube.strides, len(cube)


@pytest.mark.parametrize("plane", [0, 1])
def test_a_states_arrays_are_read_and_written_as_in_numpy(plane):
    one, other = (
        Tables(row=np.array([2, 0, 1], np.int32), cube=np.arange(30.0).reshape(2, 3, 5) ** 2)
        for _ in range(2)
    )
    assert look_up(one, plane) == look_up.py_func(other, plane)
    assert (one.cube == other.cube).all()


def test_a_callee_is_compiled_once_for_all_integers_and_can_print_and_raise(capsys):
    scale = float(np.random.default_rng().integers(1, 2**40))  # So that it is not in the cache.

    @kernel
    @ours
    def scaled(value):
        if value < 0:
            print("got", value)
            raise ValueError("negative")
        return value * scale

    @entry
    @ours
    def caller(value):
        return scaled(1) + scaled(2) + scaled(np.int32(value)) + scaled(value)

    assert caller(3) == 9 * scale
    assert (len(scaled._inner.overloads), len(scaled.overloads)) == (1, 0)
    with pytest.raises(ValueError, match="negative"):
        caller(-1)
    assert capsys.readouterr().out == "got -1\n"


KERNELS = """
from metaseq.jit import entry
@entry
def first(x):
    return x + 1
@entry
def second(x):
    return x * 2
"""
SCRIPT = """
import sys, time
from metaseq.jit import compile_soon
from metaseq.jit.private import helper
from metaseq.pair import first, second
print("started")
{}
compile_soon(second, 0)
print(first(1))
while {} and helper._helper.missing:
    time.sleep(0.01)
print(second(2), len(second.stats.cache_hits))
"""


@pytest.mark.parametrize(
    ("change", "helped"),
    [
        ("", True),
        ("sys.executable = 'no such program'", False),
        ("helper.PROGRAM = 'raise SystemExit(1)'", False),
        ("helper.PROGRAM = 'import os; os.write(1, bytes(1)); os.read(0, 1)'", False),
    ],
)
def test_a_helper_compiles_what_is_noted_and_may_fail(tmp_path, change, helped):
    shutil.copytree(ROOT / "metaseq", tmp_path / "metaseq")
    (tmp_path / "metaseq/pair.py").write_text(KERNELS)
    (tmp_path / "unguarded.py").write_text(SCRIPT.format(change, helped))
    done = subprocess.run(
        [sys.executable, "-B", tmp_path / "unguarded.py"],
        env=os.environ | {"METASEQ_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_NUM_THREADS": "2"},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.stdout.split() == ["started", "2", "4", str(int(helped))]
    assert done.stderr == "Compiling the search; later runs skip this wait.\n"
