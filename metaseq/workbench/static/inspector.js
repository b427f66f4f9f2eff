// Beside the yamazumi: the broken rules, the chosen task and its station, and what has changed.

import { isPinned, pinStation, pinTask, placeOf } from "./board.js";
import { move } from "./moving.js";
import { differences, menu, taskWords } from "./parts.js";
import { session } from "./session.js";
import { LEGS, amount, behindWords, busiestCase, counted, h, isOverloaded, isolated, most, shortened, taskName } from "./views.js";

const MOST_LINKS = 8;
const capital = (text) => text[0].toUpperCase() + text.slice(1);

export function brokenRules(turnTo) {
  const { broken } = session.work.plan;
  return broken.length > 0 && h("section.broken-rules", { id: "broken" },
    h("h2", null, `Breaks ${counted(broken.length, "rule")}`),
    h("ul.notes", null, broken.map(({ text, tasks }) =>
      h("li", null, tasks.length ? h("button.link", { onclick: () => turnTo(tasks[0]) }, text) : text))));
}

export function chosenTask(number, turnTo) {
  const { line, work: { plan, search } } = session;
  const [task, { zone, first, last, open }, disabled] = [line.tasks[number], plan.reach[number], Boolean(search)];
  const pinned = plan.pins.tasks.includes(number);
  const against = (at) => (at < first || at > last ? " (breaks precedence)" : open && !open.includes(at) ? " (the file forbids it)" : "");
  const places = plan.places.map(({ name }, at) => [at, capital(name) + against(at)]);
  const linked = (words, others) => others.length > 0 && h("p.links", null, h("span.muted", null, words),
    others.slice(0, MOST_LINKS).map((other) => h("button.link",
      { onclick: () => turnTo(other), title: `${taskName(line.tasks[other])}: ${placeOf(other).name}` }, isolated(line.tasks[other].id))),
    others.length > MOST_LINKS && "…");
  return h("section", { id: "chosen" },
    h("h2", null, taskWords(task)),
    h("p.muted", null, line.bases.slice(0, 12).map(({ name }, at) => [at > 0 && " · ", isolated(name), ` ${amount(task.times[at])}`]),
      task.when && [" · only with ", isolated(task.when)]),
    h("div.row", null, linked("After", line.predecessors[number]), linked("Before", line.successors[number])),
    h("div.row", null,
      menu({ id: "place", "aria-label": "Its place", disabled }, places, zone, (own) => move(number, own)),
      h("button", { id: "pin-task", "aria-pressed": String(pinned), disabled, onclick: () => pinTask(number) }, h("i.pin-mark"), pinned ? "Pinned" : "Pin task")));
}

/** An option's task shows its condition and its full time, for the model that takes longest. */
function timeWords({ options }, { when, times, mean }) {
  if (!options || !when) return h("span", { title: "Its mean time" }, amount(Number(mean.toPrecision(3))));
  return h("span", { title: "Its longest time on a unit that gets it" }, isolated(shortened(when, 20)), ` · ${amount(most(times))}`);
}

export function chosenStation(j, selected, turnTo) {
  const { line, work: { plan, search } } = session;
  const [station, pinned] = [plan.stations[j], plan.pins.stations.includes(j)];
  const row = (task, leg) => h(task === selected ? "li.selected" : "li", { "data-task": task, onclick: () => turnTo(task) },
    h("span", null, taskWords(line.tasks[task]), isPinned(task) && h("i.pin-mark", { title: "Pinned" })),
    h("span.muted", null, leg === "back" && "back · ", timeWords(line, line.tasks[task])));
  return h("section", { id: "station" },
    h("div.row", null,
      h("div", null, h("h2", null, `Station ${j + 1}`), h("p.muted", null, `Mean ${amount(station.mean)} · peak ${amount(busiestCase(station).safe)}`),
        plan.windows && h(isOverloaded(plan, j) ? "p.over" : "p.muted", null, behindWords(plan, j))),
      h("button", { id: "pin-station", "aria-pressed": String(pinned), disabled: Boolean(search), onclick: () => pinStation(j) },
        h("i.pin-mark"), pinned ? "Pinned" : "Pin station")),
    h("ul.rows.tasks", null, LEGS.map((leg) => station[leg].map((task) => row(task, leg)))));
}

/** `first` has the values of the search's first plan, to show how far it has come. */
export function searchValues(first) {
  const { values } = session.work.plan;
  const row = ([name, value]) => h("li", null, h("span", null, name),
    h("span", null, (first.get(name) ?? value) !== value && h("span.muted", null, `${first.get(name)} → `), h("b", null, value)));
  return values.length > 0 && h("section", { id: "values" },
    h("h2", null, "Within the takt ", h("small.muted", null, "lower is better")), h("ul.rows", null, values.map(row)));
}

export function changes(turnTo) {
  const { line, work: { plan } } = session;
  return plan.differences && h("section", { id: "differences" },
    h("h2", null, `Against the plan ${plan.differences.against}`), differences(line, plan.differences, turnTo));
}
