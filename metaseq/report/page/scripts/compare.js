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

function valuesSideBySide([other, own]) {
  const rows = OBJECTIVES.map(({ name, meaning }, at) => [
    h("b", null, name),
    shown(other, at),
    h("b", null, shown(own, at)),
    gain(other.values[at], own.values[at]),
    h("span.muted", null, meaning),
  ]);
  return table(["", other.name, own.name, `${own.name} is`, ""], rows, [0, 3, 4]);
}

view(["selected", "held"], () => {
  byId("compare").hidden = !held();
  byId("hold").setAttribute("aria-pressed", Boolean(held()));
  if (!held()) return;
  fill(byId("compare-values"),
    pair() ? valuesSideBySide(pair()) : `${held().name} is held. Now select another plan.`);
});
