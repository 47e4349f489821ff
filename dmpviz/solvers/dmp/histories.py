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
from itertools import accumulate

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


class Layer:
    """The histories of one time, in rows sorted by last state, with the bound states first."""

    def __init__(self, counts: dict[int, int], bound: Sequence[int]) -> None:
        order = sorted((s for s in counts if counts[s]), key=lambda s: (s not in bound, s))
        ends = list(accumulate(counts[state] for state in order))
        self.rows = {s: slice(end - counts[s], end) for s, end in zip(order, ends, strict=True)}
        self.size = sum(counts.values())
        self.bound = bound
        self.bound_size = sum(counts.get(state, 0) for state in bound)
        # For each term of the step that led here: the rows it extended, and the rows it made.
        self.extensions: list[tuple[Term, slice, slice]] = []

    def extended(self, terms: Sequence[Term]) -> "Layer":
        counts: dict[int, int] = defaultdict(int)
        placed = []
        for term in terms:
            if old := self.rows.get(term.source):
                placed.append((term, old, counts[term.target]))
                counts[term.target] += old.stop - old.start
        layer = Layer(counts, self.bound)
        for term, old, offset in placed:
            start = layer.rows[term.target].start + offset
            layer.extensions.append((term, old, slice(start, start + old.stop - old.start)))
        return layer


def layer_sizes(first: Layer, terms: Sequence[Term], states: int, t: int) -> tuple[float, float]:
    """How many bound histories, and how many in all, there are at time t."""
    growth = np.zeros((states, states))
    for term in terms:
        growth[term.target, term.source] += 1
    start = np.array([state in first.rows for state in range(states)], dtype=float)
    with np.errstate(over="ignore", invalid="ignore"):
        counts = np.linalg.matrix_power(growth, t) @ start
    counts = np.nan_to_num(counts, nan=1e100).clip(max=1e100)
    return float(counts[list(first.bound)].sum()), float(counts.sum())
