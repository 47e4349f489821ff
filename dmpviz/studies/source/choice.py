"""Choosing between belief propagation and sampling."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from dmpviz.base.checks import generator, look_up
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress, part
from dmpviz.models.rules import leads_back
from dmpviz.networks.structure import loop_count
from dmpviz.solvers.belief.posterior import Posterior
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.posterior.evidence import Evidence, ImpossibleError
from dmpviz.solvers.posterior.sampler import StuckError, sampling_cost
from dmpviz.studies.source.conflict import conflict
from dmpviz.studies.source.inference import Inference
from dmpviz.studies.source.ways import (
    BP,
    FULL_EFFORT,
    PATIENCE_SECONDS,
    SAMPLING,
    by_bp,
    by_sampling,
    effort_for,
    is_snapshot_search,
)

AUTO = "auto"
METHODS = (AUTO, BP, SAMPLING)
_TITLES = {BP: "Belief propagation", SAMPLING: "Sampling"}
_WILD_SPREAD = 0.2


def infer_from(
    evidence: Evidence,
    method: str,
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
) -> Inference:
    look_up("method", method, dict.fromkeys(METHODS))
    if len(evidence.runs) > 1:
        raise InputError(
            f"infer takes one outbreak, and the column run names {len(evidence.runs)}."
        )
    ways = _Ways(evidence, generator(rng), budget)
    if method != AUTO:
        return ways.take(method, progress)
    if leads_back(evidence.problem.model):
        return ways.take(SAMPLING, progress)

    order = ways.in_order(part(progress, 0, 0))
    doubtful, failure = {}, None
    doubts: list[str] = []
    for name, report in zip(order, (part(progress, 0, 0.7), part(progress, 0.7, 1)), strict=True):
        if doubts and not ways.is_quick(name, part(report, 0, 0)):
            doubts.append(f"{_TITLES[name]} would take too long.")
            break
        try:
            found = doubtful[name] = ways.take(name, report)
        except StuckError as error:
            failure = error
            doubts.append("Sampling got stuck.")
            continue
        if found.is_reliable:
            progress(1.0)
            return found
        doubts.append(found.note)
    if failure and not doubtful:
        raise failure
    # Noise is a lesser fault than a bias, unless the populations are far apart.
    best = doubtful.get(SAMPLING) or doubtful[BP]
    if BP in doubtful and doubtful[BP].converged and (best.spread or 0) > _WILD_SPREAD:
        best = doubtful[BP]
    progress(1.0)
    return replace(best, note=f"Neither method can be trusted here. {' '.join(doubts)}")


class _Ways:
    def __init__(self, evidence: Evidence, rng: np.random.Generator, budget: Budget) -> None:
        self._evidence, self._rng, self._budget = evidence, rng, budget
        self._patient = replace(budget, seconds=min(budget.seconds, PATIENCE_SECONDS))

    @cached_property
    def _posterior(self) -> Posterior:
        return Posterior(self._evidence)

    def in_order(self, progress: Progress) -> tuple[str, str]:
        """Sampling is right with loops. It comes second where it mixes badly, where it cannot
        afford full populations, and where there are no loops."""
        evidence = self._evidence
        prefers_bp = (
            loop_count(evidence.problem.network) == 0
            or is_snapshot_search(evidence)
            or effort_for(evidence) != FULL_EFFORT
            or not self.is_quick(SAMPLING, progress)
        )
        if not prefers_bp:
            return SAMPLING, BP
        if self.is_quick(BP, progress):
            return BP, SAMPLING
        bp, sampling = self._posterior.cost(evidence.problem.steps), self._sampling_cost()
        is_cheaper = bp.memory <= self._budget.memory and bp.seconds < sampling.seconds
        return (BP, SAMPLING) if is_cheaper else (SAMPLING, BP)

    def is_quick(self, method: str, progress: Progress) -> bool:
        if method == SAMPLING:
            return self._patient.allows(self._sampling_cost())
        try:
            self._posterior.admit(self._patient, progress)
        except LimitError:
            return False
        return True

    def _sampling_cost(self) -> Cost:
        return sampling_cost(self._evidence, effort_for(self._evidence))

    def take(self, method: str, progress: Progress) -> Inference:
        if method == BP:
            return by_bp(self._posterior, self._budget, progress)
        try:
            return by_sampling(self._evidence, self._rng, self._budget, progress)
        except (ImpossibleError, StuckError):
            # Belief propagation may be able to say which observations are at fault.
            done = part(progress, 1, 1)
            can_tell = not leads_back(self._evidence.problem.model) and self.is_quick(BP, done)
            if can_tell and not self._posterior.seems_possible(self._budget, done):
                raise conflict(self._evidence, self._budget, done) from None
            raise
