"""The reproduction number R: by what factor the cases grow from one generation to the next.

It is the leading eigenvalue of the non-backtracking matrix, with each arc weighted by the chance
that its sender, once infected, ever transmits along it. A case is of the *kind* of the state in
which it began. Its course is a Markov chain, so that chance is found from the last state backward.
"""

import math
from collections.abc import Sequence

import networkx as nx
import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rules import PlacedRule, RuleBased
from dmpviz.models.threshold import Threshold
from dmpviz.models.ties import winning_chances
from dmpviz.networks.network import Network
from dmpviz.networks.non_backtracking import leading_eigenvalue


class UndefinedError(InputError):
    """This model has no reproduction number on this network."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"The reproduction number is not defined here. {cause}")


def reproduction_at(network: Network, model: Model, step: int = 0) -> float:
    """If the rates of ``step`` held for ever, and all who are not immune were susceptible."""
    if network.contacts is not None:
        raise UndefinedError("It needs a network that does not change.")
    if isinstance(model, Threshold) and model.needed(network).max() > 1:
        raise UndefinedError("In the threshold model, one case alone may infect nobody.")
    if not isinstance(model, RuleBased | Threshold):
        raise UndefinedError("The RFIM counts neighbours, and has no cases that pass it on.")
    rules = model.place(network, step)
    infections = [rule for rule in rules if rule.source == 0 and rule.contact]
    courses = _courses(rules, infections, model.states)

    begets = nx.DiGraph(
        (kind, rule.target)
        for kind, course in courses.items()
        for rule in infections
        if rule.contact in course
    )
    largest = 0.0
    for kinds in nx.strongly_connected_components(begets):  # rivals grow each by itself
        chances = [_ever_transmits(network, rules, infections, courses, kinds, to) for to in kinds]
        largest = max(largest, leading_eigenvalue(network, np.array(chances)))
    return largest


def _courses(
    rules: Sequence[PlacedRule], infections: Sequence[PlacedRule], states: Sequence[str]
) -> dict[int, list[int]]:
    """For each kind of case, the states that it can pass through, the last ones first."""
    if not infections:
        raise UndefinedError(f"No rule lets a case move a neighbour out of {states[0]}.")
    moves = nx.DiGraph((rule.source, rule.target) for rule in rules)
    courses = {}
    for kind in {rule.target for rule in infections}:
        course = moves.subgraph({kind} | nx.descendants(moves, kind))
        if not nx.is_directed_acyclic_graph(course):
            raise UndefinedError("A rule leads back, so one node can be a case several times.")
        for rule in rules:
            if rule.contact is not None and rule.source in course:
                source, contact, target = (
                    states[s] for s in (rule.source, rule.contact, rule.target)
                )
                raise UndefinedError(
                    f"By the rule {source} + {contact} -> {target}, a case's course depends on "
                    "its neighbours."
                )
        courses[kind] = list(nx.topological_sort(course))[::-1]
    return courses


def _ever_transmits(
    network: Network,
    rules: Sequence[PlacedRule],
    infections: Sequence[PlacedRule],
    courses: dict[int, list[int]],
    kinds: set[int],
    begotten: int,
) -> list[Floats]:
    """For each of ``kinds`` and each arc: the chance that such a case at its sender ever makes its
    receiver a case of the kind ``begotten``."""
    on_entering: dict[int, Floats] = {}
    for state in dict.fromkeys(state for kind in kinds for state in courses[kind]):
        firing = [rule for rule in infections if rule.contact == state]
        wins = winning_chances([rule.rate for rule in firing], infections[0].is_fair)
        fires = sum(wins, np.zeros(network.arc_count))
        begets = sum(w for w, rule in zip(wins, firing, strict=True) if rule.target == begotten)
        leaving = [rule for rule in rules if rule.source == state]
        ages = max((len(r.by_age) for r in leaving if r.by_age is not None), default=1)
        chance = None
        for age in reversed(range(ages)):
            rates = [_by_sender(network, rule.rate_at(age)) for rule in leaving]
            moves = winning_chances(rates, any(rule.is_fair for rule in leaving))
            later = sum(m * on_entering[r.target] for m, r in zip(moves, leaving, strict=True))
            now = begets + (1 - fires) * later
            if chance is None:  # the last age lasts until something happens
                ends = fires + (1 - fires) * sum(moves)
                chance = np.divide(now, ends, out=np.zeros(len(ends)), where=ends > 0)
            else:
                chance = now + (1 - fires) * math.prod(1 - rate for rate in rates) * chance
        on_entering[state] = np.asarray(chance)
    return [on_entering[kind] for kind in kinds]


def _by_sender(network: Network, by_node: Floats) -> Floats:
    """One value stands for all where they are equal, which saves most of the work."""
    return by_node[:1] if by_node.min() == by_node.max() else by_node[network.sender]
