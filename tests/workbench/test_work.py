"""Nothing is lost, searches are bounded, and the commands that are shown run."""

import json
import shlex
import shutil

import psutil
import pytest

import metaseq
from benchmarks.serving import Server
from tests.helpers import checker, cli, load_json
from tests.line.samples import worked
from tests.workbench.client import GEARBOX, Tab, ask

PLAIN = b"Task,A,B\n1,4,6\n2,5,1\n3,3,7\n4,2,5\n"


def searching_process(server):
    children = psutil.Process(server.process.pid).children()
    (found,) = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
    return found


def test_a_kill_in_mid_search_loses_nothing(tmp_path):
    file = shutil.copy(GEARBOX, tmp_path)
    with Server(tmp_path / "data", file) as first:
        tab = Tab(first, ask(first, "GET", "/api/works").data["first"])
        tab.plan(walk=2)
        tab.act("pin_task", task=3, on=True)
        tab.act("keep", name="Mine")
        kept = tab.zones
        tab.start_long_search()
        searcher = searching_process(first)
        first.process.kill()
    with Server(tmp_path / "data", file) as second:
        assert second.token != first.token
        again = Tab(second, ask(second, "GET", "/api/works").data["first"])
        assert again.path == tab.path
        state = again.state
        assert (state["search"], state["kept"], state["form"]["walk"]) == (None, ["Mine"], 2)
        assert (state["undo"], state["plan"]["pins"]["tasks"]) == ("Solve again", [3])
        again.act("undo")
        assert again.zones == kept
    assert second.process.returncode == 143
    assert not searcher.is_running() or searcher.status() == psutil.STATUS_ZOMBIE
    assert GEARBOX.read_bytes() == (tmp_path / GEARBOX.name).read_bytes()


def test_a_search_that_crashes_leaves_the_server_up_and_the_plan_in_place(server):
    tab = Tab.gearbox(server)
    tab.plan()
    before = tab.zones
    tab.start_long_search()
    searching_process(server).kill()
    assert "ended unexpectedly" in tab.finish()["failure"]
    assert (tab.zones, tab.state["kept"]) == (before, ["Best before the failure"])
    assert tab.plan()["floor"]["holds"]


def test_one_search_runs_at_a_time_and_stop_keeps_its_plan(server):
    tab, other = Tab.gearbox(server), Tab.gearbox(server)
    tab.start_long_search()
    assert other.attempt("plan").status == 409
    assert tab.attempt("move", task=0, zone=1).status == 409
    assert ask(server, "DELETE", tab.path).status == 409
    assert tab.stop()["plan"]["broken"] == []
    assert tab.get("/files/result").data["run"]["interrupted"]
    assert other.look()["plan"] is None


def test_a_tab_that_is_out_of_date_changes_nothing(server):
    one = Tab.gearbox(server)
    one.plan()
    two = Tab(server, one.state["id"])
    one.act("move", task=3, zone=(one.zones[3] + 1) % 9)
    assert two.attempt("move", task=5, zone=0).status == 409
    assert two.look()["plan"] == one.state["plan"]
    two.act("move", task=5, zone=0)


def test_pins_that_contradict_are_named_and_the_plan_stays(server):
    tab = Tab.gearbox(server)
    tab.plan()
    for task, zone in [("80", 4), ("90", 1)]:
        tab.act("move", task=tab.task(task), zone=zone)
        tab.act("pin_task", task=tab.task(task), on=True)
    refusal = tab.attempt("plan")
    assert (refusal.status, "'90'" in refusal.data["error"]) == (400, True)
    assert refusal.data["error"].startswith("The pins cannot all be kept")
    assert "must come after" in tab.get("/files/result").data["error"]
    assert tab.state["plan"] == tab.look()["plan"]


