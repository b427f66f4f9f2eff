"""Drift in the usual words, for the line and for a task."""

import openpyxl
import pytest

import metaseq
from metaseq.core.errors import InputError
from metaseq.io.inspection import inspect_file
from metaseq.io.sheets.writing import sheet_bytes
from tests.line.samples import WORKED
from tests.sheets.samples import (
    DEMAND,
    PLAIN,
    assert_is_sample,
    ods,
    tabbed,
    with_column,
    workbook,
)

SECONDS = PLAIN.replace("Eco | Max", "Eco (s) | Max (s)")
TAKT = "Takt | 100\n"


def drifts(line):
    return [task.drift for task in line.tasks]


@pytest.mark.parametrize("save", [workbook, tabbed])
@pytest.mark.parametrize(
    ("setting", "drift"),
    [
        *((f"{word} | 12", 12) for word in ("Drift", "FLOAT", "Overlap", "Window", "Überlappung")),
        *((f"{word} | 20%", "20%") for word in ("Max. drift", "Allowed overlap", "Dérive")),
        ("Drift (min) | 0.25", 15),
        ("Drift | 0.5 | min", 30),
        ("Drift | 0:12", 12),
        ("Drift | 12,5 %", "12.5%"),
        ("Drift (% of takt) | 20", "20%"),
        ("Drift | 20 | %", "20%"),
        ("Drift: 20%", "20%"),
        ("\nDrift\n12", 12),
        ("Drift | -", None),
        ("Window | left", None),
    ],
)
def test_the_lines_drift(tmp_path, save, setting, drift):
    line = assert_is_sample(save(tmp_path, f"{TAKT}{setting}\n{SECONDS}"))
    assert (line.drift, drifts(line)) == (drift, [None] * 5)


@pytest.mark.parametrize("header", ["Drift", "Window", "Max overlap", "Task drift", "Float (s)"])
def test_a_tasks_drift(tmp_path, header):
    tasks = with_column(header, 0, "", "5%", "0.1 min", "-", text=SECONDS)
    line = assert_is_sample(workbook(tmp_path, f"{TAKT}Drift | 20%\n\n{tasks}"))
    assert (line.drift, drifts(line)) == ("20%", [0, None, "5%", 6, None])


def test_a_tasks_drift_in_a_table_of_its_own(tmp_path):
    path = workbook(tmp_path, f"Drift | 9\n{PLAIN}", Tools="Task | Drift\n20 | 4\n40 | 0")
    assert drifts(assert_is_sample(path)) == [None, 4, None, 0, None]


def test_the_same_drift_beside_every_task_is_the_lines(tmp_path):
    path = workbook(tmp_path, with_column("Drift", *[8] * 5))
    assert (assert_is_sample(path).drift, drifts(assert_is_sample(path))) == (8, [None] * 5)
    assert assert_is_sample(path, drift=15).drift == 15


def test_it_is_said_where_the_tasks_drift_has_no_effect(tmp_path):
    path = workbook(tmp_path, with_column("Drift", 8, *[""] * 4))
    reading = inspect_file(path, demand=DEMAND)
    assert reading.instance.drift is None
    assert "NO EFFECT" in reading.summary
    assert "NO EFFECT" not in inspect_file(path, demand=DEMAND, drift=12).summary


def test_cells_formatted_as_percent(tmp_path):
    tasks = with_column("Drift", 0.07, 0.07, 1, "", "")
    book = openpyxl.load_workbook(path := workbook(tmp_path, f"{TAKT}Drift | 0.2\n\n{tasks}"))
    for cell, form in {"B2": "0%", "E5": "0.0%", "E7": "0.00%"}.items():
        book.active[cell].number_format = form
    book.save(path)
    line = assert_is_sample(path)
    assert (line.drift, drifts(line)) == ("20%", ["7%", 0.07, "100%", None, None])
    assert inspect_file(path, demand=DEMAND).tables[0]["rows"][0]["cells"][-1] == "7%"


