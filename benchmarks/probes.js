// Stopwatches that run inside the page, so that the driver's own delays are left out.

const nextFrame = () => new Promise(requestAnimationFrame);

const curves = () =>
  ["error", "share"].map((key) =>
    [...document.querySelectorAll(`.st-key-${key} .js-line`)].map((line) => line.getAttribute("d")).join(),
  );

// Milliseconds from navigation to the frame after the player's first drawing.
window.firstPicture = (async () => {
  while (!window.dmpvizPlayer?.scene.layer) await nextFrame();
  await nextFrame();
  return performance.now();
})();

// Milliseconds from letting go of the slider until the picture and both charts are new,
// Monte Carlo included.
window.armMove = () => {
  const [token, before] = [dmpvizPlayer.data.token, curves()];
  const isNew = () =>
    dmpvizPlayer.data.token !== token && dmpvizPlayer.mc && curves().every((now, i) => now && now !== before[i]);
  window.move = new Promise((done) => {
    const watch = async ({ timeStamp }) => {
      while (!isNew()) await nextFrame();
      await nextFrame();
      done(performance.now() - timeStamp);
    };
    addEventListener("pointerup", watch, { once: true, capture: true });
  });
};

window.framesASecond = async () => {
  dmpvizPlayer.part("play").click();
  const start = await nextFrame();
  let frames = 0;
  for (; dmpvizPlayer.playing; frames++) await nextFrame();
  return (1000 * frames) / (performance.now() - start);
};
