// From probabilities to colours, and the legend that explains them.

// The smallest keeps sampling noise from being painted as strongly as a real error.
const DIFFERENCE_SCALES = [0.05, 0.1, 0.2, 0.3, 0.5, 1];

const fromHex = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
const toCss = ([r, g, b]) => `rgb(${r | 0},${g | 0},${b | 0})`;
const blend = (a, b, part) => a.map((value, i) => value + (b[i] - value) * part);

// Text is only ever added as text nodes: labels and state names are the user's.
function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function swatch(colour) {
  const dot = element("span", "swatch");
  dot.style.background = colour;
  return dot;
}

function rampLegend(title, low, colours, high) {
  const ramp = element("span", "ramp");
  ramp.style.background = `linear-gradient(to right, ${colours.map(toCss).join()})`;
  return [element("span", "", title), element("span", "", low, ramp, high)];
}

// A painter has either fill(node), or slices(node) for a pie and dot(node) for a node too small for one.
function statesPainter(frame, { colours, states, meanings, dots, unlisted = [] }, isCertain) {
  const count = colours.length;
  const sizeFor = (left) => Math.sqrt(dots.area + (1 - dots.area) * left);
  const sample = (left) => {
    const dot = swatch("currentColor");
    dot.style.scale = sizeFor(left);
    return [dot, `${100 * left}% `];
  };
  return {
    colours,
    slices: (node) => frame.subarray(node * count, (node + 1) * count),
    // Colours are never blended, since a blend is in no legend. Gives the colour and the size.
    dot(node) {
      const first = node * count;
      if (1 - frame[first] < dots.least) return [colours[0], sizeFor(0)];
      let likeliest = 1;
      for (let state = 2; state < count; state++) if (frame[first + state] > frame[first + likeliest]) likeliest = state;
      return [colours[likeliest], sizeFor(1 - frame[first])];
    },
    legend(hasDots) {
      const entries = states.map((name, s) => element("span", "", swatch(colours[s]), `${name} ${meanings[s]}`)).filter((_, s) => !unlisted.includes(states[s]));
      const sizes = element("span", "sizes", ...[dots.least, 1].flatMap(sample), `not ${states[0]}`);
      sizes.title = `A dot grows with the chance that it is not in ${states[0]}, and takes the colour of its likeliest other state.`;
      return hasDots && !isCertain ? [...entries, sizes] : entries;
    },
  };
}

const hollow = (theme) => ({ isHollow: true, dot: () => [theme.paper, 0.6] });

function statePainter(frame, { colours, states, ramp }, state, blank) {
  const [title, low, high] = ramp ?? [`P(${states[state]})`, "0", "1"];
  const full = fromHex(colours[state]);
  return {
    fill: (node) => toCss(blend(blank, full, frame[node * states.length + state])),
    legend: () => rampLegend(title, low, [blank, full], high),
  };
}

function differencePainter(dmp, mc, { signColours, states }, state, blank, largestGap, name) {
  const [low, high] = signColours.map(fromHex);
  const scale = DIFFERENCE_SCALES.find((limit) => limit >= largestGap);
  return {
    fill(node) {
      const at = node * states.length + state;
      const part = (dmp[at] - mc[at]) / scale;
      return toCss(blend(blank, part < 0 ? low : high, Math.abs(part)));
    },
    legend: () =>
      rampLegend(`${name} − MC in P(${states[state]})`, `−${scale}`, [low, blank, high], `+${scale}`),
  };
}
