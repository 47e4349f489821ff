"""Small changes to a network: an edge more or less, or a node taken out."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

from dmpviz.base.checks import shown
from dmpviz.base.errors import EditError, InputError
from dmpviz.networks.convert import from_networkx
from dmpviz.networks.network import Network

MAX_EDITS, MAX_EDITED_NODES, MAX_EDITED_EDGES = 100, 500, 5000
# Each action's number of labels, and its method of a networkx graph.
ACTIONS = {"add": (2, "add_edge"), "cut": (2, "remove_edge"), "remove": (1, "remove_node")}


class Edit(NamedTuple):
    """Written ``add:3,7``, ``cut:0,1`` or ``remove:5``."""

    action: str
    labels: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Edit":
        action, _, listed = text.partition(":")
        labels = tuple(map(unquote, listed.split(",")))
        if action not in ACTIONS or len(labels) != ACTIONS[action][0]:
            raise InputError(
                f"edit must look like add:3,7 or cut:0,1 or remove:5, not {shown(text)}."
            )
        return cls(action, labels)

    def __str__(self) -> str:
        labels = (label.replace("%", "%25").replace(",", "%2C") for label in self.labels)
        return f"{self.action}:{','.join(labels)}"


def is_editable(network: Network) -> bool:
    is_small = len(network.nodes) <= MAX_EDITED_NODES and len(network.edges) <= MAX_EDITED_EDGES
    return is_small and network.contacts is None


def edited(network: Network, edits: Sequence[Edit]) -> Network:
    """The other nodes keep their order. A new edge has no attributes, and a layer of its own."""
    if not is_editable(network):
        raise EditError(
            f"Only a network of up to {MAX_EDITED_NODES} nodes and {MAX_EDITED_EDGES:,} edges can "
            "be edited, and not while it changes in time."
        )
    graph, node_of = network.to_networkx(), {str(node): node for node in network.nodes}
    for edit in edits:
        nodes = [node_of.get(label) for label in edit.labels]
        faults = [
            f"there is no node {shown(label)}"
            for label, node in zip(edit.labels, nodes, strict=True)
            if node not in graph
        ]
        if edit.action == "remove":
            faults += ["it is the last node"] * (len(graph) == 1)
        elif not faults and nodes[0] == nodes[1]:
            faults = ["an edge needs two different nodes"]
        elif not faults and graph.has_edge(*nodes) == (edit.action == "add"):
            faults = [f"that edge is {'there already' if edit.action == 'add' else 'not there'}"]
        if faults:
            raise EditError(f"The edit {shown(str(edit))} does not fit this network: {faults[0]}.")
        getattr(graph, ACTIONS[edit.action][1])(*nodes)
    result = from_networkx(graph)
    result.aliases = network.aliases
    return result
