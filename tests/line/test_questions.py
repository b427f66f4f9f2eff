"""Questions, their stages and settings, and the one verdict."""

import json
from typing import ClassVar

import numpy as np
import pytest

import metaseq
from metaseq import InputError, Line, Params
from metaseq.problems.line import rules
from metaseq.problems.line.rules.rule import Column, Rule, Violation
from metaseq.problems.line.verdict import verdict
from metaseq.report import floor
from metaseq.running.outputs import render
from tests.helpers import EBIKE, checker, cli, load_json, shared
from tests.line.samples import every_plan, worked

QUICK = {"moves": 100_000, "threads": 1}


@pytest.mark.parametrize("find", ["stations", "takt"])
def test_a_result_has_its_stages_and_all_of_their_moves(find, tmp_path):
    metaseq.plan(EBIKE, find=find, output=tmp_path / "result.json", **QUICK)
    run = metaseq.read_result(tmp_path / "result.json").run
    names = [stage.name for stage in run.stages]
    drift = ["try drift"] * (find == "stations")
    assert names == ["bound", "construct", "repair", "tighten", *drift, "improve", "resequence"]
    assert (run.algorithm, sum(stage.moves for stage in run.stages)) == ("plan", run.moves)


def test_a_missed_takt_counts_the_moves_of_every_stage():
    run = metaseq.plan(EBIKE, takt=205, **QUICK).run
    assert sum(stage.moves for stage in run.stages) == run.moves > 0.9 * QUICK["moves"]


@pytest.mark.parametrize("setting", [{"hot": 5}, {"cold": 8}, {"schedule": "linear"}, {"p2": 0.1}])
def test_the_settings_reach_the_repair(setting):
    def repair(params):
        # With `nsga2`, only the stages before improve can be what these settings change.
        given = {"takt": 244, "algorithm": "nsga2", "params": params}
        result = metaseq.plan(EBIKE, moves=60_000, threads=1, **given)
        return [stage.moves for stage in result.run.stages], result.values.tolist()

    assert repair({}) == repair({}) != repair(setting)


@pytest.mark.parametrize(
    ("run", "given", "named"),
    [
        (
            metaseq.plan,
            {"params": {"population": 9, "reheat": 0.1, "hot": 2}},
            "population, reheat",
        ),
        (metaseq.solve, {"params": {"chains": 3}, "algorithm": "nsga2"}, "chains"),
        (metaseq.solve, {"params": {"anchor_share": 0.5}, "objectives": "adw"}, "anchor_share"),
        (metaseq.plan, {"params": Params(hot=2, schedule="adaptive", reheat=0.1)}, None),
    ],
)
def test_a_setting_without_effect_is_named(run, given, named):
    notes = [note for note in run(worked(), moves=2000, **given).notes if "no effect" in note]
    assert [note.rpartition(": ")[2] for note in notes] == [f"{named}."] * bool(named)


def test_compare_and_tune_measure_plans_answer():
    settings = {"moves": 30_000, "workers": 1, "find": "takt"}
    figures = metaseq.compare(EBIKE, algorithms="plan,mosa", seeds=2, **settings).to_dict()
    runs = figures["instances"][0]["algorithms"]["plan"]["runs"]
    alone = [metaseq.plan(EBIKE, find="takt", moves=30_000, threads=1, seed=s) for s in (0, 1)]
    assert [run["best"] for run in runs] == [{"takt": own.answer["takt"]} for own in alone]
    study = metaseq.tune(EBIKE, algorithm="plan", trials=3, seeds=2, moves=30_000, workers=1)
    assert len({trial.value for trial in study.trials}) == 3
    with pytest.raises(InputError, match="algorithm plan"):
        metaseq.compare(EBIKE, **settings)


@pytest.mark.parametrize("takt", [215, 232, 260, 320])
@pytest.mark.parametrize("size_on", ["peak", "mean", "any"])
def test_every_front_end_gives_the_same_verdict(size_on, takt, tmp_path):
    saved, page = tmp_path / "result.json", tmp_path / "page.html"
    flags = ["--size-on", size_on, "--stations", 6, "--takt", takt, "--moves", 100_000]
    outcome = cli("plan", EBIKE, *flags, "--output", saved, "--report", page)
    data = load_json(saved)
    try:
        checker().evaluate(
            data["instance"] | {"size_on": size_on}, data["front"][data["recommended"]]
        )
        holds = True
    except checker().Mismatch:
        holds = False
    assert (data["answer"]["holds"], outcome.exit_code == 0) == (holds, holds)
    sentence = floor.opening(metaseq.read_result(saved), data["recommended"]).verdict
    assert ("does NOT hold" not in sentence) == holds
    assert sentence in outcome.stdout
    assert sentence.partition(")")[2] in page.read_text(encoding="utf-8")
    assert "least" not in " ".join(data.get("notes", []))


