"""The pyvis view, where nodes are dragged about under live physics."""

from pathlib import Path

import numpy as np
import pyvis
from jinja2 import Environment, FileSystemLoader
from pyvis.network import Network as PyvisNetwork

from dmpviz.arrays import Floats
from dmpviz.errors import LimitError
from dmpviz.networks.network import Network
from dmpviz.solvers.marginals import Marginals
from dmpviz.views.palette import NEUTRAL, state_colours

MAX_NODES, MAX_EDGES = 300, 1500  # the physics crawls beyond these

# pyvis's own page loads Bootstrap from a CDN, so ours replaces it and inlines only vis-network.
_TEMPLATES = Environment(
    loader=FileSystemLoader([Path(__file__).parent, Path(pyvis.__file__).parent / "templates"])
)


def physics_page(network: Network, positions: Floats, result: Marginals, t: int) -> str:
    """A self-contained HTML page, with each node in the mix of its states at time t."""
    if len(network.nodes) > MAX_NODES or len(network.edges) > MAX_EDGES:
        raise LimitError(
            f"Dragging works for up to {MAX_NODES} nodes and {MAX_EDGES:,} edges, and this network "
            f"has {len(network.nodes):,} and {len(network.edges):,}. The player can zoom and pan."
        )
    channels = np.array([list(bytes.fromhex(c[1:])) for c in state_colours(result.states)])
    mixed = np.rint(result.probabilities[t] @ channels).astype(np.uint8)
    view = PyvisNetwork(directed=network.directed, font_color=NEUTRAL)
    view.templateEnv, view.path = _TEMPLATES, "physics.html"
    places = positions * 70 * np.sqrt(len(network.nodes))
    for index, node in enumerate(network.nodes):
        chances = zip(result.states, result.probabilities[t, index], strict=True)
        view.add_node(
            index,
            label=str(node),
            title="\n".join([f"Node {node}", *(f"P({state}) = {p:.3f}" for state, p in chances)]),
            color=f"#{mixed[index].tobytes().hex()}",
            size=16 + 4 * float(np.sqrt(network.degree[index])),
            x=float(places[index, 0]),
            y=float(places[index, 1]),
        )
    for tail, head in network.edges.tolist():
        view.add_edge(tail, head)
    return str(view.generate_html())
