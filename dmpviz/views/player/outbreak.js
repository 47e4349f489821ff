// One run: an arrow grows along each transmission as it happens, and stays as a thin trace.

function drawTransmissions({ context, x, y, radius, graph }, { arrows, lasting }, time, colours, theme) {
  const scale = graph.size > 300 ? 0.45 : 1;
  context.lineCap = "round";
  for (let at = 0; at < arrows.length; at += 4) {
    const [step, from, to, state] = arrows.slice(at, at + 4);
    const isFresh = time <= step;
    if (time <= step - 1 || !(isFresh || lasting)) continue;
    const angle = Math.atan2(y[to] - y[from], x[to] - x[from]);
    const room = Math.hypot(x[to] - x[from], y[to] - y[from]) - radius[to] - 1;
    const end = radius[from] + (room - radius[from]) * Math.min(1, 1.5 * (time - step + 1));
    const along = (far, aside = 0) => [
      x[from] + far * Math.cos(angle) - aside * Math.sin(angle),
      y[from] + far * Math.sin(angle) + aside * Math.cos(angle),
    ];
    const head = Math.min((isFresh ? 11 : 8) * scale, Math.max(4, end - radius[from]));
    context.strokeStyle = context.fillStyle = isFresh ? colours[state] : theme.ink;
    context.globalAlpha = isFresh ? 1 : 0.65 * scale ** 2;
    context.lineWidth = (isFresh ? 3 : 1.4) * scale;
    context.beginPath();
    context.moveTo(...along(radius[from]));
    context.lineTo(...along(end - head));
    context.stroke();
    context.beginPath();
    for (const point of [along(end), along(end - head, head / 2), along(end - head, -head / 2)]) context.lineTo(...point);
    context.fill();
  }
  context.globalAlpha = 1;
  context.lineCap = "butt";
}
