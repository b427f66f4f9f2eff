"""The workbench in real Chromium."""

import csv
import json
import re

import pytest
from playwright.sync_api import expect

import metaseq
from benchmarks.browser import chromium, middle, offline_browser
from metaseq.report.summary import evaluated
from tests.helpers import checker, cli, load_json, unavailable
from tests.report import samples
from tests.workbench.client import GEARBOX, PATIENCE, Tab

MARKUP = "<img src=x onerror=alert(1)></script><b>&amp;"
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    if not chromium():
        unavailable("needs chromium on PATH")
    with offline_browser() as context:
        context.set_offline(False)
        yield context


@pytest.fixture
def page(browser, server):
    """A script's error, a dialog, a breach of the policy or an outside request fails the test."""
    page, troubles, own = browser.new_page(), [], f"http://{server.host}:{server.port}/"
    page.on("console", lambda said: "status of 4" in said.text or troubles.append(said.text))
    page.on("pageerror", lambda error: troubles.append(error.stack))
    page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda asked: own in asked.url or troubles.append(asked.url))
    page.goto(server.address + "#open")
    page.wait_for_selector(".drop")
    yield page
    page.close()
    assert troubles == []


def tab_of(page, server):
    return Tab(server, re.search("#([0-9a-f]+)/", page.url)[1])


def search(page, start):
    """Start a search, and wait for its end."""
    with page.expect_response(
        lambda answer: answer.request.method == "POST" and answer.json()["search"]
    ):
        start()
    page.wait_for_selector("#stop", state="hidden", timeout=1000 * PATIENCE)


def plan(page, seconds=1):
    page.click("#step-settings")
    page.fill("#seconds", str(seconds))
    search(page, lambda: page.click("#start"))
    page.wait_for_selector("#solve:text('Solve again')")


