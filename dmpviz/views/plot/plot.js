// Draws what Plot.to_json() sends. Words are the user's, and only ever become text nodes.

const ruler = document.createElement("canvas").getContext("2d");

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// From a value to its share of the axis.
function shareOf({ low, high, log }, value) {
  return ((log ? Math.max(low, Math.log10(Math.max(value, 0))) : value) - low) / (high - low);
}

function ticksOf({ low, high, log, whole, ticks: named }, room) {
  if (named.length) return named.filter((_, at) => at % Math.ceil(named.length / Math.max(4, 1.6 * room)) === 0);
  if (log) {
    const powers = Array.from({ length: high - low + 1 }, (_, at) => low + at);
    return powers.map((power) => [10 ** power, (power === low ? "≤" : "") + (10 ** power).toFixed(-power)]);
  }
  const rough = (high - low) / Math.max(2, room);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * [1, 2, 5, 10].find((factor) => factor * power >= rough));
  const ticks = [];
  for (let at = Math.ceil(low / step); at * step <= high + 1e-9; at++) {
    ticks.push([at * step, Number((at * step).toPrecision(8)).toLocaleString("en", { maximumFractionDigits: 6 })]);
  }
  return ticks;
}

class Plot {
  constructor(root) {
    Object.assign(this, { root, live: null, fades: false });
    this.svg = root.appendChild(shape("svg", { role: "img" }));
    [this.cursor, this.tip] = ["playback-cursor", "plot-tip"].map((className) =>
      root.appendChild(Object.assign(document.createElement("div"), { className, hidden: true })),
    );
    root.onpointermove = (event) => this.point(event);
    root.onpointerleave = () => (this.tip.hidden = true);
    new ResizeObserver(() => this.draw()).observe(root);
    (window.dmpvizPlots ??= new Set()).add(this);
  }

  load(spec) {
    this.loaded = spec;
    this.refresh();
  }

  // While a slider is dragged: a newer plot, and whether the loaded curves that it lacks stay, faded.
  preview(spec = null, fades = false) {
    if (spec === this.live && fades === this.fades) return;
    [this.live, this.fades] = [spec, fades];
    this.refresh();
  }

  refresh() {
    const spec = (this.spec = this.live ?? this.loaded);
    if (!spec) return;
    this.step = null;
    this.svg.ariaLabel = this.title;
    this.draw();
  }

  get title() {
    return `${this.spec.y.title} against ${this.spec.x.title}`;
  }

  get curves() {
    const fresh = this.fades && !this.live ? [] : this.spec.curves;
    if (!this.fades || this.spec.x.high !== this.loaded.x.high) return fresh;
    const name = (curve) => curve.tip || curve.name;
    const left = this.loaded.curves.filter((curve) => !fresh.some((other) => name(other) === name(curve)));
    return [...left.map((curve) => ({ ...curve, isStale: true })), ...fresh];
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.root;
    if (!this.spec || !width || !height) return;
    this.zoom = Number(getComputedStyle(this.root).getPropertyValue("--plot-zoom")) || 1;
    const size = [width / this.zoom, height / this.zoom];
    this.svg.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
    this.svg.replaceChildren(...this.parts(...size));
    this.placeCursor(this.time);
  }

