"""The line benchmark, on budgets too small to say anything about speed."""

import json
import math
import shlex
import sys

import numpy as np
import pytest

import metaseq
from benchmarks.line import costs, results
from benchmarks.line.__main__ import main
from benchmarks.line.instances import Instance
from benchmarks.line.peers import cpsat
from benchmarks.line.peers.formulas import Formulas
from benchmarks.line.peers.trace import Trace
from benchmarks.line.scores import Scores
from benchmarks.line.targets import alone_over_front, time_to_baseline, verdicts
from tests.line.samples import WORKED_PLAN, random_line, true_front, worked


@pytest.mark.parametrize("seed", range(20))
def test_the_peers_decoder_and_formulas_agree_with_evaluate(seed):
    formulas = Formulas(line := random_line(seed))
    plan = formulas.random_plan(np.random.default_rng(seed))
    true = line.evaluate(line.decode(np.concatenate(plan))).values
    expected = [true[name] for name in results.GOALS["front"]]
    assert formulas.values(*plan, front=True) == pytest.approx(expected, abs=1e-9)


def test_the_cp_sat_model_has_the_true_optimum():
    line = metaseq.generate("line", seed=2, tasks=5, stations=3, models=2, units=3)
    cpsat.run(line, trace := Trace(front=False, moments=[600]), seed=1)
    trace.catch_up(np.inf)
    [(values, _)] = trace.snapshots[0][1]
    assert values == pytest.approx(true_front(line, ["adw"])[0])


@pytest.fixture
def run(tmp_path):
    """Runs the benchmark on the worked line, whose best known ADW is given as twice its plan's."""
    (folder := tmp_path / "lines").mkdir()
    (folder / "worked.json").write_text(json.dumps(worked()))
    (folder / "worked.reference.json").write_text(json.dumps({"best_adw": 28 / 3}))
    raw = tmp_path / "raw.jsonl"

    def run(*flags):
        common = ["--seeds=1", "--times=0.02", "--threads=1", "--least-tasks=1", "--results", raw]
        main([str(word) for word in (folder, *common, *flags)])
        return [row for row in results.load(raw) if "solver" in row]

    return run


def printing(path, adw):
    """A solver's command that prints the worked plan, and claims this ADW for it."""
    path.write_text(json.dumps({"front": [WORKED_PLAN | {"values": {"adw": adw}}]}))
    program = "import sys; print(open(sys.argv[1]).read())"
    return shlex.join([sys.executable, "-c", program, str(path)])


def test_claims_are_checked_and_records_are_kept(run, tmp_path, capsys):
    flags = "--sections=command", "--goals=adw", "--records", tmp_path / "records"
    for name, adw in (("honest", 14 / 3), ("boastful", 1.0)):
        rows = run(*flags, "--command-name", name, "--command", printing(tmp_path / name, adw))
    assert [row["solver"] for row in rows if "error" in row] == ["boastful"]
    record = json.loads((tmp_path / "records" / "worked.json").read_text())
    assert record["front"][0]["values"] == {"adw": 14 / 3}
    assert "| honest | 0.02 | 1 | 0.500 | 0.500 |" in capsys.readouterr().out
    assert run(*flags, "--command", printing(tmp_path / "x", 1), "--command-skip=worked") == rows


def test_runs_take_turns_and_are_made_once_unless_redone(run, tmp_path, capsys):
    flags = "--sections=quality", "--goals=adw", "--times=0.01,0.02", "--seeds=1,2"
    flags += "--baseline", printing(tmp_path / "baseline", 14 / 3)
    rows = run(*flags)
    assert not any("error" in row for row in rows)
    assert [(row["seed"], row["solver"], row["budget"]) for row in rows] == [
        *[(1, "metaseq", 0.01), (1, "metaseq", 0.02), (1, "baseline", 0.02)],
        *[(2, "metaseq", 0.01), (2, "baseline", 0.02), (2, "metaseq", 0.02)],
    ]
    capsys.readouterr()
    assert run(*flags, "--plot", tmp_path / "quality.png") == rows
    assert (tmp_path / "quality.png").read_bytes().startswith(b"\x89PNG")
    assert run(*flags, "--redo=metaseq", "--estimate") == rows
    assert [text.split()[0] for text in capsys.readouterr().err.splitlines()] == ["0", "4"]
    left = run("--sections=command", "--redo=metaseq")
    assert [row["solver"] for row in left] == ["baseline", "baseline"]


