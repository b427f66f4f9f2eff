"""The page in real Chromium, opened from a file with no network."""

import json
import re

import numpy as np
import pytest

import metaseq
from benchmarks.browser import chromium, middle, offline_browser, point_at
from metaseq.core.text import column
from metaseq.problems.line.costs.workload import workloads
from metaseq.report.page import document
from metaseq.report.summary import evaluated, gain
from metaseq.report.views import line_view, plan_view
from metaseq.running.outputs import write_report
from tests.helpers import EBIKE, cli, load_json, unavailable
from tests.report import samples
from tests.report.test_options import MARKUP, van_day

CUT_OFF = """[...document.querySelectorAll("html, .panel, .card, #bar, .zone, .worker, .block")]
    .filter((box) => box.scrollWidth > box.clientWidth + 1)
    .map((box) => box.className || box.tagName)"""


@pytest.fixture(scope="module")
def tab():
    """One for all tests, since a new one costs seconds, and the list of what it should not do."""
    if not chromium():
        unavailable("needs chromium on PATH")
    with offline_browser() as browser:
        page, troubles, local = browser.new_page(), [], ("file:", "blob:")
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(error.stack))
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda asked: asked.url.startswith(local) or troubles.append(asked.url))
        yield page, troubles


@pytest.fixture
def show(tab, tmp_path):
    """Opens a result's page. Any console message, dialog or request fails the test."""
    page, troubles = tab

    def show(result):
        write_report(result, path := tmp_path / "report.html")
        page.goto(path.as_uri())
        assert page.evaluate(CUT_OFF) == []
        return page

    troubles.clear()
    yield show
    assert troubles == []


def download(page, folder):
    with page.expect_download() as started:
        page.click("#download")
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def traces(page, chart):
    return page.evaluate("(id) => document.getElementById(id).data", chart)


def selected(page):
    return int(re.match(r"Plan (\d+)", page.inner_text("#selected"))[1])


def listed(page):
    return [int(text.split()[0]) for text in texts(page, "#plans td:first-child")]


def printed_pages(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))


def assert_shows(page, result, number):
    line, plan = result.instance, result.front[number]
    loads = np.array(line.evaluate(plan).details["workloads"])
    names = {task.id: task.name or task.id for task in line.tasks}
    assert selected(page) == number
    assert texts(page, "#floor .value")[0] == f"{loads.max():g}"
    assert texts(page, "#selected b") == [column(own)[number] for own in result.values.T.tolist()]
    assert page.get_attribute("#plans [aria-selected=true]", "data-plan") == str(number)
    assert texts(page, "#sequence .unit") == plan.sequence
    for side in ("front", "back"):
        tasks = [names[task] for station in plan.stations for task in getattr(station, side)]
        assert texts(page, f"#layout .zone.{side} bdi") == tasks
    crossovers = [f"Station {j}" for j, s in enumerate(plan.stations, 1) if s.front and s.back]
    assert texts(page, "#layout .crossover .worker b") == crossovers
    assert texts(page, "#layout .highest") == [f"peak {peak:g}" for peak in loads.max(axis=1)]
    assert np.allclose(traces(page, "heatmap")[0]["z"], loads.T)
    page.click("#yamazumi-controls >> text=All models")
    stacks = page.eval_on_selector_all(".stack", "(all) => all.map((s) => s.ariaLabel)")
    assert stacks == [
        f"{model}: {sum(line.tables.times[line.tables.number[t], m] for t in s.front + s.back):g}"
        for s in plan.stations
        for m, model in enumerate(line.models)
    ]


