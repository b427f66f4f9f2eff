// The workload of every station in every cycle.

const MOST_ROWS = 200;

/** A long sequence has more cycles than the chart has room: a row then holds the worst of several. */
function rowsOf(cycles) {
  const size = Math.ceil(cycles[0].length / MOST_ROWS);
  const worse = (one, other) => ((other.over - one.over || other.safe - one.safe) > 0 ? other : one);
  const rows = range(Math.ceil(cycles[0].length / size)).map((row) =>
    cycles.map((own) => own.slice(row * size, (row + 1) * size).reduce(worse)));
  return { rows, size };
}

function heatmapWords(cycles, size) {
  const count = sum(cycles.map((own) => own.filter(({ over }) => over).length));
  const total = fixed(cycles.length * cycles[0].length, 0);
  const limit = selected().windows ? "the window, which is the takt and the drift" : "the takt";
  const late = count
    ? ` ${fixed(count, 0)} of ${total} workloads pass ${limit}, marked in red.`
    : ` No workload passes ${limit}.`;
  const margin = LINE.margin ? ` Each has ${LINE.margin}.` : "";
  const merged = size > 1 ? ` A row shows the ${selected().windows ? "worst" : "highest"} of ${size} cycles.` : "";
  return `The more even the colour, the better the balance.${TAKT ? late : ""}${margin}${merged}`;
}

view(["selected"], () => {
  const [element, cycles] = [byId("heatmap"), selected().stations.map((_, j) => casesByCycle(LINE, selected(), j))];
  const { rows, size } = rowsOf(cycles);
  const height = Math.min(Math.max(rows.length * 26, 90), 520);
  const roomy = rows.length <= 26 && element.clientWidth / STATIONS > 56;
  const cells = { type: "heatmap", x0: 1, dx: 1, y0: (size + 1) / 2, dy: size };
  const look = { xgap: STATIONS <= 40 ? 2 : 0, ygap: rows.length <= 40 ? 2 : 0 };
  const figures = (only, color) => roomy && {
    text: rows.map((row) => row.map((cell) => (only(cell) ? amount(cell.safe) : ""))),
    texttemplate: "%{text}",
    textfont: { size: 12, color },
  };
  const traces = [{
    ...cells, ...look, ...figures(({ over }) => !over, THEME.ink),
    z: rows.map((row) => row.map(({ safe }) => safe)),
    colorscale: colourScale(THEME.loads),
    colorbar: colourBar("workload"),
    hovertemplate: "station %{x}, cycle %{y:.0f}: %{z:,.5~r}<extra></extra>",
  }];
  if (selected().floor.late_cycles > 0) {
    traces.push({
      ...cells, ...look, ...figures(({ over }) => over, "#fff"),
      z: rows.map((row) => row.map(({ over }) => (over ? 1 : null))),
      colorscale: colourScale([THEME.alert, THEME.alert]),
      showscale: false,
      hoverinfo: "skip",
    });
  }
  element.style.height = `${height + 62}px`;
  fill(byId("heatmap-words"), heatmapWords(cycles, size));
  const bare = { showgrid: false, showline: false, ticks: "" };
  draw(element, traces, {
    xaxis: axis("station", { ...bare, ...wholeTicks(STATIONS) }),
    yaxis: axis("cycle", { ...bare, ...wholeTicks(rows.length * size, 26), autorange: "reversed" }),
  });
});