def test_peers_and_the_floor_run(run, tmp_path):
    (floor := tmp_path / "floor").mkdir()
    (floor / "loose.json").write_text(json.dumps(worked(takt=30)))
    (floor / "loose.plan.json").write_text(json.dumps(WORKED_PLAN))
    peers = "--peers=annealer,nsga2", "--peer-times=0.02,0.05"
    held, *others = run("--sections=floor,peers", "--floor", floor, *peers)
    assert held["held"] is not None
    assert {(row["solver"], row["budget"]) for row in others if "points" in row} == {
        (name, budget) for name in ("NumPy annealer", "pymoo") for budget in (0.02, 0.05)
    }


def test_only_the_first_start_finds_its_cache_empty(tmp_path):
    program = (
        "import os, sys; cache = os.environ['METASEQ_CACHE_DIR'];"
        "print(len(os.listdir(cache)), file=open(sys.argv[1], 'a')); open(cache + '/code', 'w')"
    )
    words = [sys.executable, "-c", program, str(log := tmp_path / "log")]
    row = {"goal": "front", "budget": 0.01, "seed": 1, "threads": 1}
    [row] = costs.time_start(words, Instance(tmp_path / "line.json"), row)
    assert log.read_text().split() == ["0"] * len(row["cold"]) + ["1"] * len(row["warm"])


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("--least-tasks=45", "lower --least-tasks"),
        ("--redo=nobody", "no runs of"),
        ("--baseline=no-such-program", "does not begin with a program"),
        ("--plot=quality.txt", ".png or .svg"),
        ("--threads=0", "--threads"),
    ],
)
def test_bad_flags_get_a_short_error(run, capsys, flag, words):
    with pytest.raises(SystemExit, match="2"):
        run(flag)
    assert words in capsys.readouterr().err.splitlines()[-1]


def scores_of(*runs):
    """From (solver, goal, budget, seconds, ADW), on a line whose best known ADW is 100."""
    rows = [{"section": "instance", "instance": "a", "tasks": 1, "best_adw": 100}]
    for solver, goal, budget, seconds, adw in runs:
        row = {"section": "quality", "instance": "a", "threads": 2, "solver": solver, "goal": goal}
        point = [adw, 1, 1][: len(results.GOALS[goal])]
        rows.append(row | {"budget": budget, "seconds": seconds, "points": [point]})
    return Scores(rows, threads=2)


@pytest.mark.parametrize(
    ("values", "first_took", "expected"),
    [
        ((130, 110, 100), 1, 2),  # Half the way from 1 s to 4 s, on a scale of logarithms.
        ((130, 110, 100), 2.25, 3),
        ((120, 110, 100), 1, 1),
        ((110, 130, 110), 1, 8),  # The lucky short run does not count.
        ((110, 110, 121), 1, math.inf),
    ],
)
def test_the_time_to_the_baselines_quality(values, first_took, expected):
    ours = zip((1, 4, 16), (first_took, 4, 16), values, strict=True)
    scores = scores_of(
        ("baseline", "adw", 16, 16, 120), *(("metaseq", "adw", *run) for run in ours)
    )
    assert time_to_baseline(scores, "adw", ["a"])[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("alone", "front", "ratio", "worse"),
    [
        ((121, 121), (110, 110), 1.1, True),
        ((100, 121), (100, 100), 1.1, False),
        ((100, 100), (100, 100), 1, False),
        ((110,), (100,), 1.1, None),
    ],
)
def test_adw_alone_is_worse_only_beyond_noise(alone, front, ratio, worse):
    sides = {"adw": alone, "front": front}
    scores = scores_of(*(("metaseq", goal, 1, 1, adw) for goal in sides for adw in sides[goal]))
    assert alone_over_front(scores, "metaseq", "a") == (pytest.approx(ratio), worse)


def test_each_target_gets_its_verdict():
    scores = scores_of(
        *(("metaseq", "adw", 1, 1, 105), ("metaseq", "adw", 10, 10, 103)),
        *(("metaseq", "front", 10, 10, 104), ("baseline", "adw", 10, 10, 110)),
        ("baseline", "front", 10, 10, 110),
    )
    rows = [
        {"solver": "metaseq", "cold": [8], "warm": [1.2], "instance": "a", "peak": 1200},
        {"solver": "baseline", "cold": [20], "warm": [1.0]},
        *({"solver": "metaseq", "held": seconds} for seconds in (0.2, 0.4, None)),
    ]
    assert [(verdict.ours, verdict.met) for verdict in verdicts(rows, scores)] == [
        ("1.00 s or less", True),
        ("10.00 s or less", False),
        ("1.030", False),
        ("1.000", True),
        ("0.990", None),
        ("8.00 s (0.40)", True),
        ("1.20 s (1.20)", False),
        ("0.4 s; held in 2 of 3 runs", None),
        ("1200 MB", False),
    ]
