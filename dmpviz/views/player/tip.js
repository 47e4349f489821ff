// The numbers of the node under the pointer.

function drawTip(player) {
  const { hovered: node, data, graph, step, canvas } = player;
  const tip = player.part("tip");
  tip.hidden = node === null;
  if (tip.hidden) return;
  const row = (...cells) => element("tr", "", ...cells.map((cell) => element("td", "", cell)));
  const results = [[data.names[0], player.dmp], [data.otherName, player.other], [data.names[1], player.mc]];
  const named = results.filter(([, one]) => one);
  const series = named.map(([, one]) => one);
  const heads = named.map(([name]) => (name === "Monte Carlo" ? "MC" : name));
  const rows = data.states.map((name, state) =>
    row(
      element("span", "", swatch(data.colours[state]), name),
      ...series.map((one) => one.at(step, node, state).toFixed(3)),
    ),
  );
  const inRun = () => data.states.find((_, state) => player.run.at(step, node, state));
  const words = player.view === "run" ? `${inRun()} at t = ${step}` : data.tips?.[node];
  tip.replaceChildren(
    element("strong", "", `Node ${graph.labels[node]}`),
    ` · ${graph.directed ? "out-degree" : "degree"} ${graph.neighbours[node].length}`,
    words ? element("div", "", words) : element("table", "", row(`t = ${step}`, ...heads), ...rows),
  );
  const beside = (at, size, room) => `${Math.max(0, at + 16 + size < room ? at + 16 : at - 16 - size)}px`;
  tip.style.left = beside(player.pointer[0], tip.offsetWidth, canvas.clientWidth);
  tip.style.top = beside(player.pointer[1], tip.offsetHeight, canvas.clientHeight);
}
