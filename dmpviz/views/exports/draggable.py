"""The pyvis view, where nodes are dragged about under live physics."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
from jinja2 import Environment, FileSystemLoader

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import LimitError
from dmpviz.networks.network import Network
from dmpviz.solvers.marginals import Marginals
from dmpviz.views.palette import state_colours

MAX_NODES, MAX_EDGES = 300, 1500  # the physics crawls beyond these


def check_size(network: Network) -> None:
    if len(network.nodes) > MAX_NODES or len(network.edges) > MAX_EDGES:
        raise LimitError(
            f"Dragging works for up to {MAX_NODES} nodes and {MAX_EDGES:,} edges, and this network "
            f"has {len(network.nodes):,} and {len(network.edges):,}."
        )


def draggable_page(
    network: Network, positions: Floats, result: Marginals, sources: Collection[int] = ()
) -> str:
    """A self-contained HTML page, with each node a pie of its states and a slider for the time."""
    import pyvis.network  # it loads IPython, which takes half a second

    check_size(network)
    # pyvis's own page loads Bootstrap from a CDN, so ours replaces it and inlines only vis-network.
    templates = FileSystemLoader([Path(__file__).parent, Path(pyvis.__file__).parent / "templates"])
    view = pyvis.network.Network(directed=network.directed)
    legend = list(zip(result.states, state_colours(result.states), strict=True))
    view.templateEnv = Environment(loader=templates)
    view.templateEnv.globals.update(legend=legend, steps=result.steps)
    view.path = "draggable.html"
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
