"""The floor's figures come first, and a comparison shows peak and stoppage before and after.

The expected figures are worked out from the example's times: station 1 does task 1 (A 4, B 6) and
task 4 (A 2, B 5), and station 2 does tasks 2 and 3 (A 8, B 7).
"""

import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from rich.console import Console

import metaseq
from metaseq.report import floor
from metaseq.report.options import show_options
from metaseq.report.terminal import show_result
from tests.helpers import assert_refused, cli
from tests.line.samples import WORKED, WORKED_PLAN
from tests.report import samples

LOPSIDED = [{"front": ["1", "2", "3"]}, {"front": ["4"]}]
"""Station 1 takes 12 for A and 13 for B."""


def printed(what, show=show_result):
    console = Console(file=io.StringIO(), width=80, markup=False)
    show(console, what)
    return console.file.getvalue()


def solved(result, **fields):
    return replace(result, run=result.run.replace(algorithm="sa"), **fields)


def test_a_missed_takt_is_in_the_first_lines_with_the_command_that_would_hold_it():
    _, verdict, advice, *_ = printed(solved(samples.worked(takt=8))).splitlines()
    assert "NOT hold the takt of 8: station 1 peaks at 9, which is 1 (12%) over" in verdict
    assert "metaseq plan FILE" in advice


def test_an_answers_notes_take_the_place_of_the_advice():
    result = solved(samples.worked(takt=8), answer={"holds": False}, notes=["Three would do."])
    assert printed(result).splitlines()[2] == "Three would do."
    assert "metaseq plan" not in printed(result)


def test_the_floors_figures_come_before_the_objectives_and_their_units():
    text = " ".join(printed(samples.worked()).split())
    words = ["holds the takt of 9", "peak 9", "headcount 2", "efficiency 85.2%", "station 1"]
    places = [text.index(word) for word in [*words, "adw 4.667", "(time, over 3 cycles)"]]
    assert places == sorted(places)


def test_the_stations_show_workers_walk_groups_and_the_safe_peak():
    rows = [" ".join(row.split()) for row in printed(samples.floor()).splitlines()]
    assert "1 1 4 1 1 frame +1 8.67 13.64 1 of 3" in rows
    assert "2 2, 3 - 2 - frame 3.83 4.00 -" in rows


@pytest.mark.parametrize(
    ("today", "words"),
    [
        (WORKED_PLAN | {"stations": LOPSIDED}, ["peak from 13 to 9, stoppage from 10 to 0."]),
        ({"stations": LOPSIDED}, ["stoppage from 10 to 0", "no sequence", "a level one"]),
        ({"stations": LOPSIDED, "sequence": ["B"]}, ["stoppage from 10 to 0", "does not fit"]),
        ({"stations": LOPSIDED[::-1]}, ["peak from 13 to 9"]),
        (
            {"stations": [{"front": ["1", "old"]}, {"front": ["gone"]}, {"front": ["2", "3"]}]},
            ["peak from 8 to 9", "headcount from 3 to 2", "leave out 1 new task"],
        ),
    ],
)
def test_todays_plan_is_compared_whatever_it_breaks(today, words):
    result = samples.worked(current=today, size_on="peak")
    [comparison] = floor.opening(result, 0).comparisons
    assert comparison in printed(result)
    for word in words:
        assert word in comparison


def test_a_starting_plan_is_compared_too_and_a_lost_takt_is_named():
    result = samples.worked(WORKED_PLAN | {"stations": LOPSIDED})
    text = printed(solved(result, start=samples.worked().recommended))
    assert "Against the starting plan: peak from 9 to 13, stoppage from 0 to 10." in text
    assert "The starting plan holds the takt, and this one does not." in text


def test_a_huge_rebalancing_fits_two_screens():
    times = np.random.default_rng(0).integers(1, 99, (3000, 2))
    ids = [f"a long name for task {n}" for n in range(3000)]
    stations = [{"front": ids[j::1000]} for j in range(1000)]
    line = metaseq.Line.from_arrays(
        times, ids=ids, demand={"A": 501, "B": 500}, takt=150, current={"stations": stations[::-1]}
    )
    plan = line.parse_plan({"stations": stations, "sequence": ["A", "B"] * 500 + ["A"]})
    text = printed(replace(samples.evaluated(line, plan), notes=["A note. " * 20] * 500))
    assert len(text.splitlines()) <= 110
    assert len(text) < 11_000
    assert "3,000 tasks reassigned" in text
    worst = np.max(line.evaluate(plan).details["workloads"], axis=1).argmax() + 1
    assert any(row.split()[:1] == [str(worst)] for row in text.splitlines())


def test_ones_own_plan_comes_back_as_a_workbook_and_as_a_page(tmp_path):
    line, plan, book = (tmp_path / name for name in ("line.json", "plan.json", "plan.xlsx"))
    line.write_text(json.dumps(WORKED | {"stations": None}))
    plan.write_text(json.dumps(WORKED_PLAN))
    assert cli("evaluate", line, plan, "--report", book).exit_code == 0
    assert cli("evaluate", line, book, "--takt", 8, "--report", tmp_path / "a.html").exit_code == 0
    assert "your own plan" in (tmp_path / "a.html").read_text()
    assert_refused(cli("evaluate", line, book, "--report", book), "overwrite")
    assert_refused(cli("report", book, "--output", tmp_path / "b.html"), "a result", "evaluate")


def test_options_in_the_terminal():
    rows = [
        " ".join(r.split()) for r in printed(samples.OPTIONS["options"], show_options).split("\n")
    ]
    assert "100 7 8 87.5% 98.50 6 no" in rows
    assert "No plan for takt 60: =1+1" in rows
    assert [row.split()[1] for row in rows if "█" in row] == ["█" * n for n in (20, 18, 15)]


def test_saved_options_give_a_table_and_a_chart(tmp_path):
    (path := tmp_path / "range.json").write_text(json.dumps(samples.OPTIONS))
    for suffix in (".csv", ".xlsx", ".svg"):
        assert cli("report", path, "--output", path.with_suffix(suffix)).exit_code == 0
    assert path.with_suffix(".csv").read_text().splitlines()[-1] == "100,7,8,0.875,98.5,6,no,"
    sheet = openpyxl.load_workbook(path.with_suffix(".xlsx")).active
    assert [cell.value for cell in sheet["C"][:5]] == ["headcount", None, 11, 10, 8]
    assert len(sheet._charts) == 2
    assert ">87.5%<" in path.with_suffix(".svg").read_text()
    path.write_text(json.dumps(samples.OPTIONS | {"options": [{"takt": "soon"}]}))
    assert_refused(cli("report", path, "--output", tmp_path / "a.csv"), "range.json", "takt")
