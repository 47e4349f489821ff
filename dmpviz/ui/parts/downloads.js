// SVG and PNG buttons for the Plotly chart whose Streamlit key is data.chart. The browser draws
// the picture, so the server needs no browser of its own.

export default function mount({ parentElement, data }) {
  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = () => {
      const [chart] = drawnCharts(document.querySelector(`.st-key-${data.chart}`));
      const { format } = button.dataset;
      // A chart on the page can be too flat for a slide.
      const width = Math.max(chart.clientWidth, 700);
      const height = Math.max(chart.clientHeight, 440);
      const scale = format === "png" ? 3 : 1;
      pagePlotly().downloadImage(chart, { format, width, height, scale, filename: data.name });
    };
  }
}
