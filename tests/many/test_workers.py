import itertools
import os
import signal
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import psutil
import pytest

import metaseq
from metaseq.core.request import Request
from metaseq.running.comparing.indicators import joint_front
from metaseq.running.multistart import merge
from metaseq.running.workers import jobs
from metaseq.running.workers.local import Processes, travels
from tests.helpers import EBIKE, ROOT, assert_refused, cli
from tests.many.samples import MOVES, ctrl_c_once, lines, wait_until

SCRIPT = f"""
import metaseq
print("begun")
line = metaseq.generate("line", tasks=12)
print(metaseq.solve(line, moves={MOVES}, runs=3, workers=2).values.tolist())
"""


def test_a_script_needs_no_guard_and_gets_the_joint_front_of_its_seeds(tmp_path):
    (line,) = lines(1)
    alone = [metaseq.solve(line, moves=MOVES, seed=seed, threads=1).values for seed in range(3)]
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, tmp_path / "script.py"]
    printed = subprocess.check_output(command, env=environment, text=True, timeout=300)
    assert printed.splitlines() == ["begun", str(joint_front(np.vstack(alone)).tolist())]


def test_a_merged_result_is_like_any_other(tmp_path):
    options = ["--moves", MOVES, "--runs", 3, "--workers", 1, "--output", tmp_path / "out.json"]
    assert "3 runs" in cli("solve", EBIKE, *options).stdout
    result = metaseq.read_result(tmp_path / "out.json")
    assert result.run.runs == 3
    assert 2 * MOVES < result.run.moves <= 3 * MOVES
    for plan in result.front:
        values = metaseq.evaluate(EBIKE, plan).values
        assert plan.values == pytest.approx({name: values[name] for name in plan.values})
    odd, even = (replace(result, front=result.front[k::2]) for k in (0, 1))
    thinned = merge(
        odd,
        even,
        Request(
            problem=result.instance,
            objectives=result.objectives,
            params=metaseq.Params(archive_size=8),
        ),
    )
    assert len(thinned.front) == 8 < len(result.front)
    assert thinned.values.min(axis=0).tolist() == result.values.min(axis=0).tolist()
    assert_refused(cli("solve", EBIKE, "--runs", 0), "--runs")


def test_ctrl_c_keeps_the_runs_so_far():
    progress = ctrl_c_once(lambda now: now.plans)
    with pytest.raises(metaseq.Interrupted) as stop:
        metaseq.solve(lines(1)[0], moves=MOVES, runs=1000, workers=1, progress=progress)
    assert stop.value.result.run.interrupted
    assert 1 <= stop.value.result.run.runs < 10


def test_ctrl_c_keeps_the_complete_replications_of_a_simulation():
    paint, options = metaseq.generate("paint", units=10, models=2), {"periods": 2, "moves": 100}
    looks = itertools.count()
    progress = ctrl_c_once(lambda done: done > 0.002 and next(looks) > 5)
    with pytest.raises(metaseq.Interrupted) as stop:
        metaseq.simulate(paint, replications=5000, progress=progress, **options)
    kept = stop.value.result.simulation.replications
    assert 0 < kept < 5000
    assert stop.value.result == metaseq.simulate(paint, replications=kept, **options)


def process_id(stopped):
    print("not an outcome")
    return os.getpid()


def die_once(mark, stopped):
    if not mark.exists():
        mark.touch()
        os._exit(1)
    return os.getpid()


def refuse(stopped):
    raise metaseq.InputError("refused")


def until_stopped(stopped):
    wait_until(stopped)
    return "stopped"


def test_a_process_is_kept_from_job_to_job_and_replaced_when_it_dies(tmp_path):
    with Processes(1) as pool:
        work = [process_id, process_id, partial(die_once, tmp_path / "died")]
        first, second, third = pool.map(work, lambda: None)
        assert os.getpid() != first == second != third
        with pytest.raises(metaseq.InputError, match="refused"):
            pool.submit(refuse).result()
        running = pool.submit(until_stopped)
        pool.stop()
        assert running.result() == "stopped"
    assert not psutil.pid_exists(third)


