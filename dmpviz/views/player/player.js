// The controls and the clock. Every change ends in one draw on the next animation frame.

const STEPS_A_SECOND = 1.5;
const LONGEST_PLAY_SECONDS = 14; // long runs go faster
const STALE = { mc: null, other: null, run: null }; // in a preview that does not bring them

class Player {
  // send(name, value) reports what the visitor does; without it there is no picking.
  constructor(root, send = null) {
    this.root = root;
    this.send = send;
    this.part = (name) => root.querySelector(`.${name}`);
    this.canvas = root.querySelector("canvas");
    this.scene = new Scene(this.canvas, () => this.invalidate());
    this.time = 0;
    this.mixed = true;
    this.opens = "dmp";
    this.playing = this.scrubbing = this.picking = false;
    this.hovered = this.selected = null;
    this.part("pick").hidden = !send;
    this.connectControls();
    this.editor = new Editor(this);
    listenForGestures(this.canvas, this.scene, {
      hover: (node, x, y) => this.hover(node, x, y),
      click: (...place) => this.click(...place),
      moved: () => this.invalidate(),
    });
    new ResizeObserver(() => this.invalidate()).observe(this.canvas);
  }

  get step() {
    return Math.round(this.time);
  }

  get closedLayers() {
    return this.data.closed?.[Math.floor(this.time)] ?? 0;
  }

  get busy() {
    return this.playing || this.scrubbing;
  }

  load(data) {
    this.loaded = data;
    this.refresh();
  }

  // While a slider is dragged: newer values for some keys of the data. Null ends that.
  preview(results) {
    if (!results && !this.live) return;
    this.live = results;
    this.refresh();
  }

  // Time, zoom and the menus carry over to the new data wherever they still make sense.
  refresh() {
    const [old, previewed] = [this.data, { ...this.loaded, ...STALE, ...this.live }];
    if (this.live && !isOfOneShape(previewed)) this.live = null; // it was for another network or model
    const data = (this.data = this.live ? previewed : this.loaded);
    if (data.graphToken !== old?.graphToken) {
      this.graph = new Graph(data.graph, data.frame);
      this.scene.setGraph(this.graph);
      this.hovered = null;
    }
    if (data.layoutToken !== old?.layoutToken) this.scene.fit();
    const series = (packed) => packed && new Series(packed, this.graph.size, data.states.length);
    [this.dmp, this.mc, this.other, this.run] = [data.dmp, data.mc, data.other, data.run?.states].map(series);
    this.contacts = data.contacts && new Contacts(data.contacts);
    this.loads = (this.loads ?? 0) + 1;
    this.gaps = data.states.map((_, state) => this.mc && this.dmp.largestGap(this.mc, state));
    this.selected = data.selected ?? null;
    this.state = data.state ?? 0;

    const atEnd = !old || (this.time === old.steps && !this.playing);
    this.time = atEnd ? data.steps : Math.min(this.time, data.steps);
    this.part("scrub").max = data.steps;
    for (const name of ["play", "back", "forward"]) this.part(name).disabled = data.steps === 0;
    if (JSON.stringify(data.states) !== JSON.stringify(old?.states)) {
      const single = data.states.map((name, state) => new Option(`P(${name})`, state));
      this.part("colour").replaceChildren(new Option("All states", "mix"), ...single);
    }
    Object.assign(this.part("rings"), { hidden: !data.offersRings, ariaPressed: Boolean(this.graph.rings) });
    this.part("menus").hidden = Boolean(data.show);
    this.part("transport").hidden = Boolean(data.show) && data.steps === 0;
    const show = this.part("show");
    const isAskedFor = data.opens === "other" && old?.opens !== "other" && show.value === "dmp";
    this.opens = data.opens ?? this.opens;
    if (isAskedFor || (!this.hasChosenView && show.value !== "run")) show.value = this.opens;
    this.nameViews();
    // With no page behind it, no Monte Carlo result will ever come.
    this.part("show").parentElement.hidden = !this.send && !this.mc;
    this.editor.load(data);
    if (data.cue?.number && data.cue.number !== old?.cue?.number) this.takeCue(data.cue.view);
    if (data.seek?.number && data.seek.number !== old?.seek?.number) this.seek(data.seek.step);
    this.restyle();
  }

  takeCue(view) {
    this.hasChosenView = false;
    this.part("show").value = view === "run" ? "run" : this.opens;
    this.editor.switchTo(view === "edit");
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    this.seek(0);
    this.togglePlay();
  }

  // A view whose result has gone stays chosen, so that it comes back with the result.
  nameViews() {
    const { names, otherName } = this.data;
    for (const option of this.part("show").options) {
      const isOther = option.value.startsWith("other");
      option.hidden = option.value === "run" ? !this.data.offersRuns : isOther && !this.other && !option.selected;
      option.disabled = option.hidden; // Safari lists hidden options
      const name = isOther ? otherName : names[0];
      if (option.value.endsWith("difference") && name) option.text = `${name} − MC`;
      else if ((isOther || option.value === "dmp") && name) option.text = name;
    }
  }

