"""SIR's epidemic threshold, from the non-backtracking matrix.

An infected node passes the infection along an edge, sooner or later, with probability
λ / (λ + μ − λμ). DMP's outbreak grows when that times the leading eigenvalue ρ exceeds 1.
"""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigs

from dmpviz.base.arrays import Floats
from dmpviz.networks.network import Network
from dmpviz.networks.structure import per_network

_DENSE_ARCS = 400


@per_network
def leading_eigenvalue(network: Network) -> float:
    """ρ of the matrix that takes arc l→k to each arc k→i with i ≠ l. It is 0 without loops."""
    size = len(network.nodes)

    def onward(flow: Floats) -> Floats:
        arriving = np.bincount(network.receiver, flow, minlength=size)
        return np.asarray(arriving[network.sender] - flow[network.reverse])

    # Arcs that no endless walk passes add only zero eigenvalues, which upset the iteration.
    alive = network.arc_edge >= 0
    while True:
        fed = onward(alive.astype(np.float64)) > 0
        continued = onward(alive[network.reverse].astype(np.float64))[network.reverse] > 0
        if (kept := alive & fed & continued).sum() == alive.sum():
            break
        alive = kept
    arcs = np.flatnonzero(alive)

    def multiply(vector: Floats) -> Floats:
        flow = np.zeros(network.arc_count)
        flow[arcs] = vector.ravel()
        return onward(flow)[arcs]

    if len(arcs) == 0:
        return 0.0
    branching = multiply(np.ones(len(arcs)))
    if branching.min() == branching.max():  # rings and regular graphs
        return float(branching[0])
    if len(arcs) <= _DENSE_ARCS:
        return float(np.linalg.eigvals([multiply(row) for row in np.eye(len(arcs))]).real.max())
    operator = LinearOperator((len(arcs), len(arcs)), multiply, dtype=np.float64)
    return float(eigs(operator, 1, which="LR", v0=branching, ncv=40, tol=1e-10)[0].real[0])


def critical_lam(mu: Floats, rho: float) -> Floats:
    """The λ at the threshold, for ρ > 1."""
    return mu / (rho - 1 + mu)
