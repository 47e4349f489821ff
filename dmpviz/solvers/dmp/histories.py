"""Signed histories: a rule model's trajectories as sums of plain products over neighbours.

Let quiet(m) be the chance that none of a state's first m rules fires. It is a factor of the
node's own times a factor q for each neighbour. Rule m is taken with probability
quiet(m − 1) − quiet(m), and the node stays with quiet(last). A `Term` is one such summand, and a
history is a chain of terms. A state is *bound* while a contact rule lies ahead of it, and *free*
otherwise. Only histories in bound states are extended.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.rules import PlacedRule


@dataclass(frozen=True, eq=False)
class Term:
    source: int
    target: int
    contacts: tuple[int, ...]  # indices of the contact rules that stayed quiet; they make up q
    # Summands of the node's own factor: a sign, and the rules without contact that stayed quiet.
    signs: tuple[tuple[int, tuple[int, ...]], ...]

    def own(self, rules: Sequence[PlacedRule], node_count: int) -> Floats:
        total = np.zeros(node_count)
        for sign, quiet in self.signs:
            total += sign * math.prod(1 - rules[index].rate for index in quiet)
        return total


def all_terms(rules: Sequence[PlacedRule], state_count: int) -> list[Term]:
    """They depend on the rules' states, and not on their rates."""
    return [term for state in range(state_count) for term in _terms_from(rules, state)]


def _terms_from(rules: Sequence[PlacedRule], state: int) -> list[Term]:
    """The summands of one step from ``state``, with those of equal q and target merged."""
    alone: tuple[int, ...] = ()
    contacts: tuple[int, ...] = ()
    # Signs are counted per own factor, so that summands which cancel vanish exactly.
    signs: dict[tuple[tuple[int, ...], int], Counter[tuple[int, ...]]] = defaultdict(Counter)
    for index, rule in enumerate(rules):
        if rule.source == state:
            signs[contacts, rule.target][alone] += 1
            if rule.contact is None:
                alone += (index,)
            else:
                contacts += (index,)
            signs[contacts, rule.target][alone] -= 1
    signs[contacts, state][alone] += 1
    return [
        Term(state, target, quiet, tuple((n, own) for own, n in counts.items() if n))
        for (quiet, target), counts in signs.items()
        if any(counts.values())
    ]


def leading_to(states: set[int], rules: Sequence[PlacedRule]) -> set[int]:
    """``states``, and those from which a node can reach one of them."""
    found = set(states)
    for rule in sorted(rules, key=lambda rule: -rule.source):  # rules lead forward
        if rule.target in found:
            found.add(rule.source)
    return found


def bound_states(rules: Sequence[PlacedRule]) -> list[int]:
    return sorted(leading_to({rule.source for rule in rules if rule.contact is not None}, rules))


def quiet_factor(
    rules: Sequence[PlacedRule], contacts: tuple[int, ...], neighbour_state: int, arcs: Ints | slice
) -> Floats | float:
    """q: the chance that a sender in ``neighbour_state`` fires none of the rules ``contacts``."""
    factor: Floats | float = 1.0
    for index in contacts:
        if rules[index].contact == neighbour_state:
            factor = factor * (1 - rules[index].rate[arcs])
    return factor
