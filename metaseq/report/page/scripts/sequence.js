// The launch sequence in the models' colours, alone and beside another plan's.

const LONG_SEQUENCE = 40;
const unitPages = new Pages("unitPage", "Units", 300, () => selected().sequence.length);

function unit(model, letters) {
  const { name, fill, ink } = MODELS[model];
  const style = { backgroundColor: fill, color: ink };
  return h("bdi.unit", { style, title: name }, shortened(name, letters));
}

/** The units at `places` of a sequence, numbered. `differs` says which to underline. */
function units(sequence, places, differs = () => false) {
  const long = places.length > LONG_SEQUENCE;
  const letters = long ? 10 : 24;
  // Units of one width stand in columns, under each other and under another plan's.
  const widest = most(MODELS.map(({ name }) => textWidth(shortened(name, letters), `600 ${long ? 12 : 13}px`)));
  const style = { minWidth: `${Math.ceil(widest) + (long ? 8 : 20)}px` };
  return h(long ? "ol.units.long" : "ol.units", null, places.map((at) =>
    h(differs(at) ? "li.differs" : "li", { style }, unit(sequence[at], letters), at + 1)));
}

const modelKey = (model, ...words) => key(swatch(model.fill), isolated(model.name), words);

function sequenceWords({ sequence, repeats }) {
  const often = repeats === undefined ? ", then again from the first"
    : repeats > 1 ? `, run ${fixed(repeats, 0)} times` : "";
  return `${counted(sequence.length, "unit")} in this order${often}.`;
}

unitPages.mount(byId("sequence-pager"));
fill(byId("models"), MODELS.map((model) => modelKey(model, `: ${counted(model.demand, "unit")}`)));

view(["selected", "unitPage"], () => {
  fill(byId("sequence-words"), sequenceWords(selected()));
  fill(byId("sequence"), units(selected().sequence, unitPages.places()));
});

function sequencesSideBySide(plans) {
  const [one, two] = plans.map((plan) => plan.sequence);
  const length = Math.max(one.length, two.length);
  const differs = (at) => one[at % one.length] !== two[at % two.length];
  const count = range(length).filter(differs).length;
  if (!count) return h("h3", null, "Both plans have the same sequence.");
  const places = (sequence) => range(Math.min(sequence.length, 100));
  return [
    h("h3", null, `The sequences differ at ${count} of ${counted(length, "place")}, underlined`,
      length > 100 && " among the first 100"),
    plans.map(({ name, sequence }) => [h("p.muted", null, name), units(sequence, places(sequence), differs)]),
  ];
}

view(["selected", "held"], () =>
  fill(byId("compare-sequences"), pair()?.[0].sequence && sequencesSideBySide(pair())));
