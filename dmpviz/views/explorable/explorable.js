// The sliders of an offline page. Each stop is a result that Python solved.

function start(player, { player: common, sliders, plots: specs, cells, caution }) {
  const states = common.states.length;
  const plots = specs.slice(0, 2).map(() => new Plot(document.querySelector(".plots").appendChild(element("div", "plot"))));
  if (caution) document.querySelector(".plots").append(element("small", "", caution));
  const inputs = sliders.map(({ label, values, start }) => {
    const input = Object.assign(element("input"), { type: "range", max: values.length - 1, ariaLabel: label });
    input.value = start;
    input.oninput = show;
    document.querySelector(".stops").append(element("label", "", label, element("span"), input));
    return input;
  });

  function probabilities(packed) {
    const sums = unpack(packed, Uint16Array);
    const values = new Uint16Array((common.steps + 1) * common.graph.labels.length * states);
    for (let from = 0, to = 0; to < values.length; ) {
      let below = 0;
      for (let state = 1; state < states; state++) [values[to++], below] = [sums[from] - below, sums[from++]];
      values[to++] = 65535 - below;
    }
    return values;
  }

  function show() {
    let index = 0;
    sliders.forEach(({ values }, at) => {
      const input = inputs[at];
      index = index * values.length + input.valueAsNumber;
      input.previousSibling.textContent = input.ariaValueText = values[input.value];
    });
    const [dmp, mc] = cells[index].sums.map(probabilities);
    const state = Number(player.state ?? 0);
    const marks = common.marks.map((marks) => ({ ...marks, sources: cells[index].sources }));
    player.load({ ...common, dmp, mc, state, marks });

    const numbers = unpack(cells[index].curves, Float32Array);
    let taken = 0;
    const next = () => Array.from(numbers.subarray(taken, (taken += common.steps + 1)));
    for (const curve of specs.flatMap((spec) => spec.curves)) {
      curve.y = next();
      curve.bars &&= next();
    }
    plots.forEach((plot, at) => plot.load(specs[at && at + state]));
  }

  player.part("colour").addEventListener("change", show);
  show();
}
