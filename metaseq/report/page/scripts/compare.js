// The selected plan's values beside those of a plan that the reader holds on to.

/** Both plans, or nothing while there are not two. */
const pair = () => (held() && held() !== selected() ? [held(), selected()] : null);

byId("hold").onclick = () => {
  const first = STARTING_PLAN && PLANS.length === 1 ? START : state.selected;
  choose({ held: state.held === null ? first : null });
  if (held()) byId("compare").scrollIntoView({ block: "nearest" });
};

fill(byId("compare-controls"), dropdown("Compare with", "held", [
  [null, "nothing"],
  ...[STARTING_PLAN, ...PLANS].filter(Boolean)
    .map((plan) => [plan.number, plan.name + (isRecommended(plan) ? " (recommended)" : "")]),
]));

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

/** Of a line: [name, field of the floor's figures, meaning]. */
const FLOOR_ROWS = [
  ["peak", "peak", "the highest workload in any cycle"],
  ["stoppage in all", "daily_stoppage", DATA.line?.margin
    ? "how far workloads with their margin overrun, over the whole demand: a test, and no forecast"
    : "the time lost over the whole demand"],
  ["headcount", "headcount", "the workers at all stations"],
];

function floorRows(other, own) {
  if (!other.floor) return [];
  const takt = own.floor.takt !== null;
  const rows = FLOOR_ROWS.filter(([name]) => takt || !name.startsWith("stoppage")).map(([name, field, meaning]) => {
    const [before, after] = [other.floor[field], own.floor[field]];
    return [h("b", null, name), amount(before), h("b", null, amount(after)), gain(before, after), h("span.muted", null, meaning)];
  });
  return takt ? [[h("b", null, "takt"), taktTag(other), taktTag(own), "", ""], ...rows] : rows;
}

function valuesSideBySide([other, own]) {
  const rows = OBJECTIVES.map(({ name, meaning }, at) => [
    h("b", null, name),
    shown(other, at),
    h("b", null, shown(own, at)),
    gain(other.values[at], own.values[at]),
    h("span.muted", null, meaning),
  ]);
  return table(["", other.name, own.name, `${own.name} is`, ""], [...floorRows(other, own), ...rows], [0, 3, 4]);
}

view(["selected", "held"], () => {
  byId("compare").hidden = !held();
  byId("hold").setAttribute("aria-pressed", Boolean(held()));
  if (!held()) return;
  fill(byId("compare-values"),
    pair() ? valuesSideBySide(pair()) : `${held().name} is held. Now select another plan.`);
});
