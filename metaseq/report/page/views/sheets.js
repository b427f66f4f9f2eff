// Sheets of paper: what they all carry, the yamazumi and the launch list.

const [WIDE_SHEET, TALL_CHART, LAUNCH_ROWS] = [950, 450, 50];

/** `about` has the `title`, the `plan`'s name and the `takt`. Each sheet carries them, and the date. */
export function sheet(about, heading, dense, ...content) {
  const date = new Date().toLocaleDateString("en-GB", { day: "numeric", month: "short", year: "numeric" });
  const facts = [about.plan, about.takt && `Takt ${amount(about.takt)}`, date].filter(Boolean);
  return h(dense ? "article.sheet.dense" : "article.sheet", null,
    h("header", null,
      h("h1", null, heading),
      h("p", null, h("b", null, isolated(shortened(about.title, 70))), h("br"), facts.join(" · "))),
    content);
}

const chunks = (items, size) =>
  range(Math.ceil(items.length / size)).map((at) => items.slice(at * size, (at + 1) * size));

/** What is chosen to `show`, and the mean of the mix, which alone has every task. */
function yamazumiSheets(line, plan, about) {
  const { show = "busiest", byGroup } = about;
  const choices = yamazumiChoices(line).filter(([own]) => own === show || own === "mean");
  const pages = chunks(range(plan.stations.length), barsOnPage(plan.stations.length));
  const figures = plan.figures.map(([name, shown]) => `${name} ${shown}`).join(" · ");
  return choices.flatMap(([show, words]) => pages.map((stations) => {
    const page = sheet(about, ["Yamazumi ", h("small", null, isolated(shortened(words, 30)))], true,
      h("p", null, h("b", null, plan.verdict), h("br"), figures),
      yamazumi(line, plan, { show, byGroup, stations, width: WIDE_SHEET, height: TALL_CHART }));
    page.classList.add("wide");
    return page;
  }));
}

/** `columns` come from `launch_view`. The units stand in as many tables side by side as fit. */
function launchSheets(line, { sequence }, about, columns) {
  const count = columns[0].cells.length;
  const cell = ({ name, cells }, at) => {
    const { base, options } = line.models[sequence[at % sequence.length]];
    return !cells && name === "Options" ? options.join(", ") : shortened(String(cells ? cells[at] : line.bases[base].name), 28);
  };
  const widest = (column) => most(range(count).map((at) => cell(column, at).length));
  const letters = sum(columns.map((column) => Math.max(widest(column), ...column.name.split(" ").map((word) => Math.min(word.length, 6))) + 2));
  const across = Math.min(Math.max(Math.floor(108 / (letters + 2)), 1), 4);
  const rows = line.options ? Math.max(Math.floor(LAUNCH_ROWS / Math.ceil(letters / 108)), 1) : LAUNCH_ROWS;  // Options wrap.
  const pages = chunks(range(count), across * rows);
  const list = (places) => table(columns.map(({ name }, at) => (at ? isolated(shortened(name, 20)) : "No.")),
    places.map((at) => columns.map((column) => (column.cells ? isolated(cell(column, at)) : h("b", null, isolated(cell(column, at)))))),
    range(columns.length).filter((at) => at > 0 && !["Launch time", "Delay"].includes(columns[at].name)));
  const demand = sum(line.models.map((model) => model.demand));
  return pages.map((places, page) => sheet(about,
    ["Launch list ", pages.length > 1 && h("small", null, `${page + 1} of ${pages.length}`)], true,
    h("p", null, `${counted(demand, "unit")}${count < demand ? `: these ${fixed(count, 0)}, again and again` : ""}.`),
    h(line.options ? "div.launches.with-options" : "div.launches", { style: { gridTemplateColumns: `repeat(${across}, 1fr)` } }, chunks(places, rows).map(list))));
}

/**
 * All that is printed of a line's plan; put it in `#sheets`. `about` has the `title`, the `plan`'s
 * name, the `launches`, and perhaps the yamazumi's `show` and `byGroup`.
 */
export function lineSheets(line, plan, about) {
  const all = { ...about, takt: line.takt };
  return [
    ...yamazumiSheets(line, plan, all),
    ...launchSheets(line, plan, all, about.launches),
    ...plan.stations.map((_, j) => stationSheet(line, plan, j, all)),
  ];
}
