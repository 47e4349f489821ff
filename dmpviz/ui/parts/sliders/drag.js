// One for the page. It turns a slider's moves into requests: frames while it moves, and a change of
// the settings when it rests. session/moves.py describes the reports.

const PAUSE_MS = 450; // held still this long, the whole page catches up
const KEY_MS = 220; // after the last key
const HEAD_START_MS = 700; // after that, the page is asked whether or not the results have come
const PAINT_MS = 40;
const RETRY_SECONDS = 1;
// The root or one of its pages, whatever path a proxy serves the app under.
const OPENED_AT = performance.getEntriesByType("navigation")[0]?.name ?? location.href;

class Drag {
  constructor() {
    this.number = this.asked = this.rested = this.ended = this.settled = 0;
    this.values = {};
    // Whatever the visitor does next must reach the server after the move.
    const elsewhere = (event) => event.composedPath().some((part) => part.isSlider) || this.isHeld || this.hurry();
    for (const type of ["pointerdown", "keydown", "click"]) addEventListener(type, elsewhere, true);
  }

  // The server's side, as a component has it. A reload or a restart leaves the numbers apart.
  meet({ move, ticket }) {
    if (ticket !== this.ticket) Object.assign(this, { ticket, values: {} });
    if (move > this.number) this.number = this.asked = this.rested = this.ended = move;
  }

  isAheadOf(move, name) {
    return this.values[name]?.[0] > move;
  }

  get report() {
    return { move: this.number, values: { ...this.values }, ticket: this.ticket };
  }

  move(name, value, commit) {
    this.values[name] = [++this.number, value];
    this.commit = commit;
    clearTimeout(this.timer);
    if (!this.page) return;
    document.body.classList.add("dmpviz-stale");
    if (!this.page.route) return;
    if (!this.page.waits) this.later(PAUSE_MS, () => this.rest("paused"));
    this.keepAsking();
  }

  end(when) {
    const rest = () => {
      if (this.ended < this.number) this.rest("ended");
    };
    if (when === "now") rest();
    else this.later(KEY_MS, rest);
  }

  later(milliseconds, work) {
    clearTimeout(this.timer);
    this.timer = setTimeout(work, milliseconds);
  }

  // The picture and the plots come first, since a run of the page keeps the browser busy.
  async rest(stage, hasHeadStart = this.page?.hasHeadStart) {
    const [report, isNew] = [{ ...this.report, stage }, this.rested < this.number];
    clearTimeout(this.timer);
    if (hasHeadStart) this.rested = this.number;
    if (stage === "ended") this.ended = this.number;
    this.unsent = report;
    if (isNew && hasHeadStart && this.page.route) {
      const { frame } = await this.ask(report, AbortSignal.timeout(HEAD_START_MS));
      if (frame && report.move === this.number && report.move > this.settled) {
        this.settled = report.move;
        this.show(frame);
        await new Promise((done) => setTimeout(done, PAINT_MS));
      }
    }
    if (this.unsent === report) this.send();
  }

  send() {
    this.commit(this.unsent);
    this.unsent = null;
  }

  hurry() {
    if (this.ended < this.number) this.rest("ended", false);
    else if (this.unsent) this.send();
  }

  // One request at a time, and always for the newest value, so there is never a backlog.
  async keepAsking() {
    if (this.isAsking) return;
    this.isAsking = true;
    while (this.page?.route && this.number > Math.max(this.asked, this.rested, this.settled)) {
      const move = (this.asked = this.number);
      const { pause, frame } = await this.ask(this.report);
      if (move > this.settled && this.page) {
        if (frame) this.show(frame);
        else document.body.classList.add("dmpviz-stale-plots");
      }
      if (pause) await new Promise((done) => setTimeout(done, 1000 * pause));
    }
    this.isAsking = false;
  }

  async ask(report, signal) {
    try {
      return await (await fetch(new URL(this.page.route, OPENED_AT), { method: "POST", body: JSON.stringify(report), signal })).json();
    } catch {
      return { pause: RETRY_SECONDS }; // the release still works
    }
  }

  // The page has been drawn for this move.
  settle(page) {
    this.meet(page);
    this.page = page;
    this.settled = Math.max(page.move, this.settled);
    if (!Object.keys(this.values).some((name) => this.isAheadOf(page.move, name))) this.clear();
    this.keepAsking();
  }

  leave() {
    this.page = null;
    this.clear();
  }

  clear() {
    document.body.classList.remove("dmpviz-stale");
    this.show(null);
  }

  show(frame) {
    document.body.classList.remove("dmpviz-stale-plots");
    this.frame = frame;
    showFrame(frame);
  }
}
