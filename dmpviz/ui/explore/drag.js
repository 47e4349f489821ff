// One for the page. It turns a slider's moves into requests: previews while it moves, and a change
// of the scenario when it rests. Moves are numbered, so that late answers can be told apart.

const PAUSE_MS = 450; // held still this long, Monte Carlo catches up
const KEY_MS = 220; // after the last key
const LOST_MS = 30_000; // a preview that takes longer is given up

class Drag {
  constructor() {
    this.number = this.asked = this.committed = this.ended = this.settledAt = this.notBefore = 0;
  }

  isCaughtUpWith(number) {
    // A reload starts these numbers afresh, and another page's session may be ahead of them.
    if (number > this.number) this.number = this.asked = this.committed = this.ended = number;
    return number === this.number;
  }

  move(model, rates) {
    this.latest = { move: ++this.number, model, rates };
    document.body.classList.add("dmpviz-stale");
    // A page that waits for Monte Carlo answers no previews, so it is told to stop waiting.
    if (this.isPageBusy) this.send("moving");
    this.isPageBusy = false;
    this.later(PAUSE_MS, () => this.send("paused"));
    this.askIfFree();
  }

  end(when) {
    const send = () => {
      if (this.ended < this.number) this.send("ended");
    };
    if (when === "now") send();
    else this.later(KEY_MS, send);
  }

  later(milliseconds, work) {
    clearTimeout(this.timer);
    this.timer = setTimeout(work, milliseconds);
  }

  send(stage) {
    clearTimeout(this.timer);
    if (stage !== "moving") this.committed = this.number;
    if (stage === "ended") this.ended = this.number;
    // A request sent along with this one would queue both behind the run that they are to end.
    this.askedAt = performance.now();
    this.commit({ ...this.latest, stage });
  }

  // One request at a time, and always for the newest value, so there is never a backlog.
  askIfFree() {
    const now = performance.now();
    clearTimeout(this.askTimer);
    if (!this.ask || this.number <= Math.max(this.asked, this.committed)) return;
    const wait = this.askedAt ? this.askedAt + LOST_MS - now : this.notBefore - now;
    if (wait > 0) return (this.askTimer = setTimeout(() => this.askIfFree(), wait));
    [this.asked, this.askedAt] = [this.number, now];
    this.ask(this.latest);
  }

  answer({ move, pause, probabilities, lines }) {
    if (move === this.asked) [this.askedAt, this.notBefore] = [null, performance.now() + 1000 * pause];
    if (lines && move > this.settledAt) this.show(probabilities, lines);
    this.askIfFree();
  }

  // The whole page has been drawn for this move.
  settle({ move, isBusy, isFinal }) {
    this.isPageBusy = isBusy;
    [this.asked, this.askedAt] = [this.committed, null]; // that run took the place of any preview
    this.settledAt = isFinal ? move : move - 1;
    if (this.isCaughtUpWith(move) && isFinal) this.clear();
    this.askIfFree();
  }

  clear() {
    document.body.classList.remove("dmpviz-stale");
    this.show(null, null);
  }

  show(probabilities, lines) {
    window.dmpvizPlayers?.player?.preview(probabilities);
    for (const plot of window.dmpvizPlots ?? []) plot.preview(lines);
  }
}
