"""Many ways to lay out and type one line, each of which must read the same."""

import datetime

import pytest

import metaseq
from tests.helpers import cli, program, shared
from tests.sheets.samples import (
    AFTER,
    NO_ARCS,
    PLAIN,
    TIMES,
    arcs_of,
    assert_is_sample,
    cells,
    tabbed,
    text_file,
    times_of,
    with_column,
    workbook,
)

BODY = PLAIN.strip("\n").split("\n", 1)[1] + "\n"
ROWS = BODY.splitlines()
LONG = """
Task | Model | Time | Predecessors
10 | Eco | 20 |
10 | Max | 20 |
20 | Eco | 7.5 | 10
20 | Max | 9 | 10
30 | Eco | 5 | 10
40 | Eco | 65 | 20;30
40 | Max | 90 | 20;30
50 | Max | 4 | 40
"""
SEQUENCE = ["Compact", "Standard", "Compact", "Heavy", "Compact", "Standard"]
HEADERS = [
    "TASK ID | ECO | max | PREDECESSORS",
    "Op No. | Eco (s) | Max (s) | Immediate predecessor(s)",
    "# | Time Eco [sec] | Time Max [sec] | Depends on",
    "task_id | time_eco | time_max | preds",
    "Work element | Model Eco | Model Max | Must follow",
    "No | Eco time, s | Max time, s | Preceding tasks",
    "Operation | Eco\\n(seconds) | Max\\n(seconds) | After",
    "Step | Task time (Eco) | Task time (Max) | Precedence",
    "ID | Cycle time - Eco | Cycle time - Max | Predecessor IDs",
    "Nr. | Zeit Eco | Zeit Max | Vorgänger",
    "Tehtävä | Eco | Max | Edeltäjät",
    "Tehtävä | Aika Eco | Aika Max | Edeltäjät",
    " | Eco | Max | Predecessors",
    "Task | Time (s) | | Predecessors\n | Eco | Max |",
    " | Time (s) | |\nTask | Eco | Max | Predecessors",
    "Task | Eco | Max | Predecessors\n | (s) | (s) |",
    "Line 2\nProduct: | GX | Date: | 2030\nOperation: | Gears\n\nTask | Eco | Max | Pred",
    "Task | Eco | Max | Predecessors\n | s | s | -",
    "Task | Eco | Max | Predecessors\nno. | sec | sec | ids",
    "Tasks | 5\nTask | Eco | Max | Predecessors",
    "Laatija | Osasto\n\nTehtävä | Eco | Max | Edeltäjät",
]
LAYOUTS = {
    **{header: f"{header}\n{BODY}" for header in HEADERS},
    "columns reversed": "\n".join("|".join(r.split("|")[::-1]) for r in PLAIN.strip().split("\n")),
    "reversed": "\n".join(["Task | Eco | Max | Predecessors", *ROWS[::-1]]),
    "foreign, reversed": "\n".join(["Työ | Eco | Max | Edeltäjät", *ROWS[::-1]]),
    "successors": with_column("Successors", "20, 30", 40, 40, 50, "-", text=NO_ARCS),
    "foreign successors": with_column("Seuraajat", "20, 30", 40, 40, 50, "", text=NO_ARCS),
    "before": with_column("Before", "20, 30", 40, 40, 50, "", text=NO_ARCS),
    "both directions": with_column("Successors", "20, 30", 40, 40, 50, "end"),
    "a column for each predecessor": with_column(
        "Pred 2", "", "", "", 30, "", text=with_column("Pred 1", "", 10, 10, 20, 40, text=NO_ARCS)
    ),
    "row numbers": "\n".join(
        f"{n or 'No.'} | {r}" for n, r in enumerate(PLAIN.strip().split("\n"))
    ),
    "foreign row numbers": "\n".join(
        f"{n or 'Rivi'} | {r}" for n, r in enumerate(["Työ | Eco | Max | Edeltäjät", *ROWS])
    ),
    "index": "\n".join([" | Task | Eco | Max | Pred", *(f"{n} | {r}" for n, r in enumerate(ROWS))]),
    "a cell for each predecessor": PLAIN.replace("20;30", "20 | 30"),
    "a row for each predecessor": PLAIN.replace("20;30", "20\n40 | 65 | 90 | 30"),
    "other numbers": with_column("Bolts", 1, 2, 3, 8, 6, text=with_column("Cost", 3, 4, 5, 6, 7)),
    "a weighted time": with_column("Weighted avg time", 20, 8, 3.3, 73.3, 1.3),
    "remarks": with_column("Notes", "see 20", "", "", "10", ""),
    "gaps": "\n\n".join("| " + row.replace("|", "| |") for row in PLAIN.strip().split("\n")),
    "sections": PLAIN.replace("10   |", "Base\n10 |").replace("40   |", "\nFinal assembly\n40 |"),
    "header again": PLAIN.replace("40   |", "\nTask | Eco | Max | Predecessors\n40 |"),
    "totals": PLAIN + "TOTAL (s): | 97.5 | 123\nAverage | 19.5 | 24.6\n\nMeasured in week 12",
    "subtotal": PLAIN.replace("40   |", "Subtotal 1 | 32.5 | 29\n40 |"),
    "counted total": PLAIN + "5 tasks | 97.5 | 123",
    "total of everything": PLAIN + "Sum | 97.5 | 123 | 60",
    "cycle time as a total": PLAIN + "Cycle time | 97.5 | 123",
    "bare total": PLAIN + " | 97.5 | 123",
    "foreign total": PLAIN + "Yhteensä | 97.5 | 123",
    "units in cells": PLAIN.replace("7.5", "7,5 s")
    .replace("90 ", "1.5 min")
    .replace("65 ", "1m05s")
    .replace("Eco | Max", "Eco (s) | Max (s)"),
    "clock": PLAIN.replace("90", "1:30").replace("65", "1:05"),
    "long": LONG,
    "long, foreign": LONG.replace(
        "Task | Model | Time | Predecessors", "Työ | Malli | Aika | Edeltäjät"
    ),
    "long, model first": "\n".join(
        "|".join([r.split("|")[i] for i in (1, 0, 2, 3)]) for r in LONG.strip().split("\n")
    ),
    "long, ids once": LONG.replace("20 | Max | 9 | 10", " | MAX | 9 |"),
    "long, all": LONG.replace("10 | Eco | 20 |\n10 | Max", "10 | all"),
    "long, listed": LONG.replace("10 | Eco | 20 |\n10 | Max", "10 | Eco, Max"),
    "turned": "Task|10|20|30|40|50\nEco|20|7.5|5|65|0\nMax|20|9|0|90|4\nPreds||10|10|20;30|40",
    "arcs below": NO_ARCS + "\nFrom | To\n10|20\n10|30\n20|40\n30|40\n40|50",
    "arcs beside": with_column(
        "| From | To", "|10|20", "|10|30", "|20|40", "|30|40", "|40|50", text=NO_ARCS
    ),
    **{
        f"none as {word}": PLAIN.replace("20  |\n", f"20 | {word}\n")
        for word in ("—", "None", "n/a", "N.A.", "0", "keine", "--", "/", "[]", "start")
    },
    **{f"zero as {word}": PLAIN.replace("| 0  ", f"| {word}") for word in ("", "-", "n/a")},
    **{
        f"list as {word}": PLAIN.replace("20;30", word)
        for word in (
            "20 30",
            "20,30",
            "20 / 30",
            "20+30",
            "20 & 30",
            "20 and 30",
            "20\\n30",
            "[20, 30]",
            "20; 30;",
            "20-30",
            "20.3",
            "'20.30",
            "20.0, 30.0",
            "020, 030",
            "20、30",
        )
    },
}


