// The view of the network, and the drawing of its nodes.

const PIE_RADIUS = 5; // where the usual node is smaller, all are dots
const DOT_RADIUS = 1.3; // of a full dot, beside the usual node

class Scene {
  constructor(canvas, redraw) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.edges = new Edges(this, redraw);
    this.fit();
  }

  // The view is the point at the centre, in layout units, and a zoom relative to the whole.
  fit() {
    this.view = { x: 0, y: 0, zoom: 1 };
  }

  zoomAt(x, y, factor) {
    const zoom = Math.min(40, Math.max(0.5, this.view.zoom * factor));
    const shift = (1 - this.view.zoom / zoom) / this.scale;
    this.view.x += ((x % this.paneWidth) - this.paneWidth / 2) * shift;
    this.view.y += (y - this.height / 2) * shift;
    this.view.zoom = zoom;
    this.project();
  }

  pan(dx, dy) {
    this.view.x -= dx / this.scale;
    this.view.y -= dy / this.scale;
  }

  nodeAt(x, y) {
    let nearest = null;
    let distance = 4;
    for (let node = 0; node < this.graph.size; node++) {
      const gap = Math.hypot((x % this.paneWidth) - this.x[node], y - this.y[node]) - this.radius[node];
      if (gap < distance) [nearest, distance] = [node, gap];
    }
    return nearest;
  }

  // The two ends of the edge under this point, or null.
  edgeAt(x, y) {
    const { edges } = this.graph;
    let [nearest, distance] = [null, 6];
    for (let e = 0; e < edges.length; e += 2) {
      const [tail, head] = edges.subarray(e, e + 2);
      const [dx, dy] = [this.x[head] - this.x[tail], this.y[head] - this.y[tail]];
      const [px, py] = [(x % this.paneWidth) - this.x[tail], y - this.y[tail]];
      const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
      const gap = Math.hypot(px - along * dx, py - along * dy);
      if (gap < distance) [nearest, distance] = [[tail, head], gap];
    }
    return nearest;
  }

  project() {
    const { graph, view, paneWidth, height } = this;
    // A tall pane turns a wide network on its side.
    const across = paneWidth < 0.8 * height && graph.extent[0] > graph.extent[1] ? 1 : 0;
    const [wide, high] = [graph.extent[across], graph.extent[1 - across]];
    const fitting = (margin) => Math.min((paneWidth / 2 - margin) / wide, (height / 2 - margin) / high);
    const room = 2 * fitting(20) * Math.sqrt(Math.max(wide * high, 0.2) / graph.frameSize);
    const inRings = graph.rings ? 0.7 * graph.rings.row * fitting(6) : Infinity;
    const base = Math.max(1, Math.min(0.185 * room + 0.7, Math.min(paneWidth, height) / 28, inRings));
    this.scale = Math.max(fitting(graph.rings ? 6 : 1.7 * base + 8), 1) * view.zoom;
    const growth = graph.size > 300 ? 1.1 : 0.55;
    const spread = Math.max(graph.maxDegree, 4 * graph.meanDegree);
    const unit = Math.min(base * view.zoom ** 0.7, Math.max(base, 22));
    this.dotRadius = unit < PIE_RADIUS ? DOT_RADIUS * unit : null;
    this.labelled = !graph.hasLongLabels && unit >= (graph.size > 60 ? 12 : 9); // all nodes or none
    for (let node = 0; node < graph.size; node++) {
      this.x[node] = paneWidth / 2 + (graph.positions[2 * node + across] - view.x) * this.scale;
      this.y[node] = height / 2 + (graph.positions[2 * node + 1 - across] - view.y) * this.scale;
      this.radius[node] = unit * (0.85 + growth * Math.sqrt(graph.neighbours[node].length / spread));
    }
  }

  setGraph(graph) {
    this.graph = graph;
    [this.x, this.y, this.radius] = [0, 1, 2].map(() => new Float32Array(graph.size));
    this.edges.drawn = null;
  }

  // One pane for each painter, all showing the same view. Without contacts, active is null.
  draw(painters, theme, { hovered, selected, marks, active, open, added, onTop, step }) {
    const { canvas, context } = this;
    const ratio = window.devicePixelRatio;
    this.height = canvas.clientHeight;
    this.paneWidth = canvas.clientWidth / painters.length;
    if (!this.paneWidth || !this.height) return;
    const [width, height] = [canvas.clientWidth, this.height].map((size) => Math.round(size * ratio));
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    this.project();
    this.edges.refresh(theme, ratio, open, active);

    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, canvas.clientWidth, this.height);
    painters.forEach((painter, pane) => {
      context.save();
      context.translate(pane * this.paneWidth, 0);
      context.beginPath();
      context.rect(0, 0, this.paneWidth, this.height);
      context.clip();
      if (this.graph.rings) drawBands(this, theme);
      this.edges.place(Boolean(active));
      this.edges.drawOut(added, theme.added, 3);
      for (const node of new Set([selected, hovered])) this.edges.drawThoseOf(node, theme);
      const { sources = [], crossed = [], badges = [], hinted = [], immune = [] } = marks[pane];
      const isImmune = new Set(immune);
      for (const node of this.graph.hubsLast) this.drawNode(node, isImmune.has(node) ? hollow(theme) : painter, theme);
      onTop?.();
      for (const node of crossed) drawCross(this, node, theme);
      for (const node of sources) drawRing(this, node, 3, theme.ink, theme);
      for (const node of hinted) drawRing(this, node, 5, theme.accent, theme, [4, 3]);
      if (selected !== null) drawRing(this, selected, 7, theme.accent, theme, [4, 3]);
      if (hovered !== null) drawRing(this, hovered, 2, theme.accent, theme);
      if (this.graph.rings) drawDistances(this, theme);
      if (this.graph.hasLongLabels && !this.dotRadius) drawNames(this, theme);
      for (const [node, words, when = step] of badges) {
        context.globalAlpha = when === step ? 1 : 0.55;
        drawBadge(this, node, words, theme);
      }
      context.globalAlpha = 1;
      if (pane) {
        context.fillStyle = theme.line;
        context.fillRect(0, 0, 1, this.height);
      }
      context.restore();
    });
  }

  isVisible(node) {
    const [x, y, radius] = [this.x[node], this.y[node], this.radius[node]];
    return x > -radius && y > -radius && x < this.paneWidth + radius && y < this.height + radius;
  }

  drawNode(node, painter, theme) {
    if (!this.isVisible(node)) return;
    const { context } = this;
    const [colour, size] = painter.dot?.(node) ?? [painter.fill(node), null];
    const [x, y, radius] = [this.x[node], this.y[node], size && this.dotRadius ? size * this.dotRadius : this.radius[node]];
    context.beginPath();
    context.arc(x, y, radius, 0, TURN);
    context.fillStyle = colour;
    context.fill();
    if (this.dotRadius && !painter.isHollow) return;

    if (painter.slices) this.drawPie(x, y, radius, painter.slices(node), painter.colours);
    context.beginPath();
    context.arc(x, y, radius, 0, TURN);
    context.strokeStyle = painter.slices ? theme.paper : theme.outline;
    context.lineWidth = 1;
    context.stroke();
    if (this.labelled) this.drawLabel(this.graph.labels[node], x, y, radius, painter.isHollow && theme.ink);
  }

  drawPie(x, y, radius, slices, colours) {
    const { context } = this;
    let angle = -TURN / 4;
    slices.forEach((part, state) => {
      if (part < 0.002) return;
      context.beginPath();
      context.moveTo(x, y);
      context.arc(x, y, radius, angle, (angle += part * TURN));
      context.fillStyle = colours[state];
      context.fill();
    });
  }

  drawLabel(label, x, y, radius, ink) {
    const { context } = this;
    const size = Math.round(Math.min(radius * 0.85, (3 * radius) / label.length));
    if (size < 8) return;
    context.font = `600 ${size}px system-ui, sans-serif`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.lineJoin = "round";
    context.lineWidth = 2.5;
    context.strokeStyle = "rgba(20, 24, 34, 0.7)";
    if (!ink) context.strokeText(label, x, y + 0.5);
    context.fillStyle = ink || "#fff";
    context.fillText(label, x, y + 0.5);
  }
}