def fatal_on_seed_1(name, request, stopped):
    if request.seed == 1 and request.algorithm == "mosa":
        os._exit(7)
    return getattr(jobs, name)(request, stopped)


def test_a_run_that_kills_its_worker_is_named_and_the_others_are_kept(monkeypatch, caplog):
    for name in ("solve", "measure"):
        monkeypatch.setattr(jobs, name, partial(fatal_on_seed_1, name))
    monkeypatch.setattr("metaseq.running.workers.local.ATTEMPTS", 1)
    (line,), options = lines(1), {"moves": MOVES, "workers": 2}
    result = metaseq.solve(line, runs=3, **options)
    alone = [metaseq.solve(line, moves=MOVES, seed=seed, threads=1).values for seed in (0, 2)]
    assert result.values.tolist() == joint_front(np.vstack(alone)).tolist()
    assert (result.run.runs, result.run.failed_seeds) == (2, [1])
    assert "seed 1 is left out: its worker died 1 times (exit code 7)" in result.notes[-1]

    comparison = metaseq.compare(line, algorithms="mosa,sa", seeds=3, **options)
    assert comparison.to_dict()["failed"] == [
        {"instance": line.name, "algorithm": "mosa", "seed": 1}
    ]
    rows = comparison.to_dict()["overall"]["algorithms"]
    assert [rows[name]["runs_without_plan"] for name in ("mosa", "sa")] == [1, 0]
    assert "mosa, seed 1: its worker died" in caplog.text


def outlives_a_signal_and_has_no_standard_input(stopped):
    os.kill(os.getpid(), signal.SIGTERM)
    return sys.stdin.read()


def test_a_worker_leaves_signals_to_its_parent_and_does_not_wait_on_standard_input():
    with Processes(1) as pool:
        assert pool.submit(outlives_a_signal_and_has_no_standard_input).result(60) == ""


def test_workers_end_with_a_parent_that_is_killed():
    script = (
        "from metaseq.running.workers.local import Processes; p = Processes(1); print(); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": ROOT}
    with subprocess.Popen([sys.executable, "-uc", script], **pipes) as parent:
        parent.stdout.readline()
        (worker,) = psutil.Process(parent.pid).children()
        parent.kill()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended, 60)


def test_a_users_own_class_stays_in_this_process():
    class Mine(metaseq.Line):
        pass

    kinds = [metaseq.generate(kind) for kind in ("line", "level", "paced", "paint")]
    assert all(map(travels, kinds))
    mine = Mine.from_dict(lines(1)[0].to_dict())
    assert not travels(mine)
    assert metaseq.solve(mine, moves=MOVES, workers=2).run.runs == 2


def test_a_report_that_fails_loses_no_result(tmp_path, monkeypatch, caplog):
    options = ["--moves", MOVES, "--output", tmp_path / "out.json", "--report"]
    assert_refused(cli("solve", EBIKE, *options, tmp_path / "plan.doc"), ".doc", ".html")
    assert not list(tmp_path.iterdir())
    assert cli("solve", EBIKE, *options, tmp_path / "front.csv").exit_code == 0
    assert "adw" in (tmp_path / "front.csv").read_text(encoding="utf-8")

    def disk_is_full(*_):
        raise metaseq.InputError("the disk is full")

    monkeypatch.setattr("metaseq.running.outputs.write_file", disk_is_full)
    (tmp_path / "out.json").unlink()
    outcome = cli("solve", EBIKE, *options, tmp_path / "front.csv")
    assert_refused(outcome, "the disk is full")
    assert "Sequence" in outcome.stdout
    assert metaseq.read_result(tmp_path / "out.json").front
    assert metaseq.solve(EBIKE, moves=MOVES, report=tmp_path / "front.csv").front
    assert "the disk is full" in caplog.text
