// The floor's figures: whether a line's plan holds the takt, its peak, headcount and efficiency.

const standing = ({ floor }) => ({ true: ".holds", false: ".misses" })[floor?.holds] ?? "";

/** Two words on the takt, or nothing for a plan that has none. */
export const taktTag = (plan) =>
  (standing(plan) ? h(`span.tag${standing(plan)}`, null, plan.floor.holds ? "holds takt" : "does not hold") : null);

/** `name` is the plan's, for where there are several. */
export function floorFigures(plan, name = null) {
  return h(`div.floor${standing(plan)}`, null,
    h("p.verdict", null, name && h("span.muted", null, `${name} · `), plan.verdict),
    h("dl", null, plan.figures.map(([figure, shown, meaning]) =>
      h("div", null, h("dt", null, figure), h("dd.value", null, shown), h("dd.muted", null, meaning)))));
}
