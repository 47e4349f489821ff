"""Facts about a network's loops, which decide how good DMP is. Directions are ignored."""

from collections.abc import Callable
from threading import Lock
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from cachetools import cached
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from dmpviz.base.arrays import Floats, Ints, kernel
from dmpviz.networks.network import Network

T = TypeVar("T")

_SAMPLED_ARCS, _SAMPLED_WALKS = 2000, 2e7


def per_network(fact: Callable[[Network], T]) -> Callable[[Network], T]:
    """Works a fact out once, and forgets it with the network."""
    return cached(WeakKeyDictionary(), key=lambda network: network, lock=Lock())(fact)


def adjacency(network: Network) -> sparse.csr_array:
    size = len(network.nodes)
    ones = np.ones(network.arc_count)
    return sparse.csr_array((ones, network.sender, network.first_arc), shape=(size, size))


@per_network
def component_count(network: Network) -> int:
    return int(connected_components(adjacency(network), directed=False, return_labels=False))


def component_of(network: Network) -> Ints:
    """Each node's component, counting only the edges that can act."""
    links = adjacency(network)
    links.data *= network.arc_edge >= 0
    links = links.copy()  # the next call would change the network's own arrays
    links.eliminate_zeros()
    return np.asarray(connected_components(links, directed=False)[1])


def loop_count(network: Network) -> int:
    """How many edges would have to go to leave a forest."""
    return network.arc_count // 2 - len(network.nodes) + component_count(network)


def hops_from(links: sparse.csr_array, starts: Ints) -> Floats:
    """(starts, nodes) distances, infinite where there is no path. Row k lists where k leads."""
    hops = np.full((len(starts), links.shape[0]), np.inf)
    _search(links.indptr.astype(np.int64), links.indices.astype(np.int64), starts, hops)
    return hops


@kernel
def _search(first: Ints, following: Ints, starts: Ints, hops: Floats) -> None:
    """Breadth first, several times as fast as SciPy's search for weighted paths."""
    queue = np.empty(hops.shape[1], np.int64)
    for row in range(len(starts)):
        hops[row, starts[row]], queue[0], taken, queued = 0, starts[row], 0, 1
        while taken < queued:
            node, taken = queue[taken], taken + 1
            for arc in range(first[node], first[node + 1]):
                if hops[row, following[arc]] == np.inf:
                    hops[row, following[arc]] = hops[row, node] + 1
                    queue[queued], queued = following[arc], queued + 1


def most_central(network: Network) -> int:
    """The first node with the highest harmonic closeness. Costs nodes²."""
    hops = hops_from(adjacency(network), np.arange(len(network.nodes)))
    np.fill_diagonal(hops, np.inf)
    return int((1 / hops).sum(axis=1).round(9).argmax())


@per_network
def short_loop_share(network: Network) -> float:
    """The share of edges that lie on a loop of three or four, from an even sample if many."""
    if network.arc_count == 0:
        return 0.0
    neighbours, degree = adjacency(network), np.diff(network.first_arc)
    walks_each = (neighbours @ degree)[network.sender].mean()
    sampled = int(np.clip(_SAMPLED_WALKS / walks_each, 10, _SAMPLED_ARCS))
    arcs = np.arange(0, network.arc_count, 1 + network.arc_count // sampled)
    tail, head = network.sender[arcs], network.receiver[arcs]
    near_tail, near_head = neighbours[tail], neighbours[head]
    triangles = near_tail.multiply(near_head).sum(axis=1)
    # Of the three-step walks between an edge's ends, those that use the edge itself are no loops.
    walks = (near_tail @ neighbours).multiply(near_head).sum(axis=1)
    squares = walks - (degree[tail] + degree[head] - 1)
    return float(np.mean(triangles + squares > 0))
