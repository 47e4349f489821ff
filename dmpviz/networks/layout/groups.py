"""People drawn with their schools, workplaces or households, where those are the layers."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from dmpviz.base.arrays import Floats
from dmpviz.networks.layout.packing import disc, members_of, side_by_side
from dmpviz.networks.network import Network


def by_groups(network: Network) -> Floats | None:
    """Each person in the largest of their groups. None unless every layer is made of cliques."""
    if network.layers is None:
        return None
    size = len(network.nodes)
    group, largest = np.arange(size), np.ones(size, dtype=np.int64)
    for at, name in enumerate(network.layers.names, 1):
        tail, head = network.edges[network.layers.holds(name)].T
        links = sparse.coo_array((np.ones(len(tail)), (tail, head)), shape=(size, size))
        label = connected_components(links, directed=False)[1]
        members = np.bincount(label)
        if len(tail) != (members * (members - 1)).sum() // (1 if network.directed else 2):
            return None
        is_larger = members[label] > largest
        group[is_larger], largest = (
            at * size + label[is_larger],
            np.maximum(largest, members[label]),
        )
    parts = members_of(group)
    return side_by_side(parts, [disc(len(nodes)) for nodes in parts])
