// Draws what Sketch.to_json() sends. It follows plot.js, and shares its sizing, previews and tip.

const BAR_ROOM = 62;
const BAR_STRIPES = 48;
const SMALLEST_NAMED_DISC = 18;

function colourAt(ramp, share) {
  const along = Math.min(1, Math.max(0, share)) * (ramp.length - 1);
  const below = Math.min(Math.floor(along), ramp.length - 2);
  const channel = (stop, at) => parseInt(ramp[stop].slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) => channel(below, at) + (along - below) * (channel(below + 1, at) - channel(below, at)));
  return `rgb(${mixed.map(Math.round)})`;
}

class Sketch extends Plot {
  get title() {
    return this.spec.title;
  }

  parts(width, height) {
    const { corners: [low, high], lines, labels, discs, arrows, room } = this.spec;
    const style = getComputedStyle(this.root);
    ruler.font = `12px ${style.fontFamily}`;
    const rim = discs ? discs.size / 2 + 8 : 8;
    const ends = [width - rim - room - (discs ? BAR_ROOM : 0), height - rim];
    const at = (place) => place.map((value, axis) => rim + ((value - low[axis]) / (high[axis] - low[axis])) * (ends[axis] - rim));
    this.area = { left: 0, top: 0, bottom: height };
    this.centres = discs?.places.map(at) ?? [];
    const line = ({ paths, colour, width }) =>
      shape("path", { d: paths.map((path) => `M${path.map(at).join("L")}`).join(""), stroke: colour, "stroke-width": width });
    return [
      ...lines.map(line),
      ...arrows.map((arrow) => this.arrow(arrow)),
      ...(discs ? [...this.discs(style.color), ...this.colourBar(width, height, style.color)] : []),
      ...labels.map((label) => this.label(label, at(label.place), style.color)),
    ];
  }

  discs(ink) {
    const { names, values, top, ramp, size, ringed } = this.spec.discs;
    const circle = ([cx, cy], r, more) => shape("circle", { cx, cy, r, stroke: ink, ...more });
    const type = { fill: "#11151C", "font-size": 0.45 * size + 2, "text-anchor": "middle", dy: "0.35em" };
    return [
      ...this.centres.map((centre, node) => circle(centre, size / 2, { fill: colourAt(ramp, values[node] / top), "stroke-opacity": 0.4 })),
      ...ringed.map((node) => circle(this.centres[node], size / 2 + Math.min(4, size / 3), { "stroke-width": Math.min(2, size / 6) })),
      ...(size < SMALLEST_NAMED_DISC ? [] : this.centres.map(([x, y], node) => shape("text", { x, y, ...type }, names[node]))),
    ];
  }

  colourBar(width, height, ink) {
    const { title, top, ramp } = this.spec.discs;
    const [x, bottom, length] = [width - BAR_ROOM + 8, height - 12, height - 24];
    const stripe = (_, at) =>
      shape("path", { d: `M${x} ${bottom - (length * at) / BAR_STRIPES}V12h9V${bottom - (length * at) / BAR_STRIPES}z`, fill: colourAt(ramp, at / (BAR_STRIPES - 1)) });
    const words = (text, more) => shape("text", { fill: ink, opacity: 0.8, ...more }, text);
    return [
      ...Array.from({ length: BAR_STRIPES }, stripe),
      ...ticksOf({ low: 0, high: top, ticks: [] }, length / 35).map(([value, text]) => words(text, { x: x + 13, y: bottom + 4 - (length * value) / top })),
      words(title, { x: -height / 2, y: width - 3, "font-size": 13, "text-anchor": "middle", transform: "rotate(-90)" }),
    ];
  }

  arrow({ start, end, colour }) {
    const [[x, y], [toX, toY], gap] = [this.centres[start], this.centres[end], this.spec.discs.size / 2 + 2];
    const [tip, turn] = [Math.hypot(toX - x, toY - y) - gap, (Math.atan2(toY - y, toX - x) * 180) / Math.PI];
    const d = `M${gap} -1.6H${tip - 10}v-4L${tip} 0l-10 5.6v-4H${gap}z`;
    return shape("path", { d, fill: colour, transform: `translate(${x} ${y})rotate(${turn})` });
  }

  label({ lines, shift, anchor, box }, [x, y], ink) {
    const [width, height] = [Math.max(...lines.map((line) => ruler.measureText(line).width)) + 8, 14 * lines.length + 4];
    const type = { fill: box?.[1] ?? ink, "text-anchor": anchor };
    return shape(
      "g",
      { transform: `translate(${x + shift[0]} ${y + shift[1]})` },
      ...(box ? [shape("rect", { x: -width / 2, y: -height / 2, width, height, rx: 3, fill: box[0] })] : []),
      ...lines.map((line, at) => shape("text", { y: 13 + 14 * at - height / 2, ...type }, line)),
    );
  }

  describe(x, y) {
    const gaps = this.centres.map((centre) => Math.hypot(centre[0] - x, centre[1] - y));
    const [node, { discs }] = [gaps.indexOf(Math.min(...gaps)), this.spec];
    return gaps[node] < discs?.size / 2 + 6 ? [`node ${discs.names[node]}`, `${discs.title} ${discs.values[node].toFixed(4)}`] : [];
  }
}
