"""Everyone's probabilities given the observations, from a given start or one unknown source.

An unknown source is tried at each node in turn, and the results are weighed by their likelihoods.
That holds "exactly one source" exactly, so it too is exact on trees.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from dmpviz.base.arrays import Floats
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
_USUAL_SWEEPS, _PROVING_SWEEPS = 20, 6


class Posterior:
    """Of one outbreak's evidence. Making it costs next to nothing."""

    def __init__(self, evidence: Evidence) -> None:
        if leads_back(evidence.problem.model):
            raise MethodError(
                'Belief propagation needs one-way rules, and some lead back. Use "sampling".'
            )
        self.evidence, problem = evidence, evidence.problem
        possible = self._start = evidence.start[0]
        self._suspects: dict[int, float] = {}  # each with a bound on its log-likelihood
        if evidence.has_unknown_source:
            spreading = problem.states.index(str(problem.model.spreading_state))
            possible = possible + np.eye(len(problem.states))[spreading]
            # A source is never seen in a state before the one in which it starts.
            can_start = evidence.chance[0, :, :, spreading:].any(axis=2).all(axis=0)
            self._suspects = dict.fromkeys(
                np.flatnonzero(can_start & problem.not_immune).tolist(), 0
            )
        self._is_screened = not self._suspects
        self.problem = replace(problem, initial=possible)
        self._histories = Histories(problem.rules, possible)

    def cost(self, steps: int) -> Cost:
        """From all the starts that have not been ruled out yet."""
        network, (chains, joins) = self.problem.network, self._histories.counts(steps)
        arcs, nodes = network.arc_count, len(network.nodes)
        phases = self.problem.phase_count(steps)
        an_arc = chains + 4 * phases * len(self.problem.rules)
        blocks = 8 * (300 + 20 * phases) * math.sqrt(chains)
        a_history = 6 * nodes + network.most_arcs + 5 * steps + 40
        values = arcs * an_arc + chains * a_history + 9 * joins + blocks
        a_sweep = 5e-5 + arcs * (4e-9 * joins + 1e-9 * chains * math.log2(2 + chains))
        memory = 8 * values + 5 * self.problem.result_bytes(steps)
        return Cost(float(memory), _USUAL_SWEEPS * a_sweep * max(len(self._suspects), 1))

    def solve(self, budget: Budget, progress: Progress) -> Beliefs | None:
        """None proves that the observations are impossible."""
        with budget.reserve(self.admit(budget, progress), 1, progress) as report:
            if not self.evidence.has_unknown_source:
                return self._runner(MOST_SWEEPS)(self._start, report)
            return self._weigh_sources(report)

    def seems_possible(self, budget: Budget, progress: Progress) -> bool:
        """After a few sweeps, which is when zeros have spread. Only False is a proof."""
        with budget.reserve(self.admit(budget, progress), 1, progress) as report:
            run, starts = self._runner(_PROVING_SWEEPS), iter([self._start])
            if self.evidence.has_unknown_source:
                starts = (self.problem.starting_at([node]).initial for node in self._suspects)
            return any(run(start, report) for start in starts)

    def admit(self, budget: Budget, progress: Progress) -> Cost:
        """Raises `LimitError` if the work is over the budget, once the suspects are screened."""
        network, steps = self.problem.network, self.problem.steps
        a_screening = steps * (3e-5 + 2e-8 * len(network.nodes) + 1e-9 * network.arc_count)
        cost = Cost(self.cost(steps).memory, a_screening * len(self._suspects))
        if not self._is_screened and Budget(budget.memory, budget.seconds / 4).allows(cost):
            with budget.reserve(cost, 1, progress) as report:
                self._screen(report)
        job = f"Belief propagation on {len(self._start):,} nodes"
        job += f", from {len(self._suspects):,} possible sources," * (len(self._suspects) > 1)
        return budget.admit(job, self.cost, steps=steps)

    def _runner(self, most_sweeps: int) -> Callable[[Floats, Progress], Beliefs | None]:
        factors = Factors(self.problem, self._histories)
        own = factors.own(self.evidence.chance[0])
        return partial(Propagation(factors).run, own, most_sweeps=most_sweeps)

    def _weigh_sources(self, progress: Progress) -> Beliefs | None:
        suspects, run = self._suspects, self._runner(MOST_SWEEPS)
        best, total, unsettled, mean = -math.inf, 0.0, 0.0, np.zeros_like(self.evidence.chance[0])
        for done, (suspect, bound) in enumerate(suspects.items()):
            if bound < best + _NEGLIGIBLE:
                break
            report = part(progress, done / len(suspects), (done + 1) / len(suspects))
            report(0.0)
            if (found := run(self.problem.starting_at([suspect]).initial, report)) is None:
                continue
            # The sums are relative to the best so far, since the likelihoods can be tiny.
            fade = math.exp(min(best - found.log_likelihood, 0))
            best = max(best, found.log_likelihood)
            weight = math.exp(found.log_likelihood - best)
            total, mean = fade * total + weight, fade * mean + weight * found.probabilities
            unsettled = fade * unsettled + weight * (not found.converged)
        if total == 0:
            return None
        return Beliefs(
            (mean / total).clip(0, 1),
            best + math.log(total / self.problem.not_immune.sum()),
            unsettled <= _UNSETTLED_SHARE * total,
        )

    def _screen(self, progress: Progress) -> None:
        """An observation is at most as likely as in the best state that its node can have reached
        from a suspect. That rules many out, and puts the others in order."""
        problem, chance, bounds = self.problem, self.evidence.chance[0], {}
        rules = list(problem.rules_by_step())
        seen = [np.flatnonzero((row != 1).any(axis=1)) for row in chance]
        for node in self._suspects:
            progress(0.0)
            reach, best = Reach(problem.network, problem.starting_at([node]).initial), []
            for t, which in enumerate(seen):
                best.append((chance[t, which] * reach.mask.T[which]).max(axis=1))
                if t < len(rules):
                    reach.advance(rules[t])
            if (chances := np.concatenate(best)).all():
                bounds[node] = float(np.log(chances).sum())
        self._suspects = dict(sorted(bounds.items(), key=lambda pair: -pair[1]))
        self._is_screened = True
