"""The threshold model: SIR's θ and φ, with

    P_S = P_S(0) · Pr(fewer than the threshold have transmitted)

where the neighbour k has done so with probability 1 − θ^{k→i}. The paper has θ in that place.
"""

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.progress import Progress
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cohorts import Infected
from dmpviz.solvers.dmp.tails import count_tails
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme


class ThresholdScheme(Scheme):
    def __init__(self, problem: Problem, needed: Ints) -> None:
        super().__init__(problem)
        self.needed = needed

    def cost(self, steps: int) -> Cost:
        degree = np.diff(self.network.first_arc)
        slots = (degree + 1.0) * np.minimum(self.needed, degree)
        size = self.network.arc_count + len(degree)
        seconds = 5e-5 + 3e-8 * size + 2e-9 * float(slots.sum())
        memory = 8 * (12 * size + float(slots.max()))
        return Cost(memory, steps * seconds) + Infected.cost(self.problem, steps)

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, sender = self.network, self.network.sender
        p_s, p_i, p_r = probabilities.transpose(2, 0, 1)
        at_start = spared = p_s[0][sender]
        transmitted, phi = np.zeros(network.arc_count), p_i[0][sender]
        timed = Infected(self.problem, sender) if self.problem.has_durations else None
        for t, (spreading, recovery) in enumerate(self.problem.rules_by_step(), start=1):
            lam, mu = spreading.rate, recovery.rate
            transmitted += lam * phi
            full, held = count_tails(network.first_arc, self.needed, transmitted)
            still = at_start * (1 - held[network.reverse])
            caught, spared, p_s[t] = spared - still, still, p_s[0] * (1 - full)
            if timed:
                phi = timed.phi_left(lam, recovery) + caught
                timed.end_step(caught, recovery, probabilities[t - 1], probabilities[t])
            else:
                phi = (1 - lam) * (1 - mu)[sender] * phi + caught
                p_r[t] = p_r[t - 1] + mu * p_i[t - 1]
                p_i[t] = 1 - p_s[t] - p_r[t]
            progress(t / self.problem.steps)
