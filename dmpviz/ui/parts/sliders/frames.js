// Lays a Frame of following.py over the page's players, charts and notes. Null takes it away.

const RESTORE_MS = 500; // by then, Streamlit has replaced a figure that the page has changed

function showFrame(frame) {
  const { players = {}, plots = {}, figures = {}, notes = {}, stale = [] } = frame ?? {};
  for (const [key, player] of Object.entries(window.dmpvizPlayers ?? {})) player.preview(players[key] ?? null);
  const fading = new Set(stale);
  for (const plot of window.dmpvizPlots ?? []) {
    if (plot.root.isConnected) plot.preview(plots[plot.key], fading.delete(plot.key));
  }
  for (const [key, note] of Object.entries(window.dmpvizNotes ?? {})) note.textContent = notes[key] ?? note.usual;
  const faded = [...fading].map(partOfPage).filter(Boolean);
  for (const part of document.querySelectorAll("[data-behind]")) part.toggleAttribute("data-behind", faded.includes(part));
  for (const part of faded) part.toggleAttribute("data-behind", true);
  for (const [key, figure] of Object.entries(figures)) showFigure(drawnCharts(partOfPage(key))[0], figure);
  if (!frame) drawnCharts().forEach(restoreFigure);
}

const partOfPage = (key) => [...document.getElementsByClassName(`st-key-${key}`)].at(-1) ?? null;

// The size and the theme stay as Streamlit has set them.
function showFigure(chart, { data, layout: { annotations, shapes, xaxis, yaxis } }) {
  if (!chart?.layout || !pagePlotly()?.react) return;
  clearTimeout(chart.restoring);
  if (chart.data !== chart.previewed) chart.usual = [chart.data, chart.layout];
  const layout = chart.usual[1];
  const axis = (old, fresh) => ({ ...old, ...fresh, title: old?.title, autorange: fresh?.autorange ?? !fresh?.range });
  const axes = { xaxis: axis(layout.xaxis, xaxis), yaxis: axis(layout.yaxis, yaxis) };
  pagePlotly().react(chart, data, { ...layout, annotations, shapes, ...axes });
  chart.previewed = chart.data;
}

function restoreFigure(chart) {
  if (!chart.previewed) return;
  clearTimeout(chart.restoring);
  chart.restoring = setTimeout(() => {
    if (chart.isConnected && chart.data === chart.previewed) pagePlotly().react(chart, ...chart.usual);
    chart.previewed = null;
  }, RESTORE_MS);
}
