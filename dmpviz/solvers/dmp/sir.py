"""SIR in O(arcs · T).

For the arc k→i, with i held susceptible:

    theta   θ, the chance that k has not yet passed the infection to i
    phi     φ, the chance that it has not, and that k is infected now
    spared  P_S^{k→i}, the chance that k is still susceptible

With a `Duration`, φ and P_I are sums over `cohorts`, which multiplies the cost by its length.
"""

from functools import partial

import numpy as np

from dmpviz.base.arrays import Floats, Indices, kernel
from dmpviz.base.progress import Progress
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cohorts import Infected
from dmpviz.solvers.dmp.threads import share_out
from dmpviz.solvers.scheme import Scheme

_NODES_A_FETCH = 256


class SIRScheme(Scheme):
    """The messages of k→i are kept at the index of i→k, among k's own arcs. Each node then
    writes only to its own stretch of memory, and threads can share out the nodes."""

    def cost(self, steps: int) -> Cost:
        size = self.network.arc_count + len(self.network.nodes)
        return Cost(8 * 8 * size, steps * (2e-5 + 1e-8 * size)) + Infected.cost(self.problem, steps)

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, steps = self.network, self.problem.steps
        arcs = network.first_arc.view(np.uint64), network.reverse.view(np.uint64)
        degree, by_step = np.diff(network.first_arc), self.problem.rules_by_step()
        spared, phi = (np.repeat(probabilities[0, :, state], degree) for state in (0, 1))
        rules = next(by_step, self.problem.rules)
        lam = rules[0].rate[network.reverse]
        theta, following = 1 - lam * phi, np.empty_like(phi)
        timed = Infected(self.problem, network.receiver) if self.problem.has_durations else None

        for t in range(steps):
            coming = next(by_step, rules)
            next_lam = lam if coming is rules else coming[0].rate[network.reverse]
            rates = lam, next_lam, rules[1].rate
            if timed:  # the cohorts take the losses, and the kernel only adds the newly infected
                phi, before = timed.phi_left(lam, rules[1]), spared.copy()
                rates = np.zeros(len(lam)), next_lam, np.zeros(len(degree))
            state = theta, following, phi, spared
            step = partial(_advance, *arcs, *rates, *state, probabilities, t)
            share_out(step, len(degree), len(lam))
            if timed:
                timed.end_step(before - spared, rules[1], probabilities[t], probabilities[t + 1])
            theta, following, rules, lam = following, theta, coming, next_lam
            progress((t + 1) / steps)


@kernel
def _advance(
    first_arc: Indices,
    reverse: Indices,
    lam: Floats,
    next_lam: Floats,
    mu: Floats,
    theta: Floats,
    following: Floats,
    phi: Floats,
    spared: Floats,
    probabilities: Floats,
    t: int,
    first_node: int,
    end_node: int,
) -> None:
    """From θ(t+1) to the marginals, P_S and φ at t+1 and to θ(t+2), for a range of nodes."""
    prefix = np.empty(0)
    for group in range(first_node, end_node, _NODES_A_FETCH):
        end = min(group + _NODES_A_FETCH, end_node)
        # Fetching the incoming θ in a loop of its own lets many cache misses overlap.
        for arc in range(first_arc[group], first_arc[end]):
            following[arc] = theta[reverse[arc]]
        for k in range(group, end):
            start, degree = first_arc[k], first_arc[k + 1] - first_arc[k]
            if degree > len(prefix):
                prefix = np.empty(2 * degree)
            running = probabilities[0, k, 0]
            for j in range(degree):
                prefix[j] = running
                running *= following[start + j]
            recovered = probabilities[t, k, 2] + mu[k] * probabilities[t, k, 1]
            probabilities[t + 1, k, 0], probabilities[t + 1, k, 2] = running, recovered
            probabilities[t + 1, k, 1] = 1 - running - recovered

            running, ill = 1.0, 1 - mu[k]
            for back in range(degree):
                j = degree - back - np.uint64(1)
                arc, still = start + j, prefix[j] * running
                running *= following[arc]
                phi[arc] = (1 - lam[arc]) * ill * phi[arc] + (spared[arc] - still)
                spared[arc] = still
                following[arc] = theta[arc] - next_lam[arc] * phi[arc]