def pick_up(page, task):
    x, y = middle(page.locator(f"#task-{task}"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 10, y, steps=2)


def drop_at(page, zone):
    page.mouse.move(*middle(page.locator(f"#zone-{zone}")), steps=3)
    page.mouse.up()


def download(page, kind, folder):
    with page.expect_download() as started:
        page.click(f"#get-{kind}")
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_the_whole_way(page, server, tmp_path):
    page.click("#example-gearbox")
    expect(page.locator("#read")).to_contain_text("18 tasks")
    expect(page.locator("#left-out")).to_contain_text("Total")
    page.select_option("#role-0-6", "ignore")  # Today's stations.
    page.wait_for_selector("text=Undo my corrections")
    page.click("#next")
    page.fill("#stations", "99")
    page.click("#start")
    expect(page.locator("#stations-problem")).to_contain_text("1 to 18")
    page.fill("#stations", "5")
    page.fill("#takt", "160")
    page.fill("#walk", "2")
    plan(page)
    figures = page.locator("#figures")
    expect(figures).to_contain_text("holds the takt of 160")
    expect(figures).to_contain_text("headcount5")
    page.fill("#keep-name", "First")
    page.click("#keep")

    # The plate (170) has one predecessor and one successor.
    tab = tab_of(page, server)
    first, (cover, plate, pack) = tab.zones, map(tab.task, ["100", "170", "180"])
    pick_up(page, plate)
    lit = page.eval_on_selector_all(".target.allowed", "all => all.map(own => own.id)")
    assert sorted(lit) == [f"zone-{zone}" for zone in range(first[cover], first[pack] + 1)]
    drop_at(page, 0)
    expect(page.locator("#broken")).to_contain_text("'170' (Rivet the rating plate) at station 1")
    expect(page.locator("[data-task].broken")).to_have_count(2)
    expect(figures).to_contain_text("Breaks 1 rule")
    page.keyboard.press("Control+z")
    expect(page.locator("#broken")).to_have_count(0)
    page.keyboard.press("Control+y")
    expect(page.locator("#broken")).to_have_count(1)

    zone = next(z for z in range(first[cover], first[pack] + 1) if z != first[plate])
    pick_up(page, plate)
    drop_at(page, zone)
    expect(page.locator("#broken")).to_have_count(0)
    page.click("#pin-task")
    expect(page.locator("[data-task].pinned")).to_have_count(1)
    dragged = tab.look() and tab.zones
    assert dragged == [*first[:plate], zone, *first[plate + 1 :]]
    search(page, lambda: page.click("#solve"))
    expect(page.locator("#differences")).to_contain_text("before the search")
    solved = tab.finish() and tab.zones
    assert solved[plate] == zone
    changed = sum(old != new for old, new in zip(dragged, solved, strict=True))
    expect(page.locator("#differences li")).to_have_count(changed)

    page.click("#step-compare")
    expect(page.locator(".pair .yamazumi")).to_have_count(2)
    expect(page.locator("#differences")).to_contain_text("Rivet the rating plate")

    page.click("#step-sequence")
    page.wait_for_selector("#resequence")
    page.evaluate(DROP, ["orders.csv", "Order,Model\nS1,Compact\nS2,Huge\n"])
    expect(page.locator("#refusal")).to_contain_text(re.compile("orders.csv.*Huge", re.IGNORECASE))
    models = ["Compact"] * 9 + ["Standard"] * 5 + ["Heavy"] * 3
    orders = "Order,Model\n" + "".join(f"S{n},{model}\n" for n, model in enumerate(models))
    search(page, lambda: page.evaluate(DROP, ["orders.csv", orders]))
    expect(page.locator("#launches tbody tr")).to_have_count(17)

    page.click("#step-take-away")
    expect(page.locator("#command-sequence")).to_contain_text("--orders orders.csv")
    assert "--start" in page.inner_text("#command-plan")
    page.evaluate("window.print = () => dispatchEvent(new Event('beforeprint'))")
    page.click("#print")
    expect(page.locator("#sheets h1", has_text="Station")).to_have_count(5)
    result, book, launches = (
        download(page, kind, tmp_path) for kind in ["result", "workbook", "launch-csv"]
    )
    day = {"takt": 160, "walk": 2, "demand": {"Compact": 9, "Standard": 5, "Heavy": 3}}
    line, stored = metaseq.read(GEARBOX, **day), load_json(result)
    checker().verify(line.to_dict(), stored)
    values = stored["front"][0]["values"]
    assert metaseq.evaluate(line, book).values["adw"] == pytest.approx(values["adw"])
    rows = list(csv.DictReader(launches.read_text(encoding="utf-8-sig").splitlines()))
    assert [row["Model"] for row in rows] == stored["front"][0]["sequence"]
    assert {row["Order"]: row["Model"] for row in rows} == {
        f"S{n}": m for n, m in enumerate(models)
    }
    assert cli("report", result, "--output", tmp_path / "page.html").exit_code == 0

    page.click("#another")
    page.set_input_files("#upload", result)
    page.wait_for_selector(f"#task-{plate}.pinned")
    assert tab_of(page, server).zones == solved


def test_the_keys_move_and_pin_a_task_and_another_tab_follows(page, server):
    tab = Tab.gearbox(server)
    tab.plan()
    before, task = tab.zones, tab.task("10")
    page.evaluate("(id) => { location.hash = id; }", tab.state["id"])
    page.focus("#keep")
    for key in ["Tab", "Enter", "ArrowRight", "Escape", "Enter", "ArrowRight", "ArrowUp", "Enter"]:
        page.keyboard.press(key)
    expect(page.locator(f"#task-{task}")).to_have_attribute(
        "aria-label", re.compile("station 2, back")
    )
    page.keyboard.press("p")
    expect(page.locator(f"#task-{task}.pinned")).to_be_focused()
    assert tab.look()["plan"]["pins"]["tasks"] == [task]
    assert tab.zones == [7, *before[1:]]
    tab.act("undo")
    expect(page.locator("[data-task].pinned")).to_have_count(0)


def test_a_bad_file_is_refused_at_its_cell(page):
    page.evaluate(DROP, ["notes.docx", "x"])
    expect(page.locator("#message")).to_contain_text("cannot be read here")
    page.evaluate(DROP, ["damaged.xlsx", "PK\x03\x04 and no more"])
    expect(page.locator("#refusal")).to_contain_text("damaged")
    rows = [f"{n},{'soon' if n == 30 else 5},{n - 1 or ''}" for n in range(1, 41)]
    page.evaluate(DROP, ["bad.csv", "\n".join(["Task,Time,Predecessors", *rows])])
    expect(page.locator("td.refused")).to_contain_text(re.compile("^soon.*B31"))
    expect(page.locator("td.refused .callout")).to_be_in_viewport()
    assert page.get_attribute("#step-plan", "href") is None


def test_markup_stays_text(page):
    tasks = [
        {"id": f"{MARKUP}{n}", "name": MARKUP, "time": 3 + n, "group": MARKUP} for n in range(3)
    ]
    line = {"kind": "line", "name": MARKUP, "stations": 2, "demand": {MARKUP: 1, "B": 2}}
    page.evaluate(DROP, ["<i>.json", json.dumps(line | {"format": 1, "tasks": tasks})])
    page.wait_for_selector("#next")
    plan(page, 0.3)
    page.click("#task-0")
    expect(page.locator("#chosen h2")).to_contain_text(MARKUP)
    page.fill("#keep-name", MARKUP)
    page.click("#keep")
    for step, sign in [("plan", "#board"), ("compare", ".pair"), ("sequence", "#launches table")]:
        page.click(f"#step-{step}")
        page.wait_for_selector(sign)
        assert page.locator("#screen img").count() == 0
    page.evaluate(DROP, ["orders.csv", f"Order,Model\n{MARKUP},B\n"])
    expect(page.locator("#launches")).to_contain_text(MARKUP)
    page.click("#another")
    page.evaluate(DROP, ["tasks.csv", f"Task,Name,Time\n1,{MARKUP},4\n2,x,5\n"])
    expect(page.locator(".cells")).to_contain_text(MARKUP)
    assert page.locator("#screen img").count() == 0


def test_a_reload_in_mid_search_and_stop(page, server):
    page.click("#example-ebike")
    page.click("#next")
    page.fill("#seconds", "300")
    page.click("#start")
    page.wait_for_selector(".block", timeout=1000 * PATIENCE)
    page.reload()
    page.wait_for_selector(".block")
    assert server.token not in page.url
    page.click("#stop")
    page.wait_for_selector("#solve:text('Solve again')")
    verdict = page.inner_text("#figures")
    page.goto(page.url.partition("#")[0])
    expect(page.locator("#figures")).to_have_text(verdict, use_inner_text=True)


def test_drift_is_typed_as_a_time_or_a_share_and_its_window_is_drawn(page, server):
    result = samples.worked(takt=8, drift=1)
    page.evaluate(DROP, ["drifting.json", json.dumps(result.to_dict())])
    expect(page.locator("#board .bars > .window")).to_have_count(2)
    expect(page.locator("#board .passes")).to_have_count(0)
    page.click("#task-0")
    expect(page.locator("#station")).to_contain_text("Up to 1 behind, of 1 allowed")
    page.select_option("#place", "1")
    expect(page.locator("#board .value.passes")).to_have_count(1)

    page.click("#step-settings")
    expect(page.locator("#drift")).to_have_value("1")
    for typed, words in [("25 %", "up to 2 behind"), ("3", "up to 3 behind")]:
        page.fill("#drift", typed)
        page.keyboard.press("Tab")
        expect(page.locator("#facts")).to_contain_text(words)
    page.fill("#drift", "-3")
    page.keyboard.press("Tab")
    expect(page.locator("#drift-problem")).to_contain_text("negative")
    assert tab_of(page, server).state["form"]["drift"] == 3


def test_compare_has_the_units_to_expect_and_an_edit_ends_the_searchs_forecast(page):
    """With one model, stations of 6 and 8 keep a takt of 9. With 11 and 3 each cycle lasts 11."""
    tasks = [{"id": str(n), "time": time} for n, time in enumerate([6, 5, 3])]
    line = metaseq.Line(demand={"A": 110}, takt=9, layout="straight", tasks=tasks)
    plan = line.parse_plan(
        {"sequence": ["A"], "stations": [{"front": ["0"]}, {"front": ["1", "2"]}]}
    )
    result = samples.expecting(evaluated(line, plan))
    page.evaluate(DROP, ["short.json", json.dumps(result.to_dict())])
    expect(page.locator("#expected")).to_contain_text("expect 17.5 units")
    page.click("#keep")
    expect(page.locator("#keep-name")).to_have_attribute("placeholder", "Plan 2")
    page.click("#task-1")
    page.select_option("#place", "0")
    expect(page.locator("#expected")).to_have_count(0)
    page.click("#step-compare")
    expect(page.locator("#plans th:nth-last-child(3)")).to_have_text("Expected units")
    expect(page.locator("#plans td:nth-last-child(3)")).to_have_text(["90.0", "110.0"])
