"""Products over a node's incoming messages: all of them, and all but one."""

import numpy as np

from dmpviz.arrays import Floats, Ints, kernel
from dmpviz.networks.network import Network


def products(network: Network, messages: Floats) -> tuple[Floats, Floats]:
    """Row by row, for ``messages`` of shape (rows, arcs):

    ``full[row, k]`` is the product over all arcs into node k, and ``cavity[row, k→i]`` is the
    same without the arc i→k.
    """
    full = np.empty((len(messages), len(network.nodes)))
    cavity = np.empty(messages.shape)
    _products(network.first_arc, network.reverse, messages, full, cavity)
    return full, cavity


@kernel
def _products(
    first_arc: Ints, reverse: Ints, messages: Floats, full: Floats, cavity: Floats
) -> None:
    # Prefix times suffix: dividing the full product would give 0/0 at a rate of 1.
    prefix = np.empty(len(reverse))
    for row in range(len(messages)):
        for k in range(len(first_arc) - 1):
            running = 1.0
            for arc in range(first_arc[k], first_arc[k + 1]):
                prefix[arc] = running
                running *= messages[row, arc]
            full[row, k] = running
            running = 1.0
            for arc in range(first_arc[k + 1] - 1, first_arc[k] - 1, -1):
                cavity[row, reverse[arc]] = prefix[arc] * running
                running *= messages[row, arc]
