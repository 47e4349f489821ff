"""The pyvis view, where nodes are dragged about under live physics."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pyvis
from jinja2 import Environment, FileSystemLoader
from pyvis.network import Network as PyvisNetwork

from dmpviz.arrays import Floats
from dmpviz.errors import LimitError
from dmpviz.networks.network import Network
from dmpviz.solvers.marginals import Marginals
from dmpviz.views.palette import state_colours

MAX_NODES, MAX_EDGES = 300, 1500  # the physics crawls beyond these

# pyvis's own page loads Bootstrap from a CDN, so ours replaces it and inlines only vis-network.
_TEMPLATES = FileSystemLoader([Path(__file__).parent, Path(pyvis.__file__).parent / "templates"])


def physics_page(
    network: Network, positions: Floats, result: Marginals, sources: Collection[int] = ()
) -> str:
    """A self-contained HTML page, with each node a pie of its states and a slider for the time."""
    if len(network.nodes) > MAX_NODES or len(network.edges) > MAX_EDGES:
        raise LimitError(
            f"Dragging works for up to {MAX_NODES} nodes and {MAX_EDGES:,} edges, and this network "
            f"has {len(network.nodes):,} and {len(network.edges):,}. The player can zoom and pan."
        )
    view = PyvisNetwork(directed=network.directed)
    legend = list(zip(result.states, state_colours(result.states), strict=True))
    view.templateEnv = Environment(loader=_TEMPLATES)
    view.templateEnv.globals.update(legend=legend, steps=result.steps)
    view.path = "physics.html"
    places = positions * 70 * np.sqrt(len(network.nodes))
    for index, node in enumerate(network.nodes):
        view.add_node(
            index,
            label=str(node),
            shape="custom",
            size=22 + 3 * float(np.sqrt(network.degree[index])),
            x=float(places[index, 0]),
            y=float(places[index, 1]),
            source=index in sources,
            chances=result.probabilities[:, index].round(4).tolist(),
        )
    for tail, head in network.edges.tolist():
        view.add_edge(tail, head)
    return str(view.generate_html())
