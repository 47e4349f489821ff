"""One exact step from a configuration in which every node's state is certain."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from dmpviz.base.arrays import Bytes, Floats, Ints, inner_kernel, kernel
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.ties import QUADRATURE
from dmpviz.networks.network import Network
from dmpviz.solvers.problem import Dynamics

# From each node's state, and its age in it if there are durations, to its (nodes, states)
# probabilities a step later, which are independent.
Step: TypeAlias = Callable[[Bytes, Ints | None], Floats]


def exact_step(network: Network, dynamics: Dynamics, states: int) -> Step:
    if isinstance(dynamics, PlacedRFIM):
        return lambda up, _: _flips(network, dynamics, up)
    rules = [
        (r.source, r.target, -1 if r.contact is None else r.contact, r.is_fair) for r in dynamics
    ]
    table = np.array(rules, dtype=np.int64).reshape(-1, 4)
    rates = np.zeros((len(rules), max(network.arc_count, len(network.nodes))))
    for row, rule in zip(rates, dynamics, strict=True):
        row[: len(rule.rate)] = rule.rate
    arcs = network.first_arc, network.sender, network.reverse

    def step(state: Bytes, ages: Ints | None) -> Floats:
        for row, rule in zip(rates, dynamics, strict=True):
            if ages is not None and rule.by_age is not None:
                row[: len(state)] = rule.rate_at(ages)
        return _moves(*arcs, table, rates, state, states)

    return step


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
    """A row of ``rules`` is (source, target, contact or −1, whether its ties are fair), and has
    that row of ``rates``."""
    size = len(state)
    following, stays, quiet = np.zeros((size, states)), np.ones(size), np.ones((len(rules), size))
    for rule in range(len(rules)):
        contact = rules[rule, 2]
        for k in range(size):
            if contact < 0:
                quiet[rule, k] = 1 - rates[rule, k]
            elif state[k] == contact:
                for arc in range(first_arc[k], first_arc[k + 1]):
                    quiet[rule, sender[arc]] *= 1 - rates[rule, reverse[arc]]
    for rule in range(len(rules)):
        source, target, is_fair = rules[rule, 0], rules[rule, 1], rules[rule, 3]
        for i in range(size):
            if state[i] == source and quiet[rule, i] < 1:
                unopposed = _wins_the_draw(rules, rule, quiet, i) if is_fair else stays[i]
                following[i, target] += unopposed * (1 - quiet[rule, i])
                stays[i] *= quiet[rule, i]
    for i in range(size):
        following[i, state[i]] += stays[i]
    return following


@inner_kernel
def _wins_the_draw(rules: Ints, rule: int, quiet: Floats, i: int) -> float:
    """Given that it fires: the integral of `winning_chances`."""
    total = 0.0
    for turn, weight in QUADRATURE:
        unopposed = weight
        for other in range(len(rules)):
            if other != rule and rules[other, 0] == rules[rule, 0]:
                unopposed *= 1 - turn * (1 - quiet[other, i])
        total += unopposed
    return total
