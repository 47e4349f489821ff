// What is drawn on and beside the nodes: rings, crosses, badges and names.

const TURN = 2 * Math.PI;
const MOST_NAMES = 120;
const SURE_NAMES = 5; // these may cover another node

// A wider stroke in the paper's colour goes first, so that a mark shows on any ground.
function strokeTwice(context, colour, theme, dashes = []) {
  context.strokeStyle = theme.paper;
  context.lineWidth = 4.5;
  context.stroke();
  context.strokeStyle = colour;
  context.lineWidth = 2.2;
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

function drawRing({ context, x, y, radius }, node, gap, colour, theme, dashes) {
  context.beginPath();
  context.arc(x[node], y[node], radius[node] + gap, 0, TURN);
  strokeTwice(context, colour, theme, dashes);
}

// The cross hides the label, which therefore stands above it.
function drawCross(scene, node, theme) {
  const { context, x, y, radius } = scene;
  const arm = Math.max(5, 0.6 * radius[node]);
  context.beginPath();
  context.arc(x[node], y[node], radius[node] + 0.5, 0, TURN);
  context.fillStyle = theme.line;
  context.fill();
  context.beginPath();
  for (const side of [1, -1]) {
    context.moveTo(x[node] - arm, y[node] - side * arm);
    context.lineTo(x[node] + arm, y[node] + side * arm);
  }
  strokeTwice(context, theme.ink, theme);
  if (!scene.graph.hasLongLabels && !scene.dotRadius) drawBadge(scene, node, scene.graph.labels[node], theme);
}

function drawBadge({ context, x, y, radius, paneWidth }, node, words, theme) {
  Object.assign(context, { font: "600 12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  const width = context.measureText(words).width + 10;
  const left = Math.max(0, Math.min(paneWidth - width, x[node] - width / 2));
  const above = y[node] - radius[node] - 23;
  const top = above < 0 ? y[node] + radius[node] + 6 : above;
  context.beginPath();
  context.roundRect(left, top, width, 17, 8);
  context.fillStyle = theme.ink;
  context.fill();
  context.fillStyle = theme.paper;
  context.fillText(words, left + width / 2, top + 9);
}

// Labels too long for their nodes stand below them: the hubs' first, and none on top of another.
function drawNames(scene, theme) {
  const { context, graph, x, y, radius } = scene;
  Object.assign(context, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "top" });
  Object.assign(context, { lineWidth: 3, lineJoin: "round", strokeStyle: theme.paper, fillStyle: theme.ink });
  const nodes = graph.hubsLast.filter((node) => radius[node] >= 4 && scene.isVisible(node)).slice(-MOST_NAMES).reverse();
  const taken = [];
  for (const [rank, node] of nodes.entries()) {
    const label = graph.labels[node];
    const name = label.length > 22 ? `${label.slice(0, 21)}…` : label;
    const half = context.measureText(name).width / 2 + 2;
    const [centre, top] = [Math.max(half, Math.min(scene.paneWidth - half, x[node])), y[node] + radius[node] + 2];
    if (taken.some((box) => Math.abs(box.centre - centre) < box.half + half && Math.abs(box.top - top) < 13)) continue;
    const hides = (other) =>
      other !== node && Math.abs(x[other] - centre) < half + radius[other] - 4 && Math.abs(y[other] - top - 6) < radius[other] + 2;
    if (rank >= SURE_NAMES && nodes.some(hides)) continue;
    taken.push({ centre, half, top });
    context.strokeText(name, centre, top);
    context.fillText(name, centre, top);
  }
}
