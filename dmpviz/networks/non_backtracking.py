"""The leading eigenvalue of the non-backtracking matrix, with a weight on each arc.

The matrix takes the arc l→k to each arc k→i with i ≠ l, times that arc's weight. With several
kinds of walker, the weight also says how much of each kind becomes each other on that arc.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from hashlib import blake2b
from threading import Lock

import numpy as np
from cachetools import LRUCache
from scipy import sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

from dmpviz.base.arrays import Flags, Floats, Ints, kernel
from dmpviz.base.errors import LimitError
from dmpviz.networks.network import Network
from dmpviz.networks.structure import per_network

_TOLERANCE = 1e-10
_VECTORS, _RESTARTS = 12, 100  # of Arnoldi's iteration
_FIRST_POWERS, _MORE_POWERS, _MOST_INVERSIONS = 200, 5000, 300
_THIN = 500  # so many loops, or nodes abreast, still factor quickly
_LOCK = Lock()


@per_network
def _solved_on(network: Network) -> LRUCache[bytes, float]:
    return LRUCache(256)


def leading_eigenvalue(network: Network, weights: Floats | None = None) -> float:
    """``weights`` is (kinds after, kinds before, arcs), and by default 1 on each edge.

    It is 0 without loops. Weights in the same proportions are solved only once.
    """
    if weights is None:
        weights = (network.arc_edge >= 0).astype(np.float64)[None, None]
    if not (scale := float(weights.max(initial=0))):
        return 0.0
    relative = weights / scale
    key, solved = blake2b(relative.tobytes()).digest(), _solved_on(network)
    with _LOCK:
        value = solved.get(key)
    if value is None:
        value = _solve(network, relative)
        with _LOCK:
            solved[key] = value
    return scale * value


def _solve(network: Network, weights: Floats) -> float:
    # Arcs that no endless walk passes add only zero eigenvalues, which upset the iteration.
    is_kept = _on_loops(network, np.asarray(weights.any(axis=(0, 1))))
    if not is_kept.any():
        return 0.0
    arcs = np.flatnonzero(is_kept | is_kept[network.reverse])
    weights = (weights * is_kept)[:, :, arcs]
    sender, receiver = network.sender[arcs], network.receiver[arcs]
    reverse = np.searchsorted(arcs, network.reverse[arcs])
    multiply = partial(_times, np.ascontiguousarray(weights), sender, receiver, reverse)
    vector = multiply(np.ones(len(weights) * len(arcs)))
    if vector.min() == (highest := float(vector.max())):  # rings and regular graphs
        return highest
    return (
        _by_powers(multiply, vector, _FIRST_POWERS)
        or _by_arnoldi(multiply, vector)
        or _by_powers(multiply, vector, _MORE_POWERS)
        or _by_bisection(weights, sender, receiver, reverse, highest)
    )


def _by_arnoldi(multiply: Callable[[Floats], Floats], start: Floats) -> float | None:
    """For networks that mix slowly, such as lattices."""
    if len(start) <= _VECTORS:
        return None
    matrix = LinearOperator((len(start), len(start)), multiply, dtype=np.float64)
    try:
        (value,), vector = eigs(
            matrix, 1, which="LR", v0=start, ncv=_VECTORS, maxiter=_RESTARTS, tol=_TOLERANCE
        )
    except ArpackError:
        return None
    # The leading eigenvector is the one without a negative entry.
    lowest = (vector / vector[np.abs(vector).argmax()]).real.min()
    return float(value.real) if value.imag == 0 and value.real > 0 and lowest > -1e-6 else None


@kernel
def _times(weights: Floats, sender: Ints, receiver: Ints, reverse: Ints, vector: Floats) -> Floats:
    product, count = np.zeros(len(vector)), len(sender)
    for before in range(len(weights)):
        flow, arriving = vector[before * count :], np.zeros(receiver[-1] + 1)
        for arc in range(count):
            arriving[receiver[arc]] += flow[arc]
        for after in range(len(weights)):
            weight, out = weights[after, before], product[after * count :]
            for arc in range(count):
                out[arc] += weight[arc] * (arriving[sender[arc]] - flow[reverse[arc]])
    return product


def _by_powers(multiply: Callable[[Floats], Floats], vector: Floats, tries: int) -> float | None:
    """Quickest on a well-knit network, and safe with weights of very different sizes. It improves
    ``vector`` in place. Keeping a part of the old one stops it from circling."""
    vector /= vector.sum()
    for attempt in range(tries):
        product = multiply(vector)
        if (value := float(product.sum())) <= 0:
            return None
        product /= value
        if attempt % 4 == 0 and np.abs(product - vector).sum() < _TOLERANCE:
            return value
        product -= vector
        vector += 0.75 * product
    return None


def _by_bisection(
    weights: Floats, sender: Ints, receiver: Ints, reverse: Ints, high: float
) -> float:
    """For long thin loops, whose eigenvalues crowd on a circle, and whose matrix factors cheaply.

    (x − B) v = 1 has a positive solution exactly if x is above the eigenvalue. The sums into each
    node are unknowns too, so that a hub does not fill a block of B.
    """
    kinds, count, nodes = len(weights), len(sender), int(receiver.max()) + 1
    links = sparse.csr_array((np.ones(count), (sender, receiver)), (nodes, nodes))
    place = np.argsort(reverse_cuthill_mckee(links, symmetric_mode=True))
    loops, abreast = count // 2 - len(np.unique(sender)), (place[sender] - place[receiver]).max()
    if min(loops, abreast) > _THIN:
        raise LimitError("The leading eigenvalue does not settle on this network with these rates.")

    def picking(indices: Ints, among: int) -> sparse.csr_array:
        one = sparse.csr_array((np.ones(count), (np.arange(count), indices)), (count, among))
        return sparse.kron(sparse.eye_array(kinds), one, "csr")

    weigh = sparse.block_array([[sparse.diags_array(each) for each in row] for row in weights])
    onward, back = weigh @ picking(sender, nodes), weigh @ picking(reverse, count)
    sums = [-picking(receiver, nodes).T, sparse.eye_array(kinds * nodes)]
    ones, low = np.repeat([1.0, 0.0], [kinds * count, kinds * nodes]), 0.0
    for _ in range(_MOST_INVERSIONS):
        if high - low <= _TOLERANCE * high:
            break
        x, is_above = (low + high) / 2, False
        system = sparse.block_array([[x * sparse.eye_array(kinds * count) + back, -onward], sums])
        with suppress(RuntimeError):  # singular, where x is an eigenvalue
            is_above = bool((splu(system.tocsc()).solve(ones)[: kinds * count] > 0).all())
        low, high = (low, x) if is_above else (x, high)
    return high if low else 0.0


def _on_loops(network: Network, is_live: Flags) -> Flags:
    """The live arcs within a strong component, without the trees that hang from it."""
    size = len(network.nodes)
    if (is_live != is_live[network.reverse]).any():
        ends = network.sender[is_live], network.receiver[is_live]
        links = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(size, size))
        component = connected_components(links, connection="strong")[1]
        is_live = is_live & (component[network.sender] == component[network.receiver])
    is_joined = is_live | is_live[network.reverse]
    degree = np.bincount(network.receiver[is_joined], minlength=size)
    _prune_leaves(network.first_arc, network.sender, network.reverse, is_joined, degree)
    return is_live & is_joined


@kernel
def _prune_leaves(first_arc: Ints, sender: Ints, reverse: Ints, kept: Flags, degree: Ints) -> None:
    for start in range(len(degree)):
        leaf = start
        while degree[leaf] == 1:
            arc = first_arc[leaf]
            while not kept[arc]:
                arc += 1
            kept[arc] = kept[reverse[arc]] = False
            degree[leaf], leaf = 0, sender[arc]
            degree[leaf] -= 1
