"""SIR in O(arcs · T).

For the arc k→i, with i held susceptible:

    theta   θ, the chance that k has not yet passed the infection to i
    phi     φ, the chance that it has not, and that k is infected now
    spared  P_S^{k→i}, the chance that k is still susceptible
"""

import numpy as np

from dmpviz.arrays import Floats
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.scheme import Scheme
from dmpviz.solvers.problem import Problem, Progress


class SIRScheme(Scheme):
    def __init__(self, problem: Problem, lam: Floats, mu: Floats) -> None:
        super().__init__(problem)
        self.lam, self.mu = lam, mu

    def cost(self, steps: int) -> Cost:
        size = self.network.arc_count + len(self.network.nodes)
        return Cost(8 * 11 * size, steps * (2e-5 + 1e-8 * size))

    def run(self, probabilities: Floats, progress: Progress) -> None:
        p_s, p_i, p_r = probabilities.transpose(2, 0, 1)
        sender = self.network.sender
        lingers = (1 - self.lam) * (1 - self.mu[sender])

        theta = np.ones((1, len(sender)))
        phi = p_i[0, sender]
        spared = spared_at_start = p_s[0, sender]
        for t in range(self.problem.steps):
            theta -= self.lam * phi
            full, cavity = products(self.network, theta)
            spared, spared_before = spared_at_start * cavity[0], spared
            phi = lingers * phi + (spared_before - spared)

            p_s[t + 1] = p_s[0] * full[0]
            p_r[t + 1] = p_r[t] + self.mu * p_i[t]
            p_i[t + 1] = 1 - p_s[t + 1] - p_r[t + 1]
            progress((t + 1) / self.problem.steps)
