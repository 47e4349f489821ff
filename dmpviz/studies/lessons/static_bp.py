"""Static belief propagation (the paper's appendix A), for models with pairwise factors.

P(σ) ∝ ∏_i field_i(σ_i) ∏_edges coupling(σ_tail, σ_head). ``fields`` is (nodes, states), and
``couplings`` is (edges, states, states). Each function returns (nodes, states) marginals.
"""

from itertools import product

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.networks.network import Network
from dmpviz.solvers.dmp.cavity import products

_ROUNDS, _SETTLED = 20_000, 1e-14


def belief_propagation(network: Network, fields: Floats, couplings: Floats) -> Floats:
    """m^{k→i}(σ_i) ∝ Σ_{σ_k} coupling(σ_k, σ_i) field_k(σ_k) ∏_{l≠i} m^{l→k}(σ_k)."""
    on_arc = _on_arcs(network, couplings)
    messages, cavity = np.ones((2, fields.shape[1], network.arc_count))
    for _ in range(_ROUNDS):
        products(network, messages, cavity)
        sent = np.einsum("ak,ka,aki->ai", fields[network.sender], cavity, on_arc)
        before, messages = messages, np.ascontiguousarray(_normalised(sent).T)
        if np.abs(messages - before).max(initial=0) < _SETTLED:
            break
    return _normalised(fields * products(network, messages, None).T)


def mean_field(network: Network, fields: Floats, couplings: Floats) -> Floats:
    """Each node answers its neighbours' marginals, which already hold its own influence."""
    energy, marginals = np.log(_on_arcs(network, couplings)), _normalised(fields)
    for _ in range(_ROUNDS):
        pull = np.zeros(fields.shape)
        np.add.at(
            pull, network.receiver, np.einsum("ak,aki->ai", marginals[network.sender], energy)
        )
        before, marginals = marginals, (marginals + _normalised(fields * np.exp(pull))) / 2
        if np.abs(marginals - before).max() < _SETTLED:
            break
    return marginals


def enumeration(network: Network, fields: Floats, couplings: Floats) -> Floats:
    size, states = fields.shape
    marginals, (tail, head) = np.zeros(fields.shape), network.edges.T
    for configuration in map(np.array, product(range(states), repeat=size)):
        pairs = couplings[np.arange(len(tail)), configuration[tail], configuration[head]]
        nodes = np.arange(size), configuration
        marginals[nodes] += fields[nodes].prod() * pairs.prod()
    return _normalised(marginals)


def _on_arcs(network: Network, couplings: Floats) -> Floats:
    """By arc, the sender's state and the receiver's."""
    along = network.edges[network.arc_edge, 0] == network.sender
    listed = couplings[network.arc_edge]
    return np.where(along[:, None, None], listed, listed.swapaxes(1, 2))


def _normalised(rows: Floats) -> Floats:
    return np.asarray(rows / rows.sum(axis=1, keepdims=True))
