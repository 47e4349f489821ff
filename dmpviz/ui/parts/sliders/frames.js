// Lays a Frame of following.py over the page's players, charts and notes. Null takes it away.

function showFrame(frame) {
  const { players = {}, plots = {}, notes = {}, stale = [] } = frame ?? {};
  for (const [key, player] of Object.entries(window.dmpvizPlayers ?? {})) player.preview(players[key] ?? null);
  const fading = new Set(stale);
  for (const plot of window.dmpvizPlots ?? []) {
    if (plot.root.isConnected) plot.preview(plots[plot.key], fading.delete(plot.key));
  }
  for (const [key, note] of Object.entries(window.dmpvizNotes ?? {})) note.textContent = notes[key] ?? note.usual;
  const faded = [...fading].map(partOfPage).filter(Boolean);
  for (const part of document.querySelectorAll("[data-behind]")) part.toggleAttribute("data-behind", faded.includes(part));
  for (const part of faded) part.toggleAttribute("data-behind", true);
}

const partOfPage = (key) => [...document.getElementsByClassName(`st-key-${key}`)].at(-1) ?? null;
