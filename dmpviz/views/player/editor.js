// Editing the network, by clicks or from a small form. The page applies each edit.

class Editor {
  constructor(player) {
    this.player = player;
    this.isOn = false;
    this.first = null; // the node that was clicked, while it waits for a second
    const { part } = player;
    const typed = (name) => part(name).value.trim();
    part("edit").onclick = () => this.switchTo(!this.isOn);
    part("join").onclick = () => this.send("join", typed("one-end"), typed("other-end"));
    part("remove").onclick = () => this.send("remove", typed("one-end"));
    for (const action of ["undo", "reset"]) part(action).onclick = () => this.send(action);
    part("other-end").onkeydown = ({ key }) => {
      if (key === "Enter") part("join").click();
    };
  }

  // Each is sent anew, even if it is the same as the last.
  send(action, ...labels) {
    this.choose(null);
    this.player.send("edit", { action, labels, at: Date.now() });
  }

  load({ edits, graph, refusal }) {
    const { part } = this.player;
    part("edit").hidden = edits === undefined;
    if (edits === undefined) return this.switchTo(false);
    if (refusal.number > this.refusals) this.refusal = refusal.words;
    this.refusals = refusal.number;
    part("undo").disabled = part("reset").disabled = !edits;
    part("edit").textContent = edits ? `Edit (${edits})` : "Edit";
    if (this.labels === graph.labels.join()) return;
    this.labels = graph.labels.join();
    this.choose(null);
    part("labels").replaceChildren(...graph.labels.map((label) => new Option(label)));
  }

  switchTo(isOn) {
    const { player } = this;
    if (isOn === this.isOn) return;
    this.isOn = isOn;
    player.part("edit").setAttribute("aria-pressed", isOn);
    player.part("editor").hidden = !isOn;
    if (isOn) player.setPicking(false);
    this.choose(null);
  }

  choose(node) {
    const { player } = this;
    [this.first, this.refusal] = [node, ""];
    if (node !== null) player.part("one-end").value = player.graph.labels[node];
    player.restyle();
  }

  click(node, x, y) {
    const { graph, scene } = this.player;
    const ends = node === null ? scene.edgeAt(x, y) : this.first === null ? null : [this.first, node];
    if (!ends || ends[0] === ends[1]) return this.choose(ends ? null : node);
    this.send("join", ...ends.map((end) => graph.labels[end]));
  }

  get hint() {
    return this.first === null ? "Click two nodes to join them, or an edge to cut it." : "Now click another node, or press Delete.";
  }

  get keys() {
    const remove = () => this.first !== null && this.send("remove", this.player.graph.labels[this.first]);
    return this.isOn ? { Delete: remove, Backspace: remove, z: () => this.send("undo") } : {};
  }
}
