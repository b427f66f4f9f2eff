"""`metaseq report`, saved results, and the short forms for a terminal and a notebook."""

import csv
import json
from html import escape

import pytest

import metaseq
from metaseq.report import page
from metaseq.report.summary import for_reading, gain
from metaseq.report.terminal import new_console, show_result
from tests.helpers import EBIKE, assert_refused, cli
from tests.line.samples import WORKED
from tests.report import samples


@pytest.fixture
def saved(tmp_path):
    def saved(result, damage=None):
        data = json.loads(json.dumps(result.to_dict()))
        if damage:
            damage(data)
        (tmp_path / "result.json").write_text(json.dumps(data))
        return tmp_path / "result.json"

    return saved


def csv_report(result_file):
    path = result_file.with_suffix(".csv")
    assert cli("report", result_file, "--output", path).exit_code == 0
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.mark.parametrize("name", samples.RESULTS)
def test_a_saved_result_reads_back_and_gives_its_front(name, saved):
    result = samples.RESULTS[name]()
    path = saved(result)
    assert metaseq.read_result(path).to_dict() == result.to_dict()
    _, *rows = csv_report(path)
    assert [[float(cell) for cell in row[1:-1]] for row in rows] == result.values.tolist()
    assert [row[0] for row in rows if row[-1]] == [str(result.recommended_index)]


def test_no_name_becomes_a_formula_in_a_csv(saved):
    assert csv_report(saved(samples.own()))[0][1:3] == [samples.HOSTILE[0], "'=1+1"]


def test_a_plug_ins_objective_is_reported_without_its_code(saved):
    def add_tools(data):
        data |= {"objectives": ["adw", "tools"], "own_objectives": {"tools": "tools to buy"}}
        for plan in [*data["front"], data["start"]]:
            plan["values"]["tools"] = 7

    result = metaseq.read_result(saved(samples.ebike(), add_tools))
    assert result.meanings["tools"] == "tools to buy"
    assert result.to_dict()["own_objectives"] == {"tools": "tools to buy"}


@pytest.mark.parametrize("replications", [1, 4])
def test_a_saved_simulation_gives_stock_by_period(replications, saved, tmp_path):
    simulation = samples.simulation(replications)
    header, *rows = csv_report(path := saved(simulation))
    stocks = simulation.policies["blind"].stock_by_period
    assert [float(row[header.index("blind")]) for row in rows] == [own.mean for own in stocks]
    for output in (tmp_path / "stock.xlsx", tmp_path / "stock.html"):
        assert cli("report", path, "--output", output).exit_code == 0
    assert_refused(cli("report", path, "--output", output, "--plan", 0), "no plans")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda d: d.pop("front"), ["no result"]),
        (lambda d: d["front"].clear(), ["no plan"]),
        (lambda d: d.update(format=2), ["format"]),
        (lambda d: d.update(recommended=999), ["999"]),
        (lambda d: d.update(objectives=["speed"]), ["objectives", "'speed'"]),
        (lambda d: d.update(objectives=["adw", "adw"]), ["twice"]),
        (lambda d: d.update(instance={"kind": "lien"}), ["instance", "'line'"]),
        (lambda d: d["instance"]["tasks"].pop(), ["infeasible"]),
        (lambda d: d["front"][-1]["stations"].reverse(), ["plan", "infeasible"]),
        (lambda d: d["front"][1]["sequence"].append("Tandem"), ["plan 1", "'Tandem'"]),
        (lambda d: d["front"][1]["values"].pop("adw"), ["plan 1", "'adw'"]),
        (lambda d: d["front"][1]["values"].update(adw=1), ["plan 1", "adw is given as 1"]),
        (lambda d: d["front"][1]["values"].update(adw=float("nan")), ["plan 1", "adw"]),
        (lambda d: d["start"].update(values={}), ["start"]),
    ],
)
def test_a_damaged_result_exits_2(damage, words, saved, tmp_path):
    outcome = cli("report", saved(samples.ebike(), damage), "--output", tmp_path / "a.html")
    assert_refused(outcome, "result.json", *words)
    assert not (tmp_path / "a.html").exists()


@pytest.mark.parametrize(
    ("output", "more", "words"),
    [
        ("a.docx", [], ["'.docx'", ".html"]),
        ("a", [], ["unknown extension"]),
        ("missing/a.html", [], ["cannot be written"]),
        ("a.html", ["--plan", 999], ["--plan", "999"]),
    ],
)
def test_a_bad_request_exits_2(output, more, words, saved, tmp_path):
    outcome = cli("report", saved(samples.ebike()), "--output", tmp_path / output, *more)
    assert_refused(outcome, *words)


def test_a_report_that_fails_does_not_lose_the_result(tmp_path, monkeypatch):
    def fail(*arguments):
        raise metaseq.InputError("no room")

    monkeypatch.setattr(page, "render", fail)
    (line := tmp_path / "line.json").write_text(json.dumps(WORKED))
    files = "--output", tmp_path / "result.json", "--report", tmp_path / "a.html"
    outcome = cli("solve", line, "--moves", 200, "--threads", 1, "--json", *files)
    assert_refused(outcome, "no room")
    assert json.loads(outcome.stdout) == metaseq.read_result(tmp_path / "result.json").to_dict()


def test_a_plan_of_a_later_format_is_refused(tmp_path):
    plan = samples.ebike().recommended.to_dict() | {"format": 2}
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    assert_refused(cli("evaluate", EBIKE, tmp_path / "plan.json"), "format 2")


def test_names_stay_text_in_the_terminal(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "500")
    show_result(new_console(), samples.hostile())
    stations = capsys.readouterr().out.partition("over takt")[2]
    for name in samples.HOSTILE:
        assert name in stations


def test_a_notebook_gets_a_short_table():
    html = samples.hostile()._repr_html_()
    assert escape(samples.HOSTILE[0]) in html
    assert "<img" not in html
    assert html.count("recommended") == 1
    assert "12, NOT held" in samples.floor()._repr_html_()
    assert samples.own()._repr_html_().count("<tr") == 11


def test_a_rebalancing_counts_its_gain_from_todays_plan():
    start = for_reading(samples.rebalanced()).start
    assert start.values == pytest.approx(samples.ebike().front[0].values | {"moved": 0})


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (200, 150, "25% better"),
        (200, 201, "0.5% worse"),
        (1000, 1, "99.9% better"),
        (1e6, 1e6 - 1, "under 0.1% better"),
        (0.3, 0.1 + 0.2, "the same"),
        (0, 3, "3 worse"),
    ],
)
def test_gain(before, after, words):
    assert gain(before, after) == words