def test_a_click_on_a_point_changes_every_view_and_the_download(show, tmp_path):
    result = samples.ebike()
    page, other = show(result), len(result.front) - 1
    assert other != result.recommended_index
    assert f"We recommend plan {result.recommended_index}" in page.inner_text(".lead")
    for name, card in zip(result.objectives, texts(page, ".card"), strict=True):
        assert result.meanings[name] in card.lower()
        assert gain(result.start.values[name], result.recommended.values[name]) in card.lower()
    assert_shows(page, result, result.recommended_index)

    point = point_at(page, other)
    page.mouse.down()
    page.mouse.up()
    assert middle(page.locator(".ring")) == pytest.approx(point, abs=1)
    assert_shows(page, result, other)

    path = download(page, tmp_path)
    assert path.name == f"plan-{other}.json"
    assert cli("evaluate", EBIKE, path).exit_code == 0
    values = metaseq.evaluate(EBIKE, path).values
    assert [values[name] for name in result.objectives] == pytest.approx(result.values[other])
    assert printed_pages(page) == 2 + 1 + result.instance.stations  # Yamazumis, launches.


def test_sorting_limits_keyboard_and_comparison(show):
    result = samples.rebalanced()
    page, values = show(result), result.values
    assert traces(page, "front")[1]["mode"] == "lines"  # Four objectives stand side by side.

    page.click("#plans th:has-text('usage') button")
    order = np.argsort(values[:, 1], kind="stable").tolist()
    assert listed(page) == order
    page.focus("#plans [aria-selected=true]")
    page.keyboard.press("Home")
    page.keyboard.press("ArrowDown")
    assert_shows(page, result, order[1])
    assert texts(page, "#remarks li") == result.instance.remarks(result.front[order[1]])
    changed = result.instance.evaluate(result.front[order[1]]).details
    assert page.locator("#layout .moved").count() == len(changed["moves"] + changed["legs"])
    assert "Against today's plan: peak from" in page.inner_text("#floor")

    page.click("#hold")
    page.click(f"#plans [data-plan='{order[-1]}']")
    expected = [gain(*pair) for pair in zip(values[order[1]], values[order[-1]], strict=True)]
    assert texts(page, "#compare-values td:nth-child(4)")[-4:] == expected
    assert texts(page, "#compare-values td:first-child")[:3] == ["takt", "peak", "stoppage in all"]

    page.fill("#limit-1", f"{values[order[2], 1]:.1f}")
    page.keyboard.press("Enter")
    assert listed(page) == order[:3]
    assert selected(page) in order[:3]
    page.fill("#limit-1", "-1")
    page.keyboard.press("Enter")
    assert "No plan is within" in page.inner_text("#within")
    page.click("#no-limits")
    assert listed(page) == order


def test_names_stay_text(show, tmp_path):
    result = samples.hostile()
    page = show(result)
    assert page.title() == page.inner_text("h1") == result.instance.name
    assert set(samples.HOSTILE) <= set(texts(page, "#layout bdi")) & set(texts(page, "#models bdi"))
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert set(samples.HOSTILE) <= set(texts(page, "#sheets bdi"))
    assert page.locator("img").count() == 0
    assert load_json(download(page, tmp_path)) == {"format": 1, **result.recommended.to_dict()}


BAR_TOPS = """(stacks) => stacks.map((stack) => {
  const box = (element) => element.getBoundingClientRect();
  const [floor, takt] = [box(stack).bottom, box(stack.closest(".plot").querySelector(".takt"))];
  return (floor - box(stack.lastChild).top) / (floor - takt.top - takt.height / 2);
})"""


def bar_tops(page, takt):
    """As they are drawn, measured against the takt line."""
    return [takt * share for share in page.eval_on_selector_all(".stack", BAR_TOPS)]


def test_bars_end_at_the_workloads_with_the_walk_the_margin_and_two_workers(show):
    page = show(samples.floor())
    assert "NOT hold the takt of 12" in page.inner_text("#floor")
    assert bar_tops(page, 12) == pytest.approx([13.645, 4], abs=0.05)
    assert texts(page, ".bars .passes") == ["13.64"]
    assert traces(page, "heatmap")[0]["z"][1] == pytest.approx([13.644854, 4], abs=1e-3)
    page.click("text=Mean of the mix")
    assert bar_tops(page, 12) == pytest.approx([26 / 3, 23 / 6], abs=0.05)
    page.click("text=All models")
    assert bar_tops(page, 12) == pytest.approx([8.645, 13.645, 4, 3.5], abs=0.05)
    assert texts(page, "#groups bdi") == ["frame", "trim"]


