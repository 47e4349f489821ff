// The layout in rings: every other band is shaded, and each says how far it is from the sources.

const centreOf = ({ paneWidth, height, view, scale }) => [paneWidth / 2 - view.x * scale, height / 2 - view.y * scale];

function drawBands(scene, theme) {
  const { context, graph, scale } = scene;
  const { borders } = graph.rings;
  context.strokeStyle = theme.band;
  for (let ring = 1; ring < borders.length; ring += 2) {
    context.beginPath();
    context.arc(...centreOf(scene), (scale * (borders[ring - 1] + borders[ring])) / 2, 0, TURN);
    context.lineWidth = scale * (borders[ring] - borders[ring - 1]);
    context.stroke();
  }
}

// Each stands where its ring's nodes leave the most room, as near to the top as that allows.
function drawDistances(scene, theme) {
  const { context, graph, scale } = scene;
  const { borders, names } = graph.rings;
  graph.nameAngles ??= names.map((_, ring) => ring && freeAngle(graph, borders[ring - 1], borders[ring]));
  Object.assign(context, { font: "italic 600 13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(context, { lineWidth: 4, lineJoin: "round", strokeStyle: theme.paper, fillStyle: theme.ink });
  const [x, y] = centreOf(scene);
  const write = (...what) => [context.strokeText(...what), context.fillText(...what)];
  for (let ring = 1, last = 0; ring < names.length; ring++) {
    const [radius, angle] = [(scale * (borders[ring - 1] + borders[ring])) / 2, graph.nameAngles[ring]];
    if (radius - last < 14) continue;
    last = radius;
    write(names[ring], x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  Object.assign(context, { font: "italic 12px system-ui, sans-serif", textAlign: "left" });
  ["rings count", "hops from the source"].forEach((line, at) => write(line, 8, scene.height - 22 + 14 * at));
}

function freeAngle({ positions, size }, inner, outer) {
  const taken = [];
  for (let node = 0; node < size; node++) {
    const [x, y] = positions.subarray(2 * node, 2 * node + 2);
    if (Math.hypot(x, y) > inner && Math.hypot(x, y) < outer) taken.push(Math.atan2(x, -y));
  }
  const room = (angle) => Math.min(0.15 / outer, ...taken.map((other) => Math.abs(other - angle)));
  const angles = Array.from({ length: 61 }, (_, at) => (at % 2 ? 0.04 : -0.04) * at);
  return taken.length > 60 ? 0 : angles.reduce((best, angle) => (room(angle) > room(best) + 1e-3 ? angle : best));
}
