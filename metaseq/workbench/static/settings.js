// The question, and the numbers that it needs. Each field is saved as it is left.

import { failure, menu, redraw } from "./parts.js";
import { act, go, session } from "./session.js";
import { byId, counted, fill, h, isolated, sum } from "./views.js";

const QUESTIONS = [
  ["stations", "The fewest stations", "that hold a given takt"],
  ["takt", "The shortest takt", "with the stations that there are"],
  ["both", "A plan that holds", "a given takt with given stations"],
];
const LIMITS = [
  ["peak", "Every cycle of the planned sequence"],
  ["any", "Every cycle, in any launch order"],
  ["mean", "Each station’s mean workload"],
];

const form = () => session.work.form;
const set = (changes) => act("set", { changes });
const shown = (value) => (typeof value === "number" ? Number(value.toPrecision(10)) : value ?? "");

/** It saves without a redraw, which would take the next field or button from under the user. */
function numberField(id, value, changesFor, attributes = {}) {
  const problem = h("small.over", { id: `${id}-problem`, role: "alert" });
  const refuse = (text) => {
    input.ariaInvalid = text ? "true" : null;
    fill(problem, text);
  };
  const onchange = async () => {
    if (!input.validity.valid) return refuse(input.validationMessage);
    const changes = changesFor(input.value.trim() === "" ? null : input.type === "text" ? input.value : input.valueAsNumber);
    if (await act("set", { changes }, { quiet: true, onRefusal: refuse })) {
      refuse(null);
      drawConsequences();
    }
  };
  const input = h("input", { id, type: "number", min: 0, step: "any", value: shown(value), "aria-describedby": problem.id, onchange, ...attributes });
  return [input, problem];
}

const field = (id, words, control, help) =>
  h("div.field", null, h("label", { for: id }, words), h("div", null, control, help && h("small.muted", null, help)));

function numeric(name, words, help, attributes) {
  const suggested = form().suggested.includes(name) && "The file gives none, so this is a suggestion.";
  return field(name, words, numberField(name, form()[name], (value) => ({ [name]: value }), attributes), suggested || help);
}

const choice = (name, words, choices) =>
  field(name, words, menu({ id: name }, choices, form()[name], (value) => set({ [name]: value })));

function pace() {
  const { byTime, takt, available_time: time } = form();
  const ways = [[false, "as a takt"], [true, "as the time available for the demand"]];
  return [
    field("pace", "Give the pace", menu({ id: "pace" }, ways, byTime, (own) => set(own ? { available_time: time } : { takt }))),
    byTime ? numeric("available_time", "Available time", "In the unit of the task times.", { required: true })
      : numeric("takt", "Takt", "The time between two launches, in the unit of the task times.", { required: true }),
  ];
}

function demand() {
  const { days, day } = session.work;
  const inputs = [];
  const all = () => ({ demand: Object.fromEntries(inputs.map(([model, input]) => [model, input.valueAsNumber || 0])) });
  return h("section.panel", null,
    h("div.heading", null, h("h2", null, "Demand"), h("span.muted", { id: "units" })),
    days.length > 0 && field("day", "Day", menu({ id: "day" }, days.map((own) => [own, own]), day, (own) => act("choose_day", { day: own }))),
    form().hasVariants && h("p.muted", null, "The file lists each unit’s options, so the demand can be changed only there."),
    h("div.scroll.demand", null, form().demand.map(([model, units], at) => {
      const [input, problem] = numberField(`demand-${at}`, units, all, { step: 1, disabled: form().hasVariants });
      inputs.push([model, input]);
      return field(input.id, isolated(model), [input, problem]);
    })));
}

function drawConsequences() {
  if (!byId("facts")) return;
  fill(byId("facts"), form().facts.map((fact) => h("li", null, fact)));
  fill(byId("units"), counted(sum(form().demand.map(([, units]) => units)), "unit"));
  byId("reset").disabled = !form().changed;
}

export function settingsScreen(element) {
  async function onsubmit(event) {
    event.preventDefault();
    await act("set", { changes: {} }, { quiet: true }); // It waits for any field that is being saved.
    const wrong = element.querySelector("[aria-invalid]");
    if (wrong) wrong.focus();
    else if (await act("plan", {}, { quiet: true })) go("plan");
  }

  function draw() {
    const { question, layout, hasToday, stay, mostSeconds } = form();
    const { plan, search } = session.work;
    const pins = plan ? plan.pins.tasks.length + plan.pins.stations.length : 0;
    const card = ([value, heading, words]) => h("label.question", null,
      h("input", { type: "radio", name: "question", id: `find-${value}`, checked: value === question, onchange: () => set({ question: value }) }),
      h("span", null, h("b", null, heading), h("span.muted", null, words)));
    redraw(element, h("form", { onsubmit }, h("fieldset", { disabled: Boolean(search) },
      failure(),
      h("h2", null, "What do you want to find?"),
      h("div.questions", { role: "radiogroup", "aria-label": "What to find" }, QUESTIONS.map(card)),
      h("div.settings-columns", null,
        h("section.panel", null, h("div.heading", null, h("h2", null, "The line")),
          question !== "takt" && pace(),
          question !== "stations" && numeric("stations", "Stations", null, { min: 1, step: 1, required: true }),
          choice("layout", "Shape", [["u", "U-line"], ["straight", "Straight line"]]),
          layout === "u" && numeric("walk", "Walking time", "Across the U and back. A station with tasks on both legs pays it in every cycle.", { placeholder: 0 }),
          numeric("drift", "Drift", "How far past the takt a worker may follow a unit: a time such as 12, or a share such as 20%. With 0 the line is rigid.", { type: "text", placeholder: 0, autocomplete: "off" }),
          choice("size_on", "Must fit", LIMITS),
          (hasToday || stay === "shown") && choice("stay", "Look for", stayChoices()),
          numeric("seconds", "Search time", "In seconds. You can stop sooner.", { min: 0.1, max: mostSeconds, placeholder: "automatic" })),
        demand(),
        h("section.panel", null, h("div.heading", null, h("h2", null, "What follows")),
          h("ul.notes", { id: "facts" }),
          pins > 0 && h("p.note", null, `The search keeps your ${counted(pins, "pin")}. `,
            h("button.link", { type: "button", onclick: () => act("unpin") }, "Take them out")),
          h("button.primary.large", { id: "start" }, search ? "A search is running" : "Plan"),
          h("button.link", { id: "reset", type: "button", onclick: () => act("reset") }, "Back to the file’s own values"))))));
    drawConsequences();
  }
  return { draw };
}

export const stayChoices = () => [
  ["free", "The best balance"],
  ...(session.work.plan ? [["shown", "Close to this plan"]] : []),
  ...(form().hasToday ? [["today", "Close to today’s plan"]] : []),
];
