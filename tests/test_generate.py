import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from tests.helpers import EBIKE, assert_refused, cli, shared

KINDS = ["line", "level", "paced", "paint"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_gives_one_instance_of_the_size_asked_for(kind, tmp_path):
    sizes = {"models": 4, "units": 18, "stations": 3}
    first = metaseq.generate(kind, seed=1, **sizes)
    assert (first.kind, len(first.models), sum(first.demand.values())) == (kind, 4, 18)
    assert "made up" in first.name
    assert first == metaseq.generate(kind, seed=1, **sizes)
    assert first.replace(name="") != metaseq.generate(kind, seed=2, **sizes).replace(name="")
    flags = [f"--{name}={value}" for name, value in sizes.items()]
    assert json.loads(cli("generate", kind, "--seed", 1, *flags).stdout) == first.to_dict()
    cli("generate", kind, "--seed", 1, *flags, "--output", tmp_path / "it.toml")
    assert metaseq.read(tmp_path / "it.toml").to_dict() == first.to_dict()


@pytest.mark.parametrize("kind", KINDS)
def test_a_size_left_out_gives_way(kind):
    assert sum(metaseq.generate(kind, units=1).demand.values()) == 1
    assert len(metaseq.generate(kind, models=70).models) == 70


@given(st.integers(1, 40), st.integers(1, 6), st.integers(0, 20), st.integers(0, 99))
def test_a_line_has_work_for_every_task_and_a_sequence_of_the_full_length(
    tasks, models, extra, seed
):
    line = metaseq.generate("line", seed=seed, tasks=tasks, models=models, units=models + extra)
    assert len(line.tasks) == tasks
    assert line.tables.times.max(axis=1).min() > 0
    assert sum(line.part_set) == (models + extra if models > 1 else 1)
    mean = line.tables.mean_times.sum() / line.stations
    assert mean < line.takt <= math.ceil(1.05 * mean + 1e-9)


def test_a_drawn_graph_has_no_arc_that_others_imply():
    earlier = {}
    for task in metaseq.generate("line", tasks=300).tasks:
        implied = set().union(*(earlier[other] for other in task.after))
        assert not implied & set(task.after)
        earlier[task.id] = implied | set(task.after)
    assert max(map(len, earlier.values())) > 30


@pytest.mark.parametrize("pattern", ["public/scholl/TONGE70.IN2", "public/otto"])
def test_a_line_on_a_public_graph_keeps_its_precedence_and_its_times(pattern):
    path = shared(pattern)
    path = min(path.rglob("*.alb")) if path.is_dir() else path
    graph, line = metaseq.read(path), metaseq.generate("line", graph=path, models=5)
    assert [task.after for task in line.tasks] == [task.after for task in graph.tasks]
    times, base = line.tables.times, graph.tables.times
    assert np.all((times == 0) | (np.abs(times - base) <= 0.4 * base + 0.5))
    assert (times == 0).any()
    assert (times != times[:, :1]).any()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["lime"], ["did you mean 'line'"]),
        (["line", "--tasks", 0], ["--tasks", "from 1 to 10,000"]),
        (["line", "--tasks", 5, "--stations", 6], ["--stations", "1 to 5"]),
        (["line", "--models", 5, "--units", 4], ["--units", "5 models"]),
        (["line", "--tasks", 10_000, "--models", 200], ["past the limit"]),
        (["line", "--graph", EBIKE, "--tasks", 9], ["leave out --tasks"]),
        (["line", "--graph", "none.alb"], ["none.alb", "no such file"]),
        (["line", "--layout", "o"], ["layout", "straight"]),
        (["level", "--tasks", 9], ["--tasks does not apply"]),
        (["paced", "--units", 10**9], ["--units"]),
        (["paint", "--seed", -1], ["--seed"]),
    ],
)
def test_bad_sizes_are_refused(arguments, words):
    assert_refused(cli("generate", *arguments), *words)
