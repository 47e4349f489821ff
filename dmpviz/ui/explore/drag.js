// One for the page. It turns a slider's moves into requests: previews while it moves, and a change
// of the scenario when it rests. Moves are numbered, so that late answers can be told apart.

const PAUSE_MS = 450; // held still this long, Monte Carlo catches up
const KEY_MS = 220; // after the last key
const HEAD_START_MS = 700; // after that, the page is asked whether or not the results have come
const PAINT_MS = 40;
const RETRY_SECONDS = 1;

class Drag {
  constructor() {
    this.number = this.asked = this.committed = this.ended = this.settled = 0;
  }

  isCaughtUpWith(number) {
    // A reload starts these numbers afresh, and the session may be ahead of them.
    if (number > this.number) this.number = this.asked = this.committed = this.ended = number;
    return number === this.number;
  }

  move(model, rates) {
    this.latest = { move: ++this.number, model, rates };
    document.body.classList.add("dmpviz-stale", "dmpviz-stale-plots");
    this.later(PAUSE_MS, () => this.send("paused"));
    this.keepAsking();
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

  // The picture and the plots come first, since a run of the page keeps the browser busy.
  async send(stage) {
    const [change, isNew] = [{ ...this.latest, stage }, this.committed < this.number];
    clearTimeout(this.timer);
    this.committed = this.number;
    if (stage === "ended") this.ended = this.number;
    const turn = (this.sends = (this.sends ?? 0) + 1);
    if (isNew && this.route) {
      const { player, plots } = await this.ask(change, AbortSignal.timeout(HEAD_START_MS));
      if (player && change.move === this.number) {
        this.finish(change.move, player, plots);
        await new Promise((done) => setTimeout(done, PAINT_MS));
      }
    }
    if (turn === this.sends) this.commit(change);
  }

  finish(move, results, specs) {
    const player = window.dmpvizPlayers?.player;
    if (player?.root.isConnected) player.load({ ...player.data, ...results, other: null, run: null });
    for (const plot of window.dmpvizPlots ?? []) if (specs[plot.key]) plot.load(specs[plot.key]);
    this.settled = move;
    this.show(null, null);
    document.body.classList.remove("dmpviz-stale-plots");
  }

  // One request at a time, and always for the newest value, so there is never a backlog.
  async keepAsking() {
    if (this.isAsking) return;
    this.isAsking = true;
    while (this.route && this.number > Math.max(this.asked, this.committed)) {
      const move = (this.asked = this.number);
      const { pause, probabilities, lines } = await this.ask(this.latest);
      if (lines && move > this.settled && this.route) this.show(probabilities, lines);
      if (pause) await new Promise((done) => setTimeout(done, 1000 * pause));
    }
    this.isAsking = false;
  }

  async ask(request, signal) {
    const root = location.pathname.replace(/\/(explore)?$/, "");
    const body = JSON.stringify({ ...request, ticket: this.ticket });
    try {
      return await (await fetch(`${root}/${this.route}`, { method: "POST", body, signal })).json();
    } catch {
      return { pause: RETRY_SECONDS }; // the release still works
    }
  }

  // The page has been drawn for this move.
  settle({ move, route, ticket }) {
    Object.assign(this, { settled: Math.max(move, this.settled), route, ticket });
    if (this.isCaughtUpWith(move)) this.clear();
    this.keepAsking();
  }

  clear() {
    document.body.classList.remove("dmpviz-stale", "dmpviz-stale-plots");
    this.show(null, null);
  }

  show(probabilities, lines) {
    window.dmpvizPlayers?.player?.preview(probabilities);
    for (const plot of window.dmpvizPlots ?? []) plot.preview(lines);
  }
}
