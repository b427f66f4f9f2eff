// The plan: whether it holds the takt, the yamazumi to work on, and solving again.

import { drawBoard, placeOf } from "./board.js";
import { brokenRules, changes, chosenStation, chosenTask, searchValues } from "./inspector.js";
import { carrying } from "./moving.js";
import { expectation, failure, labelled, menu, redraw, searchBox, standing } from "./parts.js";
import { act, link, session, tell } from "./session.js";
import { stayChoices } from "./settings.js";
import { byId, counted, fill, h, yamazumiChoices } from "./views.js";

/** How the yamazumi is drawn. The printed sheets follow it. */
export const look = { show: "busiest", byGroup: false };

/** A form that keeps the plan under a name. */
export function keeping() {
  const input = h("input", { id: "keep-name", type: "text", maxlength: 60, "aria-label": "A name for this plan", autocomplete: "off" });
  const button = h("button", { id: "keep" }, "Keep this plan");
  const onsubmit = async (event) => {
    event.preventDefault();
    const name = input.value.trim() || input.placeholder;
    if (!(await act("keep", { name }))) return;
    input.value = "";
    tell(`The plan is kept as “${name}”.`, true);
  };
  function update() {
    const { kept, plan, search } = session.work;
    let count = kept.length + 1;
    while (kept.includes(`Plan ${count}`)) count += 1;
    input.placeholder = `Plan ${count}`;
    button.disabled = !plan || Boolean(search);
  }
  return { form: h("form.joined", { onsubmit }, input, button), update };
}

