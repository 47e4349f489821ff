// What Plotly does not promise: its class name, its computed axes, and that Streamlit's copy of it
// is a global.

function drawnCharts(within = document) {
  return [...(within?.querySelectorAll(".js-plotly-plot") ?? [])];
}

// In pixels from the chart's corner. Null until the chart is drawn.
function plotArea(chart) {
  const { xaxis, yaxis } = chart._fullLayout ?? {};
  if (!xaxis?.l2p) return null;
  return { left: xaxis._offset, top: yaxis._offset, width: xaxis._length, height: yaxis._length, x: xaxis.l2p };
}

function pagePlotly() {
  return window.Plotly;
}
