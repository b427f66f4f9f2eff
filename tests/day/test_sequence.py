"""`metaseq sequence` on made-up orders with options, colours, statuses, times and rules."""

import csv
import json
from collections import Counter
from itertools import groupby, permutations
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import metaseq
from metaseq import InputError, sequence
from tests.helpers import assert_refused, checker, cli, load_json, shared
from tests.line.samples import WORKED_PLAN, worked

QUICK = {"moves": 20_000, "threads": 1}
FLAGS = ["--moves", 20_000, "--threads", 1]
ORDERS = """Order,Colour,Roof,Status,Not before,Due,Customer
1,red,x,launched,,,=1+1
2,red,x,,,,
3,blue,x,,,06:45,
4,blue,,blocked,06:35,,
5,red,,blocked,,,
6,red,,,,,
7,blue,,,,,
8,blue,,,,,
"""
CLOCK = ["--takt", 600, "--shift-start", "06:00", "--breaks", "06:20-06:35"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)
    Path("rules.csv").write_text("Option,At most,In\nRoof,1,3\n")
    line = worked(takt=9, take_rates={"Roof": 0.5})
    line["tasks"][3]["when"] = "Roof"
    Path("line.json").write_text(json.dumps(line | {"format": 1, "kind": "line"}))
    Path("plan.json").write_text(json.dumps(WORKED_PLAN))


