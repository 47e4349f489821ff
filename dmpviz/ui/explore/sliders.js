// The rate sliders. They report every move to the page's Drag, which is in drag.js.

const SPANS = [1, 0.1, 0.01]; // a chance's slider can zoom in on small values

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const tidy = (value) => Number(value.toPrecision(10));

class Slider {
  constructor(about, moved, ended) {
    Object.assign(this, { about, moved, ended });
    const id = `rate ${about.name}`;
    this.range = make("input", { type: "range", id, min: about.low, max: about.high, step: about.whole ? 1 : "any" });
    this.typed = make("input", { type: "text", inputMode: "decimal", ariaLabel: `Value of ${about.symbol}` });
    this.zoom = make("button", { hidden: !about.zooms, title: "Zoom in on small values, or out again" });
    this.root = make("div", { className: "slider", title: about.help });
    this.root.append(make("label", { htmlFor: id, textContent: about.label }), this.zoom, this.typed, this.range);

    this.range.onpointerdown = () => this.hold();
    this.range.oninput = () => {
      // A pointer gets round numbers. Keys move by a hundredth of the range.
      const stop = about.zooms ? this.range.max / 100 : about.step;
      const { valueAsNumber: value } = this.range;
      this.move(tidy(this.isHeld ? Math.round(value / stop) * stop : value));
      if (!this.isHeld) ended("soon");
    };
    this.typed.oninput = () => this.typed.setCustomValidity("");
    this.typed.onchange = () => this.takeTyped();
    this.zoom.onclick = () => {
      this.setSpan(SPANS[(SPANS.indexOf(+this.range.max) + 1) % SPANS.length]);
      if (this.value > this.range.max) this.move(+this.range.max);
      ended("now");
    };
  }

  hold() {
    this.isHeld = true;
    const listening = new AbortController();
    const release = () => {
      listening.abort();
      this.isHeld = false;
      this.ended("now");
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { signal: listening.signal });
  }

  takeTyped() {
    const { low, high, whole } = this.about;
    const text = this.typed.value.trim().replace(",", ".");
    const value = text ? Number(text) : NaN;
    if (!(value >= low && value <= high) || (whole && !Number.isInteger(value))) {
      this.typed.setCustomValidity(`Type a ${whole ? "whole " : ""}number from ${low} to ${high}.`);
      return this.typed.reportValidity();
    }
    this.fit(value);
    this.move(value);
    this.ended("now");
  }

  setSpan(span) {
    this.range.max = span;
    this.range.value = this.value;
    this.zoom.textContent = `0 to ${span}`;
    this.zoom.ariaLabel = `Range of ${this.about.symbol}: 0 to ${span}`;
  }

  // A value between the first stops gets a range in which it can be dragged.
  fit(value) {
    if (!this.about.zooms) return;
    const span = +this.range.max;
    const isCramped = value > span || (value > 0 && value < span / 100);
    this.setSpan(isCramped ? (SPANS.findLast((each) => each >= 2 * value) ?? 1) : span);
  }

  show(value) {
    this.value = this.range.value = this.typed.value = this.range.ariaValueText = value;
    this.typed.setCustomValidity("");
  }

  move(value) {
    const isNew = value !== this.value;
    this.show(value);
    if (isNew) this.moved();
  }
}

export default function mount({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".sliders");
  const drag = (window.dmpvizDrag ??= new Drag());
  const layout = JSON.stringify([data.model, data.sliders.map(({ value, ...about }) => about)]);
  const isNew = root.layout !== layout;
  if (isNew) {
    const rates = () => Object.fromEntries(root.sliders.map(({ about, value }) => [about.name, value]));
    const moved = () => drag.move(data.model, rates());
    root.layout = layout;
    root.sliders = data.sliders.map((about) => new Slider(about, moved, (when) => drag.end(when)));
    root.more = make("button", { className: "more", title: "Show the rates that are rarely used" });
    root.more.onclick = () => {
      for (const slider of root.sliders) slider.root.hidden = false;
      root.more.hidden = true;
    };
    for (const { root: part, about } of root.sliders) part.hidden = about.rare;
    root.replaceChildren(...root.sliders.map((slider) => slider.root), root.more);
  }
  drag.commit = (change) => setStateValue("change", change);
  // While the server is behind the visitor, its values would pull the sliders back.
  if (drag.isCaughtUpWith(data.move) || isNew) {
    data.sliders.forEach(({ value }, at) => {
      const slider = root.sliders[at];
      if (value !== slider.value) {
        slider.fit(value);
        slider.show(value);
      }
      if (value) slider.root.hidden = false;
    });
  }
  const hidden = root.sliders.filter((slider) => slider.root.hidden);
  root.more.hidden = !hidden.length;
  root.more.textContent = `+ ${hidden.map(({ about }) => about.symbol).join(", ")}`;
}
