// A day's orders: a strip for the colours and for each option, and the launch list.

const DAY = DATA.day;
const PAINTS = new Map(DAY.paints);
const [STRIP_PLACES, TICK_PLACES] = [160, 20];
const dayPages = new Pages("dayPage", "Units", 3 * STRIP_PLACES, () => DAY.orders.length);
const timeAt = (place) => (typeof DAY.times[place] === "number" ? amount(DAY.times[place]) : DAY.times[place]);
const hasClock = typeof DAY.times?.[0] === "string";

function stripBlock({ order, marks, broken, late, stops }, places) {
  const about = (place) => [place + 1, hasClock && timeAt(place), ...DAY.orders[order[place]], marks[place]].filter(Boolean).join(" · ");
  const strip = (name, faults, has) => {
    const faulty = new Set(faults);
    const kind = (place) => (faulty.has(place) ? ".fault" : has(order[place]) ? ".has" : "");
    const cell = (place) => h(`i${kind(place)}${place < DAY.launched ? ".launched" : ""}`, { title: about(place) });
    return [h("span", null, name), h("div", null, places.map(cell))];
  };
  const paint = (place) => h("i", { title: about(place), style: { backgroundColor: PAINTS.get(DAY.orders[order[place]][2]) } });
  const tick = (place) => h("small", null, fixed(place + 1, 0), hasClock && ` · ${timeAt(place).slice(0, 5)}`);
  const block = h("div.day-strips", null,
    h("span.muted", null, "Place"), h("div", null, places.filter((place) => place % TICK_PLACES === 0).map(tick)),
    PAINTS.size > 0 && [h("span", null, "Colour"), h("div.paints", null, places.map(paint))],
    DAY.strips.map(({ name, rule, has }, at) =>
      strip([isolated(name), rule && h("span.muted", null, ` ${rule}`)], broken[at], (own) => has[own] === "1")),
    late.length > 0 && strip("Late", late, () => false),
    stops.length > 0 && strip("The line stops", stops, () => false));
  block.style.setProperty("--places", Math.min(STRIP_PLACES, TICK_PLACES * Math.ceil(order.length / TICK_PLACES)));
  return block;
}

/** Columns that are empty all day are left out. */
function dayList({ order, marks }, places) {
  const field = (at) => DAY.orders.some((own) => own[at]) && ((place) => isolated(DAY.orders[order[place]][at]));
  const columns = Object.entries({
    Position: (place) => fixed(place + 1, 0),
    [hasClock ? "Clock time" : "Launch time"]: DAY.times && timeAt,
    Order: field(0),
    Model: field(1),
    Colour: field(2),
    Options: field(3),
    Status: DAY.launched > 0 && ((place) => (place < DAY.launched ? "launched" : "")),
    Marks: Object.keys(marks).length > 0 && ((place) => h("b.fault", null, marks[place] ?? "")),
  }).filter(([, cell]) => cell);
  return table(columns.map(([name]) => name), places.map((place) => columns.map(([, cell]) => cell(place))), range(columns.length));
}

const heldWords = () => DAY.held.length > 0 && h("b.fault", null, "Blocked, and not to be launched: ", isolated(DAY.held.join(", ")));

function workSheets(plan) {
  const about = { title: DATA.title, plan: plan.name };
  return [sheet(about, "Launch list", true, h("p", null, heldWords()), dayList(plan.day, range(DAY.orders.length)))];
}

dayPages.mount(byId("day-pager"));
fill(byId("day-held"), heldWords());

view(["selected", "dayPage"], () => {
  const [{ day }, places] = [selected(), dayPages.places()];
  fill(byId("strips"), chunks(places, STRIP_PLACES).map((own) => stripBlock(day, own)));
  fill(byId("strips-legend"),
    Object.keys(day.marks).length > 0 && key(h("i.swatch.fault"), "breaks a rule, is late or stops the line"),
    DAY.launched > 0 && key(h("i.swatch.has", { style: { opacity: 0.45 } }), "launched already"),
    DAY.paints.map(([name, colour]) => key(swatch(colour), isolated(name))));
  fill(byId("day-list"), dayList(day, places));
});
