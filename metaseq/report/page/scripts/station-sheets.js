// A line's work sheets: for each station, its tasks and the models that reach it.

const MOST_COLUMNS = 12;
const MOST_CYCLES = 120;

function taskTable(station, j) {
  const models = MODELS.length <= MOST_COLUMNS ? range(MODELS.length) : [];
  const figures = (tasks) => (models.length
    ? models.map((model) => timeOf(tasks, model))
    : [sum(tasks.map((task) => TASKS[task].mean))]).map((time) => (time ? amount(time) : "–"));
  const described = (task) => [
    isolated(taskName(task)),
    Boolean(task.name) && h("span.muted", null, " (", isolated(task.id), ")"),
    changeOf(task, j) && h("b", null, ` · ${changeOf(task, j)}`),
  ];
  const rows = ["front", "back"].filter((side) => station[side].length).flatMap((side) => [
    ...station[side].map((task, at) => [
      IS_U ? `${side} ${at + 1}` : at + 1,
      described(TASKS[task]),
      ...figures([task]),
    ]),
    ["", IS_U ? `Total, ${side}` : "Total", ...figures(station[side])].map((cell) => h("span.total", null, cell)),
  ]);
  const columns = models.length ? models.map((model) => unit(model, 16)) : ["Mean time"];
  const element = table(["Step", "Task", ...columns], rows, [1]);
  for (const row of element.rows) Object.assign(row.cells[0].style, { textAlign: "left", whiteSpace: "nowrap" });
  return element;
}

function cycleList({ front, back, loads }) {
  const letters = loads.length > LONG_SEQUENCE ? 6 : 12;
  const legs = front && back ? "the front unit, the back unit" : "the unit";
  return [
    h("h2", null, "Cycle by cycle"),
    h("p.muted", null, `The cycle’s number, ${legs} and the workload.`,
      loads.length > MOST_CYCLES && ` These are the first ${MOST_CYCLES} of ${fixed(loads.length, 0)} cycles.`),
    h("ol.units", null, loads.slice(0, MOST_CYCLES).map((load, r) => h("li", null,
      r + 1,
      [front, back].filter(Boolean).map((models) => unit(models[r], letters)),
      h(isOver(load) ? "b.over" : "b", null, amount(load), isOver(load) && "!")))),
  ];
}

function workSheets(plan) {
  return cyclesOf(plan).map((cycles, j) => {
    const station = plan.stations[j];
    const rows = station.front.length + station.back.length + Math.min(cycles.loads.length, MOST_CYCLES) / 5;
    const facts = [
      isCrossover(station) && "Crossover station: one unit on each leg in every cycle",
      TAKT && `Takt ${amount(TAKT)}`,
      `Mean workload ${amount(cycles.mean)}`,
      `Highest ${amount(cycles.peak)}${isOver(cycles.peak) ? " (! marks a cycle over the takt)" : ""}`,
    ];
    return sheet(`Station ${j + 1}`, rows > 18 || MODELS.length > 6,
      h("p", null, facts.filter(Boolean).join(" · ")),
      h("h2", null, "Tasks and their times"), taskTable(station, j), cycleList(cycles));
  });
}
