// Drawing edges. They go to cached canvases, so a frame costs only its nodes.

const CROWDED_EDGES = 6000;
const QUICK_EDGES = 1500; // with more, a gesture moves the old drawing until it ends

class Edges {
  constructor(scene, redraw) {
    Object.assign(this, { scene, redraw });
    [this.all, this.active] = [0, 1].map(() => document.createElement("canvas"));
  }

  // `open` has a bit for each layer that is to be drawn. Without contacts, active is null.
  refresh(theme, ratio, open, active) {
    this.refreshAll(theme, ratio, open);
    if (active) this.refreshActive(theme, ratio, open, active);
  }

  refreshAll(theme, ratio, open) {
    const { graph, view, paneWidth, height, scale } = this.scene;
    const [frame, seen] = [[paneWidth, height, ratio, theme.ink, open].join(), Object.values(view).join()];
    const count = graph.edges.length / 2;
    if (this.drawn?.frame === frame) {
      if (this.drawn.seen === seen || this.awaited === seen) return;
      if (count > QUICK_EDGES) {
        this.awaited = seen;
        clearTimeout(this.settleTimer);
        this.settleTimer = setTimeout(() => {
          this.drawn = this.awaited = null;
          this.redraw();
        }, 150);
        return;
      }
    }
    this.drawn = { frame, seen, x: view.x, y: view.y, scale };
    const context = this.cleared(this.all, ratio);
    context.lineWidth = count > QUICK_EDGES ? 1 / ratio : 1.2;
    context.globalAlpha = Math.min(1, Math.max(count > CROWDED_EDGES ? 0.2 : 0.45, 14 / Math.sqrt(count + 1)) * view.zoom ** 0.3);
    this.drawEach(context, Uint32Array.from({ length: count }, (_, edge) => edge), theme, open);
  }

  refreshActive(theme, ratio, open, { key, edges }) {
    const { graph, view, paneWidth, height } = this.scene;
    const wanted = [key, paneWidth, height, ratio, theme.ink, open, ...Object.values(view)].join();
    if (this.activeKey === wanted) return;
    this.activeKey = wanted;
    const context = this.cleared(this.active, ratio);
    context.lineWidth = edges.length > 300 ? 1 / ratio : graph.size > 300 ? 1.2 : 2.2;
    context.globalAlpha = Math.min(0.8, Math.max(0.06, 8 / Math.sqrt(edges.length + 1)));
    this.drawEach(context, edges, theme, open);
  }

  cleared(canvas, ratio) {
    canvas.width = Math.round(this.scene.paneWidth * ratio);
    canvas.height = Math.round(this.scene.height * ratio);
    const context = canvas.getContext("2d");
    context.scale(ratio, ratio);
    return context;
  }

  drawEach(context, rows, theme, open) {
    const { graph: { edges, layers }, x, y, scale } = this.scene;
    const full = context.globalAlpha;
    (layers?.colours ?? [theme.ink]).forEach((colour, layer) => {
      context.strokeStyle = context.fillStyle = colour;
      for (const row of rows) {
        if (layers && !(layers.bits[row] & open & (1 << layer))) continue;
        const [tail, head] = [edges[2 * row], edges[2 * row + 1]];
        // Lines that cross the picture would hide the groups, unless they are asked for alone.
        if (layers && open < 0) context.globalAlpha = full * Math.min(1, (0.25 * scale) / Math.hypot(x[tail] - x[head], y[tail] - y[head]));
        this.drawOne(context, tail, head);
      }
    });
  }

  // Even where edges pile up, the opacity keeps them behind the nodes.
  place(hasActive) {
    const { context, graph, view, scale, paneWidth, height, dotRadius } = this.scene;
    const stretch = scale / this.drawn.scale;
    const left = (paneWidth * (1 - stretch)) / 2 + (this.drawn.x - view.x) * scale;
    const top = (height * (1 - stretch)) / 2 + (this.drawn.y - view.y) * scale;
    const size = [this.all.width, this.all.height].map((pixels) => (pixels / window.devicePixelRatio) * stretch);
    const isLarge = graph.size > 300;
    const opacity = (dotRadius && graph.edges.length > 2 * CROWDED_EDGES ? 0.12 : 0.27) * (graph.layers ? 2.6 : 1);
    context.globalAlpha = opacity * (!hasActive ? 1 : isLarge ? 0.18 : 0.4);
    context.drawImage(this.all, left, top, ...size);
    context.globalAlpha = isLarge ? 0.45 : 1;
    if (hasActive) context.drawImage(this.active, 0, 0, paneWidth, height);
    context.globalAlpha = 1;
  }

  drawOne(context, tail, head) {
    const { x, y, radius, graph, dotRadius } = this.scene;
    context.beginPath();
    context.moveTo(x[tail], y[tail]);
    context.lineTo(x[head], y[head]);
    context.stroke();
    if (!graph.directed || dotRadius || !this.scene.isVisible(head)) return;
    const angle = Math.atan2(y[tail] - y[head], x[tail] - x[head]);
    context.beginPath();
    for (const [turn, reach] of [[0, 0], [3.5, 9], [-3.5, 9]]) {
      const distance = radius[head] + reach;
      const direction = angle + turn / distance;
      context.lineTo(x[head] + distance * Math.cos(direction), y[head] + distance * Math.sin(direction));
    }
    context.fill();
  }

  drawOut(pairs, colour, width) {
    const { context } = this.scene;
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width });
    for (const [tail, head] of pairs) this.drawOne(context, tail, head);
  }

  drawThoseOf(node, theme) {
    const others = this.scene.graph.neighbours[node] ?? [];
    this.drawOut(others.map((other) => [node, other]), theme.accent, others.length > 40 ? 0.7 : 1.6);
  }
}
