"""The pair approximation, which also takes rules that lead back. It costs O(arcs · T).

``pairs[c, a]`` is Q_ki(c, a), the chance that an arc's sender k is in c and its receiver i in a.
Given i's present state, its neighbours are taken as independent. For a term from a to b, with its
``own`` and q (see `histories`):

    r_ki            = Σ_c Q_ki(c, a) q(c) / Σ_c Q_ki(c, a)
    P'_i(b)        += P_i(a) · own · ∏_k r_ki
    M_ki(c; a → b) += own · q(c) · ∏_{l≠k} r_li
    Q'_ki(d, b)     = Σ_{c, a} Q_ki(c, a) · M_ki(c; a → b) · M_ik(a; c → d)

For SIR it equals DMP. It knows nothing of an outbreak dying out. With durations, its states
are the hidden stages.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.histories import Term, all_terms, quiet_factor, staged_terms
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme


class PairScheme(Scheme):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.stages = problem.stages()
        self.between_states = all_terms(problem.rules, len(problem.states))

    def cost(self, steps: int) -> Cost:
        counts = self.problem.stages(steps).counts
        arrows = {(term.source, term.target) for term in self.between_states}
        moves, stages = sum(counts[source] for source, _ in arrows), sum(counts)
        terms = sum(counts[term.source] for term in self.between_states)
        size = self.network.arc_count + len(self.network.nodes)
        passes = moves**2 + 3 * stages * terms
        rows = stages * (2 * stages + moves + 5) + 6
        return Cost(8.0 * rows * size, steps * passes * (3e-6 + 3e-9 * size))

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, now = self.network, self.stages.entered(probabilities[0])
        terms = staged_terms(self.between_states, self.stages)
        pairs = now.T[:, None, network.sender] * now.T[None, :, network.receiver]
        for t, rules in enumerate(self.problem.rules_by_step(), start=1):
            before, now = now, np.zeros(now.shape)
            moves = self._moves(terms, pairs, rules, before, now)
            probabilities[t] = self.stages.summed(now)
            following = np.zeros(pairs.shape)
            for (c, d), of_sender in moves.items():
                beside = of_sender.take(network.reverse, axis=1)
                for (a, b), of_receiver in moves.items():
                    following[d, b] += pairs[c, a] * of_receiver[c] * beside[a]
            # Rounding error below 0 would otherwise grow like an outbreak.
            pairs = following.clip(min=0, out=following)
            progress(t / self.problem.steps)

    def _moves(
        self,
        every_term: list[Term],
        pairs: Floats,
        rules: Sequence[PlacedRule],
        now: Floats,
        following: Floats,
    ) -> dict[tuple[int, int], Floats]:
        """M by (a, b), as (c, arcs). Adds the nodes' own moves to ``following``."""
        network, shape = self.network, (len(self.stages), self.network.arc_count)
        moves: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(shape))
        for (a, contacts), terms in groupby(every_term, attrgetter("source", "contacts")):
            q = np.empty(shape)
            for c, state in enumerate(self.stages.state_of.tolist()):
                q[c] = quiet_factor(rules, contacts, state, slice(None))
            mass, (r, cavity) = pairs[:, a].sum(axis=0), np.ones((2, 1, shape[1]))
            np.divide((pairs[:, a] * q).sum(axis=0), mass, out=r[0], where=mass > 0)
            full = products(network, r, cavity)[0]
            q *= cavity[0, network.reverse]
            for term in terms:
                own = term.own(rules, len(now))
                following[:, term.target] += now[:, a] * own * full
                moves[a, term.target] += own[network.receiver] * q
        return moves
