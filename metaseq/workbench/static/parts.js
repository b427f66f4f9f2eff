// Pieces that several screens have.

import { session, stop } from "./session.js";
import { byId, counted, fill, floorFigures, h, isolated, taskName } from "./views.js";

const PHASES = {
  searching: "Searching. The best plan so far is shown.",
  compiling: "Compiling the search. Later searches skip this wait.",
  stopping: "Stopping…",
};
const FIRST_TIME = "The search is being compiled for this computer. That happens once, and can take a minute.";

/** Redraw an element. The focus, and the scrolling of parts with `data-scrolls`, go by their ids. */
export function redraw(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  const scrolled = [...element.querySelectorAll("[data-scrolls]")].map((own) => [own.id, own.scrollLeft, own.scrollTop]);
  fill(element, children);
  for (const [id, left, top] of scrolled) byId(id)?.scrollTo(left, top);
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

/** `choices` are [value, words]. `onchange` gets the value itself, not its text. */
export function menu(attributes, choices, chosen, onchange) {
  return h("select", { ...attributes, onchange: ({ target }) => onchange(choices[target.selectedIndex][0]) },
    choices.map(([value, words]) => h("option", { value, selected: value === chosen }, words)));
}

export const labelled = (words, control) => h("label", null, h("span", null, words), control);

/** A place to click for a file. Dropping one anywhere on the screen does the same. */
export function dropZone(id, heading, words, onFile) {
  const onchange = ({ target }) => {
    if (target.files[0]) onFile(target.files[0]);
    target.value = "";
  };
  const input = h("input", { id, type: "file", accept: Object.keys(session.limits).join(), onchange });
  return h("label.drop", null, input, h("b", null, heading), h("span.muted", null, words));
}

export const taskWords = (task) =>
  [task.name && h("span.id", null, isolated(task.id)), isolated(taskName(task))];

/** The floor's figures. A plan that breaks a rule must not look fit for the line. */
export function standing(plan) {
  const element = floorFigures(plan);
  if (plan.broken?.length) {
    element.classList.add("unsound");
    element.querySelector(".verdict").append(h("span.tag.misses", null, `Breaks ${counted(plan.broken.length, "rule")}`));
  }
  return element;
}

/** What the search expects of its plan. A plan that was changed by hand has no such sentence. */
export const expectation = ({ expected }) => Boolean(expected) && h("p.note", { id: "expected" }, h("b", null, expected));

/** `onTask` makes each task a button. */
export function differences(line, { figures, tasks, sequence }, onTask = null) {
  const row = ({ task, from, to }) => h("li", null,
    onTask ? h("button.link", { onclick: () => onTask(task) }, taskWords(line.tasks[task])) : h("span", null, taskWords(line.tasks[task])),
    h("span.muted", null, `${from} → ${to}`));
  return [
    figures.length > 0 && h("p.changes", null, figures.map(([name, old, now]) =>
      h("span", null, `${name} ${old ?? "none"} → `, h("b", null, now ?? "none")))),
    h("p.muted", null, tasks.length ? `${counted(tasks.length, "task")} at another station or leg.` : "Every task is at the same place.",
      sequence && " The launch order differs."),
    tasks.length > 0 && h("ul.rows.differences", null, tasks.slice(0, 500).map(row)),
  ];
}

// One for the whole page, and never redrawn, so that a click on Stop cannot get lost.
const [phase, bar] = [h("span"), h("progress", { max: 1, "aria-label": "The search's time" })];
export const searchBox = h("div.search", { id: "search", hidden: true },
  h("div", null, phase, bar), h("button", { id: "stop", onclick: stop, title: "Stop, and keep the best plan so far (Esc)" }, "Stop"));

export function showSearch() {
  const { search, plan } = session.work ?? {};
  searchBox.hidden = !search;
  if (!search) return;
  phase.textContent = search.phase === "searching" && !plan ? "Searching for a first plan." : PHASES[search.phase];
  if (byId("waiting")) byId("waiting").textContent = search.phase === "compiling" ? FIRST_TIME : "";
  if (search.phase === "searching") bar.value = search.spent;
  else bar.removeAttribute("value");
}

export const failure = () => session.work.failure && !session.work.search
  && h("p.refusal", { id: "failure", role: "alert" }, h("b", null, "The search failed. "), session.work.failure);
