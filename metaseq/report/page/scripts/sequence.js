// The launch sequence in the models' colours, alone and beside another plan's.

const unitPages = new Pages("unitPage", "Units", 300, () => selected().sequence.length);
const drawnUnits = (...part) => (DATA.line?.options ? optionStrips(DATA.line, ...part) : units(MODELS, ...part));

unitPages.mount(byId("sequence-pager"));
fill(byId("models"), BASES.map((model) => modelKey(model, `: ${counted(model.demand, "unit")}`)));

view(["selected", "unitPage"], () => {
  fill(byId("sequence-words"), sequenceWords(selected()));
  fill(byId("sequence"), drawnUnits(selected().sequence, unitPages.places()));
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
    plans.map(({ name, sequence }) => [h("p.muted", null, name), drawnUnits(sequence, places(sequence), differs)]),
  ];
}

view(["selected", "held"], () =>
  fill(byId("compare-sequences"), pair()?.[0].sequence && sequencesSideBySide(pair())));
