// A line's workloads, and two of its plans side by side.

const { tasks: TASKS, takt: TAKT } = DATA.line;
const IS_U = DATA.line.layout === "u";
const STATIONS = PLANS[0].stations.length;
const WORDY = TASKS.some((task) => task.name || task.id.length > 8);

const taskName = (task) => task.name || task.id;
const isOver = (load) => TAKT !== null && load > TAKT * (1 + 1e-9);
const isCrossover = ({ front, back }) => front.length > 0 && back.length > 0;
const timeOf = (tasks, model) => sum(tasks.map((task) => TASKS[task].times[model]));

/** How a task at this station differs from today's plan, if there is one. */
function changeOf({ home }, station) {
  if (!DATA.line.rebalanced || home === station) return null;
  return home < 0 ? "new" : `from station ${home + 1}`;
}

const stationPages = new Pages("stationPage", "Stations", stationsOnPage(), () => STATIONS);

function stationsOnPage() {
  const room = WORDY ? 8 : 12;
  return STATIONS > 3 * room ? room - 2 : Math.ceil(STATIONS / Math.ceil(STATIONS / room));
}

/**
 * For each station, its workload and the model at each of its zones, in every cycle. Each zone
 * with tasks holds one unit: in cycle r, the p-th along the path has unit r - p of the sequence.
 */
function cyclesOf({ stations, sequence }) {
  const length = sequence.length;
  const cycles = stations.map(() => ({ loads: sequence.map(() => 0) }));
  const path = [
    ...range(stations.length).map((j) => [j, "front"]),
    ...range(stations.length).reverse().map((j) => [j, "back"]),
  ];
  path.filter(([j, side]) => stations[j][side].length).forEach(([j, side], place) => {
    const times = MODELS.map((_, model) => timeOf(stations[j][side], model));
    cycles[j][side] = sequence.map((_, r) => sequence[(r + length - (place % length)) % length]);
    cycles[j][side].forEach((model, r) => (cycles[j].loads[r] += times[model]));
  });
  return cycles.map((own) => ({ ...own, mean: sum(own.loads) / length, peak: most(own.loads) }));
}

function movesBetween([other, own]) {
  const places = (plan) => new Map(plan.stations.flatMap(({ front, back }, j) =>
    [...front, ...back].map((task) => [task, j + 1])));
  const [from, to] = [places(other), places(own)];
  const moved = [...to.keys()].filter((task) => from.get(task) !== to.get(task));
  if (!moved.length) return h("h3", null, "Every task is at the same station in both plans.");
  return [
    h("h3", null, `${counted(moved.length, "task")} at another station (${other.name} → ${own.name})`),
    h("ul", { tabindex: 0 }, moved.map((task) => h("li", null,
      isolated(taskName(TASKS[task])), h("span.muted", null, `: station ${from.get(task)} → ${to.get(task)}`)))),
  ];
}

function drawPeaks(plans) {
  const traces = plans.map((plan, at) => ({
    name: plan.name,
    mode: STATIONS > 40 ? "lines" : "lines+markers",
    x: range(plan.stations.length, 1),
    y: cyclesOf(plan).map(({ peak }) => peak),
    line: at ? { color: THEME.accent } : { color: THEME.muted, dash: "dot" },
    hovertemplate: "station %{x}: %{y:,.5~r}",
  }));
  const line = { color: THEME.alert, dash: "dash", width: 1.5 };
  if (TAKT) traces.push({ name: "takt", mode: "lines", x: [1, STATIONS], y: [TAKT, TAKT], line, hoverinfo: "skip" });
  draw(byId("compare-loads"), traces,
    { showlegend: true, xaxis: axis("station", wholeTicks(STATIONS, 15)), yaxis: axis("highest workload") });
}

view(["selected", "held"], () => {
  const plans = pair();
  byId("compare-line").hidden = !plans?.[0].stations;
  if (byId("compare-line").hidden) return;
  fill(byId("compare-moves"), movesBetween(plans));
  drawPeaks(plans);
});
