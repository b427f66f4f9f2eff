// Controls that each set one choice of the state. Options are [value, words] pairs.

function dropdown(words, choice, options) {
  const list = h("select", { onchange: () => choose({ [choice]: options[list.selectedIndex][0] }) },
    options.map(([, text]) => h("option", null, text)));
  view([choice], () => {
    list.selectedIndex = options.findIndex(([value]) => value === state[choice]);
  });
  return h("label", null, h("span", null, words), list);
}

function switcher(words, choice, options) {
  const buttons = options.map(([value, text]) =>
    h("button", { onclick: () => choose({ [choice]: value }) }, text));
  view([choice], () => buttons.forEach((button, at) => {
    button.setAttribute("aria-pressed", options[at][0] === state[choice]);
  }));
  return h("span.joined", { role: "group", "aria-label": words }, buttons);
}

/** Which page of a long list is on show. `total` gives the list's length for the selected plan. */
class Pages {
  constructor(choice, noun, size, total) {
    Object.assign(this, { choice, noun, size, total });
    state[choice] = 0;
  }

  get count() {
    return Math.ceil(this.total() / this.size);
  }

  get page() {
    return Math.min(state[this.choice], this.count - 1);
  }

  places(page = this.page) {
    return range(Math.min(this.size, this.total() - page * this.size), page * this.size);
  }

  span(page = this.page) {
    const places = this.places(page);
    return [...new Set([places[0], places.at(-1)])].map((at) => fixed(at + 1, 0)).join("–");
  }

  /** Fill `element` with buttons that turn the pages. It hides while there is only one. */
  mount(element) {
    const button = (sign, words, by) => h("button", {
      "aria-label": `${words} ${this.noun.toLowerCase()}`,
      onclick: () => choose({ [this.choice]: (this.page + by + this.count) % this.count }),
    }, sign);
    const words = h("span", { "aria-live": "polite" });
    fill(element, h("span.joined", null, button("‹", "Earlier", -1), words, button("›", "Later", 1)));
    view(["selected", this.choice], () => {
      element.hidden = this.count === 1;
      fill(words, `${this.noun} ${this.span()} of ${fixed(this.total(), 0)}`);
    });
  }
}