export function planScreen(element) {
  let [task, station, lineKey, firstValues] = [null, null, null, new Map()];
  const [figures, board, hint] = [h("div", { id: "figures" }), h("div.board", { id: "board" }), h("p.hint", { id: "hint" })];
  const [views, solving, inspector] = [h("span.controls"), h("div.solving"), h("div.inspector", { id: "inspector" })];
  const [undo, redo] = ["Undo", "Redo"].map((name) => h("button", { id: name.toLowerCase(), onclick: () => act(name.toLowerCase()) }, name));
  const names = h("datalist", { id: "task-names" });
  const finder = h("input", { id: "find", type: "search", list: names.id, placeholder: "Find a task", "aria-label": "Find a task", onchange: find });
  const [keep, carried] = [keeping(), carrying(element, board, hint, select)];
  const tools = h("div.tools", null, h("span.joined", null, undo, redo), views, finder, names, keep.form);
  fill(element, figures,
    h("section.panel.work", null, tools, board, hint),
    h("aside.panel", null, searchBox, solving, inspector));

  const nameOf = ({ id, name }) => (name ? `${id} ${name}` : id);

  function find() {
    const [text, all] = [finder.value.trim().toLowerCase(), session.line.tasks.map((own) => nameOf(own).toLowerCase())];
    const tests = [(own) => own === text, (own) => own.startsWith(`${text} `), (own) => own.includes(text)];
    const found = tests.map((test) => all.findIndex(test)).find((at) => at >= 0);
    if (!text) return;
    if (found === undefined) return tell(`No task is called “${finder.value}”.`);
    finder.value = "";
    setTimeout(() => turnTo(found)); // After the Enter that ended the typing, which would pick it up.
  }

  const turnTo = (own) => byId(`task-${own}`).focus();

  function select(own) {
    if (own === task) return;
    task = own;
    inspector.scrollTop = 0;
    drawChoice();
  }

  board.addEventListener("click", ({ target }) => {
    const column = target.closest("[data-station]");
    if (target.closest("[data-task], button") || !target.isConnected || session.work.plan === null) return;
    [task, station] = [null, column && Number(column.dataset.station)];
    drawChoice();
  });

  function drawChoice() {
    const { plan, search } = session.work;
    const j = task === null ? station : placeOf(task).station;
    for (const block of board.querySelectorAll(".selected, [tabindex='0']")) {
      block.classList.remove("selected");
      block.tabIndex = -1;
    }
    byId(`task-${task}`)?.classList.add("selected");
    (byId(`task-${task}`) ?? board.querySelector("[data-task]")).tabIndex = 0;
    redraw(inspector,
      failure(),
      brokenRules(turnTo),
      task !== null && chosenTask(task, turnTo),
      plan.stations[j] && chosenStation(j, task, turnTo),
      !search && expectation(plan),
      !search && plan.notes.length > 0 && h("section", { id: "notes" }, h("ul.notes", null, plan.notes.map((note) => h("li", null, note)))),
      changes(turnTo),
      searchValues(firstValues));
  }

  function solve(changes) {
    [task, station] = [null, null];
    act("plan", { changes }).then((begun) => begun && byId("stop")?.focus());
  }

  function drawSolving() {
    const { plan, form, search } = session.work;
    const pins = plan ? [["task", plan.pins.tasks], ["station", plan.pins.stations]].filter(([, own]) => own.length) : [];
    const needed = plan?.stationsNeeded;
    solving.hidden = Boolean(search) || !form;
    redraw(solving, form && [
      h("div.row", null,
        h("button.primary", { id: "solve", onclick: () => solve({}) }, plan ? "Solve again" : "Plan"),
        plan && menu({ id: "stay", "aria-label": "What to aim for" }, stayChoices(), form.stay, (stay) => act("set", { changes: { stay } }))),
      needed && h("button", { id: "more-stations", onclick: () => solve({ stations: needed }) }, `Plan with ${counted(needed, "station")}, which would do`),
      plan?.outdated && h("p.note", { id: "outdated" }, "The ", h("a", { href: link("settings") }, "settings"), " have changed since this plan was made."),
      plan && h("p.muted", null, pins.length
        ? [`${pins.map(([noun, own]) => counted(own.length, noun)).join(" and ")} will stay. `, h("button.link", { id: "unpin", onclick: () => act("unpin") }, "Unpin all")]
        : "Pin what must stay, and the rest is planned around it."),
    ]);
  }

  function drawTools() {
    const { line, work } = session;
    for (const [button, label, keys] of [[undo, work.undo, "Ctrl+Z"], [redo, work.redo, "Ctrl+Y"]]) {
      button.disabled = !label || Boolean(work.search);
      button.title = label ? `${button.textContent}: ${label} (${keys})` : "";
    }
    keep.update();
    // A search may give many lines in a second, which differ in no way that these menus show.
    const key = JSON.stringify([line.bases.map(({ name }) => name), line.options, line.groups, line.tasks.map(nameOf)]);
    if (key === lineKey) return;
    const choices = yamazumiChoices(line).filter(([own]) => !["models", "range"].includes(own));
    [lineKey, task] = [key, null];
    look.show = choices.some(([own]) => own === look.show) ? look.show : "busiest";
    look.byGroup &&= line.groups.length > 0;
    const change = (name) => (value) => { look[name] = value; draw(); };
    fill(names, line.tasks.map((own) => h("option", { value: nameOf(own) })));
    fill(views,
      choices.length > 1 && labelled("Show", menu({ id: "show" }, choices, look.show, change("show"))),
      line.groups.length > 0 && labelled("Colour", menu({ id: "colour" }, [[false, "by model"], [true, "by group"]], look.byGroup, change("byGroup"))));
  }

  function draw() {
    const { plan, search } = session.work;
    const stopping = document.activeElement.id === "stop" && !search;
    carried.putBack();
    drawSolving();
    if (stopping) byId("solve")?.focus();
    tools.hidden = hint.hidden = !plan;
    if (!plan) {
      fill(figures, h("div.floor", null, h("p.verdict", null, search ? "Looking for a first plan…" : "There is no plan yet.")));
      fill(board, h("p.waiting", { id: "waiting" }));
      fill(inspector, failure(), !search && h("p", null, h("a", { href: link("settings") }, "Change the settings")));
      return;
    }
    if (!plan.draft) firstValues = new Map();
    else if (!firstValues.size) firstValues = new Map(plan.values);
    fill(figures, standing(plan));
    drawTools();
    drawBoard(board, look);
    drawChoice();
  }

  let size = null;
  const resizing = new ResizeObserver(() => {
    const [before, now] = [size, (size = `${element.offsetWidth} ${element.offsetHeight}`)];
    if (!element.isConnected) resizing.disconnect();
    else if (before && before !== now) draw();
  });
  resizing.observe(element);

  function onKey(event) {
    const letter = (event.ctrlKey || event.metaKey) && !event.target.matches("input") && event.key.toLowerCase();
    if (letter === "z" || letter === "y") (letter === "y" || event.shiftKey ? redo : undo).click();
    else if (!session.work.plan || !carried.onKey(event)) return;
    event.preventDefault();
  }

  return { draw, onKey };
}
