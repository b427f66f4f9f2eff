// The most that the reader accepts of each objective.

const NOTCHES = 200;

/** Set limits. If they shut out the selected plan, the nearest plan within them takes its place. */
function setLimits(limits) {
  const distance = (plan) =>
    Math.hypot(...OBJECTIVES.map((_, at) => scaled(plan, at) - scaled(selected(), at)));
  const [nearest = selected()] = PLANS
    .filter((plan) => withinLimits(plan, limits))
    .sort((a, b) => distance(a) - distance(b));
  choose({ limits, selected: nearest.number });
}

function limitRow({ name, best, worst, decimals }, at) {
  // A limit holds for a value as it is shown, so typing a plan's figure keeps that plan.
  const slack = 0.5 / 10 ** decimals;
  const set = (limit) => setLimits(state.limits.map((old, other) => (other === at ? limit + slack : old)));
  const atNotch = (notch) =>
    notch < NOTCHES ? Number((best + ((worst - best) * notch) / NOTCHES).toFixed(decimals)) : Infinity;
  const slider = h("input", {
    type: "range",
    max: NOTCHES,
    disabled: best === worst,
    "aria-label": `Limit on ${name}`,
    oninput: () => set(atNotch(slider.valueAsNumber)),
  });
  const field = h("input", {
    type: "number",
    step: "any",
    id: `limit-${at}`,
    placeholder: "any",
    onchange: () => set(field.value === "" ? Infinity : field.valueAsNumber),
  });
  view(["limits"], () => {
    const limit = state.limits[at] - slack;
    field.value = limit === Infinity ? "" : Number(limit.toPrecision(12));
    if (document.activeElement !== slider) {
      slider.value = limit >= worst ? NOTCHES : ((limit - best) / (worst - best || 1)) * NOTCHES;
    }
  });
  return [h("label", { for: field.id }, h("b", null, name), " at most"), slider, field];
}

fill(byId("limits"), OBJECTIVES.map(limitRow));
byId("no-limits").onclick = () => setLimits(OBJECTIVES.map(() => Infinity));

view(["limits"], () => {
  const count = listed().length;
  const limited = state.limits.some(Number.isFinite);
  byId("no-limits").disabled = !limited;
  fill(byId("within"),
    !limited ? counted(count, "plan")
      : count ? `${count} of ${PLANS.length} plans within the limits`
        : h("span.over", null, "No plan is within these limits. Ease one."));
});
