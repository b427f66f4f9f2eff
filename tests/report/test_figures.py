"""Matplotlib figures and pictures."""

from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from metaseq import InputError, plots
from metaseq.plots._text import fitted
from metaseq.report.colours import WINDOW, model_colours
from metaseq.running.outputs import write_report
from tests.report import samples


@pytest.fixture
def ax():
    return Figure((10, 4)).subplots()


def test_front_draws_every_plan(ax):
    result = samples.ebike()
    assert plots.front(result, ax, objectives="setup,adw") is ax
    assert ax.collections[0].get_offsets().tolist() == result.values[:, [2, 0]].tolist()
    assert ax.get_xlabel().startswith("setup")
    assert ax.get_ylabel().startswith("adw")


def test_front_of_four_objectives_has_a_line_for_each_plan(ax):
    result = samples.rebalanced()
    assert len(plots.front(result, ax).lines) == len(result.front) + 1


def test_loads_are_the_plans_workloads(ax):
    result = samples.ebike()
    workloads = result.instance.evaluate(result.front[1]).details["workloads"]
    assert plots.loads(result, ax, plan=1).images[0].get_array().T.tolist() == workloads


def test_yamazumi_stacks_all_of_a_models_time_in_its_colour(ax):
    line = samples.ebike().instance
    stacks = plots.yamazumi(samples.ebike(), ax).collections[: len(line.models)]
    for stack, colour, times in zip(
        stacks, model_colours(line.models).values(), line.tables.times.T, strict=True
    ):
        assert to_hex(stack.get_facecolor()[0]) == colour
        assert sum(np.ptp(block.vertices[:, 1]) for block in stack.get_paths()) == times.sum()


@pytest.mark.parametrize(
    ("show", "tops"),
    [
        ("busiest", [13.644854, 4]),
        ("mean", [26 / 3, 23 / 6]),
        ("models", [8.644854, 13.644854, 4, 3.5]),
    ],
)
def test_yamazumi_bars_end_at_the_workloads(show, tops, ax):
    """With the walk, the margin and a station of two workers, as in the worked examples."""
    found = {}
    for shapes in plots.yamazumi(samples.floor(), ax, show=show).collections:
        for corners in (path.vertices for path in shapes.get_paths()):
            if len(corners) > 2 and not shapes.get_hatch():
                found[corners[0, 0]] = max(found.get(corners[0, 0], 0), corners[:, 1].max())
    assert [found[left] for left in sorted(found)] == pytest.approx(tops)


def test_sequence_names_each_unit(ax):
    result = samples.ebike()
    assert [t.get_text() for t in plots.sequence(result, ax).texts] == result.recommended.sequence


def test_usage_counts_the_units_so_far(ax):
    assert plots.usage(samples.repeated(), ax).lines[0].get_ydata().tolist() == [0, 1, 1, 2]


def test_progress_ends_at_the_best_value(ax):
    result = samples.ebike()
    line = plots.progress(result, ax, objective="setup").lines[0]
    assert line.get_ydata()[-1] == result.values[:, 2].min()


def test_comparison_has_a_point_for_each_run(ax):
    runs = {"a": [0.9, 1.0], "_b": [0.2, 0.4]}
    algorithms = {name: {"runs": [{"hypervolume": v} for v in own]} for name, own in runs.items()}
    figures = {"algorithms": [*runs], "instances": [{"name": "x", "algorithms": algorithms}]}
    plots.comparison(figures, ax)
    assert [list(line.get_ydata()) for line in ax.lines] == [*runs.values()]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [*runs]


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda: plots.layout(samples.repeated()), "needs the result of a line"),
        (lambda: plots.yamazumi(samples.floor(), show="peak"), "busiest"),
        (lambda: plots.loads(samples.repeated()), "try usage"),
        (lambda: plots.sequence(samples.own()), "no launch sequence"),
        (lambda: plots.front(samples.ebike(), objectives="adv"), "did you mean 'adw'"),
        (lambda: plots.front(samples.ebike(), plan=-1), "no plan -1"),
        (lambda: plots.progress(samples.repeated()), "no record"),
        (lambda: plots.comparison({}, measure="speed"), "unknown measure"),
    ],
)
def test_a_figure_that_does_not_apply_says_so(draw, words):
    with pytest.raises(InputError, match=words):
        draw()


def test_names_stay_text_in_a_picture(tmp_path):
    write_report(samples.hostile(), tmp_path / "plan.svg")
    elements = list(ElementTree.parse(tmp_path / "plan.svg").iter())
    shown = [element.text for element in elements if element.tag.endswith("}text")]
    assert shown[0] == samples.hostile().instance.name
    for name in samples.HOSTILE:
        assert any(name in text for text in shown[1:])
    assert not [element for element in elements if element.tag.endswith(("}script", "}img"))]


@pytest.mark.parametrize(
    ("make", "suffix", "start"),
    [
        (samples.RESULTS["paced"], ".png", b"\x89PNG"),
        (samples.own, ".pdf", b"%PDF"),
        (samples.simulation, ".svg", b"<?xml"),
    ],
)
def test_a_picture_has_the_format_of_its_name(make, suffix, start, tmp_path):
    write_report(make(), tmp_path / f"plan{suffix}")
    assert (tmp_path / f"plan{suffix}").read_bytes().startswith(start)


def test_long_text_is_cut_in_the_middle_and_wide_letters_count_more():
    assert fitted("abcdefghij", 10) == "abcdefghij"
    assert fitted("WWWWWWWWWW", 11) == "WWWW…W"
    assert fitted("一二三四五六", 8) == "一二…六"


def spans(ax, test):
    """The bottom and the top of each box in the collections that pass a test."""
    paths = (path for own in ax.collections if test(own) for path in own.get_paths())
    return [(path.vertices[:, 1].min(), path.vertices[:, 1].max()) for path in paths]


def test_yamazumi_has_each_stations_window_above_the_takt(ax):
    tasks = samples.worked_tasks({"2": {"drift": 0.5}})
    plots.yamazumi(samples.worked(takt=8, drift=1, tasks=tasks), ax, show="busiest")
    assert spans(ax, lambda own: WINDOW in map(to_hex, own.get_facecolor())) == [(8, 9), (8, 8.5)]
    assert spans(ax, lambda own: own.get_hatch()) == []


def test_yamazumi_hatches_what_passes_the_window(ax):
    plots.yamazumi(samples.drifting(), ax)
    assert spans(ax, lambda own: own.get_hatch()) == [(9.5, 10)] * 2
    assert ax.get_legend().get_texts()[-1].get_text() == "past the window"