def test_compressed_data_prints_a_whole_day(show, monkeypatch):
    monkeypatch.setattr(document, "LONGEST_PLAIN", 0)
    page = show(result := samples.whole_day())
    assert page.text_content("#data").startswith('"H4sI')
    assert page.locator("#yamazumi .bars").count() == 30
    assert "Fit part 0" in " ".join(page.inner_text("#yamazumi [data-task='0']").split())
    assert printed_pages(page) == 2 + 3 + 30
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert all(
        re.search(r"R&G cell.*Takt 95 · \d+ \w+ 20", t) for t in texts(page, ".sheet header")
    )
    sequence = result.recommended.sequence
    assert texts(page, ".launches td:nth-child(2)") == sequence
    # Station 1 is at the mouth: 30 other zones hold a unit between its front and its back.
    pairs = [front + back for front, back in zip(sequence, np.roll(sequence, 30), strict=True)]
    assert page.locator(".day").first.locator("span").all_text_contents() == pairs
    late = np.count_nonzero(
        np.array(result.instance.evaluate(result.recommended).details["workloads"]) > 95
    )
    assert page.locator(".day .passes").count() == late > 0


def test_the_views_work_alone_under_a_strict_policy(tab):
    """As the workbench uses them, on a plan that breaks the precedence and has an empty station."""
    line = samples.floor().instance
    stations = [{"front": ["4", "3"]}, {}, {"front": ["2", "1"]}]
    plan = plan_view(line, line.parse_plan({"sequence": ["A", "B", "A"], "stations": stations}))
    files = {
        "": ("text/html", "<link rel=stylesheet href=v.css><script type=module src=a.js></script>"),
        "v.css": ("text/css", document.view_styles()),
        "v.js": ("text/javascript", document.view_script()),
        "a.js": (
            "text/javascript",
            f"""import {{ floorFigures, yamazumi }} from "./v.js";
            const [line, plan] = {json.dumps([line_view(line), plan])};
            document.body.append(floorFigures(plan), yamazumi(line, plan, {{ width: 900 }}));""",
        ),
    }

    def answer(route):
        kind, body = files[route.request.url.rpartition("/")[2]]
        policy = {"Content-Security-Policy": "default-src 'self'"}
        route.fulfill(body=body, content_type=f"{kind}; charset=utf-8", headers=policy)

    page, refused = tab[0].context.new_page(), []
    page.on("console", lambda message: refused.append(message.text))
    page.route("**/*", answer)  # No request leaves the browser.
    page.goto("http://views.test/")
    assert texts(page, ".bars .value") == ["6.658", "0", "9.987"]
    assert page.locator("[data-task='0']").bounding_box()["height"] > 100
    assert refused == []
    page.close()


def test_options_have_a_table_and_two_charts(show):
    page = show(samples.OPTIONS)
    assert texts(page, "#options td:nth-child(3)") == ["", "11", "10", "8"]
    assert [traces(page, "headcount")[0][axis] for axis in "xy"] == [[80, 90, 100], [11, 10, 8]]
    assert traces(page, "efficiency")[0]["y"][-1] == 0.875


def test_a_paced_line_shows_its_workers_and_overloads(show, tmp_path):
    result = samples.sequencing("paced")
    page, line = show(result), result.instance
    page.click("#plans [data-plan='0']")
    stations = line.evaluate(plan := result.front[0]).details["stations"][:8]
    drawn = traces(page, "workers")
    work = [x for trace in drawn if "name" not in trace for x in trace["x"] if x is not None]
    times = [t for station in stations for end in ("start", "finish") for t in station[end][:50]]
    assert sorted(work) == pytest.approx(sorted(times))
    late = sum(np.count_nonzero(station["overload"][:50]) for station in stations)
    assert len([x for x in drawn[-1]["x"] if x is not None]) == late > 0
    made = np.cumsum([0, *(model == line.models[0] for model in plan.sequence)])
    assert traces(page, "usage")[0]["y"] == made.tolist()
    assert metaseq.evaluate(line, download(page, tmp_path)).values == line.evaluate(plan).values
    assert printed_pages(page) == 1 + len(line.stations)


