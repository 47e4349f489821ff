"""Any rule model, by signed histories (see `histories`).

For the arc k→i, with h a bound history of i and g a history of k:

    own[k, g]           k's initial probability times the signs and own factors along g
    weights[i→k, g]     W(g), that is own times the product of χ(g) over k's other arcs
    carried[·, a, h]    F(h, a), the mass of k that was already in the free state a a step ago
    work[place[h, a]]   B(h, a) = Σ C(h, g) W(g) over the g that end in a, plus F(h, a)
    chi[k→i, h]         χ(h), the chance that k leaves i quiet along h

A step extends h by a factor q: χ(h, q) = χ(h) − Σ_a B(h, a) (1 − q(a)). Since Σ_a B = χ(h), this
equals Σ_a B q, but that form multiplies its rounding error by the degree at every step. The
difference also needs B only for the states that can act on a neighbour, now or later.

A history that enters a free state is kept for that one step and then joins F. Every step is thus
one contraction with C, which `halving` does without ever writing C out. `ages` adds durations.
"""

import math

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress, part
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.general import halving
from dmpviz.solvers.dmp.general.estimate import Estimate
from dmpviz.solvers.dmp.general.layers import family_of
from dmpviz.solvers.dmp.general.messages import Messages
from dmpviz.solvers.dmp.general.quiet import arcs_are_alike
from dmpviz.solvers.dmp.general.reach import Reach
from dmpviz.solvers.dmp.general.steps import Steps
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme


class GeneralScheme(Scheme):
    """``halve=False`` writes C out whole, which costs the paper's T^(2M−1)."""

    def __init__(self, problem: Problem, *, halve: bool = True) -> None:
        super().__init__(problem)
        self.family = family_of(problem.rules, problem.initial)
        self.alike = arcs_are_alike(problem)
        self.halve = halve

    @property
    def exponent(self) -> int:
        """Above 1, halving adds a factor log T."""
        return 1 + self.family.depth * (1 if self.halve else 2)

    def cost(self, steps: int) -> Cost:
        return Estimate(self.problem, self.family, self.alike, self.halve).cost(steps)

    def run(self, probabilities: Floats, progress: Progress) -> None:
        family, last, done = self.family, self.problem.steps, 0.0
        messages = Messages(self.problem, family, self.alike)
        steps = Steps(family, halving.DENSE_ENTRIES if self.halve else math.inf)
        reach = Reach(self.network, probabilities[0])
        for t, rules in enumerate(self.problem.rules_by_step(), start=1):
            messages.begin_step(rules, reach.mask)
            step = steps.take(messages.quiet.phases, t == last)
            # Later steps have more histories, and take longer in proportion.
            share = (step.layer.bound + 1) / (family.sizes(last - 1).bound + 1)
            start, done = done, t / last * share
            messages.extend_arcs(step, part(progress, start, done))
            messages.extend_nodes(step, probabilities[t - 1], probabilities[t])
            if t < last:
                reach.advance(rules)
            progress(done)
