// Stopwatches that run inside the page, so that the driver's own delays are left out.

const nextFrame = () => new Promise(requestAnimationFrame);

const plots = () => [...(window.dmpvizPlots ?? [])].filter((plot) => plot.root.isConnected);

// Milliseconds from navigation to the frame after the player's first drawing.
window.firstPicture = (async () => {
  while (!window.dmpvizPlayer?.scene.edges?.drawn) await nextFrame();
  await nextFrame();
  return performance.now();
})();

const errorPlot = () => plots().find((plot) => plot.key === "error");

// Drags a slider for so many milliseconds, with a new value at every frame and no release. Gives
// the new pictures a second, the same for error curves, and the fewest runs behind one of those.
window.drag = async (slider, from, to, milliseconds) => {
  slider.dispatchEvent(new PointerEvent("pointerdown"));
  const start = await nextFrame();
  let [pictures, curves, runs, shown] = [0, 0, Infinity, null];
  const move = (value) => {
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
  };
  for (let now = start; now - start < milliseconds; now = await nextFrame()) {
    move(from + ((to - from) * (now - start)) / milliseconds);
    const { frame } = dmpvizDrag;
    if (!frame || frame === shown) continue;
    [shown, pictures] = [frame, pictures + 1];
    if (errorPlot()?.live) [curves, runs] = [curves + 1, Math.min(runs, dmpvizPlayer.data.runs)];
  }
  const seconds = (performance.now() - start) / 1000;
  move(to);
  return [pictures / seconds, curves / seconds, curves ? runs : 0];
};

// Moves a slider by a stop at every frame for a second, and gives the new pictures in that time.
window.toAndFro = async (slider) => {
  slider.dispatchEvent(new PointerEvent("pointerdown"));
  const [start, last] = [await nextFrame(), Number(slider.max)];
  let [pictures, shown] = [0, null];
  for (let at = 0; (await nextFrame()) - start < 1000; at++) {
    slider.value = Math.abs((at % (2 * last)) - last);
    slider.dispatchEvent(new Event("input"));
    if (dmpvizDrag.frame && dmpvizDrag.frame !== shown) [shown, pictures] = [dmpvizDrag.frame, pictures + 1];
  }
  return (1000 * pictures) / (performance.now() - start);
};

// Ends a drag on Explore. Gives the milliseconds until picture and curves have its last value, with
// all runs.
window.release = async () => {
  const released = performance.now();
  dispatchEvent(new PointerEvent("pointerup"));
  while (dmpvizDrag.settled < dmpvizDrag.number || !dmpvizPlayer.mc || plots().length < 2) await nextFrame();
  await nextFrame();
  return performance.now() - released;
};

window.framesASecond = async () => {
  dmpvizPlayer.part("play").click();
  const start = await nextFrame();
  let frames = 0;
  for (; dmpvizPlayer.playing; frames++) await nextFrame();
  return (1000 * frames) / (performance.now() - start);
};

// Milliseconds from a click on this link to a heat map with a value in every cell.
window.firstMap = async (link) => {
  const start = performance.now();
  const isFull = () => document.querySelector(".st-key-sweep .js-plotly-plot")?.calcdata?.[0][0].z?.flat().every(Number.isFinite);
  link.click();
  while (!isFull()) await nextFrame();
  await nextFrame();
  return performance.now() - start;
};