@pytest.mark.parametrize(
    "changes",
    [
        {"question": "stations", "available_time": 30_000, "walk": 2.5, "drift": "10%"},
        {"question": "takt", "stations": 4, "demand": {"Compact": 2, "Standard": 1, "Heavy": 0}},
        {"stay": "free", "takt": 170},
    ],
)
def test_the_command_that_is_shown_asks_the_same(server, tmp_path, monkeypatch, changes):
    monkeypatch.chdir(tmp_path)
    shutil.copy(GEARBOX, tmp_path)
    tab = Tab.gearbox(server)
    (command,) = tab.plan(**changes)["commands"]
    for name in command["files"]:
        (tmp_path / name).write_bytes(tab.get(f"/files/{name}").body)
    assert bool(command["files"]) == ("stay" in changes)
    assert cli(*shlex.split(command["text"])[1:], "--output", "again.json").exit_code == 0
    ours, again = tab.get("/files/result").data, load_json("again.json")
    checker().verify(ours["instance"], ours)
    assert ours["answer"]["question"] == again["answer"]["question"]
    found = changes.get("question")
    for key in {"takt", "stations", "walk", "drift", "demand", "tasks"} - {found}:
        assert ours["instance"].get(key) == again["instance"].get(key)


def test_a_bare_table_gets_a_demand_its_precedence_and_values_to_start_with(server):
    tab = Tab.open(server, "plain.csv", PLAIN)
    assert tab.state["form"] is None
    tab.act("fix", number=0)
    assert tab.get("/reading").data["unlinked"]
    path = f"{tab.path}/precedence?name=arcs.csv&revision={tab.state['revision']}"
    assert ask(server, "POST", path, b"from,to\n1,2\n2,3\n").status == 200
    assert tab.look()["form"]["suggested"] == ["stations"]
    plan = tab.plan(question="both")
    assert tab.line["predecessors"] == [[], [0], [1], []]
    assert "--precedence arcs.csv" in plan["commands"][0]["text"]


def test_a_role_from_the_menu_joins_the_times_and_replaces_the_id(server):
    tab = Tab.open(server, "roles.csv", b"Task,Name,A,B,Cost\n1,x,4,6,1\n2,y,5,1,2\n")
    refs = [column["ref"] for column in tab.get("/reading").data["tables"][0]["columns"]]
    for column, role in [(4, "time"), (1, "task"), (0, "task"), (1, "name"), (2, "ignore")]:
        tab.act("assign", column=refs[column], role=role)
    roles = [column["role"] for column in tab.get("/reading").data["tables"][0]["columns"]]
    assert roles == ["task", "name", "ignore", "time", "time"]


def test_a_plan_over_the_takt_is_taken_away_and_opened_again_with_its_pins(server, tmp_path):
    tasks = [{"id": name, "time": 5} for name in "abcd"]
    line = {"format": 1, "kind": "line", "demand": {"A": 1}, "takt": 10, "tasks": tasks}
    tab, task = Tab.open(server, "four.json", json.dumps(line)), 0
    zone = 0 if tab.plan()["reach"][task]["zone"] == 1 else 1
    assert tab.act("move", task=task, zone=zone)["plan"]["floor"]["peak"] == 15
    tab.act("pin_task", task=task, on=True)
    (path := tmp_path / "result.json").write_bytes(tab.get("/files/result").body)
    checker().verify(line, load_json(path))
    assert metaseq.read_result(path).recommended.values["stoppage"] == 5
    again = Tab.open(server, path.name, path.read_bytes())
    assert (again.zones, again.state["plan"]["pins"]["tasks"]) == (tab.zones, [task])
    assert again.plan()["floor"]["holds"]
    assert again.zones[task] == zone


def test_the_sequence_says_what_it_leaves_out_of_the_orders(server):
    tab = Tab.open(server, "line.json", json.dumps(metaseq.Line(**worked(takt=20)).to_dict()))
    tab.plan()
    orders = b"Order,Model,Status,Colour\n1,A,launched,red\n2,B,blocked,red\n3,A,,blue\n"
    address = f"{tab.path}/orders?name=orders.csv&revision={tab.state['revision']}"
    assert ask(server, "POST", address, orders).status == 200
    tab.look()
    note = tab.finish()["plan"]["notes"][0]
    assert "NO account of the file's colours, launched orders, blocked orders" in note
    assert sorted(row[1] for row in tab.get("/launches").data["rows"][1:]) == ["1", "2", "3"]
