// Each station's tasks stacked against the takt. A bar's top is a workload that Python gave.

const [MOST_BARS, LINE_HEIGHT, WIDEST_STACK, AXIS_WIDTH, FEWEST_LETTERS] = [36, 12, 170, 60, 7];
const NEUTRAL = "#8d99ab";
/** On a line with options, the tasks that every unit gets are pale, so that the others stand out. */
const [FULL, PALE] = [42, 14];
const tint = (colour, percent) => `color-mix(in srgb, ${colour} ${percent}%, #fff)`;

/** How many stations go in one yamazumi, if the pages of a longer line are to be alike. */
export const barsOnPage = (stations) => Math.ceil(stations / Math.ceil(stations / MOST_BARS));

/** What a yamazumi can `show`, as [value, words]. A number stands for a model. */
export function yamazumiChoices({ models, options }) {
  if (options) return [["range", "Lightest, mean and heaviest"], ["busiest", "Heaviest"], ["mean", "Mean of the mix"], ["lightest", "Lightest"]];
  if (models.length === 1) return [["busiest", models[0].name]];
  return [
    ["busiest", "Busiest cycle"],
    ["mean", "Mean of the mix"],
    ...(models.length <= 12 ? [["models", "All models"]] : []),
    ...models.map(({ name }, at) => [at, name]),
  ];
}

/** A station's stacks, each with the model on either leg (none for the mix) and its workloads. */
function stacksOf(line, station, show) {
  const alone = (model) => {
    const [work, safe] = station.alone[model];
    return { name: line.models[model].name, front: model, back: model, work, safe };
  };
  if (show === "range") return ["lightest", "mean", "busiest"].flatMap((one) => stacksOf(line, station, one));
  if (show === "lightest") return [{ name: "Lightest cycle", ...lightestCase(station) }];
  if (show === "busiest") return [{ name: "Busiest cycle", ...busiestCase(station) }];
  if (show === "mean") return [{ name: "Mean of the mix", work: station.mean, safe: station.mean }];
  return show === "models" ? range(line.models.length).map(alone) : [alone(show)];
}

/** Round values from 0 to just past `top`. */
function ticksTo(top) {
  const power = 10 ** Math.floor(Math.log10(top / 7));
  const gap = [1, 2, 2.5, 5, 10].map((factor) => factor * power).find((gap) => top / gap <= 7);
  return range(Math.floor(top / gap) + 1).map((at) => at * gap);
}

/** Text broken between words to fit a box of that many pixels, or null if it cannot. */
function wrapped(text, length, depth) {
  const [lines, fits] = [[], (line) => textWidth(line, "10.5px") + 7 <= length];
  for (const word of text.split(/\s+/)) {
    if (lines.length && fits(`${lines.at(-1)} ${word}`)) lines.push(`${lines.pop()} ${word}`);
    else if (fits(word) && (lines.length + 1) * LINE_HEIGHT <= depth) lines.push(word);
    else return null;
  }
  return lines.join("\n");
}

/** The first of `texts` that fits in a block, across or upright. */
function blockLabel(texts, width, height) {
  for (const text of Math.min(width, height) < LINE_HEIGHT ? [] : texts) {
    const across = wrapped(text, width, height);
    if (across) return h("span", { dir: "auto" }, across);
    const upright = wrapped(text, height, width);
    if (upright) return h("span.upright", { dir: "auto" }, upright);
  }
  return null;
}

/** From the longest label to the shortest: the name with the time, the name, its start, the id. */
function taskLabels(task, time) {
  const letters = [...taskName(task)];
  const starts = [40, 28, 20, 14, 10, FEWEST_LETTERS].filter((count) => count < letters.length - 1);
  return [
    ...(task.name ? [`${task.name} (${amount(time < 100 ? Number(time.toPrecision(3)) : time)})`] : []),
    taskName(task),
    ...starts.map((count) => `${letters.slice(0, count).join("").trim()}…`),
    task.id,
  ];
}