@pytest.mark.parametrize("save", [workbook, tabbed])
@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(tmp_path, name, save):
    assert_is_sample(save(tmp_path, LAYOUTS[name]))


ARCS = "10|20\n10|30\n20|40\n30|40\n40|50"
BACKWARD = "\n".join("|".join(row.split("|")[::-1]) for row in ARCS.split("\n"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Links", "From | To\n" + ARCS),
        ("Links", "From task | To task\n" + ARCS),
        ("Links", "Predecessor | Successor\n" + ARCS),
        ("Links", "Successor | Predecessor\n" + BACKWARD),
        ("Links", "Before | After\n" + ARCS),
        ("Links", "Task | Predecessor\n" + BACKWARD),
        ("Links", "Predecessor | Task\n" + ARCS),
        ("Links", "Task | Successors\n10 | 20, 30\n20 | 40\n30 | 40\n40 | 50\n50 | -"),
        ("Precedence", ARCS),
        ("Precedence", "Task A | Task B\n" + ARCS),
        ("Precedence", "Arcs\n10 -> 20 -> 40\n10→30\n30-40\n40.5"),
        ("Sheet2", "i | j\n" + ARCS),
        ("Sheet2", "Työ | Edeltäjä\n" + BACKWARD),
        ("Sheet2", ARCS.replace("|", ";")),
        ("Matrix", "|10|20|30|40|50\n10||1|1\n20||||x\n30|0|0|0|1|0\n40|||||1\n50"),
        ("Precedence", "Task|10|20|30|40|50\n10\n20|1\n30|1\n40||1|1\n50||||1"),
    ],
)
def test_arcs_on_their_own_sheet(tmp_path, name, text):
    assert_is_sample(workbook(tmp_path, **{name: text, "Data": NO_ARCS}))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Plan", "Model | Demand\nEco | 240\nMax | 120\nTotal | 360"),
        (
            "Plan",
            "Week 12\n\nProduct | Units per day | Share\neco | '1,200 | 0.67\nMAX | 600 | 0.33",
        ),
        ("Plan", "Variant | Mix\nEco | 66.67%\nMax | 33.33%"),
        ("Plan", "Model | Eco | Max | Total\nDemand | 2 | 1 | 3"),
        ("Plan", "Demand Eco | 2\nDemand Max | 1"),
        ("Plan", "Stations | 3\nDemand | Eco=2, Max=1"),
        ("Plan", "Stations | 3\nTakt | 99\n\nModel | Qty\nEco | 2\nMax | 1"),
        ("Demand", "Eco | 2\nMax | 1"),
        ("Demand", "Eco | Max\n2 | 1"),
        ("Demand", "Model | Per shift\nEco | 2\nMax | 1"),
        ("Kysyntä", "Malli | Määrä\nEco | 2\nMax | 1"),
    ],
)
def test_demand_on_its_own_sheet(tmp_path, name, text):
    assert_is_sample(workbook(tmp_path, **{name: text, "Data": PLAIN}), demand=None)


