import json
import os
import pty
import signal
import subprocess
import sys
import zipfile

import pytest

import metaseq
from tests.helpers import EBIKE, ROOT, assert_refused, cli, load_json, program
from tests.line.samples import WORKED_PLAN, worked


@pytest.fixture
def line(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(worked()))
    return tmp_path / "line.json"


def test_solve_prints_the_front_the_sequence_and_the_stations():
    shown = cli("solve", EBIKE, "--moves", 5000).stdout
    for word in ("recommended", "best adw", "Sequence (10 units", "front", "back", "firmware"):
        assert word in shown


def test_json_output_and_evaluate_agree(tmp_path):
    saved = tmp_path / "result.json"
    result = json.loads(cli("solve", EBIKE, "--moves", 5000, "--json", "--output", saved).stdout)
    assert result == load_json(saved)
    values = json.loads(cli("evaluate", EBIKE, saved, "--json").stdout)["values"]
    for name, value in result["front"][result["recommended"]]["values"].items():
        assert values[name] == pytest.approx(value)


def test_flags_override_the_file(line):
    flags = "--stations 3 --layout straight --takt 7 --demand B=4 --moves 100 --json"
    instance = json.loads(cli("solve", line, *flags.split()).stdout)["instance"]
    wanted = {"stations": 3, "layout": "straight", "takt": 7, "demand": {"A": 0, "B": 4}}
    assert instance == instance | wanted


def test_an_objective_that_needs_a_takt(line):
    line.write_text(json.dumps(worked(takt=None)))
    assert_refused(cli("solve", line, "--objectives", "idle"), "--takt")


def test_an_infeasible_plan_exits_1(line, tmp_path):
    (plan := tmp_path / "plan.json").write_text(json.dumps(WORKED_PLAN | {"sequence": ["A"]}))
    outcome = cli("evaluate", line, plan, "--json")
    assert (outcome.exit_code, json.loads(outcome.stdout)["feasible"]) == (1, False)
    assert cli("solve", line, "--start", plan).exit_code == 1


@pytest.mark.parametrize("name", ["copy.json", "copy.toml"])
def test_convert_loses_nothing(tmp_path, name):
    assert cli("convert", EBIKE, tmp_path / name).exit_code == 0
    assert metaseq.read(tmp_path / name) == metaseq.read(EBIKE)


def test_example(tmp_path):
    assert cli("example", "ebike").stdout == EBIKE.read_text()
    assert "ebike" in cli("example").stdout
    assert_refused(cli("example", "ebyke"), "did you mean 'ebike'")
    (mine := tmp_path / "mine.toml").write_text("mine")
    assert_refused(cli("example", "ebike", "--output", mine), "exists")
    assert mine.read_text() == "mine"


def test_users_text_stays_text(line):
    tasks = [{"id": "[red]x:smile:", "time": 1}, {"id": "\x1b[2J", "time": 1}]
    line.write_text(json.dumps(worked(tasks=tasks)))
    shown = cli("solve", line, "--moves", 10).stdout
    assert "[red]x:smile:" in shown
    assert "\\x1b[2J" in shown


def test_help_and_bad_input_never_load_the_compiler(line):
    line.write_text(json.dumps(worked(stations=9)))
    for arguments in (["--help"], ["solve", line], ["solve", EBIKE, "--weights", "1"]):
        imports = program(
            *arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
        ).communicate()[1]
        assert "typer" in imports
        assert "numba" not in imports


def test_ctrl_c_prints_and_saves_the_best_so_far(tmp_path):
    saved, (terminal, stderr) = tmp_path / "result.json", pty.openpty()
    process = program(
        *("solve", EBIKE, "--time", 1000, "--json", "--output", saved),
        stderr=stderr,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(stderr)
    seen = b""
    while b"best adw" not in seen:
        seen += os.read(terminal, 4096)
    process.send_signal(signal.SIGINT)
    printed = json.loads(process.communicate(timeout=120)[0])
    os.close(terminal)
    assert process.returncode == 130
    assert printed == load_json(saved)
    assert printed["run"]["interrupted"]
    assert metaseq.evaluate(EBIKE, saved).feasible


def test_a_closed_pipe_loses_no_file(tmp_path):
    saved, report = tmp_path / "result.json", tmp_path / "front.csv"
    process = program("solve", EBIKE, "--moves", 1000, "--output", saved, "--report", report)
    process.stdout.close()
    assert "Traceback" not in process.stderr.read()
    process.wait()
    assert len(report.read_text().splitlines()) == 1 + len(load_json(saved)["front"])


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site := tmp_path / "site")
    assert {path.name for path in site.iterdir() if "dist-info" not in path.name} == {"metaseq"}
    (site / "e.toml").write_text(program("example", "ebike", cwd=site).communicate()[0])
    assert "recommended" in program("solve", "e.toml", "--moves", 1000, cwd=site).communicate()[0]
