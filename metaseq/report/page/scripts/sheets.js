// Printing. The sheets exist only while the browser prints; `workSheets` makes them for each kind.

function sheet(heading, dense, ...content) {
  const source = h("p.muted", null, isolated(DATA.title), ` · ${selected().name}`);
  return h(dense ? "article.sheet.dense" : "article.sheet", null,
    h("header", null, h("h1", null, heading), source), content);
}

addEventListener("beforeprint", () => fill(byId("sheets"), workSheets(selected())));
addEventListener("afterprint", () => fill(byId("sheets")));
byId("print").onclick = () => print();
