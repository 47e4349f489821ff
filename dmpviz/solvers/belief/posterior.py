"""Everyone's probabilities given the observations, from a given start or one unknown source.

An unknown source is tried at each node in turn, and the results are weighed by their likelihoods.
That holds "exactly one source" exactly, so it too is exact on trees.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.errors import MethodError
from dmpviz.base.progress import Progress, part
from dmpviz.models.rules import leads_back
from dmpviz.solvers.belief.factors import Factors
from dmpviz.solvers.belief.histories import Histories
from dmpviz.solvers.belief.propagation import MOST_SWEEPS, Beliefs, Propagation
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.dmp.general.reach import Reach
from dmpviz.solvers.posterior.evidence import Evidence

_NEGLIGIBLE = math.log(1e-16)  # a source's likelihood, beside the best
_UNSETTLED_SHARE = 0.01  # of the odds may rest on runs that did not converge
_USUAL_SWEEPS = 20


class Posterior:
    """Made for one outbreak's evidence. Only `cost` is cheap."""

    def __init__(self, evidence: Evidence) -> None:
        if leads_back(evidence.problem.model):
            raise MethodError(
                'Belief propagation needs one-way rules, and some lead back. Use "sampling".'
            )
        self.evidence, problem = evidence, evidence.problem
        self._start = evidence.start[0]
        possible = self._start
        if evidence.has_unknown_source:
            possible = possible + problem.starting_at([0]).initial
        self.problem = replace(problem, initial=possible)
        self._histories = Histories(problem.rules, possible)

    def cost(self, steps: int) -> Cost:
        """From one start."""
        network, (chains, joins) = self.problem.network, self._histories.counts(steps)
        arcs, nodes = network.arc_count, len(network.nodes)
        phases = self.problem.phase_count(steps)
        an_arc = chains + 4 * phases * len(self.problem.rules)
        blocks = 8 * (300 + 20 * phases) * math.sqrt(chains)
        a_history = 6 * nodes + network.most_arcs + 5 * steps + 40
        values = arcs * an_arc + chains * a_history + 9 * joins + blocks
        a_sweep = 5e-5 + arcs * (4e-9 * joins + 1e-9 * chains * math.log2(2 + chains))
        return Cost(8 * values + 5 * self.problem.result_bytes(steps), _USUAL_SWEEPS * a_sweep)

    def solve(
        self, budget: Budget, progress: Progress, most_sweeps: int = MOST_SWEEPS
    ) -> Beliefs | None:
        """None proves that the observations are impossible."""
        job = f"Belief propagation on {len(self._start):,} nodes"
        cost = budget.admit(job, self.cost, steps=self.problem.steps)
        with budget.reserve(cost, 1, progress) as report:
            factors = Factors(self.problem, self._histories)
            own, propagation = factors.own(self.evidence.chance[0]), Propagation(factors)
            if not self.evidence.has_unknown_source:
                return propagation.run(own, self._start, report, most_sweeps)
            return self._weigh_sources(propagation, own, report, most_sweeps)

    def _weigh_sources(
        self, propagation: Propagation, own: Floats, progress: Progress, most_sweeps: int
    ) -> Beliefs | None:
        suspects, bounds = self.suspects(progress)
        best, total, unsettled, mean = -math.inf, 0.0, 0.0, np.zeros_like(self.problem.new_result())
        for done, (suspect, bound) in enumerate(zip(suspects, bounds, strict=True)):
            if bound < best + _NEGLIGIBLE:
                break
            report = part(progress, done / len(suspects), (done + 1) / len(suspects))
            report(0.0)
            start = self.problem.starting_at([suspect]).initial
            if (found := propagation.run(own, start, report, most_sweeps)) is None:
                continue
            # The sums are relative to the best so far, since the likelihoods can be tiny.
            fade = math.exp(min(best - found.log_likelihood, 0))
            best = max(best, found.log_likelihood)
            weight = math.exp(found.log_likelihood - best)
            total, mean = fade * total + weight, fade * mean + weight * found.probabilities
            unsettled = fade * unsettled + weight * (not found.converged)
        if total == 0:
            return None
        log_likelihood = best + math.log(total / self.problem.not_immune.sum())
        return Beliefs(
            (mean / total).clip(0, 1), log_likelihood, unsettled <= _UNSETTLED_SHARE * total
        )

    def suspects(self, progress: Progress) -> tuple[Ints, Floats]:
        """The nodes that may be the source, and a bound on each one's log-likelihood, falling.

        An observation is at most as likely as in the best state that its node can have reached.
        """
        problem, chance = self.problem, self.evidence.chance[0]
        rules = list(problem.rules_by_step())
        seen = [np.flatnonzero((row != 1).any(axis=1)) for row in chance]
        spreading = problem.starting_at([0]).initial[0].argmax()
        # No state from the spreading one on is left for a node that was seen before it.
        nodes = np.flatnonzero(
            problem.not_immune & chance[:, :, spreading:].any(axis=2).all(axis=0)
        )

        def terms(source: int) -> Iterator[float]:
            progress(0.0)
            reach = Reach(problem.network, problem.starting_at([source]).initial)
            for t, which in enumerate(seen):
                if len(which):
                    yield np.log((chance[t, which] * reach.mask.T[which]).max(axis=1)).sum()
                if t < len(rules):
                    reach.advance(rules[t])

        with np.errstate(divide="ignore"):
            bounds = np.array([sum(terms(node)) for node in nodes.tolist()], dtype=np.float64)
        order = np.argsort(-bounds, kind="stable")[: np.isfinite(bounds).sum()]
        return nodes[order], bounds[order]
