// Cumulative use of models, parts or station time, against a perfectly steady rate.

const [MOST_CURVES, MOST_POINTS] = [24, 1500];

const MODEL_CURVES = MODELS.map((model, at) =>
  ({ ...model, of: (other) => Number(other === at), measure: "units" }));
const curveOf = (prefix, measure) => ({ name, amounts }) =>
  ({ name: `${prefix} ${name}`, fill: THEME.accent, of: (model) => amounts[model], measure });

/** The amount used after each unit, and how far that is from the steady rate. */
function cumulative(curve, sequence) {
  const rate = sum(sequence.map(curve.of)) / sequence.length;
  const points = [{ x: 0, used: 0, ahead: 0 }];
  sequence.forEach((model, at) => {
    const used = points[at].used + curve.of(model);
    points.push({ x: at + 1, used, ahead: used - rate * (at + 1) });
  });
  return points.length > MOST_POINTS ? thinned(points) : points;
}

/** Keep both ends, and the highest and lowest point of each stretch. */
function thinned(points) {
  const size = Math.ceil((2 * points.length) / MOST_POINTS);
  const kept = range(Math.ceil(points.length / size)).flatMap((at) => {
    const stretch = points.slice(at * size, (at + 1) * size).sort((a, b) => a.ahead - b.ahead);
    return [stretch[0], stretch.at(-1)].sort((a, b) => a.x - b.x);
  });
  return [points[0], ...kept, points.at(-1)];
}

function drawUsage() {
  const [{ sequence, repeats }, { curves, gaps }] = [selected(), state];
  const series = curves.map((curve) => [curve, cumulative(curve, sequence)]);
  const ideal = (color, end) => ({
    mode: "lines", x: [0, sequence.length], y: [0, end], hoverinfo: "skip", line: { color, dash: "dot", width: 1.5 },
  });
  const traces = series.map(([curve, points]) => ({
    mode: sequence.length <= LONG_SEQUENCE ? "lines+markers" : "lines",
    x: points.map(({ x }) => x),
    y: points.map((point) => (gaps ? point.ahead : point.used)),
    line: { color: curve.fill, width: sequence.length > 200 ? 1.2 : 2 },
    name: label(curve.name),
    hoverinfo: "x+y+name",
    hoverlabel: { namelength: -1 },
  }));
  const ideals = gaps ? [ideal(THEME.ink, 0)] : series.map(([curve, points]) => ideal(curve.fill, points.at(-1).used));
  const measure = curves[0].measure;
  draw(byId("usage"), [...traces, ...ideals], {
    xaxis: axis("units launched", wholeTicks(sequence.length)),
    yaxis: axis(gaps ? `${measure} ahead of the ideal` : `${measure} so far`, { hoverformat: ",.4~f" }),
  });
  const widest = most(series.map(([, points]) => most(points.map(({ ahead }) => Math.abs(ahead)))));
  fill(byId("usage-words"), `The widest gap is ${amount(Number(widest.toFixed(9)))}.`,
    repeats > 1 && " Each run of the sequence looks the same.");
  fill(byId("usage-legend"), curves.map((curve) => modelKey(curve)), key(stroke(THEME.ink, "dotted"), "the ideal: a steady rate"));
}

function mountUsage() {
  const largest = MODEL_CURVES.toSorted((a, b) => b.demand - a.demand).slice(0, MOST_CURVES);
  const singles = [
    ...MODEL_CURVES,
    ...DATA.parts.map(curveOf("Part", "parts")),
    ...DATA.work.map(curveOf("Work at", "time")),
  ];
  const options = [
    MODELS.length > MOST_CURVES ? [largest, `The ${MOST_CURVES} most made models`] : [MODEL_CURVES, "All models"],
    ...singles.map((curve) => [[curve], curve.name]),
  ];
  Object.assign(state, { curves: options[0][0], gaps: false });
  fill(byId("usage-controls"),
    switcher("Chart", "gaps", [[false, "Cumulative"], [true, "Gap to the ideal"]]),
    dropdown("Show", "curves", options));
  view(["selected", "curves", "gaps"], drawUsage);
}

mountUsage();
