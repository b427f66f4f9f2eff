// A line's floor figures, its yamazumi and its sheets, and two of its plans side by side.

const LINE = DATA.line;
const { tasks: TASKS, takt: TAKT } = LINE;
const IS_U = LINE.layout === "u";
const STATIONS = PLANS[0].stations.length;
const WORDY = TASKS.some((task) => task.name || task.id.length > 8);

const stationPages = new Pages("stationPage", "Stations", stationsOnPage(), () => STATIONS);
const barPages = new Pages("barPage", "Stations", barsOnPage(STATIONS), () => STATIONS);

function stationsOnPage() {
  const room = WORDY ? 8 : 12;
  return STATIONS > 3 * room ? room - 2 : Math.ceil(STATIONS / Math.ceil(STATIONS / room));
}

view(["selected"], () => {
  const plan = selected();
  fill(byId("floor"),
    floorFigures(plan, PLANS.length > 1 && plan.name),
    plan.floor.holds === false && DATA.advice && h("p.note", null, DATA.advice),
    plan.comparisons.map((words) => h("p.note", null, words)));
});

function mountYamazumi() {
  const choices = yamazumiChoices(LINE);
  Object.assign(state, { show: choices[0][0], byGroup: false });
  fill(byId("yamazumi-controls"),
    choices.length > 12
      ? dropdown("Show", "show", choices)
      : switcher("Show", "show", choices.map(([show, name]) => [show, isolated(shortened(name, 28))])),
    LINE.groups.length > 0 && switcher("Colour", "byGroup", [[false, "Colour by model"], [true, "by group"]]));
  barPages.mount(byId("yamazumi-pager"));
  view(["selected", "barPage", "show", "byGroup"], () => {
    const [element, { show, byGroup }] = [byId("yamazumi"), state];
    fill(element, yamazumi(LINE, selected(), { show, byGroup, width: element.clientWidth, stations: barPages.places() }));
  });
}

mountYamazumi();

function workSheets(plan) {
  const { show, byGroup } = state;
  return lineSheets(LINE, plan, { title: DATA.title, plan: plan.name, show, byGroup, launches: plan.launches });
}

function movesBetween([other, own]) {
  const places = (plan) => new Map(plan.stations.flatMap((station, j) =>
    LEGS.flatMap((leg) => station[leg].map((task) => [task, IS_U ? `${j + 1} ${leg}` : `${j + 1}`]))));
  const [from, to] = [places(other), places(own)];
  const moved = [...to.keys()].filter((task) => from.get(task) !== to.get(task));
  if (!moved.length) return h("h3", null, "Every task is at the same place in both plans.");
  return [
    h("h3", null, `${counted(moved.length, "task")} at another station${IS_U ? " or leg" : ""} (${other.name} → ${own.name})`),
    h("ul", { tabindex: 0 }, moved.map((task) => h("li", null,
      isolated(taskName(TASKS[task])), h("span.muted", null, `: station ${from.get(task)} → ${to.get(task)}`)))),
  ];
}

function drawPeaks(plans) {
  const traces = plans.map((plan, at) => ({
    name: plan.name,
    mode: STATIONS > 40 ? "lines" : "lines+markers",
    x: range(plan.stations.length, 1),
    y: plan.stations.map((station) => busiestCase(station).safe),
    line: at ? { color: THEME.accent } : { color: THEME.muted, dash: "dot" },
    hovertemplate: "station %{x}: %{y:,.5~r}",
  }));
  const line = { color: THEME.alert, dash: "dash", width: 1.5 };
  if (TAKT) traces.push({ name: "takt", mode: "lines", x: [1, STATIONS], y: [TAKT, TAKT], line, hoverinfo: "skip" });
  if (plans[1].windows) {
    const y = plans[1].stations.map(({ drift }) => TAKT + drift);
    traces.push({ name: `window of ${plans[1].name}`, mode: "lines", x: range(y.length, 1), y, line: { ...line, dash: "dot", shape: "hvh" }, hoverinfo: "skip" });
  }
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
