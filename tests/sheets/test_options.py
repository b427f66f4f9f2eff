"""Conditions, take rates, variants and ratio rules in made-up spreadsheets."""

import json

import numpy as np
import openpyxl
import pytest

import metaseq
from metaseq import InputError, Line
from metaseq.io.instances import line_for_orders
from metaseq.problems.conditions import Unit
from metaseq.problems.line.model.options import draw_units, with_units
from tests.helpers import assert_refused, cli, load_json, shared

TASKS = """Task,Time,Option,Predecessors
10,30,,
20,12,sunroof,10
30,8,Tow bar AND NOT Sunroof,10
40,20,all,20;30
"""
RATES = "\nOption,Take rate\nSunroof,28%\nTow bar,0.5\n"
WHENS = [None, "Sunroof", "Tow bar & !Sunroof", None]


def saved(tmp_path, text, name="van.csv"):
    (path := tmp_path / name).write_text(text, encoding="utf-8")
    return path


def whens(line):
    return [task.when for task in line.tasks]


def test_the_truck_is_the_line_of_its_json():
    found = metaseq.read(shared("sheets/plant/truck.xlsx")).to_dict()
    rules = [(rule["when"], rule["most"], rule["in"]) for rule in found.pop("rules")]
    assert rules == [("Sunroof", 1, 3), ("Sleeper", 2, 3), ("Beacon", 1, 5)]
    truth = Line.from_dict(load_json(shared("instances/drift/truck.json")) | {"name": None})
    assert found == truth.to_dict()


@pytest.mark.parametrize(
    "text",
    [
        TASKS + RATES,
        RATES + "\n" + TASKS,
        TASKS + "\nFeature,Take rate (%)\nSunroof,28\nTow bar,50\n",
        TASKS + "\nOption,Sunroof,Tow bar\nTake rate,0.28,50%\n",
        TASKS.replace("Option", "Needed for") + RATES,
        TASKS.replace("Option", "Variant") + RATES,
        "Task,Time,Condition,,Option,Share\n10,30,,,Sunroof,28%\n20,12,Sunroof,,Tow bar,50%\n"
        "30,8,Tow bar & !Sunroof,,,\n40,20,,,,\n",
        "Task,Time\n10,30\n20,12\n30,8\n40,20\n\nTask,Option\n20,Sunroof\n30,tow bar & !sunroof\n"
        + RATES,
    ],
)
def test_layouts(tmp_path, text):
    line = metaseq.read(saved(tmp_path, text))
    assert (whens(line), line.take_rates) == (WHENS, {"Sunroof": 0.28, "Tow bar": 0.5})
    assert [task.time for task in line.tasks] == [30, 12, 8, 20]


def test_take_rates_beside_the_tasks(tmp_path):
    text = "Task,Time,Option,Take rate\n1,30,,100%\n2,12,Roof,28%\n3,8,not Roof,72%\n4,5,Roof,28%"
    line = metaseq.read(saved(tmp_path, text))
    assert (whens(line), line.take_rates) == ([None, "Roof", "!Roof", "Roof"], {"Roof": 0.28})


def test_percent_cells_on_a_hidden_sheet(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "van.xlsx"
    for row in TASKS.splitlines():
        book.active.append(row.split(","))
    sheet = book.create_sheet("Take rates")
    sheet.sheet_state = "hidden"
    for row in (["Option", "%"], ["Sunroof", 0.01], ["Tow bar", 1]):
        sheet.append(row)
    sheet["B2"].number_format = sheet["B3"].number_format = "0%"
    book.save(path)
    assert metaseq.read(path).take_rates == {"Sunroof": 0.01, "Tow bar": 1}


@pytest.mark.parametrize(
    ("more", "demand"),
    [
        ("\nUnits a day,300\n", {"A": 300}),
        ("\nDaily volume,101\n\nModel,Mix\nVan,60%\nBus,40%\n", {"Van": 61, "Bus": 40}),
        ("\nUnits a day,300\n\nModel,Demand\nVan,6\nBus,4\n", {"Van": 6, "Bus": 4}),
    ],
)
def test_the_size_of_a_day(tmp_path, more, demand):
    assert metaseq.read(saved(tmp_path, TASKS + RATES + more)).demand == demand


def test_shares_of_models_stay_a_demand(tmp_path):
    text = "Task,Van,Bus\n1,3,4\n2,5,6\n\nOption,Share\nVan,60%\nBus,40%\n"
    line = metaseq.read(saved(tmp_path, text))
    assert (line.demand, line.take_rates) == ({"Van": 3, "Bus": 2}, None)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("12,sunroof", "12,sunrof", ["cell C3", "did you mean 'Sunroof'"]),
        ("12,sunroof", "12,sunroof OR", ["cell C3", "is no condition"]),
        ("28%", "128%", ["cell B8", "from 0 to 1"]),
        ("28%", "28", ["cell B8", "type 28% or 0.28"]),
        ("28%", "-0.2", ["cell B8", "from 0 to 1"]),
        ("28%", "often", ["cell B8", "from 0 to 1"]),
        ("0.5\n", "0.5\nsunroof,0.3\n", ["cell B10", "keep one"]),
        ("0.5\n", "0.5\n\nOption,Max,In\nTowbra,1,3", ["cell A12", "did you mean 'Tow bar'"]),
    ],
)
def test_a_fault_names_its_cell(tmp_path, old, new, words):
    path = saved(tmp_path, (TASKS + RATES).replace(old, new))
    assert_refused(cli("convert", path, tmp_path / "out.json"), "van.csv", *words)


