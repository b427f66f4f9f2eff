// The line from above: its stations, their front and back tasks, and the way that units go.

function zone(tasks, side, station) {
  const item = (task) => {
    const change = changeOf(task, station, side);
    const group = LINE.groups[task.group];
    return h(change ? "li.moved" : "li", { title: `${task.id}: ${amount(task.mean)} on average` },
      group && h("span", { title: group.name }, swatch(group.fill)),
      isolated(taskName(task)), task.when && h("small", null, "only with ", isolated(task.when)), change && h("small", null, change));
  };
  return h(`ol.zone.${side}${WORDY ? ".named" : ""}`, { "aria-label": IS_U ? `${side} tasks` : "tasks" },
    tasks.map((task) => item(TASKS[task])));
}

function stationDrawing(plan, j) {
  const station = plan.stations[j];
  const [{ safe }, over] = [busiestCase(station), isOverloaded(plan, j)];
  const reach = (tasks) => h(tasks.length ? "i.reach.used" : "i.reach");
  const worker = h("div.worker", null,
    h("b", null, `Station ${j + 1}`),
    isCrossover(station) && h("em", null, "crossover"),
    station.workers > 1 && h("em", null, counted(station.workers, "worker")),
    station.walk > 0 && h("span", null, `walk ${amount(station.walk)}`),
    h("span.mean", null, `mean ${amount(station.mean)}`),
    h(over ? "span.highest.over" : "span.highest", null, `peak ${amount(safe)}`));
  return h(isCrossover(station) ? "div.station.crossover" : "div.station",
    { role: "group", "aria-label": `Station ${j + 1}` },
    zone(station.front, "front", j),
    h("div.belt.front"),
    h("div.aisle", null, reach(station.front), worker, reach(station.back)),
    IS_U && [h("div.belt.back"), zone(station.back, "back", j)]);
}

function lineEnds(places) {
  const belts = (front, back) => [h("div.belt.front", null, front), IS_U && h("div.belt.back", null, back)];
  const legs = IS_U && [h("span.leg.front", null, "Front"), h("span.leg.back", null, "Back")];
  const far = places.at(-1) < STATIONS - 1 ? belts("…", "…") : IS_U ? h("div.bend") : belts("OUT");
  return [h("div.end", null, places[0] ? belts("…", "…") : belts("IN", "OUT"), legs), h("div.end", null, far)];
}

function layoutWords({ stations, windows }) {
  const late = windows ? " Red marks a station that gets past its window."
    : TAKT ? ` A peak in red passes the takt of ${amount(TAKT)}.` : "";
  if (!IS_U) return `Units move from left to right.${late}`;
  const count = stations.filter(isCrossover).length;
  return `Units go out along the front and return along the back. ${counted(count, "crossover station")}`
    + `${count ? ", tinted, with work on both legs" : ""}.${late}`;
}

const overviewButtons = range(stationPages.count > 1 ? stationPages.count : 0).map((page) =>
  h("button", { onclick: () => choose({ stationPage: page }), "aria-label": `Stations ${stationPages.span(page)}` }));
fill(byId("overview"), overviewButtons);
fill(byId("groups"), LINE.groups.map((group) => modelKey(group)));

view(["selected", "stationPage"], () => {
  const [plan, places, element] = [selected(), stationPages.places(), byId("layout")];
  const [near, far] = lineEnds(places);
  element.className = LINE.layout;
  element.style.gridTemplateColumns = `max-content repeat(${places.length}, minmax(92px, 1fr)) max-content`;
  fill(element, near, places.map((j) => stationDrawing(plan, j)), far);
  fill(byId("layout-words"), layoutWords(plan));
  const mark = ({ front, back }) => h(`i${front.length ? ".front" : ""}${back.length ? ".back" : ""}`);
  overviewButtons.forEach((button, page) => {
    button.setAttribute("aria-pressed", page === stationPages.page);
    const marks = stationPages.places(page).map((j) => mark(plan.stations[j]));
    fill(button, IS_U && h("span.miniature", null, marks), stationPages.span(page));
  });
});
