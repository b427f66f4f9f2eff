// On a paced line: each worker drifts along the station with a unit, and walks back to the next.

/** For each unit, where in the station its work starts and ends, and what is left undone. */
function jobsAt({ length, times }, { sequence, repeats }) {
  const { takt, walk } = DATA.paced;
  let start = 0;
  return range(sequence.length * repeats).map((unit) => {
    const model = sequence[unit % sequence.length];
    const excess = start + times[model] - length;
    const overload = excess > 1e-12 * Math.min(takt, length) ? excess : 0;
    const job = { unit, model, launch: unit * takt, start, end: Math.min(start + times[model], length), overload };
    start = Math.max(job.end + walk - takt, 0);
    return job;
  });
}

/** The share of a station's band that the station fills. The rest is room for overloads. */
const REACH = 0.72;

function workerTraces(stations, jobs, places) {
  const trace = (more) => ({ mode: "lines", x: [], y: [], text: [], hoverinfo: "text", ...more });
  const walks = trace({ name: "walking back, or waiting", hoverinfo: "skip", line: { color: "#8a94a2", width: 1 } });
  const overloads = trace({ name: "overload", mode: "markers", marker: { color: THEME.alert, symbol: "triangle-up", size: 11 } });
  const work = MODELS.map(({ fill }) => trace({ showlegend: false, line: { color: fill, width: 3.5 } }));
  stations.forEach((station, band) => {
    const height = (position) => -band + (REACH * position) / station.length;
    const add = (to, text, ...points) => [...points, null].forEach((point) => {
      to.x.push(point && point[0]);
      to.y.push(point && height(point[1]));
      to.text.push(text);
    });
    for (const at of places) {
      const [{ model, launch, start, end, overload }, next] = [jobs[band][at], jobs[band][at + 1]];
      const words = `unit ${at + 1}: ${label(MODELS[model].name)}${overload ? `<br>overload ${amount(overload)}` : ""}`;
      add(work[model], words, [launch + start, start], [launch + end, end]);
      if (overload) add(overloads, words, [launch + end, end * 1.12]);
      if (next && at !== places.at(-1)) {
        const [back, resume] = [launch + end + DATA.paced.walk, next.launch + next.start];
        add(walks, "", [launch + end, end], [Math.min(back, resume), next.start], [resume, next.start]);
      }
    }
  });
  return [walks, ...work, overloads].filter(({ x }) => x.length);
}

function drawWorkers(stationPages, jobPages) {
  const stations = stationPages.places().map((at) => DATA.paced.stations[at]);
  const jobs = stations.map((station) => jobsAt(station, selected()));
  const element = byId("workers");
  const band = (at) => ({
    type: "rect", xref: "paper", x0: 0, x1: 1, y0: -at, y1: REACH - at, layer: "below", fillcolor: "#f4f5f8", line: { width: 0 },
  });
  const late = jobs.map((own) => own.filter(({ overload }) => overload).length);
  element.style.height = `${Math.max(stations.length * 72, 160) + 80}px`;
  draw(element, workerTraces(stations, jobs, jobPages.places()), {
    showlegend: true,
    shapes: range(stations.length).map(band),
    xaxis: axis("time", { showgrid: false }),
    yaxis: axis("position within each station", {
      showgrid: false,
      showline: false,
      range: [0.9 - stations.length, 1],
      tickvals: stations.map((_, at) => REACH / 2 - at),
      ticktext: stations.map(({ name }, at) => `<b>${label(name, 22)}</b> <br>${counted(late[at], "overload")} `),
    }),
  });
}

function mountWorkers() {
  const stationPages = new Pages("stationPage", "Stations", 8, () => DATA.paced.stations.length);
  const jobPages = new Pages("jobPage", "Units", 50, () => selected().sequence.length * selected().repeats);
  stationPages.mount(byId("workers-stations"));
  jobPages.mount(byId("workers-units"));
  fill(byId("workers-words"), "A grey band is a station, from its entry at the bottom to its end at the top. "
    + "What is not finished there is an overload.");
  view(["selected", "stationPage", "jobPage"], () => drawWorkers(stationPages, jobPages));
}

if (DATA.paced) mountWorkers();
