"""The rumor model in O(arcs · T²).

The paper sums over k's infection time for each infection time of i, which costs T³. The weights
are geometric on both sides of the diagonal, so two running sums give the same values.

For the arc k→i, ``theta`` is the chance that k has not told i. ``x[s]`` and ``y[s]`` are the
paper's χ₁ and χ₂ for an i that was told at step s, and ``x[0]`` is for an i that began as a
spreader. ``y[0]`` stays 0, which lets s = 0 share the formulas.
"""

from functools import partial

import numpy as np

from dmpviz.arrays import Floats, kernel
from dmpviz.progress import Progress
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.scheme import Scheme
from dmpviz.solvers.dmp.threads import share_out
from dmpviz.solvers.problem import Problem

_BLOCK = 512  # arcs whose running sums stay in the cache


class RumorScheme(Scheme):
    def __init__(self, problem: Problem, lam: Floats, alpha: Floats) -> None:
        super().__init__(problem)
        self.lam, self.alpha = lam, alpha

    @property
    def exponent(self) -> int:
        return 2

    def cost(self, steps: int) -> Cost:
        size = self.network.arc_count + len(self.network.nodes)
        return Cost(
            8.0 * (size * (4 * steps + 16) + 2 * steps * len(self.network.nodes)),
            3e-5 * steps + 4e-9 * size * steps**2,
        )

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, steps, arcs = self.network, self.problem.steps, self.network.arc_count
        p_s, p_i, p_r = probabilities.transpose(2, 0, 1)
        gamma = (1 - self.alpha) * (1 - self.alpha[network.reverse])
        rates = self.lam, self.lam[network.reverse], self.alpha, gamma
        start = p_s[0][network.sender], p_i[0][network.sender]

        # Row 2s is y_s, and row 2s + 1 is x_s.
        messages, cavity = np.empty((2, 2 * steps + 2, arcs))
        messages[:2] = cavity[:2] = [[0], [1]]
        theta, untold = np.ones(arcs), np.ones(len(network.nodes))
        for t in range(1, steps + 1):
            share_out(
                partial(_advance, t - 1, theta, messages, cavity, *start, *rates), arcs, arcs * t
            )
            # The new x_t is the old θ, whose products the step before has found as y's.
            cavity[2 * t + 1] = cavity[2 * t - 2] if t > 1 else 1
            rows = slice(1, 2 * t + 1)
            full = products(network, messages[rows], cavity[rows] if t < steps else None)
            told = (full[2::2] - full[1:-1:2]).sum(axis=0) + (untold - full[-1])
            untold = full[-1]
            p_s[t] = p_s[0] * untold
            p_i[t] = p_i[0] * full[0] + p_s[0] * told
            p_r[t] = 1 - p_s[t] - p_i[t]
            progress((t / steps) ** 2)


@kernel
def _advance(
    t: int,
    theta: Floats,
    messages: Floats,
    cavity: Floats,
    unaware: Floats,
    spreading: Floats,
    lam: Floats,
    lam_back: Floats,
    alpha: Floats,
    gamma: Floats,
    first_arc: int,
    end_arc: int,
) -> None:
    """One step from time t, in place, for a range of arcs.

    X_s and Y_s are the sender's start times the cavity products of x_s and y_s, and w_s is their
    difference. ``before`` is L (k was told before i), ``after`` is U (k was told after i), and
    ``decay`` is γ^(t−s).
    """
    before = np.empty((t + 2, _BLOCK))
    after, decay = np.empty(_BLOCK), np.empty(_BLOCK)
    for first in range(first_arc, end_arc, _BLOCK):
        arcs = slice(first, min(first + _BLOCK, end_arc))
        tells, told, stifles, spared = lam[arcs], lam_back[arcs], alpha[arcs], gamma[arcs]
        for a in range(len(tells)):
            before[0, a], after[a], decay[a] = 0.0, 0.0, 1.0
        for s in range(t + 1):
            start = (unaware if s else spreading)[arcs]
            big_y, big_x = cavity[2 * s][arcs], cavity[2 * s + 1][arcs]
            for a in range(len(tells)):
                before[s + 1, a] = (1 - tells[a]) * before[s, a] + start[a] * (big_x[a] - big_y[a])

        for s in range(t, -1, -1):
            start = (unaware if s else spreading)[arcs]
            big_y, big_x = cavity[2 * s][arcs], cavity[2 * s + 1][arcs]
            y, x = messages[2 * s][arcs], messages[2 * s + 1][arcs]
            for a in range(len(tells)):
                w = start[a] * (big_x[a] - big_y[a])
                x[a] -= stifles[a] * (decay[a] * (before[s, a] + w) + after[a])
            for a in range(len(tells) if s else 0):
                y[a] -= stifles[a] * (decay[a] * before[s + 1, a] + after[a])
            for a in range(len(tells)):
                missed = 1 - told[a]
                after[a] = missed * after[a] + decay[a] * start[a] * (big_x[a] - missed * big_y[a])
                decay[a] *= spared[a]

        silent, y, x = theta[arcs], messages[2 * t + 2][arcs], messages[2 * t + 3][arcs]
        for a in range(len(tells)):
            x[a] = silent[a]
            silent[a] -= tells[a] * before[t + 1, a]
            y[a] = silent[a]
