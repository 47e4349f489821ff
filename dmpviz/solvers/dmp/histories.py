"""Signed histories: a rule model's trajectories as sums of plain products over neighbours.

Let quiet(m) be the chance that none of a state's first m rules fires. It is a factor of the
node's own times a factor q for each neighbour. Rule m is taken with probability
quiet(m − 1) − quiet(m), and the node stays with quiet(last). A `Term` is one such summand, and a
history is a chain of terms. A state is *bound* while a contact rule lies ahead of it, and *free*
otherwise. Only histories in bound states are extended.

A fair draw among m rules is the same as trying them in a random order. The rules ahead of a given
one are then the set S with the chance |S|! (m − 1 − |S|)! / m!, which weighs its two summands.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.rules import PlacedRule
from dmpviz.models.stages import Stages


@dataclass(frozen=True, eq=False)
class Term:
    source: int
    target: int
    contacts: tuple[int, ...]  # indices of the contact rules that stayed quiet; they make up q
    # Summands of the node's own factor: a weight, and the rules without contact that stayed quiet.
    signs: tuple[tuple[float, tuple[int, ...]], ...]
    age: int = 0  # in the source state, for a term between hidden stages

    def own(
        self, rules: Sequence[PlacedRule], node_count: int, age: int | Ints | None = None
    ) -> Floats:
        total, age = np.zeros(node_count), self.age if age is None else age
        for sign, quiet in self.signs:
            total += sign * math.prod(1 - rules[index].rate_at(age) for index in quiet)
        return total


def all_terms(rules: Sequence[PlacedRule], state_count: int) -> list[Term]:
    """They depend on the rules' states, and not on their rates."""
    return [term for state in range(state_count) for term in _terms_from(rules, state)]


def staged_terms(terms: Sequence[Term], stages: Stages) -> list[Term]:
    """A copy of each for every hidden stage of its source, in the order of the stages."""

    def at(stage: int, term: Term) -> Term:
        stays = term.target == term.source
        target = stages.following[stage] if stays else stages.first[term.target]
        return replace(term, source=stage, target=int(target), age=int(stages.age_of[stage]))

    states = enumerate(stages.state_of.tolist())
    return [at(stage, term) for stage, state in states for term in terms if term.source == state]


def _terms_from(rules: Sequence[PlacedRule], state: int) -> list[Term]:
    """The summands of one step from ``state``, with those of equal q and target merged."""
    # Weights are added up per own factor and as fractions, so that what cancels vanishes exactly.
    signs: dict[tuple[tuple[int, ...], int], dict[tuple[int, ...], Fraction | int]] = defaultdict(
        dict
    )

    def add(weight: Fraction | int, quiet: Sequence[int], target: int) -> None:
        contacts = tuple(index for index in sorted(quiet) if rules[index].contact is not None)
        alone = tuple(index for index in sorted(quiet) if rules[index].contact is None)
        signs[contacts, target][alone] = signs[contacts, target].get(alone, 0) + weight

    rivals = [index for index, rule in enumerate(rules) if rule.source == state]
    for index in rivals:
        for chance, ahead in _rules_ahead(index, rivals, rules[index].is_fair):
            add(chance, ahead, rules[index].target)
            add(-chance, (*ahead, index), rules[index].target)
    add(1, rivals, state)
    return [
        Term(state, target, quiet, tuple((float(n), own) for own, n in weights.items() if n))
        for (quiet, target), weights in signs.items()
        if any(weights.values())
    ]


def _rules_ahead(
    rule: int, rivals: list[int], is_fair: bool
) -> Iterator[tuple[Fraction | int, Sequence[int]]]:
    """Each set of rules that may be tried before this one, with its chance."""
    if not is_fair:
        yield 1, rivals[: rivals.index(rule)]
        return
    others = [index for index in rivals if index != rule]
    for size in range(len(rivals)):
        chance = Fraction(1, len(rivals) * math.comb(len(others), size))
        yield from ((chance, ahead) for ahead in combinations(others, size))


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
