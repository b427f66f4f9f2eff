"""The workbook, and a plan's way back from it."""

import numpy as np
import openpyxl
import pytest

import metaseq
from metaseq.io.results import plan_fields
from metaseq.report.summary import evaluated
from metaseq.running.outputs import write_report
from tests.helpers import EBIKE, assert_refused, cli
from tests.line.samples import WORKED, WORKED_PLAN
from tests.report import samples


@pytest.fixture
def book(tmp_path):
    def book(result, **keywords):
        write_report(result, tmp_path / "plan.xlsx", **keywords)
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return book


@pytest.fixture
def edited(book, tmp_path):
    """The worked example's workbook with some cells changed. Assignment's columns are Task,
    Station, Side and Step, and its rows 2 to 5 hold the tasks 1, 4, 2 and 3."""

    def edited(sheet, **cells):
        line = metaseq.Line(**WORKED)
        plan = line.parse_plan(WORKED_PLAN | {"values": {"adw": 14 / 3}})
        fields = vars(samples.repeated()) | {"instance": line, "objectives": ["adw"]}
        workbook = book(metaseq.Result(**fields | {"front": [plan]}))
        for cell, value in cells.items():
            workbook[sheet][cell] = value
        workbook.save(tmp_path / "edited.xlsx")
        return tmp_path / "edited.xlsx"

    return edited


def test_sheets_hold_numbers_as_numbers(book):
    result = samples.ebike()
    workbook, plan = book(result, plan=1), result.front[1]
    assert workbook.sheetnames == ["Summary", "Front", "Assignment", "Loads", "Sequence"]
    assert [list(row[1:4]) for row in workbook["Front"].values][1:] == result.values.tolist()
    loads = [list(row[4:]) for row in workbook["Loads"].values][1:]
    assert loads == result.instance.evaluate(plan).details["workloads"]
    assert [row[1] for row in workbook["Sequence"].values][1:] == plan.sequence
    summary = {row[0]: row[1:3] for row in workbook["Summary"].values}
    assert summary["adw"] == (plan.values["adw"], result.start.values["adw"])
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in workbook)


@pytest.mark.parametrize("name", [name for name in samples.RESULTS if name != "own"])
def test_an_untouched_workbook_gives_its_plan_back(name, book, tmp_path):
    result = samples.RESULTS[name]()
    book(result)
    read = result.instance.parse_plan(plan_fields(tmp_path / "plan.xlsx"))
    fields = {"stations", "sequence", "repeats"}
    assert read.model_dump(include=fields) == result.recommended.model_dump(include=fields)


def test_the_summary_opens_with_the_floors_figures(book):
    workbook = book(samples.floor())
    rows = [row[:2] for row in workbook["Summary"].values if row[0]]
    assert "NOT hold the takt of 12" in rows[2][0]
    assert rows[4:8] == [
        ("Peak", pytest.approx(13.644854)),
        ("Headcount", 3),
        ("Efficiency", pytest.approx(46 / 3 / (3 * 12))),
        ("Most loaded", 1),
    ]
    header, usual, safe, *_ = workbook["Loads"].values
    assert header[:5] == ("Station", "Workers", "Walk", "Groups", "Workload")
    assert usual[:5] + usual[-3:] == (1, 1, 1, "frame, trim", "usual", 7, 12, 7)
    assert safe[-4:] == pytest.approx((1, 8.644854, 13.644854, 8.644854))


def test_a_whole_day_is_set_up_to_print_on_few_pages(book):
    workbook = book(result := samples.whole_day())
    assert workbook["Loads"].print_area.endswith("$A$1:$E$31")
    header, *rows = workbook["Launch list"].values
    firsts = [at for at, name in enumerate(header) if name == "Unit"]
    units = sorted(row[at : at + 3] for row in rows for at in firsts if row[at])
    assert units == [(n + 1, model, 95 * n) for n, model in enumerate(result.recommended.sequence)]
    assert len(workbook["Launch list"].row_breaks.brk) <= 2
    assert all(sheet.print_title_rows for sheet in workbook.worksheets[1:])
    for sheet in workbook:
        assert sheet.oddFooter.left.text.replace("&B", "").strip().startswith("R&&G cell")


