"""Any rule model, by signed histories (see `histories`).

For the arc k→i, with h a bound history of i and g a history of k:

    own[g, k]       k's initial probability times the signs and own factors along g
    weights[g]      W(g), that is own times the product of χ(g) over k's other arcs
    carried[a][h]   F(h, a), the mass of k that was already in the free state a a step ago
    beside[a][h]    B(h, a) = Σ C(h, g) W(g) over the g that end in a, plus F(h, a)
    chi[h]          χ(h), the chance that k leaves i quiet along h

A step extends h by a factor q: χ(h, q) = χ(h) − Σ_a B(h, a) (1 − q(a)). Since Σ_a B = χ(h), this
equals Σ_a B q, but that form multiplies its rounding error by the degree at every step. The
difference also needs B only for the states that can act on a neighbour, now or later.

A history that enters a free state is kept for that one step and then joins F. Every step is thus
one contraction with C.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter

import numpy as np

from dmpviz.base.arrays import Flags, Floats
from dmpviz.base.progress import Progress
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.coupling import Coupling
from dmpviz.solvers.dmp.histories import (
    Layer,
    Term,
    all_terms,
    bound_states,
    layer_sizes,
    leading_to,
    quiet_factor,
)
from dmpviz.solvers.dmp.reach import Reach
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme

_ALL = slice(None)


@dataclass
class _Messages:
    own: Floats
    weights: Floats
    chi: Floats
    carried: dict[int, Floats] = field(default_factory=dict)


class GeneralScheme(Scheme):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.rules = rules = problem.rules  # `run` moves these on from step to step
        self.state_count = len(problem.states)
        bound = bound_states(rules)
        self.contact_states = {rule.contact for rule in rules if rule.contact is not None}
        self.acting = leading_to(self.contact_states, rules) - set(bound)  # the free ones
        terms = all_terms(rules, self.state_count)
        self.bound_terms = [term for term in terms if term.source in bound]
        self.free_terms = [term for term in terms if term.source not in bound]

        tracked = self.acting.union(bound)
        self.tracked_terms = [term for term in self.bound_terms if term.target in tracked]
        occupied = [state for state in tracked if problem.initial[:, state].any()]
        self.first_layer = Layer(dict.fromkeys(occupied, 1), bound)
        self.coupling = Coupling(problem, self.tracked_terms)

    def cost(self, steps: int) -> Cost:
        arcs, nodes = self.network.arc_count, len(self.network.nodes)
        bound, size = self._sizes(max(steps - 1, 0))
        rows_per_arc = size + (len(self.contact_states) + 2 * len(self.acting) + 3) * bound + 4
        memory = 8 * (arcs * rows_per_arc + nodes * (size + 4 * self._sizes(steps)[1]))
        memory += 500 * len(self.bound_terms) * steps  # the layers' bookkeeping
        sampled = np.linspace(0, max(steps - 1, 0), 9).round()
        seconds = steps * np.mean([self._step_seconds(int(t)) for t in sampled])
        return Cost(memory + self.coupling.memory(bound * size, steps), float(seconds))

    @property
    def exponent(self) -> int:
        (bound, size), (more_bound, more) = self._sizes(1000), self._sizes(2000)
        power = round(float(np.log2(max(more_bound * more, 1) / max(bound * size, 1))))
        return 1 + power

    def _sizes(self, t: int) -> tuple[float, float]:
        return layer_sizes(self.first_layer, self.tracked_terms, self.state_count, t)

    def _step_seconds(self, t: int) -> float:
        bound, size = self._sizes(t)
        return 3e-4 + 3e-8 * size * self.network.arc_count + self.coupling.seconds(bound * size, t)

    def run(self, probabilities: Floats, progress: Progress) -> None:
        steps = self.problem.steps
        final_size = self._sizes(steps)[1]
        layer = self.first_layer
        own = probabilities[0].T[list(layer.rows)]
        now = _Messages(
            own,
            own.take(self.network.sender, axis=1),
            np.ones((layer.bound_size, self.network.arc_count)),
        )
        reach = Reach(self.network, probabilities[0])
        self.coupling.start(layer, math.prod(self._sizes(max(steps - 1, 0))))
        for t, rules in enumerate(self.problem.rules_by_step(), start=1):
            self.rules = rules
            beside = self._beside(now, reach.mask)
            for term in self.free_terms:
                leaving = self._own(term) * probabilities[t - 1, :, term.source]
                probabilities[t, :, term.target] += leaving
            following = layer.extended(self.tracked_terms if t < steps else ())
            now = self._extend(now, beside, layer, following, probabilities[t])
            now.carried = self._carry(following, beside)
            layer = following
            beside.clear()
            if t < steps:
                self.coupling.advance(layer, rules)
                reach.advance(rules)
            # Later steps have more histories, and take longer in proportion.
            progress(t / steps * min(1.0, (layer.size + 1) / (final_size + 1)) if t < steps else 1)

    def _own(self, term: Term) -> Floats:
        return term.own(self.rules, len(self.network.nodes))

    def _beside(self, now: _Messages, reached: Flags) -> dict[int, Floats]:
        """B. Empties ``now.weights`` and ``now.carried``, to make room for their successors."""
        beside = self.coupling.contract(now.weights, self.contact_states | self.acting)
        for state, mass in now.carried.items():
            beside[state] = np.add(mass, beside.get(state, 0), out=mass)
        for state, mass in beside.items():
            if not reached[state].all():
                mass *= reached[state][self.network.sender]
        now.weights, now.carried = np.empty(0), {}
        return beside

    def _extend(
        self,
        now: _Messages,
        beside: dict[int, Floats],
        layer: Layer,
        following: Layer,
        marginals: Floats,
    ) -> _Messages:
        """The messages of the ``following`` layer. Adds every extension to ``marginals``."""
        network = self.network
        new = _Messages(
            np.empty((following.size, len(network.nodes))),
            np.empty((following.size, network.arc_count)),
            np.empty((following.bound_size, network.arc_count)),
        )
        places = {term: rows for term, _, rows in following.extensions}
        for (state, contacts), group in groupby(self.bound_terms, attrgetter("source", "contacts")):
            if state not in layer.rows:
                continue
            old = layer.rows[state]
            chi = self._quiet(now.chi, old, contacts, beside)
            cavity = np.empty(chi.shape)  # its pages are untouched, and free, if nothing follows
            full = products(network, chi, cavity if places else None)
            for term in group:
                own = now.own[old] * self._own(term)
                marginals[:, term.target] += (own * full).sum(axis=0)
                if rows := places.get(term):
                    new.own[rows] = own
                    np.take(own, network.sender, axis=1, out=new.weights[rows], mode="clip")
                    new.weights[rows] *= cavity
                    if term.target in layer.bound:
                        new.chi[rows] = chi
            del chi, cavity
        return new

    def _quiet(
        self, chi: Floats, rows: slice, contacts: tuple[int, ...], beside: dict[int, Floats]
    ) -> Floats:
        """χ(h, q) for the histories in ``rows`` and the q of the rules ``contacts``."""
        extended = chi[rows]
        for state in beside.keys() & {self.rules[index].contact for index in contacts}:
            fired = beside[state][rows] * (1 - quiet_factor(self.rules, contacts, state, _ALL))
            extended = np.subtract(extended, fired, out=fired)
        return extended

    def _carry(self, layer: Layer, beside: dict[int, Floats]) -> dict[int, Floats]:
        """F of the new layer: k's free mass leaves i quiet, and takes its own Markov step."""
        shape = layer.bound_size, self.network.arc_count
        carried: dict[int, Floats] = defaultdict(lambda: np.zeros(shape))
        for free in self.free_terms:
            if free.source not in beside or free.target not in self.acting:
                continue
            chance = self._own(free)[self.network.sender]
            for term, old, new in layer.extensions:
                if term.target in layer.bound:
                    quiet = quiet_factor(self.rules, term.contacts, free.source, _ALL)
                    carried[free.target][new] += beside[free.source][old] * (quiet * chance)
        return carried
