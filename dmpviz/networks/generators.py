"""Seeded random networks, the lattice and the town."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter, with_defaults
from dmpviz.networks.convert import from_networkx
from dmpviz.networks.network import Network
from dmpviz.networks.town import town


@dataclass(frozen=True)
class Generator:
    title: str
    summary: str
    build: Callable[..., nx.Graph | Network]
    parameters: tuple[Parameter, ...]
    has_directions: bool = False
    has_times: bool = False


def _tree(nodes: int, seed: int) -> nx.Graph:
    return nx.random_labeled_tree(nodes, seed=seed)


def _tree_with_loops(nodes: int, loops: int, seed: int) -> nx.Graph:
    """More loops add to the same ones, so that a slider shows their effect alone."""
    graph, rng = _tree(nodes, seed), np.random.default_rng(seed)
    while graph.number_of_edges() < nodes - 1 + loops:
        graph.add_edge(*rng.choice(nodes, 2, replace=False).tolist())
    return graph


def _regular(nodes: int, degree: int, seed: int) -> nx.Graph:
    if nodes * degree % 2:
        raise InputError(
            f"No network has {nodes} nodes that all have degree {degree}. Make one of them even."
        )
    graph = nx.empty_graph(nodes)  # fixes the order of the labels
    graph.add_edges_from(nx.random_regular_graph(degree, nodes, seed=seed).edges)
    return graph


def _erdos_renyi(nodes: int, mean_degree: float, seed: int) -> nx.Graph:
    return nx.fast_gnp_random_graph(nodes, mean_degree / (nodes - 1), seed=seed)


def _barabasi_albert(nodes: int, links: int, seed: int) -> nx.Graph:
    return nx.barabasi_albert_graph(nodes, links, seed=seed)


def _small_world(nodes: int, reach: int, rewiring: float, seed: int) -> nx.Graph:
    return nx.watts_strogatz_graph(nodes, 2 * reach, rewiring, seed=seed)


def _lattice(side: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


_NODES = Parameter("nodes", "N", "nodes", "How many nodes the network has.", 100, 10, 2000, 10)
_SEED = Parameter(
    "seed", "", "Network seed", "Each seed gives another network.", 1, 0, 2**31, 1, rarely_used=True
)
_LOOPS = Parameter("loops", "ℓ", "extra edges", "Each closes one more loop.", 8, 0, 30, 1)
_DEGREE = Parameter("degree", "k", "degree", "How many neighbours every node has.", 3, 2, 8, 1)
_MEAN_DEGREE = Parameter(
    "mean_degree", "c", "mean degree", "How many neighbours a node has on average.", 3, 0, 9, 0.1
)
_LINKS = Parameter("links", "m", "links", "How many edges each new node brings.", 2, 1, 8, 1)
_REACH = Parameter("reach", "r", "reach", "Neighbours on each side along the ring.", 2, 1, 4, 1)
_REWIRING = Parameter("rewiring", "p", "rewiring", "The chance that an edge is a shortcut.", 0.1)
_SIDE = Parameter("side", "L", "side", "How many nodes lie along each side.", 10, 2, 44, 1)
_PEOPLE = replace(_NODES, meaning="people", default=300, low=50)
_SCHOOL = Parameter("school_size", "", "school size", "The most pupils in a school.", 20, 2, 30, 1)
_WORKPLACE = Parameter(
    "workplace_size", "", "workplace size", "The most people in a workplace.", 6, 2, 20, 1
)

GENERATORS = {
    "tree": Generator(
        "Random tree",
        "No loops at all, so DMP is exact.",
        _tree,
        (replace(_NODES, default=40), _SEED),
    ),
    "tree-with-loops": Generator(
        "Tree with loops",
        "A random tree with extra edges: watch the error grow from nothing.",
        _tree_with_loops,
        (replace(_NODES, default=30), _LOOPS, _SEED),
    ),
    "regular": Generator(
        "Random regular",
        "Every node has the same degree, and most loops are long.",
        _regular,
        (_NODES, _DEGREE, _SEED),
    ),
    "erdos-renyi": Generator(
        "Erdős–Rényi",
        "Every pair of nodes is joined with the same small chance.",
        _erdos_renyi,
        (_NODES, _MEAN_DEGREE, _SEED),
    ),
    "barabasi-albert": Generator(
        "Barabási–Albert",
        "New nodes prefer well-connected ones, which grow into hubs.",
        _barabasi_albert,
        (_NODES, _LINKS, _SEED),
    ),
    "small-world": Generator(
        "Small world",
        "A ring of triangles with a few shortcuts across it.",
        _small_world,
        (_NODES, _REACH, _REWIRING, _SEED),
    ),
    "lattice": Generator(
        "Square lattice", "Short loops everywhere: a hard case for DMP.", _lattice, (_SIDE,)
    ),
    "town": Generator(
        "Town",
        "People meet in households, schools and workplaces: three layers of cliques.",
        town,
        (_PEOPLE, _SCHOOL, _WORKPLACE, _SEED),
    ),
}


def generate_network(kind: str, **settings: float) -> Network:
    """One of the app's generated networks, with labels from 0.

    ``kind`` is ``"tree"``, ``"tree-with-loops"``, ``"regular"``, ``"erdos-renyi"``,
    ``"barabasi-albert"``, ``"small-world"``, ``"lattice"`` or ``"town"``. The settings have the
    names, defaults and ranges of the app's sliders. For anything larger, build a networkx graph.

    >>> generate_network("regular", nodes=20, degree=3, seed=7)
    <Network: 20 nodes, 30 undirected edges>
    """
    generator = look_up("generator", kind, GENERATORS)
    built = generator.build(**with_defaults(generator.parameters, settings))
    return built if isinstance(built, Network) else from_networkx(built)
