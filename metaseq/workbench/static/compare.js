// The kept plans: their figures in a table, and two of them side by side.

import { fitted } from "./board.js";
import { differences, menu, redraw } from "./parts.js";
import { keeping, look } from "./plan.js";
import { act, address, get, go, session, tell } from "./session.js";
import { amount, byId, counted, fill, fixed, h, isolated, most, table, taktTag, yamazumiReach } from "./views.js";

function overview(rows) {
  const disabled = Boolean(session.work.search);
  const open = async (name) => (await act("restore", { name })) && go("plan");
  const forget = (button, name) => (button.classList.toggle("over") ? fill(button, "Forget for good?") : act("forget", { name }));
  const drifts = rows.some(({ drift }) => drift);
  const stoppage = rows.some(({ margin }) => margin) ? "Stoppage with the margin" : "Stoppage";
  const header = ["Plan", "", "Takt", ...(drifts ? ["Drift"] : []), "Peak", "Stations", "Headcount", "Efficiency", stoppage, "Expected units", "Stops", ""];
  return table(header, rows.map(({ name, kept, floor, drift, expected, breaks }) => [
    h("b", null, isolated(name)),
    [taktTag({ floor }), " ", breaks && h("span.tag.misses", null, "breaks a rule")],
    floor.takt ? amount(floor.takt) : "–", ...(drifts ? [drift ?? "–"] : []), amount(floor.peak), floor.stations, floor.headcount,
    `${fixed(100 * floor.efficiency, 1)}%`, amount(floor.daily_stoppage),
    ...["units", "stops"].map((name) => (expected ? fixed(expected.with_late[name], 1) : "–")),
    kept && h("span.controls", null,
      h("button.link", { disabled, onclick: () => open(name), "aria-label": `Open ${name}` }, "Open"),
      h("button.link", { disabled, onclick: ({ target }) => forget(target, name) }, "Forget")),
  ]), [0, 1]);
}

function expectedWords(rows) {
  const counts = [...new Set(rows.filter(({ expected }) => expected).map(({ expected }) => expected.late))];
  const late = counts.length > 1 ? " with a few late units" : counts[0] ? ` with ${counted(counts[0], "late unit")}` : "";
  return counts.length > 0 && h("p.muted", null,
    `The expected units and the stops are the means of simulated days${late}. A plan that breaks a rule, or has no takt, has none.`);
}

export function compareScreen(element) {
  let [chosen, asked, kept] = [{}, 0, null];
  const [keep, list, pair] = [keeping(), h("div.scroll", { id: "plans" }), h("div")];
  fill(element, h("section.panel", null, h("div.heading", null, h("h2", null, "Plans"), h("div.controls", null, keep.form)), list), pair);

  async function draw() {
    const mine = ++asked;
    keep.update();
    if (kept !== (kept = session.work.kept.join("\n"))) chosen = {};
    const found = await get(address("/comparison", chosen)).catch((error) => tell(error.message));
    if (!found || mine !== asked || !element.isConnected) return;
    const { rows, sides } = found;
    fill(list, overview(rows), expectedWords(rows));
    if (rows.length < 2) return fill(pair, h("p.lead.muted", null, "Keep this plan under a name. Then change it or solve again, and compare the two here."));
    const names = ["left", "right"];
    const choose = (side) => (at) => {
      chosen = { left: sides[0].at, right: sides[1].at, [side]: at };
      draw();
    };
    redraw(pair,
      h("div.pair", null, sides.map(({ at, plan }, side) => h("section.panel", null,
        h("div.heading", null,
          menu({ id: names[side], "aria-label": `The plan on the ${names[side]}` }, rows.map(({ name }, own) => [own, name]), at, choose(names[side])),
          taktTag(plan)),
        h("div.scroll.side", { id: `${names[side]}-chart` })))),
      h("section.panel", { id: "differences" }, 
        h("div.heading", null, h("h2", null, "From the left plan to the right"), h("span.muted", null, "The tasks that differ have a corner marked.")),
        differences(sides[1].line, found.differences)));
    const reach = most(sides.map(({ line, plan }) => yamazumiReach(line, plan)));
    const changed = new Set(found.differences.tasks.map(({ task }) => sides[1].line.tasks[task].id));
    sides.forEach(({ line, plan }, side) => {
      const box = byId(`${names[side]}-chart`);
      fill(box, fitted(box, line, plan, { ...look, show: look.show === "mean" ? "mean" : "busiest", reach }));
      for (const block of box.querySelectorAll("[data-task]")) block.classList.toggle("changed", changed.has(line.tasks[block.dataset.task].id));
    });
  }
  return { draw };
}
