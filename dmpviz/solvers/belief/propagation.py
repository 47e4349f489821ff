"""Sweeping until the beliefs settle, from one start."""

import math
from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.progress import Progress
from dmpviz.networks.structure import adjacency, hops_from, loop_count
from dmpviz.solvers.belief.factors import Factors
from dmpviz.solvers.belief.sweep import FLOOR, POSSIBLE, Scratch, State, sweep
from dmpviz.solvers.dmp.general.bundles import aligned_empty
from dmpviz.solvers.dmp.general.coupling import STACK_FIELDS
from dmpviz.solvers.dmp.general.instructions import WIDTH

MOST_SWEEPS = 200  # with loops
_PLAIN_SWEEPS = 6  # before damping begins
_SETTLED, _SETTLED_ON_TREES = 1e-3, 1e-14  # a sweep's largest change of a node's beliefs
_FIRST_SIGNAL = 1e-3  # what each signal weighs at first: the spread starts from next to nothing


@dataclass(frozen=True, eq=False)
class Beliefs:
    probabilities: Floats  # (steps + 1, nodes, states)
    log_likelihood: float  # of the observations: Bethe's, which is exact on trees
    converged: bool


class Propagation:
    """One thread's arrays, for any number of starts in turn."""

    def __init__(self, factors: Factors) -> None:
        self.factors, self.network = factors, factors.problem.network
        arcs, nodes, count = self.network.arc_count, len(self.network.nodes), len(factors.states)
        self.is_forest, self._links = loop_count(self.network) == 0, adjacency(self.network)
        self._state = State(
            np.empty((arcs, count)),
            np.empty((nodes, count)),
            *np.empty((2, nodes)),
            *np.empty((2, arcs)),
        )
        work = aligned_empty(factors.room.work, WIDTH)
        work.fill(0)  # a last bundle may have lanes to spare
        self._scratch = Scratch(
            np.empty((3, len(factors.joins)), dtype=np.uint64),
            np.empty((self.network.most_arcs + 1, count)),
            np.empty((4, count)),
            np.zeros(WIDTH, dtype=np.int64),
            aligned_empty(factors.signal_chances.shape[1], WIDTH),
            aligned_empty(factors.room.entries, WIDTH),
            work,
            np.empty((factors.room.depth, STACK_FIELDS), dtype=np.int64),
        )

    def run(
        self, own: Floats, initial: Floats, progress: Progress, most_sweeps: int
    ) -> Beliefs | None:
        """None proves that the observations are impossible, with loops or without."""
        factors, state = self.factors, self._state
        own = own * initial[:, factors.states[:, 0]]
        state.chi[:] = np.maximum(_FIRST_SIGNAL**factors.signal_count, FLOOR)
        state.beliefs.fill(0)
        # Outward from the start and back again, which settles a tree in one round.
        hops = hops_from(self._links, np.array([initial[:, 0].argmin()]))[0]
        order = np.argsort(hops, kind="stable")
        orders = order, order[::-1].copy()
        tolerance = _SETTLED_ON_TREES if self.is_forest else _SETTLED
        log_likelihood, converged, done = math.inf, False, 0.0
        for turn in range(len(order) + 2 if self.is_forest else most_sweeps):
            is_damped = turn >= _PLAIN_SWEEPS and not self.is_forest
            if not self._sweep(orders[turn % 2 * (not is_damped)], own, is_damped):
                return None
            before, change = log_likelihood, float(state.change.max())
            log_likelihood = float(state.node_terms.sum() - state.arc_terms.sum() / 2)
            if (
                change <= tolerance
                and abs(log_likelihood - before) <= tolerance * len(order) ** 0.5
            ):
                converged = bool(state.overlap.min(initial=1) > FLOOR * 1e20)
                break
            done = max(done, turn / most_sweeps, math.log(max(change, tolerance), tolerance))
            progress(min(done, 1.0))
        return Beliefs(factors.marginals(state.beliefs), log_likelihood, converged)

    def _sweep(self, order: Ints, own: Floats, is_damped: bool) -> bool:
        """Whether every node still has a history."""
        factors, network = self.factors, self.network
        found = sweep(
            order,
            network.first_arc,
            network.reverse,
            own,
            factors.signal_count == 0,
            factors.joins,
            factors.signal_chances,
            factors.plan,
            is_damped,
            self._state,
            self._scratch,
        )
        return bool(found == POSSIBLE)