@pytest.mark.parametrize("save", [workbook, tabbed])
@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "Demand | 2 | 1\nStations | 3\nTakt | 99",
        "Stations: 3\nTakt = 99 s\nDemand | 2 | 1" + PLAIN,
        "Stations | Takt time (s)\n3 | 99\n\nModel | Demand\nEco | 2\nMax | 1\n" + PLAIN,
        PLAIN + "\nModel | Demand\nEco | 2\nMax | 1\n\nNumber of stations: | 3 | | Takt | 1:39",
        with_column("| Model | Demand", "|Eco|2", "|Max|1", "", "|Stations|3", "|Takt|99"),
        "Stations|3\nTakt|99\n" + with_column("Demand", 2, 1, 2, 1, 2, 2, 1, 1, text=LONG),
    ],
)
def test_everything_on_one_sheet(tmp_path, text, save):
    line = assert_is_sample(save(tmp_path, text), demand=None)
    assert (line.stations, line.takt) == (3, 99)


def test_settings_and_flags(tmp_path):
    settings = (
        "Parameter | Value | Unit\nTakt time | 1.5 | min\nLayout | Straight line\nStations | 2"
    )
    path = workbook(tmp_path, PLAIN.replace("Eco | Max", "Eco (s) | Max (s)"), Setup=settings)
    line = assert_is_sample(path)
    assert (line.stations, line.takt, line.layout) == (2, 90, "straight")
    assert assert_is_sample(path, stations=4, layout="u").stations == 4
    assert metaseq.read(path, demand="Max=1").demand == {"Eco": 0, "Max": 1}


def test_notes_beside_the_data(tmp_path, caplog):
    notes = {
        "Read me": "Task | its number\nTime | in seconds\nPredecessors | a list",
        "Notes": "Takt | 55\nStations | 9",
        "Log": "Rev | Hours | By\n1 | 3.5 | planning\n2 | 4 | quality\n3 | 1 | planning",
        "Tools": "Task | Torque\n10 | 12\n20 | 14\n30 | 8",
    }
    assert assert_is_sample(workbook(tmp_path, **notes, Data=PLAIN)).takt is None
    assert "sheets not used: 'Read me', 'Notes', 'Log', 'Tools'" in caplog.text


def test_a_sheet_for_each_model(tmp_path):
    def sheet(model):
        rows = [[int(t), TIMES[t][model], ";".join(AFTER[t])] for t in TIMES]
        return [["Task", "Time", "Predecessors"], *rows]

    assert_is_sample(workbook(tmp_path, Eco=sheet(0), Max=sheet(1)))


def test_merged_cells(tmp_path):
    text = "Gearbox\nTask | Time (s) | | Predecessors\n | Eco | Max\n" + BODY.replace(
        "20  | 20", "20 |"
    )
    assert_is_sample(workbook(tmp_path, text, merge=["A1:D1", "A2:A3", "B2:C2", "D2:D3", "B4:C4"]))


def test_models_ticked_beside_one_time(tmp_path):
    text = "Task | Time | Eco | Max | Pred\n1 | 5 | x | x\n2 | 7 | | X | 1\n3 | 2 | 1 | 0 | 1"
    line = metaseq.read(workbook(tmp_path, text), demand="Eco=1,Max=1")
    assert times_of(line) == {"1": [5, 5], "2": [0, 7], "3": [2, 0]}


def test_models_named_by_numbers(tmp_path):
    path = workbook(
        tmp_path, PLAIN.replace("Eco | Max", "320 | 520"), Mix="Model|Demand\n320|2\n520|1"
    )
    assert assert_is_sample(path, demand=None).models == ["320", "520"]


