"""The pair approximation, which also takes rules that lead back. It costs O(arcs · T).

``pairs[c, a]`` is Q_ki(c, a), the chance that an arc's sender k is in c and its receiver i in a.
Given i's present state, its neighbours are taken as independent. For a term from a to b, with its
``own`` and q (see `histories`):

    r_ki            = Σ_c Q_ki(c, a) q(c) / Σ_c Q_ki(c, a)
    P'_i(b)        += P_i(a) · own · ∏_k r_ki
    M_ki(c; a → b) += own · q(c) · ∏_{l≠k} r_li
    Q'_ki(d, b)     = Σ_{c, a} Q_ki(c, a) · M_ki(c; a → b) · M_ik(a; c → d)

For SIR it equals DMP. It knows nothing of an outbreak dying out.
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
from dmpviz.solvers.dmp.histories import all_terms, quiet_factor
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme


class PairScheme(Scheme):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.states = len(problem.states)
        self.terms = all_terms(problem.rules, self.states)

    def cost(self, steps: int) -> Cost:
        moves = len({(term.source, term.target) for term in self.terms})
        size = self.network.arc_count + len(self.network.nodes)
        passes = moves**2 + 3 * self.states * len(self.terms)
        rows = self.states * (2 * self.states + moves + 5) + 6
        return Cost(8.0 * rows * size, steps * passes * (3e-6 + 3e-9 * size))

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, start = self.network, probabilities[0].T
        pairs = start[:, None, network.sender] * start[None, :, network.receiver]
        for t, rules in enumerate(self.problem.rules_by_step(), start=1):
            moves = self._moves(pairs, rules, probabilities[t - 1], probabilities[t])
            following = np.zeros(pairs.shape)
            for (c, d), of_sender in moves.items():
                beside = of_sender.take(network.reverse, axis=1)
                for (a, b), of_receiver in moves.items():
                    following[d, b] += pairs[c, a] * of_receiver[c] * beside[a]
            # Rounding error below 0 would otherwise grow like an outbreak.
            pairs = following.clip(min=0, out=following)
            progress(t / self.problem.steps)

    def _moves(
        self, pairs: Floats, rules: Sequence[PlacedRule], now: Floats, following: Floats
    ) -> dict[tuple[int, int], Floats]:
        """M by (a, b), as (c, arcs). Adds the nodes' own moves to ``following``."""
        network, shape = self.network, (self.states, self.network.arc_count)
        moves: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(shape))
        for (a, contacts), terms in groupby(self.terms, attrgetter("source", "contacts")):
            q = np.empty(shape)
            for c in range(self.states):
                q[c] = quiet_factor(rules, contacts, c, slice(None))
            mass, (r, cavity) = pairs[:, a].sum(axis=0), np.ones((2, 1, shape[1]))
            np.divide((pairs[:, a] * q).sum(axis=0), mass, out=r[0], where=mass > 0)
            full = products(network, r, cavity)[0]
            q *= cavity[0, network.reverse]
            for term in terms:
                own = term.own(rules, len(now))
                following[:, term.target] += now[:, a] * own * full
                moves[a, term.target] += own[network.receiver] * q
        return moves
