"""The rumor model in O(arcs · T²).

The paper sums over k's infection time for each infection time of i, which costs T³. The weights
are geometric on both sides of the diagonal, so two running sums give the same values. Rates that
change in time only turn their powers into products.

For the arc k→i, ``theta`` is the chance that k has not told i. ``x[s]`` and ``y[s]`` are the
paper's χ₁ and χ₂ for an i that was told at step s, and ``x[0]`` is for an i that began as a
spreader. ``y[0]`` stays 0, which lets s = 0 share the formulas.
"""

from functools import partial

import numpy as np

from dmpviz.base.arrays import Floats, Ints, kernel
from dmpviz.base.progress import Progress
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.threads import share_out
from dmpviz.solvers.scheme import Scheme

_BLOCK = 512  # arcs whose running sums stay in the cache


class RumorScheme(Scheme):
    @property
    def exponent(self) -> int:
        return 2

    def cost(self, steps: int) -> Cost:
        size = self.network.arc_count + len(self.network.nodes)
        rows = 4 * steps + 3 * self.problem.phase_count(steps) + 13
        return Cost(
            8.0 * (size * rows + 2 * steps * len(self.network.nodes)),
            3e-5 * steps + 4e-9 * size * steps**2,
        )

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, steps, arcs = self.network, self.problem.steps, self.network.arc_count
        p_s, p_i, p_r = probabilities.transpose(2, 0, 1)
        lam, lam_back, gamma = np.empty((3, self.problem.phase_count(steps), arcs))
        phase_of, phase, latest = np.zeros(steps, dtype=np.int64), -1, None
        start = p_s[0][network.sender], p_i[0][network.sender]

        # Row 2s is y_s, and row 2s + 1 is x_s.
        messages, cavity = np.empty((2, 2 * steps + 2, arcs))
        messages[:2] = cavity[:2] = [[0], [1]]
        theta, untold = np.ones(arcs), np.ones(len(network.nodes))
        for t, rules in enumerate(self.problem.rules_by_step(), start=1):
            alpha = rules[1].rate
            if rules is not latest:
                phase, latest = phase + 1, rules
                lam[phase], lam_back[phase] = rules[0].rate, rules[0].rate[network.reverse]
                gamma[phase] = (1 - alpha) * (1 - alpha[network.reverse])
            phase_of[t - 1] = phase
            arrays = theta, messages, cavity, *start, phase_of, lam, lam_back, alpha, gamma
            share_out(partial(_advance, t - 1, *arrays), arcs, arcs * t)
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
    phase_of: Ints,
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
    ``decay`` is γ^(t−s). ``alpha`` is this step's, and the other rates have a row for each phase.
    """
    before = np.empty((t + 2, _BLOCK))
    after, decay = np.empty(_BLOCK), np.empty(_BLOCK)
    for first in range(first_arc, end_arc, _BLOCK):
        arcs = slice(first, min(first + _BLOCK, end_arc))
        stifles = alpha[arcs]
        for a in range(len(stifles)):
            before[0, a], after[a], decay[a] = 0.0, 0.0, 1.0
        for s in range(t + 1):
            tells = lam[phase_of[max(s - 1, 0)]][arcs]  # of the step that leads to time s
            start = (unaware if s else spreading)[arcs]
            big_y, big_x = cavity[2 * s][arcs], cavity[2 * s + 1][arcs]
            for a in range(len(stifles)):
                before[s + 1, a] = (1 - tells[a]) * before[s, a] + start[a] * (big_x[a] - big_y[a])

        for s in range(t, -1, -1):
            phase = phase_of[max(s - 1, 0)]
            told, spared = lam_back[phase][arcs], gamma[phase][arcs]
            start = (unaware if s else spreading)[arcs]
            big_y, big_x = cavity[2 * s][arcs], cavity[2 * s + 1][arcs]
            y, x = messages[2 * s][arcs], messages[2 * s + 1][arcs]
            for a in range(len(stifles)):
                w = start[a] * (big_x[a] - big_y[a])
                x[a] -= stifles[a] * (decay[a] * (before[s, a] + w) + after[a])
            for a in range(len(stifles) if s else 0):
                y[a] -= stifles[a] * (decay[a] * before[s + 1, a] + after[a])
            for a in range(len(stifles)):
                missed = 1 - told[a]
                after[a] = missed * after[a] + decay[a] * start[a] * (big_x[a] - missed * big_y[a])
                decay[a] *= spared[a]

        tells = lam[phase_of[t]][arcs]
        silent, y, x = theta[arcs], messages[2 * t + 2][arcs], messages[2 * t + 3][arcs]
        for a in range(len(stifles)):
            x[a] = silent[a]
            silent[a] -= tells[a] * before[t + 1, a]
            y[a] = silent[a]