function stack(line, station, own, { top, width, height, byGroup }) {
  const block = (kind, rise, labels, attributes, style) => rise > 0 && h(`div.block.${kind}`,
    { ...attributes, style: { height: `${(100 * rise) / top}%`, ...style } },
    blockLabel(labels, width, (rise / top) * height));
  const taskBlock = (number, leg) => {
    const [task, model] = [line.tasks[number], line.models[own[leg]]];
    const [time, group] = [model ? timeOn(line, task, model) : task.mean, line.groups[task.group]];
    const title = [taskName(task), `${model?.name ?? "On average"}: ${amount(time)}`, task.when && `Only with ${task.when}`, group?.name];
    const colour = (byGroup ? group : model)?.fill ?? NEUTRAL;
    return block(leg, time * station.scale, taskLabels(task, time),
      { title: title.filter(Boolean).join("\n"), "data-task": number, "data-leg": leg },
      { backgroundColor: tint(colour, !byGroup && line.options && !task.when ? PALE : FULL) });
  };
  const walk = `walk (${amount(station.walk)})`;
  return h("div.stack", { role: "group", "aria-label": `${own.name}: ${amount(own.safe)}` },
    LEGS.map((leg) => station[leg].map((task) => taskBlock(task, leg))),
    block("walk", station.walk * station.scale, [walk, "walk"], { title: walk }),
    block("margin", own.safe - own.work, ["margin"], { title: line.margin }));
}

function stationName(line, station, j, show, width) {
  const busiest = busiestCase(station);
  const models = LEGS.map((leg) => line.bases[line.models[busiest[leg]]?.base]?.name).filter(Boolean);
  const named = show === "busiest" && line.bases.length > 1 && width >= 28;
  return h("span", null,
    h("b", null, j + 1),
    station.workers > 1 && h("em", null, width >= 60 ? counted(station.workers, "worker") : `×${station.workers}`),
    named && models.map((name) => h("small", null, isolated(shortened(name, Math.floor(width / 6.5))))));
}

/** Where the heaviest unit stands alone, lines across it mark the mean and the lightest. */
const hasMarks = ({ options }, show) => Boolean(options) && show === "busiest";

function yamazumiLegend(line, plan, show, byGroup) {
  const some = (test) => plan.stations.some(test);
  const models = show === "mean" ? [] : typeof show === "number" ? [line.models[show]] : line.bases;
  const tinted = ({ name, fill }) => modelKey({ name, fill: tint(fill, FULL) });
  return h("p.legend", null,
    show === "busiest" && line.models.length > 1 && h("span", null, "Each bar is its station’s busiest cycle."),
    show === "lightest" && h("span", null, "Each bar is its station’s lightest cycle."),
    show === "range" && h("span", null, `From left to right at each station: its lightest ${some(isCrossover) ? "cycle" : "unit"}, the mean, its heaviest.`),
    line.options && !byGroup && h("span", null, "Darker blocks are tasks that depend on an option."),
    !line.options && !["busiest", "mean"].includes(show) && some(isCrossover)
      && h("span", null, "A bar has one model on both legs, which the sequence may avoid."),
    (byGroup ? line.groups : models).slice(0, 24).map(tinted),
    some(({ back }) => back.length) && key(h("i.swatch.back"), "on the back leg"),
    some(({ walk }) => walk) && key(h("i.swatch.walk"), "the walk across the U"),
    line.margin && show !== "mean" && key(h("i.swatch.margin"), line.margin),
    plan.windows && key(h("i.swatch.window"), "the window past the takt, in which a worker may drift"),
    plan.floor.late_cycles > 0
      && key(h("i.swatch.excess"), line.limit, plan.windows && ", counting the lag from earlier cycles"),
    hasMarks(line, show) && [key(stroke("currentcolor", "dashed"), "the mean"), key(stroke("currentcolor", "dotted"), "the lightest cycle")],
    key(stroke("currentcolor"), "the peak: the highest workload in any cycle"),
    some(({ workers }) => workers > 1) && h("span", null, "Where workers take the units in turn, a bar is one worker’s share."));
}

