// A simulation's stock by period: a line for each policy, in its confidence band.

function drawStock() {
  const x = range(DATA.policies[0].stock.length, 1);
  const traces = DATA.policies.flatMap(({ name, colour, stock }, at) => {
    const edge = (end) => ({
      x, y: stock.map((own) => own[end] ?? own.mean), mode: "lines", line: { width: 0 }, hoverinfo: "skip", showlegend: false,
    });
    const mean = {
      x,
      y: stock.map((own) => own.mean),
      name,
      mode: x.length <= 60 ? "lines+markers" : "lines",
      line: { color: colour, dash: at ? "dash" : "solid" },
      hovertemplate: "period %{x}: %{y:,.2f}<extra></extra>",
    };
    return [edge("low"), { ...edge("high"), fill: "tonexty", fillcolor: `${colour}26` }, mean];
  });
  draw(byId("stock"), traces, {
    showlegend: true,
    xaxis: axis("period", wholeTicks(x.length)),
    yaxis: axis("painted bodies in the buffer", { rangemode: "tozero" }),
  });
}

drawStock();
onNewWidth(drawStock);
