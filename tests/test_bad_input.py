import json

import pytest

from tests.helpers import EBIKE, assert_refused, cli
from tests.line.samples import worked


def with_task(index, **changes):
    data = worked()
    data["tasks"][index] |= changes
    return data


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_task(1, after=["1", "4"]), ["cycle", "'2'", "'3'", "'4'"]),
        (with_task(1, after=["2"]), ["cycle", "'2' -> '2'"]),
        (with_task(1, after=["9"]), ["id '2'", "unknown task '9'"]),
        (with_task(1, after="1"), ["id '2'", "after", "list"]),
        (with_task(1, id=1), ["entries 1 and 2", "'1'"]),
        (with_task(1, time={"a": 1}), ["id '2'", "did you mean 'A'"]),
        (with_task(1, setup={"A": {"Z": 1}}), ["id '2'", "setup", "'Z'"]),
        (with_task(1, time={"A": -1}), ["id '2'", "time", "'A'", "-1"]),
        (with_task(1, time=float("nan")), ["id '2'", "nan"]),
        (with_task(1, time=True), ["id '2'", "expected a number"]),
        (with_task(1, aftr=[]), ["id '2'", "did you mean 'after'"]),
        (with_task(1, name="\ud800"), ["id '2'", "Unicode"]),
        (worked(staions=2), ["did you mean 'stations'"]),
        (worked(stations=5), ["5 stations for 4 tasks"]),
        (worked(stations=1.5), ["stations", "whole"]),
        (worked(format=2), ["format", "upgrade"]),
        (worked(kind="lines"), ["did you mean 'line'"]),
        (worked(layout="L"), ["layout", "'straight'"]),
        (worked(takt=0), ["takt", "more than 0"]),
        (worked(tasks=[]), ["tasks", "empty"]),
        (worked(tasks=[{"id": 1}]), ["'time' is missing"]),
        (worked(tasks=[0] * 10_001), ["10,000"]),
        (worked(demand={"A": 10**12, "B": 1}), ["demand", "limit"]),
        (worked(demand={"A": 10_000, "B": 1}), ["part set", "10,000"]),
        (worked(demand={"A": 0, "B": 0}), ["demand", "total is 0"]),
        ("", ["empty"]),
        ("[1]", ["table"]),
        ('{"kind": "line",\n}', ["line 2"]),
        ('{"kind": "line", "kind": "line"}', ["'kind' stands twice"]),
        pytest.param("[" * 100_000, ["nested"], id="nested"),
        pytest.param('{"a":' + "9" * 5000 + "}", ["digits"], id="digits"),
    ],
)
def test_a_bad_file(tmp_path, content, words):
    path = tmp_path / "bad.json"
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    assert_refused(cli("solve", path), "bad.json", *words)


@pytest.mark.parametrize(
    "text", ["a = " + "[" * 50_000, "a." * 50_000 + "a = 1"], ids=["list", "key"]
)
def test_absurdly_nested_toml(tmp_path, text):
    (tmp_path / "bad.toml").write_text(text)
    assert_refused(cli("solve", tmp_path / "bad.toml"), "bad.toml", "nested")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--objectives adw,usge", "did you mean 'usage'"),
        ("--objectives adw,adw", "twice"),
        ("--algorithm tabu", "mosa"),
        ("--weights 1,2", "adw, usage, setup"),
        ("--weights 0,0,0", "more than 0"),
        ("--weights 1,nan,1", "0 or more"),
        ("--time 1 --moves 5", "give one"),
        ("--time nan", "--time"),
        ("--moves 0", "--moves"),
        ("--threads 0", "--threads"),
        ("--seed -1", "--seed"),
        ("--demand City", "MODEL=UNITS"),
        ("--demand Citty=3", "did you mean 'City'"),
        ("--start nowhere.json", "no such file"),
        ("--time 1000 --output /no/such/folder/r.json", "cannot be written"),
        (f"--time 1000 --output {EBIKE}", "overwrite"),
    ],
)
def test_a_bad_flag(flags, words):
    assert_refused(cli("solve", EBIKE, *flags.split(maxsplit=3)), words)


@pytest.mark.parametrize(
    ("text", "words"),
    [("p1 = 1.5", "p1"), ("schedul = 'linear'", "'schedule'"), ("p1 = ", "line 1")],
)
def test_bad_parameters(tmp_path, text, words):
    (tmp_path / "p.toml").write_text(text + "\n")
    assert_refused(cli("solve", EBIKE, "--params", tmp_path / "p.toml"), "p.toml", words)
