// A group of sliders. They report every move to the page's Drag, which is in drag.js.

const SPANS = [1, 0.1, 0.01]; // a chance's slider can zoom in on small values
const ROOMY = 4; // more in a row than this are drawn smaller

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const tidy = (value) => Number(value.toPrecision(10));

class Slider {
  constructor(drag, commit) {
    Object.assign(this, { drag, commit });
    this.label = make("label");
    this.range = make("input", { type: "range" });
    this.typed = make("input", { type: "text", inputMode: "decimal" });
    this.title = make("b");
    this.zoom = make("button", { title: "Zoom in on small values, or out again" });
    this.root = make("div", { className: "slider", isSlider: true });
    this.root.append(this.label, this.zoom, this.typed, this.title, this.range);

    this.range.onpointerdown = () => this.hold();
    this.range.oninput = () => {
      this.move(this.pointedAt());
      if (!drag.isHeld) drag.end("soon");
    };
    this.typed.oninput = () => this.typed.setCustomValidity("");
    this.typed.onchange = () => this.takeTyped();
    this.zoom.onclick = () => {
      this.setSpan(SPANS[(SPANS.indexOf(+this.range.max) + 1) % SPANS.length]);
      if (this.value > this.range.max) this.move(+this.range.max);
      drag.end("now");
    };
  }

  // In place, since one slider's move can change another's words or range, and its own.
  describe(about) {
    const { name, stops, zooms } = about;
    const span = zooms && this.about?.zooms ? +this.range.max : about.high;
    this.about = about;
    this.root.title = about.help;
    Object.assign(this.label, { htmlFor: name, textContent: about.label });
    const ends = stops.length ? { min: 0, max: stops.length - 1, step: 1 } : { min: about.low, max: span, step: zooms ? "any" : about.step };
    Object.assign(this.range, { id: name }, ends);
    Object.assign(this.typed, { hidden: stops.length > 0, ariaLabel: `Value of ${about.symbol}` });
    [this.title.hidden, this.zoom.hidden] = [!stops.length, !zooms];
  }

  // A pointer gets round numbers. On a chance, keys move by a hundredth of the range.
  pointedAt() {
    const { valueAsNumber: place, max } = this.range;
    if (this.about.stops.length) return this.about.stops[place][0];
    const stop = max / 100;
    return tidy(this.about.zooms && this.drag.isHeld ? Math.round(place / stop) * stop : place);
  }

  hold() {
    this.drag.isHeld = true;
    const listening = new AbortController();
    const release = () => {
      listening.abort();
      this.drag.isHeld = false;
      this.drag.end("now");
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
    this.drag.end("now");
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
    const stop = this.about.stops.findIndex(([each]) => each === value);
    this.value = value;
    this.range.value = stop < 0 ? value : stop;
    this.typed.value = this.title.textContent = this.range.ariaValueText = this.about.stops[stop]?.[1] ?? value;
    this.typed.setCustomValidity("");
  }

  move(value) {
    const isNew = value !== this.value;
    this.show(value);
    if (isNew) this.drag.move(this.about.name, value, this.commit);
  }
}

class Group {
  constructor(root) {
    Object.assign(this, { root, sliders: [], note: make("output") });
    this.more = make("button", { className: "more", title: "Show the rates that are rarely used" });
    this.more.onclick = () => {
      for (const slider of this.sliders) slider.root.hidden = false;
      this.more.hidden = true;
    };
  }

  load({ key, sliders, note, aboutNote, folds, move }, drag) {
    const old = new Map(this.sliders.map((slider) => [slider.about.name, slider]));
    this.sliders = sliders.map((about) => {
      const slider = old.get(about.name) ?? new Slider(drag, (report) => this.commit(report));
      const isMoved = about.value !== slider.value;
      const isRedrawn = JSON.stringify(about) !== JSON.stringify(slider.about);
      slider.describe(about);
      if (!old.has(about.name)) slider.root.hidden = folds && about.rare;
      if (about.value) slider.root.hidden = false;
      // While the server is behind the visitor, its value would pull the slider back.
      const value = drag.isAheadOf(move, about.name) ? drag.values[about.name][1] : about.value;
      if (value !== slider.value) slider.fit(value);
      if (value !== slider.value || (isRedrawn && !isMoved)) slider.show(value);
      return slider;
    });
    const parts = [...this.sliders.map((slider) => slider.root), this.more, this.note];
    if (parts.some((part, at) => part !== this.root.children[at])) this.root.replaceChildren(...parts);
    const hidden = this.sliders.filter((slider) => slider.root.hidden);
    this.root.classList.toggle("crowded", this.sliders.length - hidden.length > ROOMY - Boolean(note));
    this.more.hidden = !hidden.length;
    this.more.textContent = `+ ${hidden.map(({ about }) => about.symbol).join(", ")}`;
    (window.dmpvizNotes ??= {})[key] = this.note;
    Object.assign(this.note, { usual: note, title: aboutNote });
    this.note.textContent = drag.frame?.notes[key] ?? note;
  }
}

export default function mount({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".sliders");
  const drag = (window.dmpvizDrag ??= new Drag());
  drag.meet(data);
  root.group ??= new Group(root);
  root.group.commit = (report) => setStateValue("change", report);
  root.group.load(data, drag);
}
