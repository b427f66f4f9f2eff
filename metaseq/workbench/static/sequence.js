// The day's launch order, on the balance as it stands.

import { dropZone, expectation, failure, redraw, searchBox, standing } from "./parts.js";
import { act, address, attach, get, go, session } from "./session.js";
import { amount, counted, fill, fixed, h, isolated, modelKey, optionStrips, range, sequenceWords, table, unit } from "./views.js";

const [MOST_DRAWN, FIRST_UNITS] = [3000, 100];

function launchList({ rows: [header, ...rows], units }) {
  const models = new Map(session.line.bases.map((model) => [model.name, model]));
  const used = range(header.length).filter((at) => rows.some((row) => row[at] !== null));
  const cell = (row, at) => {
    if (header[at] === "Model") return unit(models.get(row[at]), 24);
    return ["Launch time", "Delay"].includes(header[at]) ? amount(row[at]) : isolated(row[at] ?? "");
  };
  const texts = range(used.length).filter((at) => !["Position", "Launch time", "Delay"].includes(header[used[at]]));
  return [
    table(used.map((at) => header[at]), rows.map((row) => used.map((at) => cell(row, at))), texts),
    rows.length < units && h("p.muted", null, `The first ${fixed(rows.length, 0)} of ${counted(units, "unit")}. Take away has them all.`),
  ];
}

function rhythm(line, plan) {
  const { models, bases, options } = line;
  const mark = (model, at) => h("i", { title: `${at + 1}: ${models[model].name}`, style: { backgroundColor: models[model].fill } });
  return [
    h("p.muted", null, sequenceWords(plan), options && plan.sequence.length > FIRST_UNITS && ` The chart has the first ${FIRST_UNITS}.`),
    options ? optionStrips(line, plan.sequence, range(Math.min(plan.sequence.length, FIRST_UNITS))) : h("div.rhythm", { role: "img", "aria-label": "The models in launch order" }, plan.sequence.slice(0, MOST_DRAWN).map(mark)),
    h("p.legend", null, bases.map((model) => modelKey(model, ` ${fixed(model.demand, 0)}`))),
  ];
}

export function sequenceScreen(element) {
  let asked = 0;
  const [figures, controls, strip, refusal] = [h("div", { id: "figures" }), h("div.stacked"), h("div"), h("p.refusal", { id: "refusal", role: "alert" })];
  const list = h("div.scroll.launch-list", { id: "launches", tabindex: 0 });
  const options = { onRefusal: (text) => fill(refusal, text) };
  const onFile = (file) => attach("orders", file, options);
  fill(element, figures,
    h("aside.panel", null, searchBox, refusal, controls),
    h("section.panel.work", null, h("h2", null, "Launch order"), strip, list));

  async function draw() {
    const { line, work: { plan, search } } = session;
    const rebalance = async () => (await act("plan", { changes: { stay: "shown" } })) && go("plan");
    const mine = ++asked;
    fill(refusal);
    fill(figures, standing(plan));
    fill(strip, rhythm(line, plan));
    redraw(controls, !search && [
      failure(),
      !plan.canSequence && h("p.muted", null, "The workbench does not sequence options or rules. For a day’s orders, download the result under Take away, and give it to “metaseq sequence” as its --plan."),
      plan.canSequence && dropZone("orders", plan.hasOrders ? "Drop another day’s orders" : "Drop the day’s orders, or choose the file",
        "A row for each order, with its id and its model, and a quantity if it has several units. Every task stays where it is.", onFile),
      plan.canSequence && h("button", { id: "resequence", onclick: () => act("sequence", {}, options) },
        plan.hasOrders ? "Sequence these orders again" : "Sequence the demand, without orders"),
      plan.hasOrders && h("p.muted", null, "The orders are now the demand under Settings, and the launch list carries their ids."),
      expectation(plan),
      h("ul.notes", { id: "notes" }, plan.sequenced && plan.notes.map((note) => h("li", null, note))),
      plan.floor.holds === false && plan.sequenced && h("button.primary", { id: "rebalance", onclick: rebalance }, "Rebalance for this day, with few changes"),
    ]);
    list.ariaBusy = String(Boolean(search));
    if (search) return;
    const content = await get(address("/launches")).then(launchList, (error) => h("p.refusal", null, error.message));
    if (mine === asked) fill(list, content);
  }
  return { draw, onFile };
}