def rows_of(path="list.csv"):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(rows, path="orders.csv"):
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def save_book(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def run(*flags, file="orders.csv"):
    return cli("sequence", file, "--launch-list", "list.csv", *FLAGS, *flags)


def test_rules_alone():
    outcome = run("--rules", "rules.csv", *CLOCK)
    assert outcome.stdout.splitlines()[1] == "This sequence holds, without 1 blocked order."
    *day, held = rows_of()
    assert [row["Roof"] for row in day] == ["x", "", "", "x", "", "", "x"]
    assert [row["Clock time"][:5] for row in day[:4]] == ["06:00", "06:10", "06:35", "06:45"]
    place = {row["Order"]: int(row["Position"]) for row in day}
    assert (place["1"], place["3"]) == (1, 4)
    assert place["4"] >= 3
    assert day[0]["Customer"] == "'=1+1"
    assert (held["Order"], held["Position"], held["Clock time"]) == ("5", "", "")
    assert "do not launch" in held["Marks"]
    assert "'5'" in outcome.stdout


def test_what_is_broken_comes_first_with_the_least_that_is_possible():
    Path("orders.csv").write_text("Order,Roof,Due\n1,x,\n2,x,\n3,x,\n4,,05:00\n5,,\n")
    outcome = run("--rules", "rules.csv", "--output", "day.json", *CLOCK)
    answer = load_json("day.json")["answer"]
    least = min(
        sum(max(sum(has[max(end - 3, 0) : end]) - 1, 0) for end in range(1, 8))
        for has in permutations([1, 1, 1, 0, 0])
    )
    assert (outcome.exit_code, answer["holds"]) == (0, False)
    assert answer["broken_rules"][0]["least"] == least
    assert "does NOT hold: 1 rule is broken, and 1 order is late" in outcome.stdout.splitlines()[1]
    assert "holds" not in outcome.stdout
    rows = rows_of()
    crowded = [
        r["Roof"] and any(o["Roof"] for o in rows[max(k - 2, 0) : k]) for k, r in enumerate(rows)
    ]
    assert ["breaks Roof" in row["Marks"] for row in rows] == list(map(bool, crowded))
    assert [row["Order"] for row in rows if "late" in row["Marks"]] == ["4"]


def test_times_without_a_clock_are_said_not_to_be_kept():
    result = sequence("orders.csv", **QUICK)
    assert result.answer["holds"] is None
    assert "NOT checked" in result.notes[0]
    assert result.recommended.orders[-1] == "4"


def test_an_order_that_is_due_and_held_back_is_not_called_on_time():
    Path("orders.csv").write_text("Order,Status,Due\n1,,07:00\n2,blocked,07:00\n")
    said = run(*CLOCK).stdout
    assert "yet held back: '2'" in said
    assert "No order is late" not in said


def test_a_night_shift_and_rush_orders():
    rows = "".join(f"{n},,,\n" for n in range(9))
    header = "Order,Not before,Due,Priority\nwait,00:30,,\n"
    Path("orders.csv").write_text(f"{header}{rows}due,,23:40,\nhot,,,rush\n")
    result = sequence("orders.csv", takt=10, time_unit="min", shift_start="23:30", **QUICK)
    place = result.recommended.orders.index
    assert (place("wait") >= 6, place("due") <= 1, place("hot") <= 3) == (True, True, True)


def test_the_workbook_may_have_it_all():
    save_book(
        "day.xlsx",
        Orders=[["Order", "Colour", "Roof"], *([n, "ab"[n % 2], "x" * (n < 2)] for n in range(6))],
        Rules=[["Option", "At most", "In"], ["Roof", 1, 3], [], ["Shift start", "14:00"]],
        Shift=[["Takt (min)", 2], ["Lunch", "14:04", "14:30"]],
        Paint=[["Largest colour batch", 2]],
        Yesterday=[["Order", "Colour", "Roof"], [90, "a", ""], [91, "b", "x"]],
        Phones=[["Ann", 4711]],
    )
    outcome, rows = run(file="day.xlsx"), rows_of()
    assert [row["Roof"] for row in rows] == ["", "", "x", "", "", "x"]
    assert [row["Clock time"] for row in rows[1:3]] == ["14:02:00", "14:30:00"]
    assert max(len(list(batch)) for _, batch in groupby(row["Colour"] for row in rows)) == 2
    assert "nothing was read from sheet 'Phones'" in outcome.stdout
    assert "not read" not in outcome.stdout


def test_named_models_keep_their_way_and_get_the_line_s_own_clock():
    tasks = [[1, 4, 6, None], [2, 5, 0, 1], [3, 3, 7, 2], [4, 2, 5, 3]]
    save_book(
        "line.xlsx",
        Tasks=[["Task", "A (min)", "B (min)", "After"], *tasks],
        Line=[["Takt", 30], ["Shift start", "06:00"], ["Breaks", "06:30-06:40"]],
    )
    Path("orders.csv").write_text("Order,Model,Status\n1,A,open\n2,B,open\n3,A,open\n")
    result = sequence("line.xlsx", "plan.json", orders="orders.csv", launch_list="list.csv")
    assert isinstance(result.instance, metaseq.Line)
    assert [row["Clock time"] for row in rows_of()] == ["06:00:00", "06:40:00", "07:10:00"]


def test_on_a_line_the_result_keeps_its_keys_and_can_be_simulated():
    Path("orders.csv").write_text("Order,Model,Qty,Roof\n1,B,4,x\n2,A,2,\n3,A,2,x\n")
    outcome = run(
        "--plan", "plan.json", "--orders", "orders.csv", "--output", "day.json", file="line.json"
    )
    assert outcome.stdout.splitlines()[-1].startswith("In simulation")
    stored, plain = load_json("day.json"), sequence(worked(), WORKED_PLAN, demand="B=2", **QUICK)
    checker().verify(stored["instance"], stored)
    answer, [plan] = stored["answer"], stored["front"]
    assert answer.keys() >= plain.answer.keys() - {"least_stoppage"}
    assert plan["stations"] == WORKED_PLAN["stations"]
    assert Counter(plan["sequence"]) == {"B+Roof": 4, "A": 2, "A+Roof": 2}
    assert answer["daily_stoppage"] == plan["values"]["stoppage"]
    assert answer["holds"] is (not answer["daily_stoppage"])
    assert [row["Qty"] for row in rows_of()] == ["1"] * 8

    lost, _ = next(
        checker().simulate(
            stored["instance"]["line"] | {"demand": Counter(plan["sequence"])}, plan, days=1
        )
    )
    as_listed = metaseq.simulate("line.json", plan="plan.json", orders="list.csv")
    as_saved = metaseq.simulate("line.json", plan="day.json")
    assert as_listed.lost.mean == as_saved.lost.mean == answer["expected"]["lost"] == lost


def test_its_own_list_is_closed_up_around_a_blocked_order():
    save([{"Order": n, "Colour": "abc"[n % 3], "Status": "", "Not before": ""} for n in range(12)])
    run(*CLOCK)
    rows = rows_of()
    ids = [row["Order"] for row in rows]
    for row in rows[:3]:
        row["Status"] = "launched"
    rows[4] |= {"Status": "blocked", "Not before": "07:35"}
    save(rows[::-1])
    assert "4 units earlier, by up to 1 place; 1 unit later" in run(*CLOCK).stdout
    assert [row["Order"] for row in rows_of()] == [*ids[:4], *ids[5:9], ids[4], *ids[9:]]
    assert rows_of()[0].keys() == rows[0].keys()


@settings(max_examples=25, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.lists(
        st.fixed_dictionaries(
            {
                "Qty": st.integers(1, 3),
                "Roof": st.sampled_from(["", "x"]),
                "Colour": st.sampled_from(["", "red", "blue"]),
                "Status": st.sampled_from(["", "", "launched", "blocked"]),
                "Due": st.sampled_from(["", "06:30"]),
                "Priority": st.sampled_from(["", "rush"]),
            }
        ),
        max_size=8,
    ),
    st.integers(0, 10),
)
def test_no_order_is_lost_or_repeated_and_launched_places_stay(drawn, since):
    first = {"Qty": 1, "Roof": "x", "Colour": "", "Status": "", "Due": "", "Priority": ""}
    orders = [{"Order": f"S{n}", **order} for n, order in enumerate([first, *drawn])]
    for _ in range(2):
        save(orders)
        sequence(
            "orders.csv",
            rules="rules.csv",
            takt=600,
            shift_start="06:00",
            launch_list="list.csv",
            moves=2000,
            threads=1,
        )
        rows = rows_of()

        def units(rows, test=lambda row: True):
            return [row["Order"] for row in rows if test(row) for _ in range(int(row["Qty"]))]

        assert Counter(units(rows)) == Counter(units(orders))
        launched = units(orders, lambda row: row["Status"] == "launched")
        assert units(rows)[: len(launched)] == launched
        assert all((row["Status"] == "blocked") == (not row["Position"]) for row in rows)
        for row in rows[:since]:
            row["Status"] = "launched" if row["Position"] else row["Status"]
        orders = rows


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--rules", "slip.csv"], ["slip.csv", "A2", "did you mean 'Roof'"]),
        (["--rules", "plan.csv"], ["plan.csv", "no rules"]),
        (["--takt", 60, "--shift-start", "06:00"], ["orders.csv", "E5", "order '4' must wait"]),
        (["--shift-start", "six"], ["--shift-start", "13:30"]),
        (["--breaks", "09:00"], ["--breaks", "09:00-09:15"]),
        (["--time-unit", "days"], ["--time-unit", "min"]),
        (["--drift", 2], ["--drift is for a line"]),
        (["--rules", "list.csv"], ["list.csv"]),
    ],
)
def test_refusals(flags, words):
    Path("slip.csv").write_text("Option,At most,In\nRof,1,3\n")
    Path("plan.csv").write_text("Nothing,here\n")
    assert_refused(run(*flags), *words)


