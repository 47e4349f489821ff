// Stopwatches that run inside the page, so that the driver's own delays are left out.

const nextFrame = () => new Promise(requestAnimationFrame);

const plots = () => [...(window.dmpvizPlots ?? [])].filter((plot) => plot.root.isConnected);

// Milliseconds from navigation to the frame after the player's first drawing.
window.firstPicture = (async () => {
  while (!window.dmpvizPlayer?.scene.layer) await nextFrame();
  await nextFrame();
  return performance.now();
})();

// Drags a slider for so many milliseconds, with a new value at every frame. Gives the new pictures
// a second, and the milliseconds from the release until picture, curves and Monte Carlo are new.
window.drag = async (slider, from, to, milliseconds) => {
  const [token, before] = [dmpvizPlayer.data.token, plots().map((plot) => plot.spec)];
  slider.dispatchEvent(new PointerEvent("pointerdown"));
  const start = await nextFrame();
  let [pictures, shown] = [0, null];
  for (let now = start; now - start < milliseconds; now = await nextFrame()) {
    slider.value = from + ((to - from) * (now - start)) / milliseconds;
    slider.dispatchEvent(new Event("input"));
    pictures += Boolean(dmpvizPlayer.live && dmpvizPlayer.live !== shown);
    shown = dmpvizPlayer.live;
  }
  slider.value = to;
  slider.dispatchEvent(new Event("input"));
  const released = performance.now();
  dispatchEvent(new PointerEvent("pointerup"));
  const isNew = () =>
    dmpvizPlayer.data.token !== token && dmpvizPlayer.mc && !dmpvizPlayer.live &&
    plots().length === 2 && plots().every((plot) => !before.includes(plot.spec) && !plot.lines);
  while (!isNew()) await nextFrame();
  await nextFrame();
  return [(1000 * pictures) / (released - start), performance.now() - released];
};

window.framesASecond = async () => {
  dmpvizPlayer.part("play").click();
  const start = await nextFrame();
  let frames = 0;
  for (; dmpvizPlayer.playing; frames++) await nextFrame();
  return (1000 * frames) / (performance.now() - start);
};