def test_a_percentage_in_an_ods(tmp_path):
    def cell(value):
        kind = ' office:value-type="percentage" office:value="0.2"' * (value == "20%")
        return f"<table:table-cell{kind}><text:p>{value}</text:p></table:table-cell>"

    rows = [["Takt", "9"], ["Drift", "20%"], [""], ["Task", "Time"], ["1", "4"], ["2", "5"]]
    xml = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    assert metaseq.read(ods(tmp_path, xml)).drift == "20%"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Drift | -5\n{PLAIN}", "cell B2: -5 is no drift"),
        (f"Overlap | -5%\n{PLAIN}", "cell B2: '-5%' is no drift"),
        (f"Drift | plenty\n{PLAIN}", "cell B2: 'plenty' is no drift"),
        (f"Drift (%) | 0.2\n{PLAIN}", "cell B2: 0.2 may be 0.2% or 20%"),
        (f"Drift | 20000%\n{PLAIN}", "cell B2: give a share of at most"),
        (f"Window | 120\n{PLAIN}", "cell B2: a window of 120 may include the takt"),
        (f"Window | 120%\n{PLAIN}", "cell B2: a window of '120%' may include the takt"),
        ("\n" + with_column("Drift", "", "some", "", "", ""), "cell E5: 'some' is no drift"),
        ("\n" + with_column("Window", 3, -2, "", "", ""), "cell E5: -2 is no drift"),
    ],
)
def test_a_bad_drift_is_refused_with_its_cell(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        metaseq.read(workbook(tmp_path, TAKT + text), demand=DEMAND)


@pytest.mark.parametrize("cells", [("left", "right", "", "rear", ""), (1, 0, 0, 1, ""), "x--x-"])
def test_a_column_about_windows_is_no_drift(tmp_path, cells):
    path = workbook(tmp_path, "Drift | 9\n\n" + with_column("Window", *cells))
    reading = inspect_file(path, demand=DEMAND)
    assert drifts(reading.instance) == [None] * 5
    assert "drift = " not in reading.summary
    assert "'Window'" in reading.summary


@pytest.mark.parametrize(
    "text",
    [
        "Task | Time\nWindow | 12\nDoor | 5\nFloat | 7",
        "Task | Time\nDoor | 5\nFloat | 7\nwindow | 12",
        "No | Name | Time\n1 | Window | 12\n2 | Door | 5\n3 | Overlap | 7",
    ],
)
def test_a_task_called_window_stays_one(tmp_path, text):
    line = metaseq.read(workbook(tmp_path, text))
    assert (line.drift, sorted(line.tables.mean_times)) == (None, [5, 7, 12])


@pytest.mark.parametrize(
    "demand", ["Model | Demand\nDoor | 2\nWindow | 3", "Model | Door | Window\nDemand | 2 | 3"]
)
def test_a_model_called_window_stays_one(tmp_path, demand):
    line = metaseq.read(workbook(tmp_path, "Task | Door | Window\n1|4|5\n2|6|7", Mix=demand))
    assert (line.drift, line.demand) == (None, {"Door": 2, "Window": 3})
    assert line.tables.times.tolist() == [[4, 5], [6, 7]]


def test_a_model_called_window_needs_its_demand(tmp_path):
    with pytest.raises(InputError, match="the demand for 'Door', 'Window' is missing"):
        metaseq.read(workbook(tmp_path, "Task | Door | Window\n1|4|5\n2|6|7"))


def test_a_part_called_float_stays_one(tmp_path):
    path = workbook(tmp_path, "Model | Demand\nA | 2\nB | 1", Parts="Part|A|B\nFloat|2|2\nLid|1|3")
    assert metaseq.read(path).parts["A"] == {"Float": 2, "Lid": 1}


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize(
    ("drift", "of_tasks"),
    [("12.5%", [0, None, "5%", 1.25]), (1.5, [None] * 4), (None, [2] * 4), (3, [2] * 4)],
)
def test_it_is_written_and_read_back(tmp_path, suffix, drift, of_tasks):
    tasks = [task | {"drift": own} for task, own in zip(WORKED["tasks"], of_tasks, strict=True)]
    line = metaseq.Line(**WORKED | {"drift": drift, "tasks": tasks})
    (path := tmp_path / f"line{suffix}").write_bytes(sheet_bytes(line, suffix))
    assert (metaseq.read(path).drift, drifts(metaseq.read(path))) == (drift, of_tasks)
