// Numbers and names as the page shows them.

const formats = [];

function fixed(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  formats[decimals] ??= new Intl.NumberFormat("en-US", digits);
  return formats[decimals].format(value);
}

const fourDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
const amount = (value) => (Math.abs(value) >= 1000 ? fixed(value, 0) : fourDigits.format(value));
const counted = (count, noun) => `${fixed(count, 0)} ${noun}${count === 1 ? "" : "s"}`;

/** For where there is no room to wrap. The whole text must stand somewhere near. */
function shortened(text, length) {
  const letters = [...text];
  if (letters.length <= length) return text;
  const tail = Math.floor(length / 3);
  return `${letters.slice(0, length - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}

const FONT = getComputedStyle(document.body).fontFamily;
const ruler = document.createElement("canvas").getContext("2d");

/** In pixels, in the page's font at a size such as `600 13px`. */
function textWidth(text, size) {
  ruler.font = `${size} ${FONT}`;
  return ruler.measureText(text).width;
}

/** A change in an objective, all of which are minimised. */
function gain(before, after) {
  const change = Math.abs(after - before);
  if (change <= 1e-9 * Math.max(Math.abs(before), Math.abs(after))) return "the same";
  const direction = after < before ? "better" : "worse";
  if (before <= 0) return `${amount(change)} ${direction}`;
  const percent = (change / before) * 100;
  const decimals = (percent >= 10 && percent < 99.5) || percent >= 100 ? 0 : 1;
  return `${percent < 0.05 ? "under 0.1" : fixed(percent, decimals)}% ${direction}`;
}
