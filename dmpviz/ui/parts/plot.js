// Mounts a plot. Streamlit calls this again with new data, and the same plot is redrawn in place.

export default function mount({ parentElement, data }) {
  const root = parentElement.querySelector(".plot");
  (root.plot ??= new (data.spec.corners ? Sketch : Plot)(root)).load(data.spec);
  root.plot.key = data.key;
  for (const plot of window.dmpvizPlots) if (!plot.root.isConnected) window.dmpvizPlots.delete(plot);
  window.dmpvizPlayer?.invalidate();
}
