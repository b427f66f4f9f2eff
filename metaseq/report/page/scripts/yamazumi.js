// Each station's tasks stacked against the takt: for every model, for one, or for the mix.

const MIX = { name: "Mean of the mix", fill: "#aab4c3", ink: "#000", time: (task) => task.mean };
const BY_MODEL = MODELS.map((model, at) => ({ ...model, time: (task) => task.times[at] }));
const [PLOT_HEIGHT, LABEL_HEIGHT, WIDEST_STACK] = [360, 13, 110];

/** Round values from 0 to just past `top`. */
function ticksTo(top) {
  const power = 10 ** Math.floor(Math.log10(top / 7));
  const gap = [1, 2, 2.5, 5, 10].map((factor) => factor * power).find((gap) => top / gap <= 7);
  return range(Math.floor(top / gap) + 1).map((at) => at * gap);
}

/** The task's name or id, across or upright, if one of them fits whole. */
function blockLabel(task, width, height) {
  const fitting = (length, depth) => depth >= LABEL_HEIGHT
    && [taskName(task), task.id].find((text) => textWidth(text, "11px") + 4 <= length);
  const [across, upright] = [fitting(width, height), fitting(height, width)];
  if (across) return h("span", { dir: "auto" }, across);
  return upright && h("span.upright", { dir: "auto" }, upright);
}

function stack(station, model, top, width) {
  const block = (task, side) => {
    const time = model.time(task);
    return time > 0 && h(`div.block.${side}`, {
      title: `${taskName(task)}\n${model.name}: ${amount(time)}`,
      style: { height: `${(100 * time) / top}%`, backgroundColor: model.fill, color: model.ink },
    }, blockLabel(task, width, (time / top) * PLOT_HEIGHT));
  };
  const total = sum([...station.front, ...station.back].map((task) => model.time(TASKS[task])));
  return h("div.stack", { role: "img", "aria-label": `${model.name}: ${amount(total)}` },
    ["front", "back"].map((side) => station[side].map((task) => block(TASKS[task], side))));
}

function drawYamazumi() {
  const [plan, places, models] = [selected(), stationPages.places(), state.stacked];
  const cycles = cyclesOf(plan);
  const totals = plan.stations.flatMap(({ front, back }) =>
    models.map((model) => sum([...front, ...back].map((task) => model.time(TASKS[task])))));
  const top = 1.04 * most([TAKT ?? 0, ...totals, ...cycles.map(({ peak }) => peak)]) || 1;
  const at = (value) => ({ style: { bottom: `${(100 * value) / top}%` } });
  const [ticks, plot] = [ticksTo(top), h("div.plot")];
  fill(byId("yamazumi"),
    h("span.y-title", null, "time"),
    h("div.ticks", { style: { width: `${most(ticks.map((tick) => amount(tick).length)) + 2}ch` } },
      ticks.map((tick) => h("span", at(tick), amount(tick)))),
    plot,
    h("div.names", null, places.map((j) => h("span", null, j + 1))),
    h("span.x-title", null, "station"));
  const width = Math.min((plot.clientWidth / places.length - 18) / models.length - 1, WIDEST_STACK);
  const style = { maxWidth: `${models.length * (WIDEST_STACK + 2)}px` };
  const bars = (j) => h("div.bars", { role: "group", "aria-label": `Station ${j + 1}`, style },
    models.map((model) => stack(plan.stations[j], model, top, width)),
    h("i.peak", { ...at(cycles[j].peak), title: `Highest workload: ${amount(cycles[j].peak)}` }));
  fill(plot, ticks.map((tick) => h("i.level", at(tick))), places.map(bars), TAKT && h("i.level.takt", at(TAKT)));
}

function mountYamazumi() {
  const options = [
    ...(MODELS.length <= 12 ? [[BY_MODEL, MODELS.length > 1 ? "All models" : MODELS[0].name]] : []),
    ...(MODELS.length > 1 ? [[[MIX], MIX.name], ...BY_MODEL.map((model) => [[model], model.name])] : []),
  ];
  const crowded = MODELS.length > 1 && MODELS.length * stationPages.size > 48;
  state.stacked = (crowded ? options.find(([[first]]) => first === MIX) : options[0])[0];
  const withSwatch = ([models, name]) =>
    [models, [models.length === 1 && swatch(models[0].fill), isolated(shortened(name, 28))]];
  fill(byId("yamazumi-controls"), MODELS.length > 12
    ? dropdown("Model", "stacked", options)
    : switcher("Model", "stacked", options.map(withSwatch)));
  fill(byId("yamazumi-legend"),
    TAKT && key(stroke(THEME.alert, "dashed"), `takt ${amount(TAKT)}`),
    IS_U && [key(swatch(THEME.muted), "front task"), key(swatch(THEME.muted, ".back"), "back task")],
    key(stroke(THEME.ink), "highest workload in any cycle",
      IS_U && " (a crossover station can hold two models at once)"));
  stationPages.mount(byId("yamazumi-pager"));
  view(["selected", "stationPage", "stacked"], drawYamazumi);
}

mountYamazumi();
