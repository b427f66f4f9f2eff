"""Reports of a made-up line with options, against sums that are worked out here."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure
from rich.console import Console

import metaseq
from metaseq import InputError, Line, plots
from metaseq.io.rules import read_rules
from metaseq.problems.line import LinePlan
from metaseq.problems.line.model.options import draw_units, variant_names, with_units
from metaseq.report import launch_list
from metaseq.report.page.data import page_data
from metaseq.report.summary import evaluated
from metaseq.report.terminal import show_result
from metaseq.running.outputs import write_report

MARKUP = "=<img src=x onerror=alert()>"
RULES = [{"station": 2, "when": MARKUP, "most": 1, "in": 3}]


def van_day(count=60, extras=0):
    """A result and its units. Station 1 is a crossover, and station 2 takes 20, 24, 50 or 54."""
    tasks = [
        {"id": "frame", "time": 30},
        {"id": "roof", "time": 12, "when": "Roof & !Bus"},
        {"id": "seats", "time": {"Van": 20, "Bus": 24}},
        {"id": "crane", "time": 30, "when": MARKUP},
        {"id": "check", "time": 7, "when": "Roof | Bus"},
    ]
    rates = {"Roof": 0.4, MARKUP: 0.3} | {f"Extra {n}": 0.5 for n in range(extras)}
    line = Line.from_dict(
        {
            "demand": {"Van": 2, "Bus": 1},
            "tasks": tasks,
            "takt": 45,
            "drift": 9,
            "take_rates": rates,
        }
    )
    units = draw_units(line, count, np.random.default_rng(3))
    stations = [{"front": ["frame", "roof"], "back": ["check"]}, {"front": ["seats", "crane"]}]
    plan = LinePlan.from_dict({"sequence": variant_names(units), "stations": stations})
    return replace(evaluated(with_units(line, units), plan), answer={"ratio_rules": RULES}), units


def test_the_workbook_has_full_times_conditions_and_rules_that_read_back(tmp_path):
    result, units = van_day(extras=3)
    write_report(result, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    header, *rows = book["Assignment"].values
    assert header[-4:] == ("Condition", "Mean time", "Time Bus", "Time Van")
    cranes = sum(MARKUP in unit.options for unit in units)
    assert {row[0]: row[-4:] for row in rows}["crane"] == (MARKUP, 30 * cranes / 60, 30, 30)
    loads = dict(zip(*[*book["Loads"].values][::2], strict=True))
    assert (loads["Lightest"], loads["Peak"]) == (20, 54)
    assert len({cell.fill.fgColor.rgb for cell in book["Sequence"]["B"][1:]}) == 2
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    [rule] = read_rules(path, result.instance.options).rules
    assert (rule.when, rule.most, rule.width) == (MARKUP, 1, 3)
    assert metaseq.evaluate(result.instance, path).values == result.recommended.values


def test_the_workbook_can_be_evaluated_on_the_line_with_take_rates(tmp_path):
    result, _ = van_day()
    write_report(result, path := tmp_path / "plan.xlsx")
    line = result.instance.replace(variants=None, demand={"Van": 2, "Bus": 1})
    assert metaseq.evaluate(line, path).values == result.recommended.values


def test_the_launch_list_has_each_unit_s_model_and_options():
    result, units = van_day()
    rows = csv.DictReader(io.StringIO(launch_list.render({"": result}, ".csv").decode("utf-8-sig")))
    listed = [(row["Model"], {*row["Options"].lstrip("'").split(", ")} - {""}) for row in rows]
    assert listed == [(unit.model, unit.options) for unit in units]


def test_the_terminal_has_a_row_for_each_option():
    result, units = van_day(40)
    show_result(console := Console(file=io.StringIO(), width=100, markup=False), result)
    rows = {
        words[0]: words[1:]
        for words in map(str.split, console.file.getvalue().splitlines())
        if words
    }
    assert rows["Roof"][0] == "".join(".x"["Roof" in unit.options] for unit in units)
    assert rows["Bus"][0] == "".join(".x"[unit.model == "Bus"] for unit in units)


def test_figures_have_no_key_or_bar_for_a_variant():
    result, _ = van_day(300, extras=10)
    ax = plots.yamazumi(result, Figure().subplots())
    tops = [
        max(p.vertices[:, 1].max() for p in own.get_paths() if p.vertices[0, 0] > 1.5)
        for own in ax.collections[:3]
    ]
    assert tops[::2] == [20, 54]
    assert tops[1] == pytest.approx(20 + 4 / 3 + 30 * 0.3, abs=2)
    assert len(ax.get_legend().get_texts()) < 10
    assert len(plots.sequence(result, Figure().subplots()).get_yticklabels()) == 2 + 12
    assert len(plots.usage(result, Figure().subplots()).lines) == 2 * (2 + 12)


def test_the_page_s_data_grows_with_the_units():
    small, large = (len(json.dumps(page_data(van_day(n, 28)[0], 0))) for n in (300, 1200))
    assert large < 4.5 * small


def test_rules_that_were_edited_are_refused(tmp_path):
    result = replace(van_day()[0], answer={"ratio_rules": [{"station": 1}]})
    with pytest.raises(InputError, match="answer: ratio_rules"):
        write_report(result, tmp_path / "plan.xlsx")
