"""Products over a node's incoming messages: all of them, and all but one."""

import numpy as np

from dmpviz.base.arrays import Floats, Indices, inner_kernel
from dmpviz.networks.network import Network
from dmpviz.solvers.dmp.threads import share_out


def products(network: Network, messages: Floats, cavity: Floats | None) -> Floats:
    """``full[row, k]``, the product of ``messages[row]`` over all arcs into node k.

    If given, ``cavity[row, k→i]`` is set to the same without the arc i→k.
    """
    full = np.empty((len(messages), len(network.nodes)))
    arcs = network.first_arc.view(np.uint64), network.reverse.view(np.uint64)
    out = messages if cavity is None else cavity  # not written to in the first case

    def multiply(first_pair: int, end_pair: int) -> None:
        rows, prefix = slice(2 * first_pair, 2 * end_pair), np.empty((network.most_arcs, 2))
        _products(*arcs, messages[rows], full[rows], out[rows], cavity is not None, prefix)

    share_out(multiply, (len(messages) + 1) // 2, messages.size)
    return full


@inner_kernel
def _products(
    first_arc: Indices,
    reverse: Indices,
    messages: Floats,
    full: Floats,
    cavity: Floats,
    with_cavity: bool,
    prefix: Floats,
) -> None:
    """Prefix times suffix: dividing the full product would give 0/0 at a rate of 1.

    The rows go in twos, a and b, because each multiplication has to wait for the one before.
    """
    for a in range(0, len(messages), 2):
        b = min(a + 1, len(messages) - 1)
        in_a, in_b, out_a, out_b = messages[a], messages[b], cavity[a], cavity[b]
        for k in range(len(first_arc) - 1):
            start, degree = first_arc[k], first_arc[k + 1] - first_arc[k]
            run_a = run_b = 1.0
            for j in range(degree):
                prefix[j, 0], prefix[j, 1] = run_a, run_b
                run_a, run_b = run_a * in_a[start + j], run_b * in_b[start + j]
            full[a, k], full[b, k] = run_a, run_b
            if not with_cavity:
                continue
            run_a = run_b = 1.0
            for back in range(degree):
                j = degree - back - np.uint64(1)
                out = reverse[start + j]
                out_a[out], out_b[out] = prefix[j, 0] * run_a, prefix[j, 1] * run_b
                run_a, run_b = run_a * in_a[start + j], run_b * in_b[start + j]
