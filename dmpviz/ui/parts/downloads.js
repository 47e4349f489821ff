// SVG and PNG buttons for the Plotly chart whose Streamlit key is data.chart. The browser draws
// the picture, so the server needs no browser of its own.

export default function mount({ parentElement, data }) {
  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = () => {
      const chart = document.querySelector(`.st-key-${data.chart} .js-plotly-plot`);
      const { format } = button.dataset;
      // A chart on the page can be too flat for a slide.
      const width = Math.max(chart.clientWidth, 700);
      const height = Math.max(chart.clientHeight, 440);
      const scale = format === "png" ? 3 : 1;
      window.Plotly.downloadImage(chart, { format, width, height, scale, filename: data.name });
    };
  }
}
