"""The zero-temperature RFIM.

With q^{i→j} the chance that spin i is up while j is held down, and A^{i→j} the chance that i's
other neighbours then pull it over its barrier:

    q(t+1) = (1 − 1/τ) q(t) + (1/τ) [q(0) + (1 − q(0)) A(t)]

The paper leaves out the q(0) terms, and so holds only for an all-down start.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.progress import Progress
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.tails import count_tails, slots_needed, tails
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme

# A node with more distinct partial sums than this has its couplings rounded to a grid.
MAX_SUMS = 4096

# From each arc's chance of being up: the pull's chance for each node, and with each arc held down.
Tails: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]


class RFIMScheme(Scheme):
    def __init__(self, problem: Problem, spins: PlacedRFIM) -> None:
        super().__init__(problem)
        self.spins = spins
        self.degree = np.diff(self.network.first_arc)
        couplings = spins.coupling[spins.coupling > 0]
        self.equal = bool((couplings == couplings[:1]).all())
        by_subsets = 2 ** np.minimum(self.degree, 32)
        self.width: Ints = np.minimum(by_subsets, np.maximum(MAX_SUMS, self.degree + 1))
        self.room = self.width + self.degree  # a bracketing barrier lets in a few more sums

    def cost(self, steps: int) -> Cost:
        if self.equal:
            slots, slot_bytes, slot_seconds = (self.degree + 1.0) ** 2, 16, 1e-9
        else:
            slots, slot_bytes, slot_seconds = self.degree * (self.room + 2.0), 40, 1e-8
        size = self.network.arc_count + len(slots)
        seconds = 5e-5 + 3e-8 * size + slot_seconds * float(slots.sum())
        return Cost(slot_bytes * float(slots.max()) + 8 * 20 * size, steps * seconds)

    def run(self, probabilities: Floats, progress: Progress) -> None:
        ways = [self._by_count()] if self.equal else self._by_sum()
        evolutions = [self._evolve(way) for way in ways]
        for t in range(1, self.problem.steps + 1):
            up, *brackets = (next(evolution) for evolution in evolutions)
            probabilities[t, :, 0], probabilities[t, :, 1] = 1 - up, up
            for bracket in brackets:
                self.error_bound = max(self.error_bound, float(np.abs(bracket - up).max()))
            progress(t / self.problem.steps)

    def _evolve(self, tails_of: Tails) -> Iterator[Floats]:
        """Each spin's chance of being up at the times 1, 2, ..."""
        rate = self.spins.flip_chance
        up = up_at_start = self.problem.initial[:, 1]
        q = q_at_start = up_at_start[self.network.sender]
        while True:
            full, held = tails_of(q)
            q = (1 - rate) * q + rate * (q_at_start + (1 - q_at_start) * held[self.network.reverse])
            up = (1 - rate) * up + rate * (up_at_start + (1 - up_at_start) * full)
            yield up

    def _by_count(self) -> Tails:
        coupled, barrier = self.spins.coupling > 0, self.spins.barrier
        totals = self.spins.coupling.max(initial=0) * np.arange(self.degree.max() + 1)
        needed = np.searchsorted(totals, barrier, side="right")
        return lambda q: count_tails(self.network.first_arc, needed, q * coupled)

    def _by_sum(self) -> list[Tails]:
        """The tails to use, then two that bracket the unrounded ones if couplings were rounded."""
        network = self.network
        # Large couplings first: their sums are decided early, which keeps the levels short.
        order = np.lexsort((-self.spins.coupling, network.receiver))
        back = order.argsort()
        weights, barriers = self._on_grid(self.spins.coupling[order])

        def tails_of(barrier: Floats, slots: int, q: Floats) -> tuple[Floats, Floats]:
            full, held = tails(network.first_arc, weights, barrier, q[order], slots)
            return full, held[back]

        slots = [slots_needed(network.first_arc, weights, b, self.room).max() for b in barriers]
        return [partial(tails_of, b, int(s)) for b, s in zip(barriers, slots, strict=True)]

    def _on_grid(self, weights: Floats) -> tuple[Floats, list[Floats]]:
        network, barrier = self.network, self.spins.barrier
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
        # The dynamics are monotone, so a higher and a lower barrier bracket the unrounded result.
        barrier = barrier / spacing
        return rounded, [barrier, barrier + gained, barrier - lost]