def test_sized_on_the_mean_the_efficiency_is_at_the_takt_and_the_rigid_loss_is_said():
    flags = ["--find", "stations", "--size-on", "mean", "--moves", 200_000]
    result = json.loads(cli("plan", shared("sheets/cell/cell.json"), *flags, "--json").stdout)
    line, answer = Line.from_dict(result["instance"]), result["answer"]
    assert answer["efficiency"] == pytest.approx(
        line.tables.mean_times.sum() / (answer["headcount"] * 95)
    )
    plan = result["front"][result["recommended"]]
    lost = checker().evaluate(result["instance"], plan)["stoppage"]
    assert (
        f"would lose {lost:,.0f} over 420 units" in verdict(line, line.parse_plan(plan)).sentence()
    )


def test_a_report_gives_one_stoppage_for_the_whole_demand():
    outcome = cli("plan", EBIKE, "--takt", 205, "--moves", 100_000)
    shown = [row.split()[1] for row in outcome.stdout.splitlines() if row.startswith("stoppage ")]
    assert len(shown) == 2
    assert shown[0] == shown[1]


@pytest.mark.parametrize("today", [None, "sheets/plant/nine-stations.json"])
def test_the_advice_is_what_find_stations_finds(today):
    line, budget = shared("sheets/plant/changed-cell.xlsx"), {"moves": 6_000_000, "threads": 2}
    result = metaseq.plan(line, stations=8, current=today and shared(today), **budget)
    assert result.answer["stations_needed"] == 9
    again = metaseq.sequence(result.instance, result, moves=1_000_000, threads=2)
    assert result.recommended.values["stoppage"] < 1.2 * again.answer["daily_stoppage"]


def test_stations_are_advised_only_if_they_hold_under_max_moved():
    today = {"stations": [{"front": ["1", "2"]}, {"front": ["3", "4"]}]}
    line = worked(takt=7, current=today)
    assert metaseq.plan(line, **QUICK).answer["stations_needed"] == 4
    assert "stations_needed" not in metaseq.plan(line, max_moved=1, **QUICK).answer


def test_no_report_searches(monkeypatch):
    today = shared("sheets/cell/balance.json")
    day = {"demand": "Eco=181,Home=149,Pro=59,Hot=31", "stations": 10, "current": today}
    result = metaseq.plan(shared("sheets/cell/cell.json"), **day, **QUICK)
    monkeypatch.setattr("metaseq.algorithms.annealer.Annealer.__init__", None)
    assert b"stoppage from 0 to 0" in render(result, ".html")


class WithScores(Line):
    """A line with a new fact."""

    most_score: float | None = None


class Scores(Rule):
    keys = ("most_score",)
    SCORES: ClassVar = [2.5, 1.5, 0.5, 2.0]

    def check(self, loads):
        for station, total in enumerate(np.bincount(loads.station, self.SCORES)):
            if total > self.line.most_score:
                yield Violation(f"station {station + 1} scores {total}", 1, [], [station])

    def penalty(self, stations):
        yield Column([0, 1, 2, 3], self.SCORES, self.line.most_score)


def test_a_fact_that_no_search_lists_is_refused_by_name():
    line = WithScores.from_dict(worked(most_score=4))
    for run in (metaseq.plan, metaseq.solve):
        with pytest.raises(InputError, match="cannot take a line with most_score"):
            run(line, moves=10)


def test_a_new_rule_binds_with_no_other_change(monkeypatch):
    monkeypatch.setattr(rules, "RULES", [*rules.RULES, Scores])
    line = WithScores.from_dict(worked(most_score=3, takt=18, stations=None))
    result, two = metaseq.plan(line, **QUICK), line.replace(stations=2)
    assert not any(two.accepts(two.decode(vector)) for vector in every_plan(two))
    assert (result.answer["stations"], result.answer["holds"]) == (3, True)
    with pytest.raises(InputError, match="exact cannot take a line with most_score"):
        metaseq.solve(result.instance, algorithm="exact")
