// Keeping the page's charts in step with the player, without a trip to the server.

function updateCharts(player) {
  for (const chart of drawnCharts()) {
    if (chart.layout?.meta?.follows === "time") placeCursor(chart, player.time);
  }
  for (const plot of window.dmpvizPlots ?? []) {
    if (!plot.spec) continue;
    plot.placeCursor(player.time);
    if (player.mc && plot.spec.nodes.token === player.data.token) moveDots(plot, player);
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

function moveDots(plot, { dmp, mc, data, step }) {
  if (plot.step === step) return;
  const { curves: [dots], nodes: { labels, stride, state } } = plot.spec;
  [dots.x, dots.y] = [mc, dmp].map((series) => labels.map((_, at) => series.at(step, at * stride, state)));
  dots.bars &&= dots.x.map((p) => data.sigmas * Math.sqrt((p * (1 - p)) / data.runs));
  plot.step = step;
  plot.draw();
}
