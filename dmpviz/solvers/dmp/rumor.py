"""The rumor model in O(arcs · T²).

The paper sums over k's infection time for each infection time of i, which costs T³. The weights
are geometric on both sides of the diagonal, so two running sums give the same values.

For the arc k→i, ``theta`` is the chance that k has not told i. ``x[s]`` and ``y[s]`` are the
paper's χ₁ and χ₂ for an i that was told at step s, and ``x[0]`` is for an i that began as a
spreader. ``y[0]`` stays 0, which lets s = 0 share the formulas.
"""

import numpy as np

from dmpviz.arrays import Floats, kernel
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.scheme import Scheme
from dmpviz.solvers.problem import Problem, Progress


class RumorScheme(Scheme):
    def __init__(self, problem: Problem, lam: Floats, alpha: Floats) -> None:
        super().__init__(problem)
        self.lam, self.alpha = lam, alpha

    def cost(self, steps: int) -> Cost:
        size = self.network.arc_count + len(self.network.nodes)
        return Cost(8.0 * size * (6 * steps + 16), 5e-5 * steps + 6e-9 * size * steps**2)

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, steps = self.network, self.problem.steps
        p_s, p_i, p_r = probabilities.transpose(2, 0, 1)
        lam_back = self.lam[network.reverse]
        gamma = (1 - self.alpha) * (1 - self.alpha[network.reverse])
        unaware, spreading = p_s[0, network.sender], p_i[0, network.sender]

        theta = np.ones(network.arc_count)
        x, y = np.zeros((2, steps + 1, network.arc_count))
        x[0] = 1
        big_x, big_y = x[:1].copy(), y[:1].copy()
        for t in range(1, steps + 1):
            big_x[0] *= spreading
            big_x[1:] *= unaware
            big_y[0] = 0
            big_y[1:] *= unaware
            _advance(theta, x, y, big_x, big_y, self.lam, lam_back, self.alpha, gamma)

            full_x, big_x = products(network, x[: t + 1])
            full_y, big_y = products(network, y[: t + 1])
            p_s[t] = p_s[0] * full_y[t]
            p_i[t] = p_i[0] * full_x[0] + p_s[0] * (full_x[1:] - full_y[1:]).sum(axis=0)
            p_r[t] = 1 - p_s[t] - p_i[t]
            progress((t / steps) ** 2)


@kernel
def _advance(
    theta: Floats,
    x: Floats,
    y: Floats,
    big_x: Floats,
    big_y: Floats,
    lam: Floats,
    lam_back: Floats,
    alpha: Floats,
    gamma: Floats,
) -> None:
    """One step from time t, in place.

    ``big_x`` and ``big_y`` are X and Y, the sender's start times the cavity products of x and y,
    so that w_s = X_s − Y_s. ``before`` is L (k was told before i), ``after`` is U (k was told
    after i), and ``decay`` is γ^(t−s).
    """
    t, arcs = len(big_x) - 1, len(theta)
    before = np.empty((t + 2, arcs))
    for a in range(arcs):
        before[0, a] = 0.0
    for s in range(t + 1):
        for a in range(arcs):
            before[s + 1, a] = (1 - lam[a]) * before[s, a] + big_x[s, a] - big_y[s, a]

    after, decay = np.empty(arcs), np.empty(arcs)
    for a in range(arcs):
        after[a], decay[a] = 0.0, 1.0
    for s in range(t, -1, -1):
        for a in range(arcs):
            w = big_x[s, a] - big_y[s, a]
            x[s, a] -= alpha[a] * (decay[a] * (before[s, a] + w) + after[a])
            if s > 0:
                y[s, a] -= alpha[a] * (decay[a] * before[s + 1, a] + after[a])
            missed = 1 - lam_back[a]
            after[a] = missed * after[a] + decay[a] * (big_x[s, a] - missed * big_y[s, a])
            decay[a] *= gamma[a]

    for a in range(arcs):
        x[t + 1, a] = theta[a]
        theta[a] -= lam[a] * before[t + 1, a]
        y[t + 1, a] = theta[a]
