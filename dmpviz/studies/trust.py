"""One sentence on how far to trust DMP for a problem, and why."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dmpviz.networks.structure import component_count, loop_count, short_loop_share
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.problem import Problem
from dmpviz.studies.comparison import compare

# Limits on the mean error over nodes, at its worst time and state.
CLOSE, ROUGH = 0.02, 0.05
_FAR_AT_ONE_NODE = 0.15  # a small mean can hide a badly wrong corner of a large network
_NOISE_SIGMAS = 4.5
_FEW_SHORT_LOOPS = 0.15
_FEW_CONTACTS = 4
_LITTLE_SPREAD = 0.1

Level = Literal["exact", "close", "rough", "poor", "unknown"]


@dataclass(frozen=True)
class Verdict:
    level: Level
    headline: str
    reason: str  # continues the headline after a colon


def judge(problem: Problem, dmp: Marginals, sampled: Marginals | None) -> Verdict:
    network = problem.network
    if loop_count(network) == 0:
        shape = "is a tree" if component_count(network) == 1 else "has no loops"
        reason = f"this network {shape}, so any difference from Monte Carlo is sampling noise."
        return Verdict("exact", "DMP is exact here", reason)
    if np.abs(dmp.probabilities - dmp.probabilities.round()).max() < 1e-12:
        reason = "nothing is left to chance at these settings, so loops cannot mislead it."
        return Verdict("exact", "DMP is exact here", reason)

    share = short_loop_share(network)
    loops = f"{share:.0%} of the edges lie on short loops"
    if sampled is None or sampled.runs is None:
        reason = f"the network has loops ({loops}), and it takes Monte Carlo to see their effect."
        return Verdict("unknown", "DMP is an approximation here", reason)

    errors = compare(dmp, sampled)
    peak = errors.loc[errors.mean_error.idxmax()]
    mean, worst = float(peak.mean_error), float(errors.max_error.max())
    size = (
        f"its mean error peaks at {mean:.2g} (state {peak.state}, t = {peak.t}) "
        f"and the worst node is off by {worst:.2g}"
    )
    if _within_noise(dmp, sampled, sampled.runs) and mean <= 3 * errors.noise_floor.max():
        if mean > CLOSE:
            reason = f"{size}, but {sampled.runs:,} runs are noisy enough to explain that."
            return Verdict("unknown", "Too few runs to judge DMP", reason)
        reason = f"{size}, which is sampling noise; {_excuse(problem, dmp, share, loops)}."
        return Verdict("close", "Trust DMP here", reason)
    if mean <= CLOSE and worst <= _FAR_AT_ONE_NODE:
        reason = f"{size}; {_excuse(problem, dmp, share, loops)}."
        return Verdict("close", "DMP is close here", reason)
    reason = f"{size}, because {_cause(problem, share, loops)}."
    if mean <= ROUGH:
        return Verdict("rough", "Take DMP as a rough guide here", reason)
    return Verdict("poor", "Do not trust DMP here", reason)


def _within_noise(dmp: Marginals, sampled: Marginals, runs: int) -> bool:
    p = dmp.probabilities
    allowed = _NOISE_SIGMAS * (np.sqrt(p * (1 - p) / runs) + 1 / runs)
    return bool((np.abs(p - sampled.probabilities) <= allowed).all())


def _first_contacts(problem: Problem) -> int:
    """How many edges lead out of the sources; 0 if the spread does not depend on them."""
    if problem.model.starts_unaided:
        return 0
    return int(problem.network.degree[problem.initial[:, 0] < 1].sum())


def _excuse(problem: Problem, dmp: Marginals, share: float, loops: str) -> str:
    """Why the loops do little harm."""
    if share < _FEW_SHORT_LOOPS:
        return f"only {loops}" if share else "the network has no short loops"
    untouched = dmp.probabilities[:, :, 0].mean(axis=1)
    if untouched[0] - untouched[-1] < _LITTLE_SPREAD:
        return f"{loops}, but little spreads far enough to go round one"
    if problem.model.starts_unaided:
        return f"{loops}, but the spread starts in many places independently"
    if (contacts := _first_contacts(problem)) > _FEW_CONTACTS:
        return f"{loops}, but with {contacts:,} ways to start, little hangs on any one contact"
    return f"{loops}, but at these rates they carry little shared luck"


def _cause(problem: Problem, share: float, loops: str) -> str:
    """Why they do harm."""
    if 0 < (contacts := _first_contacts(problem)) <= _FEW_CONTACTS:
        edges = "one edge" if contacts == 1 else f"{contacts} edges"
        return f"the spread starts through only {edges}, and DMP recounts that luck on every loop"
    if share >= _FEW_SHORT_LOOPS:
        return f"{loops}, and DMP takes a node's neighbours to be independent"
    return "the spread has had time to meet itself round the network's long loops"
