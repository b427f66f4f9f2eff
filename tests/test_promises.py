"""What a release offered keeps working, and what it stored keeps opening.

The files in `stored/` were written by a release. Add to them; never change or remove one.
"""

import csv
import shutil
import tomllib

import openpyxl
import pytest

import metaseq
from benchmarks.serving import Server
from metaseq.report.launch_list import launch_rows
from tests.helpers import ROOT, cli, load_json
from tests.surface import REQUIRED, surface
from tests.workbench.client import Tab, ask

STORED = ROOT / "tests" / "stored"


def stored(pattern):
    paths = sorted(STORED.glob(f"*/{pattern}"))
    assert paths, f"no stored file matches {pattern}"
    return pytest.mark.parametrize(
        "path", paths, ids=lambda path: f"{path.parent.name}/{path.name}"
    )


def result_beside(path):
    return metaseq.read_result(path.with_name(f"{path.name.partition('.')[0]}.result.json"))


@stored("surface.json")
def test_every_name_argument_and_flag_is_still_there(path):
    today = surface()
    for name, arguments in load_json(path).items():
        assert name in today
        for key, (*kind_and_place, default) in arguments.items():
            assert key in today[name], name
            assert today[name][key][:-1] == kind_and_place, (name, key)
            # No earlier call breaks if a required argument gets a default.
            assert default in (today[name][key][-1], REQUIRED), (name, key)
        added = [today[name][key] for key in today[name].keys() - arguments.keys()]
        assert all(default != REQUIRED for *_, default in added), name


@stored("*.result.json")
def test_a_stored_result_opens_whole(path):
    result, data = metaseq.read_result(path), load_json(path)
    assert result.to_dict() == data
    values = metaseq.evaluate(data["instance"], path).values
    assert {name: values[name] for name in result.objectives} == pytest.approx(
        result.recommended.values
    )


@stored("*.instance.*")
def test_a_stored_instance_opens_whole(path):
    assert metaseq.read(path).to_dict() == result_beside(path).instance.to_dict()


@stored("*.plan.xlsx")
def test_a_stored_workbook_gives_its_plan(path):
    result = result_beside(path)
    expected = metaseq.evaluate(result.instance, result)
    assert expected.feasible
    assert metaseq.evaluate(result.instance, path) == expected


@stored("*.simulation.json")
def test_a_stored_simulation_gives_its_report(path, tmp_path):
    assert cli("report", path, "--output", tmp_path / "stock.csv").exit_code == 0
    rows = (tmp_path / "stock.csv").read_text().splitlines()
    assert len(rows) == 1 + load_json(path)["simulation"]["periods"]


@stored("params.toml")
def test_stored_parameters_open_whole(path):
    assert metaseq.Params.load(path).to_dict().items() >= tomllib.loads(path.read_text()).items()


@stored("study.db")
def test_a_stored_study_goes_on(path, tmp_path, monkeypatch):
    for name in ("study.db", "study-line.json"):
        shutil.copy(path.with_name(name), tmp_path)
    monkeypatch.chdir(tmp_path)
    settings = {"moves": 2000, "seeds": 2, "workers": 1, "storage": "study.db"}
    before = [
        (t.params, t.value) for t in metaseq.tune("study-line.json", trials=4, **settings).trials
    ]
    after = [
        (t.params, t.value) for t in metaseq.tune("study-line.json", trials=6, **settings).trials
    ]
    assert (len(before), len(after)) == (4, 6)
    assert after[:4] == before


@stored("paint-spare-station.json")
def test_idle_time_that_was_counted_by_mistake_is_corrected(path, tmp_path):
    result = metaseq.read_result(path)
    assert load_json(path)["front"][0]["values"]["idle"] == 4 + 3 * 5
    assert result.recommended.values["idle"] == 4
    result.save(tmp_path / "again.json")
    assert metaseq.read_result(tmp_path / "again.json").to_dict() == result.to_dict()


@stored("*.range.json")
def test_a_stored_range_gives_its_report(path, tmp_path):
    assert cli("report", path, "--output", tmp_path / "range.csv").exit_code == 0
    with (tmp_path / "range.csv").open(encoding="utf-8-sig") as file:
        rows = [(float(row["takt"]), int(row["headcount"])) for row in csv.DictReader(file)]
    assert rows == [(row["takt"], row["headcount"]) for row in load_json(path)["options"]]


@stored("*.launches.*")
def test_a_stored_result_gives_the_columns_of_its_launch_list(path):
    if path.suffix == ".csv":
        rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    else:
        rows = openpyxl.load_workbook(path).active.values

    def columns(table):
        return {name: list(map(str, cells)) for name, *cells in zip(*table, strict=True)}

    result = result_beside(path)
    assert columns(launch_rows(result, result.recommended_index)).items() >= columns(rows).items()


def keys_of(data, path=()):
    """Each key of some JSON data, with the keys that lead to it."""
    if isinstance(data, list):
        return {key for item in data for key in keys_of(item, path)}
    if isinstance(data, dict):
        return {path}.union(*(keys_of(item, (*path, key)) for key, item in data.items()))
    return {path}


@stored("workbench")
def test_stored_work_opens_whole_and_its_routes_answer(path, tmp_path):
    answers = load_json(path.with_name("workbench-answers.json"))
    then = answers["?revision="]
    with Server(shutil.copytree(path, tmp_path / "data")) as server:
        assert [work["id"] for work in ask(server, "GET", "/api/works").data["works"]] == [
            then["id"]
        ]
        tab = Tab(server, then["id"])
        for route, answer in answers.items():
            assert keys_of(tab.get(route).data) >= keys_of(answer), route
        for key in ("pins", "reach", "sequence", "label"):
            assert tab.state["plan"][key] == then["plan"][key]
        assert tab.state["plan"]["floor"].items() >= then["plan"]["floor"].items()
        assert tab.get("/launches").data["rows"] == answers["/launches"]["rows"]
        assert tab.state["kept"] == then["kept"]
        assert tab.act("undo")["plan"]["label"] == "Solve again"
        assert tab.act("restore", name=then["kept"][0])["plan"]["pins"]["tasks"] == []
