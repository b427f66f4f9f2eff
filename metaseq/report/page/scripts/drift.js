// On a line with drift: where one station's worker starts and ends each unit, within the window.

const [UNITS_ON_PAGE, MOST_STRIP_BARS] = [60, 400];

const endOf = ({ behind, safe }) => behind + safe;
const driftStation = () => selected().stations[state.driftStation];
const driftUnits = () => byUnit(driftStation(), casesByCycle(LINE, selected(), state.driftStation));

function unitText(own, place) {
  const models = LEGS.filter((leg) => own[leg] >= 0).map((leg) => label(MODELS[own[leg]].name));
  const excess = endOf(own) - TAKT - driftStation().drift;
  return [
    `unit ${fixed(place + 1, 0)}: ${models.join(", with ")}${models.length > 1 ? " on the back leg" : ""}`,
    `from ${amount(own.behind)} to ${amount(own.behind + own.work)}`,
    own.safe > own.work && `with the margin, to ${amount(endOf(own))}`,
    own.over && `${amount(excess)} past the window`,
  ].filter(Boolean).join("<br>");
}

/** A bar for each of the `places`, in the colour of the model on the station's first leg. */
function unitTraces(units, places) {
  const trace = (own, more) =>
    ({ x: own.map((at) => at + 1), hovertext: own.map((at) => unitText(units[at], at)), hoverinfo: "text", ...more });
  const bars = (name, own, from, to, marker) => trace(own,
    { type: "bar", name, base: own.map((at) => from(units[at])), y: own.map((at) => to(units[at]) - from(units[at])), width: 0.72, marker });
  const done = ({ behind, work }) => behind + work;
  const modelAt = (at) => MODELS[units[at].front >= 0 ? units[at].front : units[at].back].base;
  const late = places.filter((at) => units[at].over);
  return [
    ...BASES.map(({ name, fill }, model) =>
      bars(label(name, 20), places.filter((at) => modelAt(at) === model), ({ behind }) => behind, done, { color: fill })),
    bars("margin for varying times", places.filter((at) => units[at].safe > units[at].work), done, endOf,
      { color: "#fff", line: { color: THEME.muted, width: 1 } }),
    trace(late, { name: LINE.limit, mode: "markers", y: late.map((at) => endOf(units[at])), cliponaxis: false, marker: { color: THEME.alert, symbol: "triangle-up", size: 11 } }),
  ].filter(({ x }) => x.length);
}

/** The window's part past the takt, from `low` up, with a line at either end. */
function windowShapes(low, drift) {
  const across = { xref: "paper", x0: 0, x1: 1 };
  const level = (y, dash) => ({ ...across, type: "line", y0: y, y1: y, line: { color: THEME.alert, width: 1.5, dash } });
  const band = { ...across, type: "rect", y0: low, y1: low + drift, layer: "below", fillcolor: THEME.window, line: { width: 0 } };
  return [band, level(low, "solid"), level(low + drift, "dash")];
}

function drawUnits(units, places) {
  const { drift } = driftStation();
  const top = 1.04 * (TAKT + Math.max(drift, selected().windows.behind[state.driftStation]));
  const note = (y, text, yanchor) =>
    ({ xref: "paper", x: 1, y, text, xanchor: "left", yanchor, showarrow: false, font: { color: THEME.alert } });
  draw(byId("drift"), unitTraces(units, places), {
    showlegend: true,
    barmode: "overlay",
    margin: { l: 10, r: 96, t: 12, b: 10 },
    shapes: windowShapes(TAKT, drift),
    annotations: [note(TAKT, `takt ${amount(TAKT)}`, "top"), note(TAKT + drift, `window ${amount(TAKT + drift)}`, "bottom")],
    xaxis: axis("unit, in launch order", { showgrid: false, range: [places[0] + 0.4, places.at(-1) + 1.6], ...wholeTicks(places.length) }),
    yaxis: axis("time since the cycle began", { range: [0, top] }),
  });
}

/** The whole of a long sequence. A bar holds the worst of several units, if they are too many. */
function drawStrip(units, places) {
  const size = Math.ceil(units.length / MOST_STRIP_BARS);
  const parts = chunks(units, size);
  const shown = { type: "rect", yref: "paper", x0: places[0] + 0.5, x1: places.at(-1) + 1.5, y0: 0, y1: 1, line: { color: THEME.accent, width: 2 } };
  return draw(byId("drift-strip"), [{
    type: "bar", x0: (size + 1) / 2, dx: size, width: size,
    y: parts.map((part) => Math.max(most(part.map(endOf)) - TAKT, 0)),
    marker: { color: parts.map((part) => (part.some(({ over }) => over) ? THEME.alert : THEME.muted)) },
    hovertemplate: "unit %{x:.0f}: %{y:,.4~r} behind<extra></extra>",
  }], {
    hovermode: "x",
    margin: { l: 10, r: 96, t: 6, b: 10 },
    shapes: [...windowShapes(0, driftStation().drift), shown],
    xaxis: axis("the whole sequence: click to see a part of it above", { showgrid: false, range: [0.5, units.length + 0.5] }),
    yaxis: axis("behind", { rangemode: "tozero" }),
  });
}

function mountDrift() {
  const pages = new Pages("driftPage", "Units", UNITS_ON_PAGE, () => selected().sequence.length);
  const pageOf = (place) => Math.floor(place / UNITS_ON_PAGE);
  const list = h("select", { onchange: () => turnTo(Number(list.value)) });
  const strip = byId("drift-strip");
  let listed = null;

  /** A station opens at the unit that ends latest. */
  function turnTo(j) {
    const ends = byUnit(selected().stations[j], casesByCycle(LINE, selected(), j)).map(endOf);
    choose({ driftStation: j, driftPage: pageOf(ends.indexOf(most(ends))) });
  }

  fill(byId("drift-station"), h("label", null, h("span", null, "Station, the worst first"), list));
  view(["selected", "driftStation", "driftPage"], () => {
    const plan = selected();
    if (listed !== plan) {
      listed = plan;
      fill(list, plan.windows.order.map((j) => h("option", { value: j }, `${j + 1}: ${behindWords(plan, j).toLowerCase()}`)));
      turnTo(plan.windows.order[0]);
    }
    const units = driftUnits();
    drawUnits(units, pages.places());
    strip.hidden = pages.count === 1;
    if (strip.hidden) return;
    drawStrip(units, pages.places());
    strip.removeAllListeners("plotly_click");
    strip.on("plotly_click", ({ points }) => choose({ driftPage: pageOf(points[0].x - 1) }));
  });
  pages.mount(byId("drift-pager"));
}

if (LINE.capacity) mountDrift();
