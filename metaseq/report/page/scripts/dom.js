// Building elements. Text only ever enters as text nodes and attribute values, never as HTML.

const byId = (id) => document.getElementById(id);
const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);
const sum = (numbers) => numbers.reduce((total, value) => total + value, 0);
const most = (numbers) => numbers.reduce((best, value) => Math.max(best, value), -Infinity);
const least = (numbers) => numbers.reduce((best, value) => Math.min(best, value), Infinity);

/** Replace an element's children. Lists are flattened, and `false` and `null` left out. */
function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (child !== false && child != null) element.append(child);
  }
  return element;
}

/** `h("li.unit", {title, style, onclick}, ...children)`. */
function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name === "style") Object.assign(element.style, value);
    else if (name.startsWith("on")) element[name] = value;
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, children);
}

/** A user's text, kept from turning the words around it right to left. */
const isolated = (text) => h("bdi", null, text);
const swatch = (colour, kind = "") => h(`i.swatch${kind}`, { style: { backgroundColor: colour } });
const stroke = (colour, style = "solid") =>
  h("i.swatch.stroke", { style: { borderTopColor: colour, borderTopStyle: style } });
const key = (mark, ...words) => h("span", null, mark, words);

/** A table whose columns hold numbers, but for those whose places are in `texts`. */
function table(header, rows, texts = [0]) {
  const cells = (tag, row) =>
    h("tr", null, row.map((cell, at) => h(texts.includes(at) ? `${tag}.text` : tag, null, cell)));
  return h("table", null,
    h("thead", null, cells("th", header)),
    h("tbody", null, rows.map((row) => cells("td", row))));
}