def test_names_never_become_formulas(book):
    cells = [cell for sheet in book(samples.hostile()) for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {*samples.HOSTILE, *samples.ODD} <= {cell.value for cell in cells}


def test_a_rebalancing_lists_its_moves(book):
    result = samples.rebalanced()
    number = int(result.values[:, 3].argmax())
    moves = result.instance.evaluate(result.front[number]).details["moves"]
    rows = list(book(result, plan=number)["Moves"].values)[1:]
    listed = [(row[0], *row[3:]) for row in rows if row[2] == "moves"]
    assert listed == [tuple(move.values()) for move in moves] != []


def test_a_task_that_switches_legs_is_listed(book):
    today = {"stations": [{"front": ["1", "4"]}, {"front": ["2", "3"]}]}
    _, row = book(samples.worked(current=today))["Moves"].values
    assert row == ("4", None, "switches to the back leg", 1, 1)


@pytest.mark.parametrize(
    ("cells", "stations"),
    [
        ({"B4": 1}, [(["1", "2"], ["4"]), (["3"], [])]),
        ({"B5": "1", "C5": " Back"}, [(["1"], ["3", "4"]), (["2"], [])]),
        ({"A6": "Total", "E6": 99}, [(["1"], ["4"]), (["2", "3"], [])]),
        ({"B3": 2.0}, [(["1"], []), (["2", "3", "4"], [])]),
        ({"B4": 1, "C4": None, "A4": 2}, [(["1", "2"], ["4"]), (["3"], [])]),
    ],
)
def test_a_task_that_changes_station_takes_a_workable_place(edited, cells, stations):
    path = edited("Assignment", **cells)
    assert [(s["front"], s["back"]) for s in plan_fields(path)["stations"]] == stations
    assert metaseq.evaluate(WORKED, path).feasible


def test_the_sequence_goes_by_position(edited):
    assert plan_fields(edited("Sequence", A3=9))["sequence"] == ["A", "A", "B"]


def test_an_edit_that_breaks_precedence_is_named(edited):
    assert "predecessor" in metaseq.evaluate(WORKED, edited("Assignment", C3="front")).reason


def test_a_workbook_can_be_todays_plan(edited):
    line = metaseq.Line(**WORKED).with_flags(current=plan_fields(edited("Assignment", B4=1)))
    assert metaseq.evaluate(line, WORKED_PLAN).values["moved"] == 1


@pytest.mark.parametrize(
    ("sheet", "cells", "words"),
    [
        ("Assignment", {"B3": "two"}, ["'Assignment', cell B3", "'two'", "number"]),
        ("Assignment", {"B3": None}, ["cell B3", "empty"]),
        ("Assignment", {"B3": 0}, ["cell B3", "from 1"]),
        ("Assignment", {"B3": 1.5}, ["cell B3", "whole"]),
        ("Assignment", {"B3": 10**9}, ["cell B3", "1,000"]),
        ("Assignment", {"B3": "nan"}, ["cell B3"]),
        ("Assignment", {"C2": "left"}, ["cell C2", "front or back"]),
        ("Assignment", {"A2": None}, ["cell A2", "task"]),
        ("Assignment", {"B1": "Where"}, ["Task and Station"]),
        ("Summary", {"A30": "Workbook format", "B30": 2}, ["format 2", "upgrade"]),
    ],
)
def test_a_bad_cell_is_named(edited, sheet, cells, words):
    assert_refused(cli("evaluate", EBIKE, edited(sheet, **cells)), "edited.xlsx", *words)


def test_the_front_as_csv_is_no_plan(tmp_path):
    write_report(samples.ebike(), tmp_path / "front.csv")
    assert_refused(cli("evaluate", EBIKE, tmp_path / "front.csv"), "no plan here")


def red_cells(sheet):
    cells = (cell for row in sheet.iter_rows(min_row=2) for cell in row)
    return [cell.coordinate for cell in cells if cell.font.b]


def test_drift_has_each_units_start_and_end_and_a_chart_for_each_station(book, tmp_path):
    workbook = book(samples.drifting())
    header, *rows = workbook["Drift by unit"].values
    table = dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
    assert table["Start"] == [0.5, 2, 2, 2, 2, 1.5]
    assert table["End"] == [9.5, 10, 8, 10, 9, 9.5]
    assert table["Past the window"] == [0, 0.5, 0, 0.5, 0, 0]
    assert table["Window"] == [9.5] * 6
    drawn = [[own.val.numRef.f for own in chart.series] for chart in workbook["Drift"]._charts]
    assert drawn == [
        ["'Drift by unit'!$E$2:$E$4", "'Drift by unit'!$F$2:$F$4"],
        ["'Drift by unit'!$E$5:$E$7", "'Drift by unit'!$F$5:$F$7"],
    ]
    assert plan_fields(tmp_path / "plan.xlsx")["stations"] == WORKED_PLAN["stations"]


def test_loads_are_red_only_past_the_window(book):
    assert red_cells(book(samples.worked(takt=8, drift=1))["Loads"]) == []
    sheet = book(samples.drifting())["Loads"]
    assert [sheet[cell].value for cell in ("B1", "B2", "E1")] == ["Drift", 2, "Cycles past window"]
    assert red_cells(sheet) == ["E2", "G2", "D3", "E3", "G3"]  # Not the peak of 9, in D2 and F2.


def test_a_long_days_drift_keeps_the_worst_stretch_of_the_worst_stations(book):
    day = samples.whole_day()
    line = day.instance.replace(drift=20)
    workbook = book(evaluated(line, day.recommended))
    ends = [row[6] for row in workbook["Drift by unit"].values][1:]
    assert (len(workbook["Drift"]._charts), len(ends)) == (12, 12 * 60)
    assert (
        max(ends[:60]) == max(ends) >= np.max(line.evaluate(day.recommended).details["workloads"])
    )


def test_a_tasks_drift_stands_beside_it(book):
    tasks = samples.worked_tasks({"1": {"drift": 0}, "2": {"drift": "5%"}})
    header, *rows = book(samples.worked(drift=1, tasks=tasks))["Assignment"].values
    assert [row[header.index("Task drift")] for row in rows] == [0, None, "5%", None]


def test_the_summary_has_the_forecast_only_if_the_result_has_one(book):
    def forecasts(result):
        return [row[0] for row in book(result)["Summary"].values if "expect" in str(row[0])]

    assert forecasts(samples.worked()) == []
    assert forecasts(samples.expecting(samples.worked())) == [
        "In simulation, expect 17.5 units and 2 stops (time lost: 30)."
    ]
