// SVG and PNG buttons for the chart whose Streamlit key is data.chart. The browser draws the
// picture, so the server needs no browser of its own.

const LEAST = { width: 700, height: 440 }; // a chart on the page can be too flat for a slide
const PNG_SCALE = 3;

async function savePlot(plot, format, { width, height }, filename) {
  let url = `data:image/svg+xml,${encodeURIComponent(plot.toSvg(width, height))}`;
  if (format === "png") {
    const picture = Object.assign(new Image(), { src: url });
    await picture.decode();
    const size = { width: PNG_SCALE * width, height: PNG_SCALE * height };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d").drawImage(picture, 0, 0, size.width, size.height);
    url = canvas.toDataURL();
  }
  Object.assign(document.createElement("a"), { href: url, download: `${filename}.${format}` }).click();
}

export default function mount({ parentElement, data }) {
  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = () => {
      const plot = [...(window.dmpvizPlots ?? [])].find(({ key, root }) => key === data.chart && root.isConnected);
      const chart = plot?.root ?? drawnCharts(document.querySelector(`.st-key-${data.chart}`))[0];
      const { format } = button.dataset;
      if (!plot && !(chart && pagePlotly())) return Object.assign(button, { disabled: true, textContent: "Not available" });
      const size = { width: Math.max(chart.clientWidth, LEAST.width), height: Math.max(chart.clientHeight, LEAST.height) };
      if (plot) return savePlot(plot, format, size, data.name);
      pagePlotly().downloadImage(chart, { format, ...size, scale: format === "png" ? PNG_SCALE : 1, filename: data.name });
    };
  }
}
