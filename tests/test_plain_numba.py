"""Numba's public compiler gives the values that the private one does."""

import json
import os
import subprocess
import sys

import pytest

from metaseq.jit.choice import TESTED, is_plain
from tests.helpers import ROOT

PROGRAM = """
import json, sys, metaseq
result = metaseq.plan("problems/ebike.toml", find="stations", walk=3, moves=100_000, threads=1)
private = any(name.startswith("metaseq.jit.private") for name in sys.modules)
print(json.dumps([private, result.answer, [plan.to_dict() for plan in result.front]]))
"""


def planned(setting):
    environment = os.environ | {"METASEQ_PLAIN_NUMBA": setting}
    return json.loads(
        subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=ROOT, env=environment)
    )


def test_both_compilers_find_the_same_plans():
    (used_private, *plain), (uses_private, *private) = planned("1"), planned("0")
    assert (used_private, uses_private) == (False, True)
    assert plain == private


@pytest.mark.parametrize(
    ("setting", "version", "plain", "noted"),
    [
        ("", f"{TESTED[0]}.7", False, False),
        ("1", f"{TESTED[0]}.7", True, False),
        ("", "0.680.0", True, True),
        ("0", "1.0.0", False, False),
    ],
)
def test_an_untested_numba_goes_the_plain_way_with_a_note(caplog, setting, version, plain, noted):
    assert is_plain(setting, version) == plain
    assert (f"Numba {version} was not tested" in caplog.text) == noted
