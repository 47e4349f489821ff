"""What the player's editor does to the scenario."""

from dataclasses import replace
from typing import Any

import numpy as np

from dmpviz.base.errors import InputError, LimitError
from dmpviz.networks.catalogue import NamedNetwork
from dmpviz.networks.edits import Edit, is_editable
from dmpviz.scenario.value import Scenario
from dmpviz.ui.session.address import Setting
from dmpviz.ui.session.shared_scenario import SCENARIO

# The player shows it. Above the page, it would push the nodes from under the pointer.
REFUSAL: Setting[dict[str, Any]] = Setting("refused edit", {"words": "", "number": 0})


def editor_data(scenario: Scenario) -> dict[str, Any]:
    """To add to `player_data`, once the layout is there. It is framed as before any edit."""
    original = replace(scenario, edits=()).load()
    if not is_editable(original.network):
        return {}
    extent = np.abs(original.positions).max(axis=0).clip(min=0.01).astype(np.float32).tolist()
    frame = {"extent": extent, "size": len(original.labels)}
    return {
        "edits": len(scenario.edits),
        "added": _added_edges(original, scenario.load()),
        "refusal": REFUSAL.value,
        "frame": frame,
        "layoutToken": f"{frame} {scenario.layout}",
    }


def _added_edges(original: NamedNetwork, edited: NamedNetwork) -> list[list[int]]:
    before = {(original.labels[a], original.labels[b]) for a, b in original.network.edges.tolist()}
    if not original.network.directed:
        before |= {(b, a) for a, b in before}
    labels, edges = edited.labels, edited.network.edges.tolist()
    return [[a, b] for a, b in edges if (labels[a], labels[b]) not in before]


def apply_edit(request: dict[str, Any]) -> None:
    labels = request.get("labels")
    named = tuple(map(str, labels)) if isinstance(labels, list) else ()
    try:
        new = SCENARIO.check(with_edit(SCENARIO.value, str(request.get("action")), named))
    except (InputError, LimitError) as error:
        REFUSAL.set({"words": str(error), "number": REFUSAL.value["number"] + 1})
    else:
        SCENARIO.update(lambda _: new)


def with_edit(scenario: Scenario, action: str, labels: tuple[str, ...]) -> Scenario:
    """``join`` adds the edge between two nodes or, if it is there, cuts it."""
    if action in ("undo", "reset"):
        return replace(scenario, edits=scenario.edits[:-1] if action == "undo" else ())
    if len(labels) != 1 + (action == "join") or not all(labels):
        raise InputError("Name two nodes for an edge, or the first alone to take it out.")
    named = scenario.load()
    ends = [named.index_of(label, "node") for label in labels]
    if action == "join":
        rows = [ends] if named.network.directed else [ends, ends[::-1]]
        action = "cut" if any(row in named.network.edges.tolist() for row in rows) else "add"
    elif ends[0] in scenario.source_indices():
        raise InputError(f"Node {labels[0]} is a source. Pick another before you take it out.")
    else:
        action = "remove"
    new = replace(scenario, edits=(*scenario.edits, Edit(action, labels)))
    new.problem()  # a rate from a column has no value for a new edge
    return new
