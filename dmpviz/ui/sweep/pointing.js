// Unseen. It reports the cell under the pointer or the arrow keys, with one request at a time, and
// a click or a dragged box. It also keeps the chart's outline on that cell.

const CHECK_MS = 300; // the chart's frame is replaced without telling anyone
const LOST_MS = 5000;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

// `order` lists the first axis' values as they are drawn.
function neighbour(cell, [across, up], [width, height = 1], order) {
  const within = (place, count) => Math.min(Math.max(place, 0), count - 1);
  const column = order[within(order.indexOf(Math.floor(cell / height)) + across, width)];
  return column * height + within((cell % height) + up, height);
}

function showLabel(chart, pointNumber) {
  const curveNumber = chart.data.findIndex((trace) => trace.customdata);
  pagePlotly()?.Fx.hover(chart, [{ curveNumber, pointNumber }]);
}

function outline(chart, cell) {
  const { meta, shapes = [] } = chart.layout ?? {};
  const place = Object.entries(meta?.outlines[cell] ?? {});
  const moves = shapes.flatMap((shape, at) =>
    place.filter(([key, value]) => shape[key] !== value).map(([key, value]) => [`shapes[${at}].${key}`, value]),
  );
  if (moves.length) pagePlotly()?.relayout(chart, Object.fromEntries(moves));
}

export default function mount({ data, setStateValue }) {
  const pointer = (window.dmpvizPointer ??= { wanted: null, askedAt: null });
  const frame = () => document.querySelector(".st-key-sweep-chart");
  const send = (message) => setStateValue("cell", { ...message, at: (pointer.askedAt = performance.now()) });
  pointer.send = send;
  pointer.ask = () => {
    for (const chart of drawnCharts(frame())) outline(chart, pointer.wanted ?? data.cell);
    const isWaiting = pointer.askedAt && performance.now() < pointer.askedAt + LOST_MS;
    if (!isWaiting && pointer.wanted !== null && pointer.wanted !== data.cell) send({ index: pointer.wanted });
  };
  if (pointer.sweep !== data.sweep) [pointer.sweep, pointer.wanted] = [data.sweep, null];
  pointer.askedAt = null;
  pointer.ask();

  const cellOf = (event) => event.points[0]?.customdata?.[0] ?? pointer.wanted;
  pointer.listeners ??= {
    plotly_hover(event) {
      pointer.wanted = cellOf(event);
      pointer.ask();
    },
    plotly_click: (event) => pointer.send({ index: cellOf(event), opens: true }),
    plotly_selected(event) {
      if (!event?.range) return;
      const [chart] = drawnCharts(frame()).slice(-1);
      const { x, x2, y } = event.range;
      pointer.wanted = null;
      pointer.send({ box: chart.layout.selectdirection === "h" ? [x] : [x ?? x2, y] });
      pagePlotly()?.update(chart, { selectedpoints: null }, { selections: [] });
    },
  };
  const press = (event) => {
    const [cell, chart] = [pointer.wanted ?? data.cell, drawnCharts(frame()).at(-1)];
    if (event.key === "Enter") send({ index: cell, opens: true });
    if (!(event.key in ARROWS) || !chart?.layout) return;
    event.preventDefault();
    pointer.wanted = neighbour(cell, ARROWS[event.key], data.shape, chart.layout.meta.order);
    pointer.ask();
    showLabel(chart, pointer.wanted);
  };
  // Drawing a chart anew can take its listeners away. This comes before Plotly sees the move.
  const listen = () => {
    for (const chart of drawnCharts(frame())) {
      for (const [name, listener] of Object.entries(pointer.listeners)) {
        chart.removeListener?.(name, listener);
        chart.on?.(name, listener);
      }
    }
  };
  const attach = () => {
    const ariaLabel = "The sweep. Arrow keys move between its cells, and Enter opens one in Explore.";
    const own = { tabIndex: 0, role: "application", ariaLabel, onkeydown: press };
    Object.assign(frame() ?? {}, own, { onpointermove: listen, onpointerdown: listen });
  };
  attach();
  const timer = setInterval(attach, CHECK_MS);
  return () => clearInterval(timer);
}