  parts(width, height) {
    const { x, y, marks, nodes } = this.spec;
    const style = getComputedStyle(this.root);
    ruler.font = `12px ${style.fontFamily}`;
    const words = (text, left, top, anchor = "middle", more = {}) =>
      shape("text", { x: left, y: top, fill: style.color, "text-anchor": anchor, opacity: 0.8, ...more }, text);
    const rule = (d, colour, more) => shape("path", { d, stroke: colour, ...more });

    const yTicks = ticksOf(y, (height - 70) / 30);
    const left = 30 + Math.max(...yTicks.map(([, text]) => ruler.measureText(text).width));
    const legend = this.legend(left, width - 6, words);
    const [top, right, bottom] = [legend.bottom + 10, width - 10, height - 40];
    const across = (value) => left + shareOf(x, value) * (right - left);
    const up = (value) => bottom - Math.min(1, shareOf(y, value)) * (bottom - top);
    this.area = { left, top, right, bottom, across, up };

    const parts = [...legend.parts];
    for (const [value, text] of yTicks) {
      parts.push(rule(`M${left} ${up(value)}H${right}`, style.color, { opacity: 0.12 }));
      parts.push(words(text, left - 6, up(value) + 4, "end"));
    }
    for (const [value, text] of ticksOf(x, Math.max(4, (right - left) / 60))) parts.push(words(text, across(value), bottom + 16));
    parts.push(words(x.title, (left + right) / 2, height - 6, "middle", { "font-size": 13 }));
    const upright = { "font-size": 13, transform: "rotate(-90)" };
    parts.push(words(y.title, -(top + bottom) / 2, 13, "middle", upright));
    if (nodes.labels) {
      const diagonal = `M${across(0)} ${up(0)}L${across(1)} ${up(1)}`;
      parts.push(rule(diagonal, style.color, { opacity: 0.4, "stroke-dasharray": "5 4" }));
    }
    parts.push(...this.curves.map((curve) => this.curve(curve)));
    for (const [place, , colour] of marks) {
      parts.push(rule(`M${across(place)} ${top}V${bottom}`, colour, { "stroke-width": 1.8, "stroke-dasharray": "5 4" }));
    }
    // Last, and with a rim in the page's colour, so that no line crosses them.
    const paper = style.getPropertyValue("--st-background-color") || "#fff";
    const rim = { opacity: 1, stroke: paper, "stroke-width": 6, "stroke-linejoin": "round", "paint-order": "stroke" };
    marks.forEach(([place, text], number) => {
      const isLate = across(place) + ruler.measureText(text).width + 4 > right;
      parts.push(words(text, across(place) + (isLate ? -5 : 5), top + 10 + 14 * (number % 3), isLate ? "end" : "start", rim));
    });
    return parts;
  }

  legend(left, right, words) {
    const parts = [];
    let [at, line] = [left, 14];
    const take = (room) => {
      if (at + room > right && at > left) [at, line] = [left, line + 16];
      return (at += room + 10) - room - 10;
    };
    for (const curve of this.spec.curves.filter(({ name }) => name)) {
      const start = take(22 + ruler.measureText(curve.name).width);
      const sample = { line: `M${start} ${line - 4}h18`, dots: `M${start + 9} ${line - 4}h0` };
      const d = sample[curve.kind] ?? `M${start} ${line - 9}h18v10h-18z`;
      parts.push(this.stroke(curve, d), words(curve.name, start + 22, line, "start"));
    }
    const note = this.spec.note.replace("{t}", this.step ?? this.spec.nodes.step);
    if (note) {
      take(ruler.measureText(note).width);
      parts.push(words(note, right, line, "end"));
    }
    return { parts, bottom: line };
  }

  stroke({ kind, colour, size, dash }, d) {
    const styles = {
      line: { stroke: colour, "stroke-width": size, "stroke-dasharray": dash, "stroke-linejoin": "round" },
      dots: { stroke: colour, "stroke-width": size, "stroke-linecap": "round" },
      rings: { stroke: colour, "stroke-width": 3 },
      area: { fill: colour, "fill-opacity": 0.3 },
      bars: { fill: colour, "fill-opacity": 0.75 },
    };
    return shape("path", { d, ...styles[kind] });
  }

