// Mounts the player in Streamlit, which calls this again whenever the data or the theme changes.

const CHART_CHECK_MS = 200; // charts are drawn, resized and replaced without telling the player

export default function mount({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".player");
  // The page keeps each player, so that time and zoom outlive an error message or a page change.
  const player = ((window.dmpvizPlayers ??= {})[data.key] ??= new Player(root, () => {}));
  window.dmpvizPlayer = player;
  if (player.root !== root) root.replaceWith(player.root);
  player.send = setTriggerValue;
  player.load(data);

  clearInterval(player.chartTimer);
  const timer = (player.chartTimer = setInterval(() => updateCharts(player), CHART_CHECK_MS));
  // With nothing in focus, the keys go to the player.
  document.body.onkeydown = (event) => {
    const idle = event.target !== parentElement.host && event.target.contains(parentElement.host);
    if (idle && player.root.isConnected) player.press(event);
  };
  return () => clearInterval(timer);
}
