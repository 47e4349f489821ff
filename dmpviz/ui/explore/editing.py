"""What the player's editor does to the scenario."""

from dataclasses import replace
from typing import Any

import numpy as np

from dmpviz.base.errors import InputError
from dmpviz.networks.edits import Edit, is_editable
from dmpviz.scenario.value import Scenario
from dmpviz.ui.session.shared_scenario import SCENARIO


def editor_data(scenario: Scenario) -> dict[str, Any]:
    """To add to `player_data`, once the layout is there. It is framed as before any edit."""
    original = replace(scenario, edits=()).load()
    if not is_editable(original.network):
        return {}
    extent = np.abs(original.positions).max(axis=0).clip(min=0.01).astype(np.float32).tolist()
    frame = {"extent": extent, "size": len(original.labels)}
    return {
        "edits": len(scenario.edits),
        "frame": frame,
        "layoutToken": f"{frame} {scenario.layout}",
    }


def apply_edit(request: dict[str, Any]) -> None:
    labels = request.get("labels")
    named = tuple(map(str, labels)) if isinstance(labels, list) else ()
    SCENARIO.update(lambda scenario: with_edit(scenario, str(request.get("action")), named))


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
