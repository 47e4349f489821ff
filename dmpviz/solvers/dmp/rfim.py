"""The zero-temperature RFIM.

With q^{i→j} the chance that spin i is up while j is held down, and A^{i→j} the chance that i's
other neighbours then pull it over its barrier:

    q(t+1) = (1 − 1/τ) q(t) + (1/τ) [q(0) + (1 − q(0)) A(t)]

The paper leaves out the q(0) terms, and so holds only for an all-down start.
"""

from collections.abc import Iterator

import numpy as np

from dmpviz.arrays import Floats, Ints
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.scheme import Scheme
from dmpviz.solvers.dmp.tails import slots_needed, tails
from dmpviz.solvers.problem import Problem, Progress

# A node with more distinct partial sums than this has its couplings rounded to a grid.
MAX_SUMS = 4096


class RFIMScheme(Scheme):
    def __init__(self, problem: Problem, spins: PlacedRFIM) -> None:
        super().__init__(problem)
        self.spins = spins
        self.degree = np.diff(self.network.first_arc)
        couplings = spins.coupling[spins.coupling > 0]
        self.equal = bool((couplings == couplings[:1]).all())
        if self.equal:
            self.width: Ints = self.degree // 2 + 2
            self.room = self.width
        else:
            by_subsets = 2 ** np.minimum(self.degree, 32)
            self.width = np.minimum(by_subsets, np.maximum(MAX_SUMS, self.degree + 1))
            self.room = self.width + self.degree  # a bracketing barrier lets in a few more sums

    def cost(self, steps: int) -> Cost:
        slots = self.degree * (self.room + 2.0)
        memory = 40 * slots.max() + 8 * 20 * (self.network.arc_count + len(slots))
        return Cost(memory, steps * (5e-5 + 8e-9 * slots.sum() * (1 if self.equal else 3)))

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, steps = self.network, self.problem.steps
        # Large couplings first: their sums are decided early, which keeps the levels short.
        order = np.arange(network.arc_count)
        if not self.equal:
            order = np.lexsort((-self.spins.coupling, network.receiver))
        weights, barriers = self._on_grid(self.spins.coupling[order])

        # The dynamics are monotone, so a higher and a lower barrier bracket the unrounded result.
        evolutions = [self._evolve(order, weights, barrier) for barrier in barriers]
        for t in range(1, steps + 1):
            up, *brackets = (next(evolution) for evolution in evolutions)
            probabilities[t, :, 0], probabilities[t, :, 1] = 1 - up, up
            for bracket in brackets:
                self.error_bound = max(self.error_bound, float(np.abs(bracket - up).max()))
            progress(t / steps)

    def _on_grid(self, weights: Floats) -> tuple[Floats, list[Floats]]:
        """The weights and barrier to use, then two bracketing barriers if any were rounded."""
        network, barrier = self.network, self.spins.barrier
        if self.equal:
            return weights, [barrier]
        crowded = slots_needed(network.first_arc, weights, barrier, self.width) < 0
        if not crowded.any():
            return weights, [barrier]

        # Undecided sums lie between 0 and the barrier, so this spacing leaves MAX_SUMS of them.
        spacing = np.where(crowded, barrier / (MAX_SUMS - 0.5), 1.0)
        in_units = weights / spacing[network.receiver]
        rounded = np.where(crowded[network.receiver], in_units.round(), weights)
        gained, lost = (
            np.bincount(network.receiver, change.clip(min=0), minlength=len(barrier))
            for change in (rounded - in_units, in_units - rounded)
        )
        barrier = barrier / spacing
        return rounded, [barrier, barrier + gained, barrier - lost]

    def _evolve(self, order: Ints, weights: Floats, barrier: Floats) -> Iterator[Floats]:
        """Each spin's chance of being up at the times 1, 2, ..."""
        network, rate = self.network, self.spins.flip_chance
        slots = int(slots_needed(network.first_arc, weights, barrier, self.room).max())
        up = up_at_start = self.problem.initial[:, 1]
        q = q_at_start = up_at_start[network.sender]
        pulled = np.empty(network.arc_count)
        while True:
            full, held = tails(network.first_arc, weights, barrier, q[order], slots)
            pulled[network.reverse[order]] = held
            q = (1 - rate) * q + rate * (q_at_start + (1 - q_at_start) * pulled)
            up = (1 - rate) * up + rate * (up_at_start + (1 - up_at_start) * full)
            yield up