def test_one_plan_has_no_front_to_choose_from(show, tmp_path):
    result = samples.repeated()
    page = show(result)
    assert "proven optimal" in page.inner_text(".lead")
    assert not page.is_visible("#front")
    assert page.inner_text("#sequence-words") == "3 units in this order, run 100 times."
    page.click("text=Gap to the ideal")
    assert traces(page, "usage")[0]["y"] == pytest.approx([0, 1 / 3, -1 / 3, 0])
    assert metaseq.evaluate(result.instance, download(page, tmp_path)).feasible


def test_a_users_own_problem_has_its_front(show, tmp_path):
    page = show(samples.own())
    assert page.text_content("#front .xtitle").startswith(samples.HOSTILE[0])
    page.click("#next")
    assert page.inner_text("#fields") == "share: 5"
    assert load_json(download(page, tmp_path))["share"] == 5


def test_a_simulation_shows_stock_by_period(show):
    simulation = samples.simulation()
    page = show(simulation)
    assert texts(page, ".card h2")[::3] == ["Lower when aware", "The same either way"]
    means = [trace["y"] for trace in traces(page, "stock") if "name" in trace]
    assert means == [[e.mean for e in p.stock_by_period] for p in simulation.policies.values()]


def bars_of(page):
    """The drift chart's, as (unit, start, end)."""
    bars = [own for own in traces(page, "drift") if own.get("type") == "bar"]
    columns = (zip(own["x"], own["base"], own["y"], strict=True) for own in bars)
    return sorted((unit, start, start + work) for own in columns for unit, start, work in own)


def test_a_cycle_within_the_drift_is_no_overload(show):
    page = show(samples.worked(takt=8, drift=1, tasks=samples.worked_tasks({"2": {"drift": 0.5}})))
    assert bars_of(page) == [(1, 0, 9), (2, 1, 9), (3, 1, 7)]
    assert texts(page, "#drift-station option") == [
        "1: up to 1 behind, of 1 allowed",
        "2: never behind, with 0.5 allowed",
    ]
    tall = page.eval_on_selector_all(".bars > .window", "(all) => all.map((w) => w.offsetHeight)")
    assert tall[0] == pytest.approx(2 * tall[1], abs=1.5)
    assert tall[1] > 10
    assert "No workload passes the window" in page.inner_text("#heatmap-words")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#sheets .sheet").count() > 2
    assert page.locator(".passes, .excess, .highest.over").count() == 0


def test_a_lighter_cycle_that_starts_late_is_the_overload(show):
    page = show(samples.drifting())
    assert bars_of(page) == [(1, 0.5, 9.5), (2, 2, 10), (3, 2, 8)]
    assert traces(page, "drift")[-1]["x"] == [2]
    assert traces(page, "heatmap")[1]["z"] == [[None, None], [1, 1], [None, None]]
    assert page.locator("#yamazumi .stacks > .excess").count() == 2
    page.select_option("#drift-station select", "1")
    assert bars_of(page) == [(1, 2, 10), (2, 2, 9), (3, 1.5, 9.5)]  # Unit 1 comes in cycle 2.
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert texts(page, "#sheets p .passes") == ["1 of 3 cycles past the window"] * 2


