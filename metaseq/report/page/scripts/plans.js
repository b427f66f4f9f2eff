// The plans of the front, and the limits and order under which they are listed.

const OBJECTIVES = DATA.objectives;
const MODELS = DATA.line?.models ?? DATA.models;
const BASES = DATA.line?.bases ?? DATA.models;
const START = -1;

/** A stored plan names each of its parts by its place in the pool. data.py packs them. */
function unpacked(stored, number) {
  const parts = Object.entries(stored.pooled ?? {}).map(([name, at]) => [name, DATA.pool[at]]);
  const listed = (name) => (stored[name] ?? []).map((at) => DATA.pool[at]);
  return {
    ...stored,
    ...Object.fromEntries(parts),
    number,
    name: number === START ? DATA.start.name : `Plan ${number}`,
    stations: stored.stations?.map(([place, ...legs]) =>
      ({ ...DATA.stations[place], busiest: legs.slice(0, 2), first: legs.slice(2, 4), lightest: legs.slice(4) })),
    launches: listed("launches"),
    remarks: listed("remarks"),
    comparisons: listed("comparisons"),
  };
}

const PLANS = DATA.plans.map(unpacked);
const STARTING_PLAN = DATA.start && unpacked(DATA.start, START);

OBJECTIVES.forEach((objective, at) => {
  const values = PLANS.map((plan) => plan.values[at]);
  Object.assign(objective, { best: least(values), worst: most(values) });
});

Object.assign(state, {
  limits: OBJECTIVES.map(() => Infinity),
  order: { objective: null, direction: 1 },
});

const selected = () => PLANS[state.selected];
const held = () => (state.held === START ? STARTING_PLAN : PLANS[state.held]);
const isRecommended = (plan) => plan.number === DATA.recommended && PLANS.length > 1;
const withinLimits = (plan, limits = state.limits) =>
  plan.values.every((value, at) => value <= limits[at]);

const shown = (plan, at) =>
  plan.number === START ? amount(plan.values[at]) : fixed(plan.values[at], OBJECTIVES[at].decimals);

/** A value from 0, the best on the front, to 1, the worst. */
function scaled(plan, at) {
  const { best, worst } = OBJECTIVES[at];
  return (plan.values[at] - best) / (worst - best || 1);
}

/** The plans within the limits, in the table's order. */
function listed() {
  const { objective, direction } = state.order;
  const rank = (plan) => (objective === null ? plan.number : plan.values[objective]);
  return PLANS.filter((plan) => withinLimits(plan)).sort((a, b) => direction * (rank(a) - rank(b)));
}

/** Select the plan that many places further on in the table. */
function step(places) {
  const plans = listed();
  const at = Math.min(Math.max(plans.indexOf(selected()) + places, 0), plans.length - 1);
  if (plans.length) choose({ selected: plans[at].number });
}

function stepByKey(event) {
  const places = {
    ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1,
    PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity,
  }[event.key];
  if (!places || event.altKey || event.metaKey) return false;
  event.preventDefault();
  step(places);
  return true;
}

/** A plan as `metaseq evaluate` reads it. */
function planFile(plan) {
  if (plan.fields) return plan.fields;
  const ids = (tasks) => tasks.map((task) => DATA.line.tasks[task].id);
  return {
    format: 1,
    values: Object.fromEntries(OBJECTIVES.map(({ name }, at) => [name, plan.values[at]])),
    sequence: plan.sequence.map((model) => MODELS[model].name),
    repeats: plan.repeats,
    stations: plan.stations?.map(({ front, back }) => ({ front: ids(front), back: ids(back) })),
  };
}