def test_days_that_cannot_be_sequenced():
    assert_refused(run(file="line.json"), "--plan is missing")
    assert_refused(run("--plan", "plan.json", file="line.json"), "take rates", "--orders")
    Path("orders.csv").write_text("Order,Colour\n1,red\n2,red\n3,red\n4,blue\n")
    assert_refused(run("--batch-limit", 1), "--batch-limit", "3 orders in 'red'")
    Path("orders.csv").write_text("Order,Status\n1,blocked\n")
    assert_refused(run(), "orders.csv", "every order is blocked")


def test_reports_have_the_launch_list():
    run("--rules", "rules.csv", "--output", "day.json", "--report", "day.xlsx", *CLOCK)
    sheet = openpyxl.load_workbook("day.xlsx")["Launch list"]
    assert [row[1] for row in sheet.values][1:] == [row["Order"] for row in rows_of()]
    again = sequence("day.xlsx", rules="rules.csv", takt=600, shift_start="06:00", **QUICK)
    result = metaseq.read_result("day.json")
    assert again.recommended.orders[:2] == result.recommended.orders[:2]
    solved = metaseq.solve(result.instance, report="solved.csv", **QUICK)
    assert [row["Order"] for row in rows_of("solved.csv")] == solved.recommended.orders
    result.answer["orders"]["orders"].pop()
    with pytest.raises(InputError, match="sequence again"):
        metaseq.write_report(result, "again.csv")


def test_a_bad_day_in_the_cell():
    orders = shared("sheets/plant/bad-day.xlsx")
    balance = ["--plan", shared("sheets/cell/balance.json"), "--shift-start", "06:00"]
    run(*balance, "--orders", orders, "--output", "day.json", file=shared("sheets/cell/cell.json"))
    rows, typed = rows_of(), list(openpyxl.load_workbook(orders).active.values)[1:]
    assert sorted(row["Order"] for row in rows) == sorted(row[0] for row in typed)
    assert [row["Order"] for row in rows[:140]] == [r[0] for r in typed if r[2] == "launched"]
    for place, row in enumerate(rows):
        hour = 6 + place * 95 / 3600
        assert float(row["Not before"][:2] or 0) <= hour <= float(row["Due"][:2] or 24)
    checker().verify(load_json("day.json")["instance"], load_json("day.json"))
