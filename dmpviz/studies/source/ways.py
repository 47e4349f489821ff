"""The two methods of `infer`, and when each can be trusted. See docs/observations.md."""

import math
from dataclasses import replace

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress, part
from dmpviz.networks.structure import loop_count
from dmpviz.solvers.belief.posterior import Posterior
from dmpviz.solvers.belief.propagation import Beliefs
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.posterior.evidence import Evidence
from dmpviz.solvers.posterior.sampler import (
    POPULATIONS,
    Draws,
    Effort,
    prepare,
    sample_posterior,
    sampling_cost,
)
from dmpviz.studies.source.conflict import conflict
from dmpviz.studies.source.inference import Inference, stand_ins

BP, SAMPLING = "bp", "sampling"
FULL_EFFORT = Effort(192, 12)
PATIENCE_SECONDS = 60  # for work that only may improve a result

_FEWEST_MEMBERS, _ROUND_SECONDS = 32, 10
_MOST_MEAN_ERROR, _MOST_SPREAD = 0.015, 0.1  # standard errors
_MOST_ODDS_ERROR = 0.45  # their sum over all suspects. Populations with none in common have 1
_CHEAP_SECONDS = 3
_MOST_DMP_ERROR, _CHECKED_SOURCES, _CHECKING_RUNS = 0.1, 6, 4096
_SEEN_SHARE = 0.9


def is_snapshot_search(evidence: Evidence) -> bool:
    """Whether the source is unknown and nearly every node was seen. Sampling then mixes badly."""
    seen = (evidence.chance[0] != 1).any(axis=(0, 2))
    return evidence.has_unknown_source and bool(seen.mean() >= _SEEN_SHARE)


def by_bp(posterior: Posterior, budget: Budget, progress: Progress) -> Inference:
    evidence, problem = posterior.evidence, posterior.problem
    if (beliefs := posterior.solve(budget, part(progress, 0, 0.95))) is None:
        raise conflict(evidence, budget, progress)
    is_reliable, note = _judged(evidence, beliefs, budget, part(progress, 0.95, 1))
    return Inference(
        beliefs.probabilities,
        problem.network.nodes,
        problem.states,
        method=BP,
        is_reliable=is_reliable,
        note=f"Belief propagation {note}",
        converged=beliefs.converged,
    )


def _judged(
    evidence: Evidence, beliefs: Beliefs, budget: Budget, progress: Progress
) -> tuple[bool, str]:
    if not beliefs.converged:
        return False, "did not converge."
    if loop_count(evidence.problem.network) == 0:
        return True, "is exact here, since the network has no loops."
    if is_snapshot_search(evidence):
        return True, "converged. With nearly every node seen, loops do its odds little harm."
    error = _dmp_error(evidence, beliefs, budget, progress)
    check = f"without observations it is {error:.2f} from Monte Carlo at the worst node."
    if error <= _MOST_DMP_ERROR:
        return True, f"converged, and loops matter little here: {check}"
    return False, f"converged, but loops mislead it here: {check}"


def _dmp_error(evidence: Evidence, beliefs: Beliefs, budget: Budget, progress: Progress) -> float:
    """Without observations the method is DMP, which Monte Carlo can check from likely starts."""
    problem = evidence.problem
    starts = [(replace(problem, initial=evidence.start[0]), 1.0)]
    if evidence.has_unknown_source:
        suspects = stand_ins(1 - beliefs.probabilities[0, :, 0], _CHECKED_SOURCES)
        starts = [(problem.starting_at([node]), share) for node, share in suspects.items()]
    error = 0.0
    for done, (start, share) in enumerate(starts):
        report = part(progress, done / len(starts), (done + 1) / len(starts))
        solved = pass_messages(start, budget, part(report, 0, 0.5))
        sampled = sample(start, _CHECKING_RUNS, 1, budget, part(report, 0.5, 1))
        error += share * np.abs(solved.probabilities - sampled.probabilities).max()
    return float(error)


def effort_for(evidence: Evidence) -> Effort:
    """A large network gets smaller populations."""
    share = _ROUND_SECONDS / sampling_cost(evidence, FULL_EFFORT).seconds
    size = int(np.clip(share * FULL_EFFORT.size, _FEWEST_MEMBERS, FULL_EFFORT.size))
    return replace(FULL_EFFORT, size=size)


def by_sampling(
    evidence: Evidence, rng: np.random.Generator, budget: Budget, progress: Progress
) -> Inference:
    def is_enough(draws: Draws) -> bool:
        more, errors = sampling_cost(evidence, draws.effort.raised()).seconds, _errors(draws)
        if not _agree(errors):
            return more > PATIENCE_SECONDS
        # On a large network the odds would need far more members than all the rest does.
        return agree_on_source(errors) or more > _CHEAP_SECONDS

    def agree_on_source(errors: Floats) -> bool:
        return not evidence.has_unknown_source or bool(errors[0, :, 0].sum() <= _MOST_ODDS_ERROR)

    prepared, problem = prepare(evidence, (), budget), evidence.problem
    draws = sample_posterior(prepared, effort_for(evidence), is_enough, rng, budget, progress)
    errors = _errors(draws)
    noise = f"the standard error is {errors.mean():.3f} on average, and at most {errors.max():.2f}."
    if draws.is_stuck:
        note = f"{POPULATIONS - len(draws.tallies)} of its {POPULATIONS} populations got stuck."
    elif _agree(errors) and not agree_on_source(errors):
        note = f"its {POPULATIONS} populations disagree on the source."
    else:
        note = f"its {POPULATIONS} populations {'agree' if _agree(errors) else 'disagree'}: {noise}"
    return Inference(
        draws.probabilities[0],
        problem.network.nodes,
        problem.states,
        method=SAMPLING,
        is_reliable=_agree(errors) and agree_on_source(errors) and not draws.is_stuck,
        note=f"Sampling drew outbreaks that fit, and {note}",
        errors=errors,
    )


def _errors(draws: Draws) -> Floats:
    """One population alone could be anything."""
    tallies = draws.tallies[:, 0]
    if len(tallies) == 1:
        return np.full(tallies.shape[1:], 0.5)
    return np.asarray(tallies.std(axis=0, ddof=1) / math.sqrt(len(tallies)))


def _agree(errors: Floats) -> bool:
    return bool(errors.mean() <= _MOST_MEAN_ERROR and errors.max() <= _MOST_SPREAD)