def test_a_long_days_drift_opens_at_its_worst_and_agrees_with_the_verdict(show):
    day = samples.whole_day()
    line = day.instance.replace(takt=83.3, drift="7%")
    loads = workloads(line, day.recommended)
    page = show(evaluated(line, day.recommended))
    count = f"{np.count_nonzero(loads.overloads):,} of 12,630 workloads pass"
    assert count in page.inner_text("#heatmap-words")
    assert 0 < np.count_nonzero(loads.overloads) < np.count_nonzero(loads.safe > 83.3)
    assert len(bars_of(page)) == 60
    latest = (loads.behind + loads.safe).max()
    assert max(end for *_, end in bars_of(page)) == pytest.approx(latest)
    page.locator("#drift-strip").scroll_into_view_if_needed()
    page.mouse.click(*middle(page.locator("#drift-strip .nsewdrag")), delay=150)
    page.wait_for_selector("#drift-pager :text('Units 181')")
    assert bars_of(page)[0][0] == 181


def test_a_margin_is_not_called_time_lost(show):
    line = samples.floor().instance
    page = show(samples.result_of(line, ["adw", "peak"], start=True))
    page.click("#hold")
    page.select_option("#compare-controls select", index=1)
    assert "margin overrun" in page.inner_text("#compare-values")
    assert "time lost" not in page.inner_text("body")


def test_the_forecast_names_the_plan_that_it_is_for(show):
    result = samples.expecting(samples.ebike())
    words = show(result).inner_text("#expected")
    assert "expect 17.5 units and 2 stops" in words
    assert f"for plan {result.recommended_index}, the recommended one" in words


def test_a_line_with_options(show):
    result, units = van_day(1100, extras=14)
    assert len(result.instance.models) > 1000
    page = show(result)
    stacks = page.locator("#yamazumi [data-station='1'] .stack")
    loads = [stack.get_attribute("aria-label").split(": ")[1] for stack in stacks.all()]
    mean = np.mean([20 + 4 * (u.model == "Bus") + 30 * (MARKUP in u.options) for u in units])
    assert loads == ["20", f"{mean:.4g}", "54"]
    assert len(texts(page, "#models > *")) == 2
    assert texts(page, "#ratio-rules td") == ["2", MARKUP, "1", "3"]
    marks = page.locator(".strips").first.locator("div").nth(2).locator("i")
    has_roof = marks.evaluate_all(
        "(marks) => marks.map((own) => Boolean(own.style.backgroundColor))"
    )
    assert has_roof == ["Roof" in unit.options for unit in units[:100]]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    cells = page.locator(".sheet").last.locator("table").first.locator("tbody tr").nth(1)
    assert cells.locator("td").all_text_contents()[1:] == ["crane", MARKUP, "30", "30"]
    model, options = texts(page, ".launches td b")[:2]
    assert (model, {*options.split(", ")}) == (units[0].model, units[0].options)
    # The crossover's front unit, and on its back leg the one that was launched two before it.
    first = page.locator(".sheet").nth(-2).locator("table.day td > span").nth(5)
    named = [u.model + " + Roof" * ("Roof" in u.options) for u in (units[5], units[3])]
    assert first.locator("bdi").all_text_contents() == named


def test_a_day_has_a_strip_for_each_option_and_marks_what_is_broken(show):
    orders = [
        {"id": f"{MARKUP}{n}", "options": own, "colour": "red"}
        for n, own in enumerate([["roof"], ["roof", MARKUP], [], []])
    ]
    rules = [{"when": "roof", "most": 1, "in": 3}]
    day = metaseq.Day(orders=orders, rules=rules, launched=2)
    page = show(metaseq.solve(day, moves=1000, threads=1))
    kinds = page.evaluate(
        """[...document.querySelectorAll(".day-strips > div:has(i):not(.paints)")]
        .map((strip) => [...strip.children].map((cell) => cell.classList[0] ?? ""))"""
    )
    assert kinds == [["has", "fault", "", ""], ["launched", "has", "", ""]]
    assert page.locator(".paints i").count() == 4
    assert "breaks roof" in page.inner_text("#day-list tbody tr:nth-child(2)")
    assert f"{MARKUP}1" in page.inner_text("#day-list")
