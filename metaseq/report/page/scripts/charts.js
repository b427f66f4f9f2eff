// What all Plotly charts share.

const THEME = DATA.theme;

/** Plotly reads its labels as a kind of HTML. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const label = (text, length = 40) => plain(shortened(text, length));
const colourScale = (colours) => colours.map((colour, at) => [at / (colours.length - 1), colour]);
const colourBar = (text) => ({
  title: { text, side: "top", font: { size: 13 } }, thickness: 10, outlinewidth: 0, tickformat: ",~r",
});

const axis = (text, more = {}) => ({
  title: { text, standoff: 8 },
  automargin: true,
  fixedrange: true,
  zeroline: false,
  showline: true,
  gridcolor: "#eceff3",
  linecolor: THEME.rule,
  exponentformat: "none",
  separatethousands: true,
  ...more,
});

/** Ticks for an axis that counts, and so has no halves. */
const wholeTicks = (count, upTo = 30) => (count <= upTo ? { dtick: 1 } : {});

function draw(element, traces, layout) {
  const shared = {
    font: { family: FONT, size: 12, color: THEME.muted },
    margin: { l: 10, r: 14, t: 12, b: 10 },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: THEME.muted, font: { color: THEME.ink }, align: "left" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    showlegend: false,
    dragmode: false,
    height: element.clientHeight,
    width: element.clientWidth,
  };
  const settings = { displayModeBar: false, doubleClick: false };
  return Plotly.react(element, traces, { ...shared, ...layout }, settings);
}

/** Charts are drawn to their place's width, so they are drawn again when that changes. */
function onNewWidth(redraw) {
  let [width, timer] = [document.body.clientWidth, null];
  addEventListener("resize", () => {
    if (width === document.body.clientWidth) return;
    width = document.body.clientWidth;
    clearTimeout(timer);
    timer = setTimeout(redraw, 100);
  });
}
