"""`exact` against plain enumeration."""

import itertools
import signal
import subprocess
import sys
import threading

import moocore
import numpy as np
import pytest

import metaseq
from metaseq import InfeasibleError, InputError, Interrupted, Line
from metaseq.problems.line.exact import proof, scope, tree
from metaseq.problems.line.model.today import homes
from tests.helpers import ROOT, assert_refused, checker, cli, load_json, shared
from tests.line.samples import ALL, every_plan, non_dominated, random_line, worked

WITH_MOVED = [*ALL, "moved"]


@pytest.fixture
def unaided(monkeypatch):
    """The annealer finds all of a tiny front, and would hide any plan that the tree misses."""
    monkeypatch.setattr(proof.Proof, "anneal", lambda self: None)


def solve(line, objectives=None, **flags):
    flags = {"moves": 10**7, "threads": 1, "params": {"archive_size": 5000}} | flags
    return metaseq.solve(line, algorithm="exact", objectives=objectives, **flags)


def assert_front(result, points):
    assert result.optimal
    found, true = np.unique(result.values.round(7), axis=0), non_dominated(points)
    assert len(found) == len(result.front)
    np.testing.assert_allclose(found, true, atol=1e-6)


def some_objectives(rng, names):
    yield from ([name] for name in names)
    yield from (list(rng.permutation(names)[:count]) for count in (2, 2, 3, 3, 4, len(names)))


def feasible_values(line):
    evaluations = (metaseq.evaluate(line, line.decode(vector)) for vector in every_plan(line))
    return [evaluation.values for evaluation in evaluations if evaluation.feasible]


def tiny_line(rng):
    while True:
        line = random_line(rng.integers(2**32), tasks=5, stations=3, models=3, units=2)
        if len(line.tasks) > 2 and scope.count_sequences(line) <= 12:
            return line


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_enumeration(seed, unaided):
    rng = np.random.default_rng(seed)
    line = tiny_line(rng)
    rows = feasible_values(line)
    for names in some_objectives(rng, ALL):
        result = solve(line, names, threads=1 + seed % 3)
        assert_front(result, [[row[name] for name in names] for row in rows])


def larger_line(seed):
    """Large enough for the same tasks to be left over in many ways."""
    line = metaseq.generate("line", seed=seed, tasks=8, stations=4, models=2 + seed % 2, units=4)
    limits = [
        {},
        {"max_moved": 4},
        {"size_on": "peak", "takt": 1.2 * max(line.takt, line.tables.times.max())},
        {"layout": "straight"},
    ]
    today = [{"front": ids} for ids in (["1", "8"], ["2", "4"], ["3", "7"], ["5", "6"])]
    return line.replace(current={"stations": today}, **limits[seed % 4])


def all_values(line):
    """Every plan's values, a column for each of WITH_MOVED, straight from the definitions."""
    count, tables = line.stations, line.tables
    balances = np.zeros((1, 0), int)
    for task in range(len(line.tasks)):
        zones = np.arange(2 * count - 1 if line.layout == "u" else count)
        rows, zone = np.nonzero(
            balances[:, tables.predecessors[task]].max(axis=1, initial=0)[:, None] <= zones
        )
        balances = np.column_stack([balances[rows], zone])
    at = balances[:, :, None] == np.arange(2 * count - 1)
    station = np.minimum(np.arange(2 * count - 1), np.arange(2 * count - 1)[::-1])
    of_station = (station[:, None] == np.arange(count)) * 1.0
    at = at[(at.any(axis=1) @ of_station).all(axis=1)]
    loads, position = at.transpose(0, 2, 1) @ tables.times, at.any(axis=1).cumsum(axis=1) - 1
    moved = (station[at.argmax(axis=2)] != homes(line)).sum(axis=1)
    one_station = Line(stations=1, demand=line.demand, tasks=line.tasks)
    for sequence in set(itertools.permutations(np.repeat(range(len(line.models)), line.part_set))):
        units = np.array(sequence)[(np.arange(len(sequence)) - position[..., None]) % len(sequence)]
        work = of_station.T @ np.take_along_axis(loads, units, axis=2)
        launched = one_station.decode(np.array([0] * len(line.tasks) + [*sequence]))
        values = one_station.evaluate(launched).values | {
            "moved": moved,
            "adw": np.abs(work - work[0].mean()).sum(axis=(1, 2)),
            "peak": work.max(axis=(1, 2)),
            "stoppage": np.maximum(work.max(axis=1) - line.takt, 0).sum(axis=1),
            "idle": np.maximum(line.takt - work, 0).sum(axis=(1, 2)),
        }
        feasible = moved <= (line.max_moved or np.inf)
        feasible &= values["peak"] <= (line.takt if line.size_on else np.inf)
        yield np.column_stack(np.broadcast_arrays(*(values[n] for n in WITH_MOVED)))[feasible]


