// A station's work sheet: its tasks, its workload with each model, and the units that reach it.

const [MOST_COLUMNS, MOST_LISTED] = [12, 150_000];

const modelHeaders = ({ bases }) => bases.map(({ name, fill }) => modelKey({ name: shortened(name, 16), fill }));

const hasConditions = ({ tasks }, station) => LEGS.some((leg) => station[leg].some((task) => tasks[task].when));

function taskTable(line, station, j) {
  const [isU, grouped, byModel] = [line.layout === "u", line.groups.length > 0, line.bases.length <= MOST_COLUMNS];
  const conditional = hasConditions(line, station);
  const further = [...(conditional ? ["Only with"] : []), ...(grouped ? ["Group"] : [])];
  const shown = (time) => (time ? amount(time) : "–");
  const meanTime = ({ times, mean, when }) =>
    (when && line.options ? sum(line.bases.map(({ demand }, at) => demand * times[at])) / sum(line.bases.map(({ demand }) => demand)) : mean);
  const row = (leg, task, at) => [
    isU ? `${leg} ${at + 1}` : at + 1,
    [
      isolated(taskName(task)),
      Boolean(task.name) && h("span.muted", null, " (", isolated(task.id), ")"),
      changeOf(task, j, leg) && h("b", null, ` · ${changeOf(task, j, leg)}`),
    ],
    ...(conditional ? [h("b", null, isolated(task.when ?? ""))] : []),
    ...(grouped ? [isolated(line.groups[task.group]?.name ?? "")] : []),
    ...(byModel ? task.times : [meanTime(task)]).map(shown),
  ];
  const total = (leg, at) => {
    const always = station[leg].map((task) => line.tasks[task]).filter(({ when }) => !when);
    const times = station.totals?.[at] ?? line.bases.map((_, base) => sum(always.map((task) => task.times[base])));
    const words = `Total${line.options ? " on every unit" : ""}${isU ? `, ${leg}` : ""}`;
    return ["", words, ...further.map(() => ""), ...times.map(shown)].map((cell) => h("span.total", null, cell));
  };
  const rows = LEGS.flatMap((leg, at) => [
    ...station[leg].map((task, step) => row(leg, line.tasks[task], step)),
    ...(station[leg].length && byModel ? [total(leg, at)] : []),
  ]);
  const columns = byModel ? modelHeaders(line) : [line.options ? "Mean over the models" : "Mean time"];
  return table(["Step", "Task", ...further, ...columns], rows, range(2 + further.length));
}

/** The workload by the model on each leg. It needs no launch list, however long the day. */
function caseTable(line, station, cycles) {
  // With drift, the same models may be an overload in one cycle only. That one then stands for all.
  const overLast = [...cycles.filter((own) => !own.over), ...cycles.filter((own) => own.over)];
  const cases = [...new Map(overLast.map((own) => [`${own.front} ${own.back}`, own])).values()];
  const load = (own) => (own ? h(own.over ? "b.passes" : "span", null, amount(own.safe)) : "–");
  const header = modelHeaders(line);
  const modelsIn = (test) => range(line.models.length).map((model) => load(cases.find((own) => test(own, model))));
  if (!isCrossover(station)) {
    return table(["", ...header], [["Workload", ...modelsIn((own, model) => Math.max(own.front, own.back) === model)]]);
  }
  return table(["Front ↓ with back →", ...header], line.models.map(({ name }, front) =>
    [isolated(shortened(name, 24)), ...modelsIn((own, back) => own.front === front && own.back === back)]));
}

/** A unit's model. On a line with options: only what of it changes the work of these `tasks`. */
function unitName(line, tasks, model) {
  if (!line.options) return shortened(model.name, 12);
  const named = tasks.flatMap((task) => (line.tasks[task].terms ?? []).flat().map(([word]) => word));
  const words = [line.bases.length > 1 && line.bases[model.base].name, ...model.options.filter((option) => named.includes(option))];
  return words.filter(Boolean).join(" + ") || "·";
}