  // The chosen view, or the nearest one whose results are there.
  get view() {
    const chosen = this.data.show ?? this.part("show").value;
    if (chosen === "run") return this.run ? chosen : "dmp";
    const view = this.other ? chosen : ({ other: "dmp", "other-difference": "difference" }[chosen] ?? chosen);
    return this.mc || view === "other" ? view : "dmp";
  }

  connectControls() {
    const zoom = (factor) => () => this.scene.zoomAt(this.scene.paneWidth / 2, this.scene.height / 2, factor);
    const actions = {
      play: () => this.togglePlay(),
      back: () => this.seek(Math.ceil(this.time) - 1),
      forward: () => this.seek(Math.floor(this.time) + 1),
      "zoom-in": zoom(1.5),
      "zoom-out": zoom(1 / 1.5),
      fit: () => this.scene.fit(),
      full: () => (document.fullscreenElement ? document.exitFullscreen() : this.root.requestFullscreen()),
      again: () => this.send("run", { isOn: true, at: Date.now() }),
      rings: () => this.send("rings", { isOn: this.part("rings").ariaPressed !== "true", at: Date.now() }),
      pick: () => this.setPicking(!this.picking),
    };
    const run = (action) => {
      action();
      this.invalidate();
    };
    for (const [name, action] of Object.entries(actions)) this.part(name).onclick = () => run(action);
    // After the mouse has used a control, Space must play and not press that control again.
    let byPointer = false;
    this.root.onpointerdown = () => (byPointer = true);
    const release = () => byPointer && this.canvas.focus({ preventScroll: true, focusVisible: false });
    this.root.onclick = (event) => event.target.closest("button") && release();
    this.root.onchange = ({ target }) => {
      if (!target.list) release();
    };

    this.keys = {
      " ": actions.play,
      ArrowLeft: actions.back,
      ArrowRight: actions.forward,
      Home: () => this.seek(0),
      End: () => this.seek(this.data.steps),
      "+": actions["zoom-in"],
      "=": actions["zoom-in"],
      "-": actions["zoom-out"],
      0: actions.fit,
      f: actions.full,
      Escape: () => (this.editor.first === null ? this.setPicking(false) : this.editor.choose(null)),
    };
    this.root.onkeydown = (event) => {
      byPointer = false;
      const { tagName, list } = event.target;
      const kept = tagName === "SELECT" || list || (tagName === "BUTTON" && event.key === " ");
      if (!kept) this.press(event);
    };

    const scrub = this.part("scrub");
    scrub.oninput = () => this.seek(scrub.valueAsNumber, true);
    scrub.onchange = scrub.onpointerup = () => this.seek(this.step);
    this.part("show").onchange = ({ target }) => {
      const isOn = target.value === "run";
      this.hasChosenView = true;
      if (isOn || this.run) this.send("run", { isOn, at: Date.now() });
      this.restyle();
    };
    this.part("colour").onchange = ({ target }) => {
      this.mixed = target.value === "mix";
      if (!this.mixed) {
        this.state = target.value;
        this.send?.("state", { name: this.data.states[this.state] });
      }
      this.restyle();
    };
  }

  press(event) {
    const action = this.editor.keys[event.key] ?? this.keys[event.key];
    if (!action || event.altKey || (event.key !== "z" && (event.ctrlKey || event.metaKey))) return;
    event.preventDefault();
    action();
    this.invalidate();
  }

  togglePlay() {
    if (this.playing) return this.seek(this.step);
    if (this.time >= this.data.steps) this.time = 0;
    this.playing = this.data.steps > 0;
    this.lastTick = null;
  }

  seek(time, scrubbing = false) {
    this.playing = false;
    this.scrubbing = scrubbing;
    this.time = Math.max(0, Math.min(this.data.steps, time));
    this.invalidate();
  }

  setPicking(picking) {
    this.picking = picking;
    if (picking) this.editor.switchTo(false);
    this.part("pick").setAttribute("aria-pressed", picking);
    this.restyle();
  }

  hover(node, x, y) {
    if (node === null && this.hovered === null) return;
    this.hovered = node;
    this.pointer = [x, y];
    this.canvas.style.cursor = node === null ? "" : "pointer";
    this.invalidate();
  }

  click(node, shifted, x, y) {
    if (this.editor.isOn) {
      this.editor.click(node, x, y);
    } else if (this.picking || this.data.picks) {
      if (node !== null) this.send("source", { label: this.graph.labels[node], toggle: shifted, step: this.step, at: Date.now() });
    } else if (node !== null) {
      this.selected = node;
      this.send?.("inspect", { label: this.graph.labels[node] });
      this.invalidate();
    }
  }

