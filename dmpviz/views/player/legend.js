// What stands below the picture: the colours, the marks, and a switch for each layer.

const entry = (kind, words) => element("span", "", element("span", `swatch ${kind}`), words);

function legendOf(player, painter) {
  const { marks, added, ringName = "source", hintName } = player.data;
  const has = (kind) => marks.some((pane) => pane[kind]?.length);
  return [
    ...painter.legend(Boolean(player.scene.dotRadius)),
    has("immune") && entry("immune", "immune"),
    has("sources") && entry("source", ringName),
    has("hinted") && entry("hinted", hintName),
    has("crossed") && element("span", "", "✕ removed"),
    added?.length && entry("line added", "added"),
    ...(player.graph.layers?.names ?? []).map((name, layer) => layerSwitch(player, name, layer)),
  ].filter(Boolean);
}

function layerSwitch(player, name, layer) {
  const line = element("span", "swatch line");
  line.style.background = player.graph.layers.colours[layer];
  const button = element("button", "layer", line, name);
  button.classList.toggle("closed", Boolean(player.closedLayers & (1 << layer)));
  Object.assign(button, { title: "Show this layer's edges alone", ariaPressed: player.loneLayer === name });
  button.onclick = () => {
    player.loneLayer = player.loneLayer === name ? null : name;
    for (const other of button.parentElement.querySelectorAll(".layer")) other.ariaPressed = other.textContent === player.loneLayer;
    player.invalidate();
  };
  return button;
}
