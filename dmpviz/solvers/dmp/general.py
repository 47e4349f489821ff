"""Any rule model, by signed histories (see `histories`).

For the arc k→i, with h a bound history of i and g a history of k:

    own[g, k]       k's initial probability times the signs and own factors along g
    weights[g]      W(g), that is own times the product of χ(g) over k's other arcs
    carried[a][h]   F(h, a), the mass of k that was already in the free state a a step ago
    beside[a][h]    B(h, a) = Σ C(h, g) W(g) over the g that end in a, plus F(h, a)
    chi[h]          χ(h, q) = Σ_a B(h, a) q(a), the chance that k leaves i quiet along h

A history that enters a free state is kept for that one step and then joins F. Every step is thus
one contraction with C.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dmpviz.arrays import Floats
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.coupling import Coupling
from dmpviz.solvers.dmp.histories import (
    Layer,
    Term,
    bound_states,
    layer_sizes,
    quiet_factor,
    terms_of,
)
from dmpviz.solvers.dmp.scheme import Scheme
from dmpviz.solvers.problem import Problem, Progress

_ALL = slice(None)


class GeneralScheme(Scheme):
    def __init__(self, problem: Problem, rules: Sequence[PlacedRule]) -> None:
        super().__init__(problem)
        self.rules = rules
        node_count, self.state_count = problem.initial.shape
        bound = bound_states(rules)
        terms = [t for state in range(self.state_count) for t in terms_of(rules, state, node_count)]
        self.bound_terms = [term for term in terms if term.source in bound]
        self.free_terms = [term for term in terms if term.source not in bound]
        occupied = np.flatnonzero(problem.initial.any(axis=0)).tolist()
        self.first_layer = Layer(dict.fromkeys(occupied, 1), bound)
        self.coupling = Coupling(self.network, rules)

    def cost(self, steps: int) -> Cost:
        arcs, nodes = self.network.arc_count, len(self.network.nodes)
        free_count = self.state_count - len(self.first_layer.bound)
        bound, size = self._sizes(max(steps - 1, 0))
        rows_per_arc = size + (self.state_count + free_count + 2) * bound + 4
        rows_per_node = size + 2 * self._sizes(steps)[1]
        memory = 8 * (arcs * rows_per_arc + nodes * rows_per_node)
        memory += 500 * len(self.bound_terms) * steps  # the layers' bookkeeping
        sampled = np.linspace(0, max(steps - 1, 0), 9).round()
        seconds = steps * np.mean([self._step_seconds(int(t)) for t in sampled])
        return Cost(memory + self.coupling.memory(bound * size), float(seconds))

    def _sizes(self, t: int) -> tuple[float, float]:
        return layer_sizes(self.first_layer, self.bound_terms, self.state_count, t)

    def _step_seconds(self, t: int) -> float:
        bound, size = self._sizes(t)
        return (
            3e-4 + 1.5e-8 * size * self.network.arc_count + self.coupling.seconds(bound * size, t)
        )

    def run(self, probabilities: Floats, progress: Progress) -> None:
        steps = self.problem.steps
        final_size = self._sizes(steps)[1]
        layer = self.first_layer
        own = probabilities[0].T[list(layer.rows)]
        weights = own.take(self.network.sender, axis=1)
        carried: dict[int, Floats] = {}
        for t in range(1, steps + 1):
            self.coupling.advance(layer)
            beside = self.coupling.contract(weights)
            for state in carried:
                beside[state] = beside.get(state, 0) + carried[state]
            del weights, carried  # the largest arrays; their successors come next

            layer = layer.extended(self.bound_terms)
            for term in self.free_terms:
                probabilities[t, :, term.target] += term.own * probabilities[t - 1, :, term.source]
            own, weights = self._extend(layer, beside, own, probabilities[t], last=t == steps)
            carried = self._carry(layer, beside) if t < steps else {}
            del beside
            # Later steps have more histories, and take longer in proportion.
            progress(t / steps * min(1.0, (layer.size + 1) / (final_size + 1)))

    def _extend(
        self, layer: Layer, beside: dict[int, Floats], own: Floats, marginals: Floats, last: bool
    ) -> tuple[Floats, Floats]:
        """``own`` and ``weights`` of the new layer. Adds its histories to ``marginals``."""
        network = self.network
        new_own = np.empty((layer.size, len(network.nodes)))
        weights = np.empty((0 if last else layer.size, network.arc_count))
        sharing_q: dict[object, list[tuple[Term, slice, slice]]] = defaultdict(list)
        for term, old, new in layer.extensions:
            sharing_q[term.source, term.contacts].append((term, old, new))

        for extensions in sharing_q.values():
            first, old, _ = extensions[0]
            full, cavity = products(network, self._chi(first, old, beside))
            for term, _, new in extensions:
                new_own[new] = own[old] * term.own
                marginals[:, term.target] += (new_own[new] * full).sum(axis=0)
                if not last:
                    np.take(new_own[new], network.sender, axis=1, out=weights[new], mode="clip")
                    weights[new] *= cavity
            del cavity
        return new_own, weights

    def _chi(self, term: Term, rows: slice, beside: dict[int, Floats]) -> Floats:
        chi = np.zeros((rows.stop - rows.start, self.network.arc_count))
        for state, mass in beside.items():
            quiet = quiet_factor(self.rules, term.contacts, state, _ALL)
            chi += mass[rows] if isinstance(quiet, float) else mass[rows] * quiet
        return chi

    def _carry(self, layer: Layer, beside: dict[int, Floats]) -> dict[int, Floats]:
        """F of the new layer: k's free mass leaves i quiet, and takes its own Markov step."""
        shape = layer.bound_size, self.network.arc_count
        carried: dict[int, Floats] = defaultdict(lambda: np.zeros(shape))
        for free in self.free_terms:
            if free.source not in beside:
                continue
            chance = free.own[self.network.sender]
            for term, old, new in layer.extensions:
                if term.target in layer.bound:
                    quiet = quiet_factor(self.rules, term.contacts, free.source, _ALL)
                    carried[free.target][new] += beside[free.source][old] * (quiet * chance)
        return carried
