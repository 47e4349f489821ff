// Unseen. It reports the cell under the pointer or the arrow keys, with one request at a time.

const CHECK_MS = 300; // the chart's frame is replaced without telling anyone
const LOST_MS = 5000;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

function neighbour(cell, [across, up], [width, height = 1]) {
  const within = (place, count) => Math.min(Math.max(place, 0), count - 1);
  return within(Math.floor(cell / height) + across, width) * height + within((cell % height) + up, height);
}

function showLabel(chart, cell) {
  for (const [curveNumber, trace] of (chart?.data ?? []).entries()) {
    const pointNumber = trace.customdata?.findIndex?.((point) => point[0] === cell) ?? -1;
    if (pointNumber >= 0) return pagePlotly()?.Fx.hover(chart, [{ curveNumber, pointNumber }]);
  }
}

export default function mount({ data, setStateValue }) {
  const pointer = (window.dmpvizPointer ??= { wanted: null, askedAt: null });
  pointer.ask = () => {
    const isWaiting = pointer.askedAt && performance.now() < pointer.askedAt + LOST_MS;
    if (isWaiting || pointer.wanted === null || pointer.wanted === data.cell) return;
    pointer.askedAt = performance.now();
    setStateValue("cell", { index: pointer.wanted, at: pointer.askedAt });
  };
  if (pointer.sweep !== data.sweep) [pointer.sweep, pointer.wanted] = [data.sweep, null];
  pointer.askedAt = null;
  pointer.ask();

  const press = (event) => {
    const cell = pointer.wanted ?? data.cell;
    if (event.key === "Enter") setStateValue("cell", { index: cell, opens: true, at: performance.now() });
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    pointer.wanted = neighbour(cell, ARROWS[event.key], data.shape);
    showLabel(drawnCharts(event.currentTarget).at(-1), pointer.wanted);
    pointer.ask();
  };
  // Drawing a chart anew can take its listeners away. This comes before Plotly sees the move.
  const listen = (event) => {
    for (const chart of drawnCharts(event.currentTarget)) {
      chart.removeListener?.("plotly_hover", pointer.listen);
      chart.on?.("plotly_hover", pointer.listen);
    }
  };
  const attach = () => {
    const ariaLabel = "The sweep. Arrow keys move between its cells, and Enter opens one in Explore.";
    const own = { tabIndex: 0, role: "application", ariaLabel, onkeydown: press, onpointermove: listen };
    Object.assign(document.querySelector(".st-key-sweep-chart") ?? {}, own);
  };
  attach();
  const timer = setInterval(attach, CHECK_MS);
  pointer.listen ??= ({ points }) => {
    pointer.wanted = points[0].customdata?.[0] ?? pointer.wanted;
    pointer.ask();
  };
  return () => clearInterval(timer);
}