  // For changes other than time: the menus, the theme or the data.
  restyle() {
    const colour = this.part("colour");
    const isRun = this.part("show").value === "run";
    [this.part("again").hidden, this.part("colouring").hidden] = [!isRun, isRun];
    // A difference needs one state.
    colour.options[0].disabled = this.part("show").value.endsWith("difference");
    colour.value = this.mixed && !colour.options[0].disabled ? "mix" : this.state;
    this.theme = null;
    this.invalidate();
  }

  readTheme() {
    const style = getComputedStyle(this.root);
    const channels = (colour) => colour.match(/[\d.]+/g).slice(0, 3).map(Number);
    const [paper, ink] = [style.backgroundColor, style.color].map(channels);
    return {
      paper: toCss(paper),
      ink: toCss(ink),
      band: toCss(blend(paper, ink, 0.06)),
      blank: blend(paper, ink, 0.15),
      line: toCss(blend(paper, ink, 0.2)),
      outline: toCss(blend(paper, ink, 0.4)),
      added: style.getPropertyValue("--added"),
      accent: style.getPropertyValue("--accent"),
    };
  }

  painters() {
    const show = this.view;
    const colour = this.data.ramp ? this.data.states.length - 1 : show === "run" ? "mix" : this.part("colour").value;
    const { dmp, mc, other, run } = this;
    const shown = { dmp: [dmp], mc: [mc], other: [other], run: [run], "other-difference": [other, mc] }[show] ?? [dmp, mc];
    const frames = shown.map((series) => series.frameAt(this.time));
    const { data, theme } = this;
    if (show.endsWith("difference")) {
      // Both differences share plain DMP's scale, so that the gain shows.
      const name = show === "difference" ? data.names[0] : data.otherName;
      return [differencePainter(...frames, data, +colour, theme.blank, this.gaps[colour], name)];
    }
    return frames.map((frame) =>
      colour === "mix" ? statesPainter(frame, data, show === "run") : statePainter(frame, data, +colour, theme.blank),
    );
  }

  invalidate() {
    this.frameRequest ??= requestAnimationFrame((now) => {
      this.frameRequest = null;
      if (!this.data || !this.root.isConnected) return;
      if (this.playing) this.tick(now);
      this.draw();
    });
  }

  tick(now) {
    const rate = Math.max(STEPS_A_SECOND, this.data.steps / LONGEST_PLAY_SECONDS) * this.part("speed").value;
    // The cap keeps a hidden tab from jumping to the end when it comes back.
    this.time += rate * Math.min(0.25, (now - (this.lastTick ?? now)) / 1000);
    this.lastTick = now;
    if (this.time >= this.data.steps) this.seek(this.data.steps);
    this.invalidate();
  }

  draw() {
    const restyled = !this.theme;
    this.theme ??= this.readTheme();
    const painters = this.painters();
    const { hovered, data, time, theme } = this;
    const selected = this.editor.isOn ? this.editor.first : this.selected;
    const onTop = this.view === "run" ? () => drawTransmissions(this.scene, data.run, time, data.colours, theme) : null;
    const step = Math.floor(this.time);
    const active = this.contacts && { key: `${this.loads} ${step}`, edges: this.contacts.activeAt(step) };
    const lone = this.graph.layers?.names.indexOf(this.loneLayer) ?? -1;
    const [open, added] = [~this.closedLayers & (lone < 0 ? ~0 : 1 << lone), data.added ?? []];
    this.scene.draw(painters, theme, { hovered, selected, marks: data.marks, active, open, added, onTop, step: this.step });
    const shown = `${Boolean(this.scene.dotRadius)} ${this.closedLayers}`;
    if (restyled || shown !== this.described) this.describe(painters);
    this.described = shown;
    const moment = active ? `${this.contacts.moments[step]} · ${active.edges.length.toLocaleString("en")} active edges` : "";
    if (this.part("moment").textContent !== moment) this.part("moment").textContent = moment;
    drawTip(this);
    updateCharts(this);

    this.root.classList.toggle("playing", this.playing);
    this.part("play").ariaLabel = this.playing ? "Pause" : "Play";
    this.part("scrub").value = this.time;
    const label = `t = ${this.step}`;
    if (this.part("time").value !== label) this.part("time").value = this.part("scrub").ariaValueText = label;
  }

  describe(painters) {
    const { names, show } = this.data;
    // Over the picture, the editor's hint would hide nodes that are to be clicked.
    this.part("legend").replaceChildren(...(this.editor.isOn ? [this.editor.hint] : legendOf(this, painters[0])));
    const captions = painters.length > 1 ? names : [];
    this.part("captions").replaceChildren(...captions.map((name) => element("span", "", name)));
    let notice = this.picking ? "Click a node to make it the source. Shift-click adds or removes one." : "";
    if (!show && !this.live && this.view !== this.part("show").value) notice = `Showing ${names[0]}: the other result is not there yet.`;
    this.part("notice").textContent = this.editor.refusal || notice;
    this.part("notice").classList.toggle("refusal", Boolean(this.editor.refusal));
  }
}