/** The highest that a plan's yamazumi must show, whatever its bars are. */
export const yamazumiReach = ({ takt }, { floor, stations, windows }) =>
  most([takt ?? 0, floor.peak, ...(windows ? stations.map(({ drift }, j) => takt + Math.max(drift, windows.behind[j])) : [])]);

/**
 * `width` and `height` are in pixels, and decide which names fit. `stations` lists those to draw.
 * The axis goes up to `reach` at least, so that two charts can share a scale.
 * Each `.bars` has `data-station`, and each task's `.block` has `data-task` and `data-leg`.
 */
export function yamazumi(line, plan, options) {
  const { width, height = 400, show = "busiest", byGroup = false, stations = range(plan.stations.length) } = options;
  const stacks = plan.stations.map((station) => stacksOf(line, station, show));
  const top = 1.02 * most([options.reach ?? 0, yamazumiReach(line, plan), ...stacks.flat().map(({ safe }) => safe)]) || 1;
  const share = (value) => `${(100 * value) / top}%`;
  const at = (value) => ({ style: { bottom: share(value) } });
  const pitch = (width - 2 * AXIS_WIDTH) / stations.length;
  const count = stacks[0].length;
  const barWidth = Math.min(pitch - Math.min(pitch / 8, 14), count * WIDEST_STACK);
  const sizes = { top, height, byGroup, width: barWidth / count - 2 };
  const unlabelled = { ...sizes, width: 0 };  // Of three stacks with the same tasks, one names them.
  const bars = (j) => {
    const [{ safe }, { drift = 0 }, over] = [busiestCase(plan.stations[j]), plan.stations[j], isOverloaded(plan, j)];
    const [limit, latest] = [line.takt + drift, plan.windows ? line.takt + plan.windows.behind[j] : safe];
    return h("div.bars", { role: "group", "aria-label": `Station ${j + 1}`, "data-station": j },
      h(over ? "span.value.passes" : "span.value", null, amount(safe)),
      drift > 0 && h("i.window", { title: behindWords(plan, j), style: { bottom: share(line.takt), height: share(drift) } }),
      h("div.stacks", { style: { width: `${(100 * barWidth) / pitch}%` } },
        stacks[j].map((own) => stack(line, plan.stations[j], own, show === "range" && own !== stacks[j].at(-1) ? unlabelled : sizes)),
        over && h("i.excess", { style: { bottom: share(limit), height: share(latest - limit) } }),
        hasMarks(line, show) && [h("i.peak.mean", at(plan.stations[j].mean)), h("i.peak.lightest", at(lightestCase(plan.stations[j]).safe))],
        h("i.peak", at(safe))));
  };
  const ticks = ticksTo(top);
  const widest = most(stations.map((j) => textWidth(amount(busiestCase(plan.stations[j]).safe), "700 12px"))) + 8;
  const crowded = widest > pitch;
  return h(crowded ? "figure.yamazumi.crowded" : "figure.yamazumi", crowded ? { style: { marginTop: `${widest + 12}px` } } : null,
    h("div.ticks", null, ticks.map((tick) => h("span", at(tick), amount(tick))), h("b.value", null, "peak")),
    h("div.plot", { style: { height: `${height}px` } },
      ticks.map((tick) => h("i.level", at(tick))),
      stations.map(bars),
      line.takt && h("i.level.takt", at(line.takt), h("span", null, `takt ${amount(line.takt)}`))),
    h("span.x-title", null, "station"),
    h("div.names", null, stations.map((j) => stationName(line, plan.stations[j], j, show, pitch))),
    yamazumiLegend(line, plan, show, byGroup));
}