def test_tasks_known_by_name(tmp_path):
    text = """
    Task | Time | Predecessors
    Layout | 3 |
    Fit seal, inner | 4 | layout
    Total check | 7 | Layout; Fit seal, inner
    Demand valve | 2 | Total check
    Total | 16
    """
    line = metaseq.read(workbook(tmp_path, text))
    assert list(times_of(line).values()) == [[3], [4], [7], [2]]
    assert line.tasks[2].after == ("Layout", "Fit seal, inner")


@pytest.mark.parametrize("header", ["Työ | Aika | Edeltäjät\n", ""])
def test_whole_times_are_not_taken_for_tasks(tmp_path, header):
    line = metaseq.read(workbook(tmp_path, header + "1|2|\n2|1|1\n3|1|1\n4|3|2,3\n5|4|4"))
    assert line.tables.times.ravel().tolist() == [2, 1, 1, 3, 4]
    assert arcs_of(line)["4"] == ["2", "3"]


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        ([datetime.time(1, 30), datetime.time(0, 45)], [90, 45]),
        ([datetime.time(0, 1, 30), datetime.time(0, 2)], [90, 120]),
        ([datetime.timedelta(hours=25, minutes=30), 45], [1530, 45]),
        (["0:01:30.5", "2:00"], [90.5, 120]),
        (["1:30:00 AM", "12:45:00 AM"], [90, 45]),
    ],
)
def test_clock_times(tmp_path, times, seconds):
    line = metaseq.read(workbook(tmp_path, [["Task", "Time"], *map(list, enumerate(times, 1))]))
    assert [task.time for task in line.tasks] == seconds


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("utf-8-sig", "Düse"),
        ("utf-16", "Düse"),
        ("utf-16-le", "Düse"),
        ("cp1252", "Gehäuse prüfen"),
        ("cp1254", "Gövdeyi yerleştir, İş"),
        ("cp1250", "Założyć łożysko"),
        ("cp1251", "Установить корпус"),
        ("cp932", "ケースを取り付ける"),
        ("gbk", "安装外壳"),
    ],
)
def test_encodings_and_separators(tmp_path, encoding, title, separator):
    rows = cells(with_column("Name", title, "b", "c", "d", "e"))
    words = [
        [f'"{c}"' if isinstance(c, str) else f"{c:g}" if c is not None else "" for c in r]
        for r in rows
    ]
    text = "\r\n".join(map(separator.join, words))
    text = text if separator == "," else text.replace("7.5", "7,5")
    assert assert_is_sample(text_file(tmp_path, text, encoding)).tasks[0].name == title


def test_columns_override_the_headers(tmp_path):
    text = "Task | Old | New | Predecessors | Needs\n1 | 5 | 6 | 2 |\n2 | 7 | 8 | | 1"
    path = workbook(tmp_path, text, Other=text.replace("8", "9"))
    for columns in (
        "sheet=other,time=New,after=E",
        {"ignore": ["Sheet1", "B"], "predecessors": "needs"},
    ):
        line = metaseq.read(path, columns=columns)
        assert [(task.time, task.after) for task in line.tasks] == [(6, ()), (9, ("1",))]


@pytest.mark.parametrize(
    "name", ["plain.csv", "semicolons.csv", "long.csv", "typed.xlsx", "sheets.xlsx"]
)
def test_reference_files(name):
    def nameless(line):
        return line.replace(tasks=[task.replace(name=None) for task in line.tasks])

    line = metaseq.read(shared(f"sheets/{name}"), stations=3, demand="Basic=2,Pro=1")
    assert nameless(line) == nameless(metaseq.read(shared("sheets/pump.json")))


def test_the_reading_is_one_line_on_standard_error(tmp_path):
    run = program("convert", shared("sheets/turkish.xlsx"), tmp_path / "out.json", encoding="utf-8")
    out, err = run.communicate()
    assert (run.returncode, out, err.count("\n")) == (0, "", 1)
    assert "task = 'İş No'; time = 'Süre'; predecessors = 'Öncüller'" in err
    line = metaseq.read(tmp_path / "out.json")
    assert (line.tables.times.sum(), sum(map(len, arcs_of(line).values()))) == (91.5, 9)


def test_the_example_workbook(tmp_path):
    assert cli("example", "gearbox", "--output", tmp_path / "mine.xlsx").exit_code == 0
    line = metaseq.read(tmp_path / "mine.xlsx")
    assert (len(line.tasks), line.takt, line.part_set) == (18, 150, [3, 2, 1])
    assert (line.together, line.apart) == ((("90", "100"),), (("100", "160"),))
    assert metaseq.evaluate(line, line.current.to_dict() | {"sequence": SEQUENCE}).feasible
