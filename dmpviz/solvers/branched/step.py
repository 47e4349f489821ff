"""One exact step from a configuration in which every node's state is certain."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from dmpviz.base.arrays import Bytes, Floats, Ints, kernel
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.networks.network import Network
from dmpviz.solvers.problem import Dynamics

# From each node's state to its (nodes, states) probabilities a step later, which are independent.
Step: TypeAlias = Callable[[Bytes], Floats]


def exact_step(network: Network, dynamics: Dynamics, states: int) -> Step:
    if isinstance(dynamics, PlacedRFIM):
        return lambda up: _flips(network, dynamics, up)
    rules = [(r.source, r.target, -1 if r.contact is None else r.contact) for r in dynamics]
    table = np.array(rules, dtype=np.int64).reshape(-1, 3)
    rates = np.zeros((len(rules), max(network.arc_count, len(network.nodes))))
    for row, rule in zip(rates, dynamics, strict=True):
        row[: len(rule.rate)] = rule.rate
    arcs = network.first_arc, network.sender, network.reverse
    return lambda state: _moves(*arcs, table, rates, state, states)


def _flips(network: Network, spins: PlacedRFIM, up: Bytes) -> Floats:
    pull = np.bincount(network.receiver, spins.coupling * up[network.sender], minlength=len(up))
    chance = np.where(up, 1.0, spins.flip_chance * (pull > spins.barrier))
    return np.column_stack([1 - chance, chance])


@kernel
def _moves(
    first_arc: Ints,
    sender: Ints,
    reverse: Ints,
    rules: Ints,
    rates: Floats,
    state: Bytes,
    states: int,
) -> Floats:
    """A row of ``rules`` is (source, target, contact or −1), and has that row of ``rates``."""
    size = len(state)
    following, stays, quiet = np.zeros((size, states)), np.ones(size), np.empty(size)
    for rule in range(len(rules)):
        source, target, contact = rules[rule, 0], rules[rule, 1], rules[rule, 2]
        for i in range(size):
            quiet[i] = 1 - rates[rule, i] if contact < 0 else 1.0
        for k in range(size):
            if state[k] == contact:
                for arc in range(first_arc[k], first_arc[k + 1]):
                    quiet[sender[arc]] *= 1 - rates[rule, reverse[arc]]
        for i in range(size):
            if state[i] == source:
                following[i, target] += stays[i] * (1 - quiet[i])
                stays[i] *= quiet[i]
    for i in range(size):
        following[i, state[i]] += stays[i]
    return following