/** The cycles, in the order in which the launch list's units reach the station's first leg. */
function unitTable(line, station, cycles) {
  const legs = LEGS.filter((leg) => station[leg].length);
  const units = byUnit(station, cycles);
  const short = cycles.length <= 40;
  const names = new Set(legs.flatMap((leg) => line.models.map((model) => unitName(line, station[leg], model))));
  const widest = most([...names].flatMap((name) => (line.options ? name.split(" + ") : name)).map((name) => textWidth(name, short ? "13px" : "9.5px")));
  const across = Math.min([20, 10].find((count) => count * (widest + 2) <= 635) ?? 5, cycles.length);
  const cell = (place) => {
    const own = units[place];
    return h(own.over ? "span.passes" : "span", null, legs.map((leg) => isolated(unitName(line, station[leg], line.models[own[leg]]))));
  };
  const element = table(["Units", ...range(across, 1)],
    chunks(range(cycles.length), across).map((places) => [cycles.length < 1000 ? `${places[0] + 1}–${places.at(-1) + 1}` : `${places[0] + 1}…`, ...places.map(cell)]));
  element.className = short ? "day short" : "day";
  element.classList.toggle("with-options", Boolean(line.options));
  return element;
}

function unitWords(line, station, length) {
  const lag = (station.first[0] - station.first[1] + length) % length;
  const repeats = sum(line.models.map(({ demand }) => demand)) / length;
  return [
    `${counted(length, "cycle")}, in launch order${repeats > 1 ? `; they repeat ${fixed(repeats, 0)} times` : ""}.`,
    line.options && " Only the options that change this station’s work are named.",
    isCrossover(station) && ` Above: the front unit. Below: the back one, ${counted(lag, "place")} earlier.`,
  ];
}

function stationSheet(line, plan, j, about) {
  const station = plan.stations[j];
  const tasks = station.front.length + station.back.length;
  if (!tasks) return sheet(about, `Station ${j + 1}`, false, h("p", null, "This station has no task."));
  const [cycles, { safe }] = [casesByCycle(line, plan, j), busiestCase(station)];
  const late = cycles.filter((own) => own.over).length;
  const facts = [
    station.workers > 1 && `${station.workers} workers take the units in turn`,
    isCrossover(station) && "Crossover: a unit on each leg",
    station.walk > 0 && `Walk ${amount(station.walk)}`,
    line.options && `Lightest ${amount(lightestCase(station).safe)}`,
    `Mean workload ${amount(station.mean)}`,
    `Peak ${amount(safe)}`,
    plan.windows && behindWords(plan, j),
  ];
  const included = [station.walk > 0 && "the walk", line.margin].filter(Boolean).join(" and ");
  const listed = cycles.length * plan.stations.length <= MOST_LISTED;
  return sheet(about, `Station ${j + 1}`, tasks + cycles.length / 10 + line.bases.length > 20,
    h("p", null, facts.filter(Boolean).join(" · "), late > 0 && [" · ", h("b.passes", null, `${fixed(late, 0)} of ${counted(cycles.length, "cycle")} ${line.limit}`)]),
    h("h2", null, "Tasks and their times"), taskTable(line, station, j),
    !line.options && line.models.length <= MOST_COLUMNS && [
      h("h2", null, `Workload${station.workers > 1 ? " of each worker" : ""} in a cycle `, h("small", null, [
        included && `with ${included}`,
        isCrossover(station) && "a dash: these models do not meet here",
      ].filter(Boolean).join("; "))),
      caseTable(line, station, cycles),
    ],
    (line.options ? hasConditions(line, station) || line.bases.length > 1 : line.models.length > 1) && [
      h("h2", null, "Unit by unit"),
      h("p", null, unitWords(line, station, cycles.length), !listed && " They are too many to list on every station’s sheet."),
      listed && unitTable(line, station, cycles),
    ]);
}
