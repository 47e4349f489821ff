"""The approximations that DMP improves on. None has a cavity.

With P_k(x) the chance that k is in the state x, a node's rules stay quiet with probability

    mean field          ∏_k Σ_x P_k(x) q(x)       over its own neighbours
    degree mean field   (Σ_x Θ(x) q(x))^degree    Θ is the state at the far end of a random arc
    well mixed          (Σ_x ρ(x) q(x))^⟨degree⟩  ρ is the state of a random node

where q(x) is the chance that a neighbour in x fires none of them (see `histories`). The last two
use the mean q over arcs, and from step 1 on they give all nodes of a class the same values.
"""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.histories import all_terms, quiet_factor, staged_terms
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme


class _Approximation(Scheme):
    def cost(self, steps: int) -> Cost:
        size = self.network.arc_count + len(self.network.nodes) * len(self.problem.stages(steps))
        return Cost(8 * 8 * size, steps * (1e-4 + 3e-8 * size) * (len(self.problem.rules) + 1))

    def run(self, probabilities: Floats, progress: Progress) -> None:
        stages = self.problem.stages()
        terms = staged_terms(all_terms(self.problem.rules, len(self.problem.states)), stages)
        now = self.pooled(stages.entered(probabilities[0]))
        for t, rules in enumerate(self.problem.rules_by_step(), start=1):
            quiet = {
                contacts: self.quiet(stages.summed(now), rules, contacts)
                for contacts in {term.contacts for term in terms}
            }
            following = np.zeros(now.shape)
            for term in terms:
                chance = term.own(rules, len(now)) * quiet[term.contacts]
                following[:, term.target] += now[:, term.source] * chance
            # Rounding error below 0 would otherwise grow like an outbreak.
            now = self.pooled(following.clip(0, 1))
            probabilities[t] = stages.summed(now)
            progress(t / self.problem.steps)

    def pooled(self, probabilities: Floats) -> Floats:
        return probabilities

    @abstractmethod
    def quiet(self, now: Floats, rules: Sequence[PlacedRule], contacts: tuple[int, ...]) -> Floats:
        """For each node, the chance that no neighbour fires one of the rules ``contacts``."""

    def firing(self, rules: Sequence[PlacedRule], contacts: tuple[int, ...]) -> dict[int, Floats]:
        """1 − q(x) on each arc, for the states x that act."""
        acting = {x for index in contacts if (x := rules[index].contact) is not None}
        return {x: 1 - np.asarray(quiet_factor(rules, contacts, x, slice(None))) for x in acting}


class MeanField(_Approximation):
    def quiet(self, now: Floats, rules: Sequence[PlacedRule], contacts: tuple[int, ...]) -> Floats:
        spared = np.ones((1, self.network.arc_count))
        for state, fires in self.firing(rules, contacts).items():
            spared -= now[self.network.sender, state] * fires
        return np.asarray(products(self.network, spared, None)[0])


class ClassMeanField(_Approximation):
    """The classes are the degrees or, without ``by_degree``, all nodes together. Immune nodes are
    a class apart, and their edges do not count."""

    def __init__(self, problem: Problem, by_degree: bool) -> None:
        super().__init__(problem)
        network, takes_part = self.network, problem.not_immune
        live = (network.arc_edge >= 0) & takes_part[network.sender] & takes_part[network.receiver]
        self.arcs = max(int(live.sum()), 1)
        degree, self.acts_on = (
            np.bincount(end[live], minlength=len(takes_part))
            for end in (network.receiver, network.sender)
        )
        self.degree = degree if by_degree else takes_part * (live.sum() / max(takes_part.sum(), 1))
        self.member_of = np.unique(np.where(takes_part, self.degree, -1), return_inverse=True)[1]

    def pooled(self, probabilities: Floats) -> Floats:
        sums = np.column_stack([np.bincount(self.member_of, column) for column in probabilities.T])
        return np.asarray((sums / np.bincount(self.member_of)[:, None])[self.member_of])

    def quiet(self, now: Floats, rules: Sequence[PlacedRule], contacts: tuple[int, ...]) -> Floats:
        fired = 0.0
        for state, fires in self.firing(rules, contacts).items():
            fired += (self.acts_on @ now[:, state] / self.arcs) * (fires.sum() / self.arcs)
        return np.asarray(max(1 - fired, 0.0) ** self.degree)
