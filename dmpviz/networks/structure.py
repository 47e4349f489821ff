"""Facts about a network's loops, which decide how good DMP is. Directions are ignored."""

from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np
from cachetools import cached
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from dmpviz.networks.network import Network

_SAMPLED_ARCS = 2000


def adjacency(network: Network) -> sparse.csr_array:
    size = len(network.nodes)
    ones = np.ones(network.arc_count)
    return sparse.csr_array((ones, network.sender, network.first_arc), shape=(size, size))


def component_count(network: Network) -> int:
    return int(connected_components(adjacency(network), directed=False, return_labels=False))


def loop_count(network: Network) -> int:
    """How many edges would have to go to leave a forest."""
    return network.arc_count // 2 - len(network.nodes) + component_count(network)


def most_central(network: Network) -> int:
    """The first node with the highest harmonic closeness. Costs nodes²."""
    hops = shortest_path(adjacency(network), unweighted=True)
    np.fill_diagonal(hops, np.inf)
    return int((1 / hops).sum(axis=1).round(9).argmax())


@cached(WeakKeyDictionary(), key=lambda network: network, lock=Lock())
def short_loop_share(network: Network) -> float:
    """The share of edges that lie on a loop of three or four, from an even sample if many."""
    if network.arc_count == 0:
        return 0.0
    arcs = np.arange(0, network.arc_count, 1 + network.arc_count // _SAMPLED_ARCS)
    tail, head = network.sender[arcs], network.receiver[arcs]
    neighbours, degree = adjacency(network), np.diff(network.first_arc)
    near_tail, near_head = neighbours[tail], neighbours[head]
    triangles = near_tail.multiply(near_head).sum(axis=1)
    # Of the three-step walks between an edge's ends, those that use the edge itself are no loops.
    walks = (near_tail @ neighbours).multiply(near_head).sum(axis=1)
    squares = walks - (degree[tail] + degree[head] - 1)
    return float(np.mean(triangles + squares > 0))