  curve(curve) {
    const { across, up, bottom } = this.area;
    const kind = curve.y.length === 1 && curve.kind === "line" ? "dots" : curve.kind;
    const xs = curve.y.map((_, at) => curve.x?.[at] ?? at);
    const points = curve.y.map((value, at) => `${across(xs[at]).toFixed(1)} ${up(value).toFixed(1)}`);
    const half = Math.max(0.5, 0.45 * (across(curve.size) - across(0)));
    const radius = curve.size / 2;
    const paths = {
      line: () => `M${points.join("L")}`,
      dots: () => points.map((point) => `M${point}h0`).join(""),
      rings: () => points.map((point) => `M${point}m0 ${-radius}a${radius} ${radius} 0 1 0 0.01 0z`).join(""),
      area: () => `M${points.join("L")}L${xs.map((x, at) => `${across(x)} ${curve.floor ? up(curve.floor[at]) : bottom}`).reverse().join("L")}z`,
      bars: () => points.map((point) => `M${point}h${half}V${bottom}h${-2 * half}V${point.split(" ")[1]}z`).join(""),
    };
    const group = shape("g", { class: `curve ${kind}`, opacity: curve.isStale ? 0.25 : 1 });
    if (!points.length) return group;
    const bars = curve.bars?.map((reach, at) =>
      this.spec.nodes.labels
        ? `M${across(xs[at] - reach)} ${up(curve.y[at])}H${across(xs[at] + reach)}`
        : `M${across(xs[at])} ${up(curve.y[at] - reach)}V${up(curve.y[at] + reach)}`,
    );
    if (bars) group.append(shape("path", { d: bars.join(""), stroke: curve.colour }));
    group.append(this.stroke({ ...curve, kind, size: kind === curve.kind ? curve.size : 7 }, paths[kind]()));
    return group;
  }

  // An element over the chart, so that playback redraws nothing.
  placeCursor(time) {
    this.time = time;
    const { area, cursor, spec } = this;
    cursor.hidden = !area || !spec.follows_time || !(time <= spec.x.high);
    if (cursor.hidden) return;
    cursor.style.height = `${(area.bottom - area.top) * this.zoom}px`;
    cursor.style.transform = `translate(${area.across(time) * this.zoom}px, ${area.top * this.zoom}px)`;
  }

  point({ clientX, clientY }) {
    const { area, tip, root } = this;
    if (!area) return;
    const box = root.getBoundingClientRect();
    const [x, y] = [clientX - box.left, clientY - box.top];
    const [across, down] = [x / this.zoom, y / this.zoom];
    const lines = across < area.left || down < area.top || down > area.bottom ? [] : this.describe(across, down);
    tip.hidden = !lines.length;
    tip.textContent = lines.join("\n");
    tip.style.left = `${x + 14 + tip.offsetWidth < box.width ? x + 14 : x - 14 - tip.offsetWidth}px`;
    tip.style.top = `${Math.max(0, Math.min(y, box.height - tip.offsetHeight))}px`;
  }

  describe(x, y) {
    const { across, up } = this.area;
    const { labels } = this.spec.nodes;
    const number = (value) => Number(value.toPrecision(3)).toString();
    const curves = this.curves.filter((curve) => curve.y.length && !curve.isStale && (curve.tip || curve.name));
    if (!curves.length) return [];
    const nearest = (curve) => {
      const places = curve.y.map((_, at) => curve.x?.[at] ?? at);
      // Among points at one x, the height decides.
      const gaps = places.map((place, at) => Math.hypot(across(place) - x, (up(curve.y[at]) - y) * (labels ? 1 : 1e-3)));
      const at = gaps.indexOf(Math.min(...gaps));
      const isGrouped = curve.kind === "bars" && curves.length > 1; // they stand side by side at a step
      return { at, place: isGrouped ? Math.round(places[at]) : places[at], gap: gaps[at], words: `${curve.tip || curve.name}: ${number(curve.y[at])}` };
    };
    if (labels) {
      const { at, place } = nearest(curves[0]);
      return [`node ${labels[at]}`, `${curves[0].tip} ${number(curves[0].y[at])}`, `MC ${number(place)}`];
    }
    const found = curves.map(nearest);
    const { place } = found.reduce((best, each) => (each.gap < best.gap ? each : best));
    return [`${this.spec.x.title}: ${place}`, ...found.filter((each) => each.place === place).map(({ words }) => words)];
  }

  // A chart on the page can be too flat for a slide, so this one is drawn anew.
  toSvg(width, height) {
    const style = getComputedStyle(this.root);
    const paper = shape("rect", { width, height, fill: style.getPropertyValue("--st-background-color") || "#fff" });
    const attributes = { width, height, fill: "none", "font-size": 12, "font-family": style.fontFamily };
    const picture = new XMLSerializer().serializeToString(shape("svg", attributes, paper, ...this.parts(width, height)));
    this.draw();
    return picture;
  }
}
