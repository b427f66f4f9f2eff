"""The cache of machine code, on a scratch copy of the package."""

import os
import shutil
import subprocess
import sys

import pytest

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
