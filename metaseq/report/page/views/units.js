// Units in their models' colours.

const [LONG_SEQUENCE, STRIP_LENGTH, MOST_STRIPS] = [40, 100, 40];

export function unit({ name, fill, ink }, letters) {
  const style = { backgroundColor: fill, color: ink };
  return h("bdi.unit", { style, title: name }, shortened(name, letters));
}

/** The units at `places` of a sequence, numbered. `differs` says which to underline. */
export function units(models, sequence, places, differs = () => false) {
  const long = places.length > LONG_SEQUENCE;
  const letters = long ? 10 : 24;
  // Units of one width stand in columns, under each other and under another plan's.
  const widest = most(models.map(({ name }) => textWidth(shortened(name, letters), `600 ${long ? 12 : 13}px`)));
  const style = { minWidth: `${Math.ceil(widest) + (long ? 8 : 20)}px` };
  return h(long ? "ol.units.long" : "ol.units", null, places.map((at) =>
    h(differs(at) ? "li.differs" : "li", { style }, unit(models[sequence[at]], letters), at + 1)));
}

/** Units with options, in blocks: a row for the models, and one for each option with its marks. */
export function optionStrips(line, sequence, places, differs = () => false) {
  const options = line.options.slice(0, MOST_STRIPS);
  const block = (own) => {
    const row = (name, cell) => [h("span.name", null, isolated(shortened(name, 24))), h("div", null, own.map(cell))];
    const mark = (word) => (at) => {
      const model = line.models[sequence[at]];
      const style = word === null || hasWord(line, model, word) ? { backgroundColor: model.fill } : {};
      return h(word === null && differs(at) ? "i.differs" : "i", { style, title: `${at + 1}: ${model.name}` });
    };
    return h("div.strips", { role: "img", "aria-label": `The options of units ${own[0] + 1} to ${own.at(-1) + 1}` },
      row("unit", (at, step) => h("small", null, step % 10 ? "" : at + 1)),
      row("model", mark(null)),
      options.map((option) => row(option, mark(option))));
  };
  const rest = line.options.length - options.length;
  return [chunks(places, STRIP_LENGTH).map(block), rest > 0 && h("p.muted", null, `The launch list also has the ${counted(rest, "other option")}.`)];
}

export const modelKey = (model, ...words) => key(swatch(model.fill), isolated(model.name), words);

export function sequenceWords({ sequence, repeats }) {
  const often = repeats === undefined ? ", then again from the first"
    : repeats > 1 ? `, run ${fixed(repeats, 0)} times` : "";
  return `${counted(sequence.length, "unit")} in this order${often}.`;
}
