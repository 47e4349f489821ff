// Unseen. It reports the cell under the pointer, with one request at a time.

const CHECK_MS = 300; // the chart is replaced without telling anyone
const LOST_MS = 5000;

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

  const timer = setInterval(() => {
    for (const chart of drawnCharts(document.querySelector(".st-key-sweep"))) {
      // Drawing a chart anew can take its listeners away.
      chart.removeListener?.("plotly_hover", pointer.listen);
      chart.on?.("plotly_hover", pointer.listen);
    }
  }, CHECK_MS);
  pointer.listen ??= ({ points }) => {
    pointer.wanted = points[0].customdata?.[0] ?? pointer.wanted;
    pointer.ask();
  };
  return () => clearInterval(timer);
}