@pytest.mark.parametrize("seed", range(4))
def test_pruning_loses_nothing_on_larger_lines(seed, unaided, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(tree, "MOST_RINGS", 2)
        monkeypatch.setattr(tree, "RIVALS", 2)
    line = larger_line(seed)
    table = np.vstack(
        [moocore.filter_dominated(rows.round(7)) for rows in all_values(line) if len(rows)]
    )
    for names in some_objectives(np.random.default_rng(seed), WITH_MOVED):
        assert_front(solve(line, names, threads=2), table[:, [WITH_MOVED.index(n) for n in names]])


def constrained(rng):
    """A tiny line with today's plan and a few constraints, which may contradict each other."""
    line = tiny_line(rng)
    data, count = line.to_dict(), line.stations
    ids = [task["id"] for task in data["tasks"]]
    for task in data["tasks"]:
        if rng.random() < 0.2:
            task["stations"] = (1 + rng.permutation(count)[: rng.integers(1, 3)]).tolist()
        if rng.random() < 0.15 and line.layout == "u":
            task["side"] = str(rng.choice(["front", "back"]))
    for field in ("together", "apart"):
        if rng.random() < 0.4:
            data[field] = [rng.permutation(ids)[: rng.integers(2, 4)].tolist()]
    homes = [0, *rng.integers(-1, count + 1, len(ids) - 1)]
    today = [[t for t, home in zip(ids, homes, strict=True) if home == j] for j in range(count + 1)]
    data["current"] = {"stations": [{"front": tasks} for tasks in today]}
    if rng.random() < 0.4:
        data["max_moved"] = int(rng.integers(1, 4))
    if rng.random() < 0.5:
        data |= {"size_on": str(rng.choice(["peak", "mean"])), "takt": 1.4 * line.takt}
    return data


@pytest.mark.parametrize("seed", range(16))
def test_keeps_constraints_and_limits(seed, unaided):
    rng, rows = np.random.default_rng(seed), []
    while not rows:
        try:
            rows = feasible_values(line := Line.from_dict(constrained(rng)))
        except InputError:
            continue
        if not rows:
            with pytest.raises((InfeasibleError, InputError)):
                solve(line, ["adw"], moves=20_000)
    for names in [["moved"], ["usage"], *list(some_objectives(rng, WITH_MOVED))[-4:]]:
        assert_front(solve(line, names), [[row[name] for name in names] for row in rows])


def test_gives_the_reference_front_of_jackson():
    path = shared("instances/line/jackson-11.json")
    result = solve(path, threads=2)
    checker().verify(load_json(path), result.to_dict())
    assert result.optimal
    reference = load_json(shared("instances/line/jackson-11.reference.json"))["front"]
    np.testing.assert_allclose(result.values, reference, atol=1e-5)


def test_the_annealer_does_not_change_the_front(monkeypatch):
    monkeypatch.setattr(proof, "MOVES_PER_PAIR", 1)
    line = metaseq.generate("line", seed=1, tasks=18, stations=4, models=3, units=6)
    aided = solve(line)
    monkeypatch.setattr(proof.Proof, "anneal", lambda self: None)
    assert_front(solve(line), aided.values)


HARD = {"seed": 3, "tasks": 40, "stations": 8, "models": 4, "units": 10}


@pytest.mark.parametrize("moves", [1, 30_000])
def test_gives_the_best_so_far_when_the_moves_run_out(moves):
    line = metaseq.generate("line", **HARD)
    result, again = (solve(line, moves=moves, threads=2) for _ in range(2))
    assert not result.optimal
    assert "raise --moves" in result.notes[0]
    assert result.run.moves <= moves
    assert result.front == again.front
    assert metaseq.evaluate(line, result.recommended).feasible


def test_ctrl_c_stops_the_tree(monkeypatch):
    explore, stopped = proof.explore, threading.Event()

    def interrupted(tree, _):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        made = explore(tree, 10**15)
        stopped.set()
        return made

    monkeypatch.setattr(proof, "explore", interrupted)
    monkeypatch.setattr(proof, "MOVES_PER_PAIR", 1)
    with pytest.raises(Interrupted) as caught:
        solve(metaseq.generate("line", **HARD), moves=10**15)
    assert stopped.wait(60)
    assert caught.value.result.front
    assert not caught.value.result.optimal


def test_a_thinned_front_is_not_called_optimal():
    line = metaseq.generate("line", seed=1, tasks=10, stations=3, models=3, units=7)
    assert len(solve(line, ALL).front) > 8
    result = solve(line, ALL, params={"archive_size": 8})
    assert not result.optimal
    assert len(result.front) == 8
    assert "archive_size" in result.notes[0]


def test_sequences_alone_are_proven_on_a_line_of_any_size():
    line = metaseq.generate("line", tasks=250, models=3, units=6)
    assert solve(line, ["usage", "setup"], moves=20_000).optimal


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ({"tasks": 12, "models": 6, "units": 40}, ["40 units", "sequences"]),
        ({"tasks": 150, "models": 2, "units": 3}, ["150 tasks", "cut in two"]),
        ({"tasks": 300, "models": 2, "units": 3}, ["300 tasks", "limit"]),
    ],
)
def test_a_large_line_is_refused(tmp_path, sizes, words):
    metaseq.write(metaseq.generate("line", **sizes), path := tmp_path / "large.json")
    assert_refused(cli("solve", path, "--algorithm", "exact"), "--algorithm mosa", *words)


def test_an_objective_without_a_bound_is_refused():
    with pytest.raises(InputError, match=r"no bound for the objective 'walking'.*adw, usage"):
        scope.check_size(Line.from_dict(worked()), ["adw", "walking"])


def test_the_size_check_loads_no_compiler():
    code = "import sys, metaseq.problems.line.exact.scope; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
