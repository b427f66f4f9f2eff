// The shared yamazumi, with what it takes to work on it: marks, pins, and a chip for each task
// that has no time in the cycle shown.

import { act, session } from "./session.js";
import { LEGS, h, isolated, shortened, taskName, yamazumi, yamazumiReach } from "./views.js";

const [NARROWEST, AXES, AROUND_PLOT, LOWEST, HEADROOM] = [26, 120, 130, 180, 1.2];

export const tasksAt = (station) => LEGS.flatMap((leg) => station[leg]);
export const placeOf = (task) => session.work.plan.places[session.work.plan.reach[task].zone];

export function isPinned(task) {
  const { pins } = session.work.plan;
  return pins.tasks.includes(task) || pins.stations.includes(placeOf(task).station);
}

export const pinTask = (task) => act("pin_task", { task, on: !session.work.plan.pins.tasks.includes(task) });
export const pinStation = (station) => act("pin_station", { station, on: !session.work.plan.pins.stations.includes(station) });

/** A yamazumi that fills a box, and scrolls sideways where its stations would get too narrow. */
export function fitted(box, line, plan, options, around = AROUND_PLOT) {
  const width = Math.max(box.clientWidth, AXES + NARROWEST * plan.stations.length);
  const figure = yamazumi(line, plan, { ...options, width, height: Math.max(box.clientHeight - around, LOWEST) });
  figure.style.width = `${width}px`;
  figure.classList.toggle("narrow", (width - AXES) / plan.stations.length < 2 * NARROWEST);
  return figure;
}

function markStation(j, bars, name) {
  const { line, work: { plan, search } } = session;
  const pinned = plan.pins.stations.includes(j);
  const drawn = new Set([...bars.querySelectorAll("[data-task]")].map((block) => Number(block.dataset.task)));
  const chip = (task) => h("span.chip", { "data-task": task, title: `${taskName(line.tasks[task])}\nIt has no time in this bar.` },
    isolated(shortened(line.tasks[task].id, 8)));
  const chips = tasksAt(plan.stations[j]).filter((task) => !drawn.has(task)).map(chip);
  bars.classList.toggle("pinned", pinned);
  bars.classList.toggle("broken", !drawn.size && !chips.length);
  name.dataset.station = j;
  name.firstChild.append(h("button.pin", {
    id: `pin-station-${j}`, tabindex: -1, disabled: Boolean(search), "aria-pressed": String(pinned), "aria-label": `Pin station ${j + 1}`,
    title: pinned ? "This station is pinned. Click to free it." : "Pin this station: it keeps its tasks, and gets no others.",
    onclick: () => pinStation(j),
  }));
  if (chips.length) name.append(h("span.chips", null, chips));
}

/** The axis grows in steps, so that the other bars stay put when a task is dropped. */
function reachFor(line, plan) {
  const [{ takt }, highest] = [line, yamazumiReach(line, plan)];
  return takt ? takt * HEADROOM ** Math.max(Math.ceil(Math.log(highest / takt) / Math.log(HEADROOM)), 1) : 0;
}

/** Make `old` like `own` with few new elements, since laying those out costs the most. */
function patch(old, own) {
  if (old.isEqualNode(own)) return;
  const alike = own instanceof Element && ["tagName", "id"].every((name) => old[name] === own[name]);
  if (!alike || old.childNodes.length !== own.childNodes.length) return old.replaceWith(own);
  for (const name of new Set([...old.getAttributeNames(), ...own.getAttributeNames()])) {
    const value = own.getAttribute(name);
    if (value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else if (name === "style") old.style.cssText = value;
    else old.setAttribute(name, value);
  }
  [...own.childNodes].forEach((child, at) => patch(old.childNodes[at], child));
}

/** The height of what stood above and below the bars last time. */
let around = AROUND_PLOT;

export function drawBoard(box, options) {
  const { line, work: { plan } } = session;
  const figure = fitted(box, line, plan, { ...options, reach: reachFor(line, plan) }, around);
  const names = figure.querySelector(".names").children;
  figure.querySelectorAll(".bars").forEach((bars, j) => markStation(j, bars, names[j]));
  const broken = new Set(plan.broken.flatMap(({ tasks }) => tasks));
  const changed = new Set(plan.differences?.tasks.map(({ task }) => task));
  for (const block of figure.querySelectorAll("[data-task]")) {
    const task = Number(block.dataset.task);
    const marks = { pinned: isPinned(task), broken: broken.has(task), changed: changed.has(task) };
    const words = Object.keys(marks).filter((mark) => marks[mark]);
    block.classList.add(...words);
    Object.assign(block, { id: `task-${task}`, role: "button", tabIndex: -1 });
    block.ariaLabel = [taskName(line.tasks[task]), placeOf(task).name, ...words].join(", ");
  }
  const key = (mark, words) => figure.querySelector(`[data-task].${mark}`) && h("span", null, h(`i.swatch.${mark}`), words);
  figure.querySelector(".legend").append(...[
    key("changed", "reassigned"), key("broken", "breaks a rule"), key("chip", "a task with no time in this bar"),
  ].filter(Boolean));
  const [left, focused] = [box.scrollLeft, box.contains(document.activeElement) && document.activeElement.id];
  if (box.firstChild) patch(box.firstChild, figure);
  else box.append(figure);
  // The names and the legend take what they need, and the bars get the rest.
  const [shown, plot] = [box.firstChild, box.querySelector(".plot")];
  const needed = shown.offsetTop + shown.offsetHeight - plot.offsetHeight + 2;
  if (needed !== around) plot.style.height = `${Math.max(box.clientHeight - needed, LOWEST)}px`;
  around = needed;
  box.scrollLeft = left;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}
