"""What `convert` writes reads back the same, and never runs as a formula."""

import csv

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq.io.sheets.grids import grids_of
from metaseq.io.sheets.reading import fields_of
from metaseq.io.sheets.writing import sheet_bytes
from metaseq.problems import instance_from_dict
from tests.helpers import EBIKE, ROOT, assert_refused, cli
from tests.sheets.samples import arcs_of, times_of

FORMATS = [".xlsx", ".csv", ".tsv"]
FLOOR = {
    "kind": "line",
    "name": "=cell 4",
    "stations": 2,
    "takt": 3.125,
    "size_on": "mean",
    "max_moved": 0,
    "walk": 0.25,
    "confidence": 0.975,
    "available_time": 27000,
    "demand": {"A": 2, "@B": 1, "idle": 0},
    "tasks": [
        {"id": "=1+1", "name": "-x", "time": {"A": 0.1 + 0.2, "@B": 1, "idle": 0}, "stations": [1]},
        {"id": "007", "time": {"A": 1, "@B": 1.125, "idle": 3}, "after": ["=1+1"], "side": "front"},
        {"id": "a, b", "time": {"A": 0, "@B": 0, "idle": 0}, "setup": {"A": {"@B": 2}}},
        {"id": "x", "time": {"A": 1, "@B": 1, "idle": 0}, "sd": 0.1, "workers": 2, "group": "Pump"},
        {"id": "y", "time": {"A": 1, "@B": 0, "idle": 0}, "sd": {"A": 0.2}, "group": "7"},
    ],
    "together": [["007", "a, b"]],
    "apart": [["=1+1", "007"]],
    "current": {
        "stations": [{"front": ["gone", "=1+1"], "back": ["a, b"]}, {"front": ["007"]}],
        "sequence": ["A", "@B", "A"],
    },
}


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_field_reads_back(tmp_path, suffix):
    line = instance_from_dict(FLOOR)
    metaseq.write(line, tmp_path / f"line{suffix}")
    assert metaseq.read(tmp_path / f"line{suffix}").to_dict() == line.to_dict()


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("path", [EBIKE, ROOT / "problems" / "dishwashers.toml"])
def test_examples_keep_their_values(tmp_path, path, suffix):
    assert cli("convert", path, tmp_path / f"out{suffix}").exit_code == 0
    before, after = metaseq.read(path), metaseq.read(tmp_path / f"out{suffix}")
    plan = {"sequence": [model for model, n in before.demand.items() for _ in range(n)]}
    if before.kind == "line":
        ids = [before.tables.ids[task] for task in before.tables.order]
        stations = [[name] for name in ids[: before.stations - 1]] + [ids[before.stations - 1 :]]
        once = [m for m, n in zip(before.models, before.part_set, strict=True) for _ in range(n)]
        plan = {"sequence": once, "stations": [{"front": s} for s in stations]}
    assert metaseq.evaluate(after, plan).values == pytest.approx(
        metaseq.evaluate(before, plan).values
    )
    assert metaseq.evaluate(after, plan).feasible


def test_text_stays_text(tmp_path):
    for name in ("line.xlsx", "line.csv"):
        metaseq.write(instance_from_dict(FLOOR), tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "line.xlsx")
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    with (tmp_path / "line.csv").open(encoding="utf-8-sig") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith((*"=+-@",))]


def test_what_a_sheet_cannot_hold_is_named(tmp_path):
    metaseq.write(
        metaseq.Line(demand={"A": 1}, tasks=[{"id": "x ", "time": 1}]), tmp_path / "a.json"
    )
    assert_refused(cli("convert", tmp_path / "a.json", tmp_path / "a.csv"), "cannot hold", "'x '")
    assert not (tmp_path / "a.csv").exists()


NAMES = [
    "1",
    "2",
    "3",
    "1.1",
    "1.10",
    "20,30",
    "A",
    "a",
    "T 1",
    "x;y",
    "Ölçü",
    'q"q',
    "10-20",
    "Pack",
]
MODELS = ["A", "B", "Max", "Pro", "Pro+", "320", "Model S", "Type", "X (s)", "Side", "型"]


@st.composite
def lines(draw):
    ids = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=6, unique=True))
    models = draw(st.lists(st.sampled_from(MODELS), min_size=1, max_size=3, unique=True))
    time = st.one_of(st.integers(0, 5), st.floats(0, 1e6))
    tasks = [
        {
            "id": name,
            "time": {model: draw(time) for model in models},
            "after": [other for other in ids[:n] if draw(st.booleans())],
        }
        for n, name in enumerate(ids)
    ]
    return metaseq.Line(demand=dict.fromkeys(models, 1), tasks=draw(st.permutations(tasks)))


@given(lines(), st.sampled_from(FORMATS))
def test_odd_names_and_numbers_read_back(line, suffix):
    back = instance_from_dict(fields_of(grids_of(sheet_bytes(line, suffix)), {})[0])
    assert (back.demand, times_of(back), arcs_of(back)) == (
        line.demand,
        times_of(line),
        arcs_of(line),
    )


def test_a_last_task_whose_time_equals_the_sum_of_the_others_is_no_total():
    times = {"1": {"A": 0, "B": 0}, "2": {"A": 0, "B": 1}, "X": {"A": 0, "B": 1}}
    line = metaseq.Line(
        demand={"A": 1, "B": 1}, tasks=[{"id": n, "time": t} for n, t in times.items()]
    )
    back = instance_from_dict(fields_of(grids_of(sheet_bytes(line, ".xlsx")), {})[0])
    assert times_of(back) == times_of(line)
