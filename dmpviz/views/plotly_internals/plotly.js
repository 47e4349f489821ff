// What Plotly does not promise: its class name, its computed axes, and that Streamlit's copy of it
// is a global. Without them the charts are still drawn, and the console says what is lost.

function sayMissing(consequence) {
  const said = (window.dmpvizMissing ??= new Set());
  if (!said.has(consequence)) console.warn(`Plotly has changed a private part that dmpviz uses, so ${consequence}.`);
  said.add(consequence);
  return null;
}

function drawnCharts(within = document) {
  const charts = [...(within?.querySelectorAll(".js-plotly-plot") ?? [])];
  const isUnknown = !charts.length && within?.querySelector(".cartesianlayer .xtick");
  if (isUnknown) sayMissing("charts do not follow the player or the pointer");
  return charts;
}

// In pixels from the chart's corner. Null until the chart is drawn.
function plotArea(chart) {
  const { xaxis, yaxis } = chart._fullLayout ?? {};
  const area = { left: xaxis?._offset, top: yaxis?._offset, width: xaxis?._length, height: yaxis?._length, x: xaxis?.l2p };
  if (!Object.values(area).includes(undefined)) return area;
  return chart.querySelector(".cartesianlayer .xtick") && sayMissing("charts do not mark the player's step");
}

function pagePlotly() {
  return window.Plotly ?? sayMissing("charts cannot be saved as pictures");
}
