// Keeping the page's Plotly charts in step with the player, without a trip to the server.

const LIVE_SCATTER_NODES = 300; // redrawing more points at each step would make playback stutter

function updateCharts(player) {
  for (const chart of drawnCharts()) {
    const meta = chart.layout?.meta;
    if (meta?.follows === "time") placeCursor(chart, player.time);
    if (meta?.follows === "step" && meta.token === player.data.token) moveScatter(chart, meta, player);
  }
}

// An element over the chart: moving it costs nothing, where a Plotly shape costs a relayout.
function placeCursor(chart, time) {
  const area = plotArea(chart);
  if (!area) return;
  let cursor = chart.querySelector(".playback-cursor");
  if (!cursor) {
    cursor = chart.appendChild(element("div", "playback-cursor"));
    cursor.style.cssText =
      "position:absolute;left:-1px;top:0;width:2px;background:currentColor;opacity:.45;" +
      "pointer-events:none;will-change:transform";
  }
  const x = area.x(time);
  cursor.hidden = x < 0 || x > area.width;
  cursor.style.height = `${area.height}px`;
  cursor.style.transform = `translate(${area.left + x}px, ${area.top}px)`;
}

function moveScatter(chart, meta, { dmp, mc, data, graph, step, busy }) {
  if (meta.step === step || !pagePlotly() || (busy && graph.size > LIVE_SCATTER_NODES)) return;
  const nodes = [...graph.labels.keys()].filter((node) => node % meta.stride === 0);
  const [x, y] = [mc, dmp].map((series) => nodes.map((node) => series.at(step, node, meta.state)));
  const points = { x: [x], y: [y] };
  if (chart.data[0].error_x?.array) {
    points["error_x.array"] = [x.map((p) => data.sigmas * Math.sqrt((p * (1 - p)) / data.runs))];
  }
  pagePlotly().update(chart, points, { meta: { ...meta, step }, "annotations[0].text": `t = ${step}` }, [0]);
}