def test_a_condition_for_one_of_a_task_s_models_is_refused(tmp_path):
    text = "Task,Model,Time,Option\n1,Van,3,\n1,Bus,4,Sunroof\n2,Van,1,\n2,Bus,1,\n"
    with pytest.raises(InputError, match="cell D3: task '1' has"):
        metaseq.read(saved(tmp_path, text + RATES), demand={"Van": 1, "Bus": 1})


def test_without_take_rates_the_conditions_and_rules_are_said_to_be_unused(tmp_path, caplog):
    line = metaseq.read(saved(tmp_path, TASKS + "\nOption,Max,In\nSunroof,1,3\n"))
    assert (whens(line), line.rules) == ([None] * 4, None)
    assert "'Option' is NOT USED and every unit gets every task" in caplog.text
    assert "the ratio rules are NOT USED" in caplog.text


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_orders_bring_the_options(tmp_path, suffix):
    tasks = [
        {"id": n, "time": t, "when": w}
        for n, t, w in zip("abcd", (30, 12, 8, 20), WHENS, strict=True)
    ]
    document = json.dumps({"kind": "line", "demand": {"A": 1}, "tasks": tasks})
    path = saved(tmp_path, TASKS if suffix == ".csv" else document, f"van{suffix}")
    assert {o.lower() for o in line_for_orders(path, None).options} == {"sunroof", "tow bar"}
    line = line_for_orders(path, ["Sunroof", "Tow bar", "Nav"])
    line = with_units(line, [Unit("A", frozenset({"Tow bar"})), Unit("A", frozenset({"Sunroof"}))])
    totals = dict(zip(line.models, line.tables.times.sum(axis=0), strict=True))
    assert (totals, line.take_rates) == ({"A+Sunroof": 62, "A+Tow bar": 58}, None)
    with pytest.raises(InputError, match="did you mean 'Sunroofs'"):
        line_for_orders(path, ["Sunroofs", "Tow bar"])


def van(**changes):
    tasks = [
        {"id": "1", "time": {"Van": 3, "Bus": 4}},
        {"id": "2", "time": 2, "when": "Roof&!Bus|NA", "after": ["1"]},
    ]
    data = {"demand": {"Van": 3, "Bus": 2}, "tasks": tasks, "takt": 9}
    data["take_rates"] = {"Roof": 1 / 3, "NA": 0.5, "Heat and vent": 0}
    data["rules"] = [{"when": "Heat and vent | Bus", "most": 0, "in": 3, "priority": "low"}]
    return Line.from_dict(data | changes)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".toml"])
@pytest.mark.parametrize("units", [0, 30])
def test_written_files_read_back(tmp_path, suffix, units):
    line = van()
    line = with_units(line, draw_units(line, units, np.random.default_rng(1))) if units else line
    metaseq.write(line, path := tmp_path / f"van{suffix}")
    back = metaseq.read(path)
    for name in ("demand", "take_rates", "variants", "rules"):
        assert getattr(back, name) == getattr(line, name)
    assert back.tasks[1].when.replace(" ", "") == "Roof&!Bus|NA"
    assert (back.tables.times == line.tables.times).all()


def test_what_a_sheet_cannot_hold_is_refused_by_name(tmp_path):
    line = van(variants={"V": {"model": "Van", "options": ["a;b"]}})
    with pytest.raises(InputError, match="variants V options 'a;b' would read back"):
        metaseq.write(line, tmp_path / "van.csv")


def test_sequence_takes_the_options_from_its_orders(tmp_path):
    line = saved(tmp_path, TASKS + "\nTakt,60\nDrift,2\n")
    orders = saved(tmp_path, "Order,Sunroof,Tow bar\n1,x,\n2,x,\n3,,x\n4,,\n", "orders.csv")
    balance = {"stations": [{"front": ["10", "20", "30", "40"]}]}
    # With every task on every unit, each would take 70 and stop the line.
    assert metaseq.sequence(line, balance, orders=orders, moves=2000).answer["holds"]
