"""What a release offered keeps working, and what it stored keeps opening.

Add to these lists and files; never change or remove an entry.
"""

import inspect
import tomllib

import pytest

import metaseq
from tests.helpers import ROOT, cli, load_json

STORED = ROOT / "tests" / "stored"
NAMES = """InfeasibleError InputError Interrupted Level Line Paced Paint Params Result Task compare
evaluate generate read read_result simulate solve tune write write_report"""
SOLVE_KEYWORDS = """algorithm objectives weights params time moves seed threads start runs workers
scheduler output report"""
INSTANCE_FLAGS = "stations takt layout demand size-on current max-moved columns"
FLAGS = {
    "solve": f"{SOLVE_KEYWORDS} json {INSTANCE_FLAGS}",
    "evaluate": f"json {INSTANCE_FLAGS}",
    "convert": INSTANCE_FLAGS,
    "example": "output",
    "report": "output plan",
    "level": "algorithm objectives weights time moves seed threads json output report",
    "simulate": "periods replications seed moves threads json output report",
    "compare": "algorithms seeds time moves workers scheduler json output",
    "tune": "trials algorithm time moves seeds holdout params storage study scheduler output json",
    "generate": "seed tasks stations models units parts layout graph output",
}


def test_the_names_and_keywords():
    assert {name for name in metaseq.__all__ if getattr(metaseq, name)} >= set(NAMES.split())
    assert inspect.signature(metaseq.solve).parameters.keys() >= set(SOLVE_KEYWORDS.split())


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command):
    offered = set(cli(command, "--help").stdout.split())
    assert offered >= {f"--{flag}" for flag in FLAGS[command].split()}


@pytest.mark.parametrize("path", sorted(STORED.glob("*/*.result.json")), ids=lambda path: path.name)
def test_a_stored_result_opens_whole(path):
    result, stored = metaseq.read_result(path), load_json(path)
    assert result.to_dict() == stored
    values = metaseq.evaluate(stored["instance"], path).values
    assert {name: values[name] for name in result.objectives} == pytest.approx(
        result.recommended.values
    )


@pytest.mark.parametrize("path", sorted(STORED.glob("*/params.toml")), ids=lambda p: p.parent.name)
def test_stored_parameters_open_whole(path):
    assert metaseq.Params.load(path).to_dict().items() >= tomllib.loads(path.read_text()).items()
