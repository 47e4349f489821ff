"""One sentence on how far to trust DMP for a problem, and why."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import capitalised
from dmpviz.models.rules import leads_back
from dmpviz.models.threshold import Threshold
from dmpviz.networks.structure import component_count, loop_count, short_loop_share
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import METHODS, name_in_a_sentence, short_name
from dmpviz.solvers.problem import Problem
from dmpviz.studies.accuracy.comparison import error_arrays

# Limits on the mean error over nodes, at its worst time and state.
CLOSE, ROUGH = 0.02, 0.05
# Untouched nodes dilute that mean, so the worst node and the outbreak's size are judged too.
_FAR_AT_ONE_NODE = 0.15
_CLOSE_SIZE, _ROUGH_SIZE = 0.1, 0.3
_NOISE_SIGMAS = 4.5
_WORTH_A_CHANGE = 0.75  # of plain DMP's error
_FEW_SHORT_LOOPS = 0.15
_FEW_FIRST_MOVES, _MANY_FIRST_MOVES = 1.0, 3.0

WHY_NO_DMP = "DMP does not apply, because it needs nodes that never return to an earlier state."

Level = Literal["exact", "close", "rough", "poor", "unknown"]
FROM_BEST: tuple[Level, ...] = ("exact", "unknown", "close", "rough", "poor")


@dataclass(frozen=True)
class Verdict:
    level: Level
    headline: str
    reason: str  # continues the headline after a colon
    is_noisy: bool = False  # more runs would tell

    @property
    def is_bad(self) -> bool:
        return self.level in ("rough", "poor")


def judge(problem: Problem, dmp: Marginals, sampled: Marginals | None) -> Verdict:
    """``dmp`` may come from any method, which the verdict then names."""
    name = name_in_a_sentence(dmp.method or "dmp")
    verdict = _judge(problem, dmp, sampled, name)
    if not leads_back(problem.model):
        return verdict
    return replace(verdict, reason=f"{verdict.reason} {WHY_NO_DMP}")


def _judge(problem: Problem, dmp: Marginals, sampled: Marginals | None, name: str) -> Verdict:
    is_dmp = not METHODS[dmp.method or "dmp"].is_baseline
    if verdict := _without_sampling(problem, dmp):
        return verdict
    share = short_loop_share(problem.network)
    if sampled is None or sampled.runs is None:
        reason = (
            f"the network has loops ({_loops(share)}), and only Monte Carlo shows their effect."
        )
        if not is_dmp:
            reason = "only Monte Carlo shows how far off it is."
        return Verdict("unknown", f"{capitalised(name)} is unchecked here", reason)

    errors = error_arrays(dmp, sampled)
    step, state = divmod(int(errors["mean_error"].argmax()), len(dmp.states))
    mean, worst = float(errors["mean_error"].max()), float(errors["max_error"].max())
    error = (
        f"its mean error peaks at {mean:.2g} (state {dmp.states[state]}, t = {step}) "
        f"and the worst node is off by {worst:.2g}"
    )
    if _within_noise(dmp, sampled, sampled.runs) and mean <= 3 * errors["noise_floor"].max():
        if mean > CLOSE:
            reason = f"{error}, but {sampled.runs:,} runs are noisy enough to explain that."
            return Verdict("unknown", f"Too few runs to judge {name}", reason, is_noisy=True)
        reason = f"{error}, which is no more than sampling noise."
        return Verdict("close", f"Trust {name} here", reason)

    excess = _size_error(dmp, sampled)
    if mean <= CLOSE and worst <= _FAR_AT_ONE_NODE and excess <= _CLOSE_SIZE:
        reason = f"{error}; {_excuse(dmp, share, step == dmp.steps)}." if is_dmp else f"{error}."
        return Verdict("close", f"{capitalised(name)} is close here", reason)
    if excess > _CLOSE_SIZE and not leads_back(problem.model):
        expected, found = (problem.reached(result)[-1].sum() for result in (dmp, sampled))
        error = (
            f"it expects the spread to reach {expected:,.1f} nodes where Monte Carlo "
            f"finds {found:,.1f} (mean error up to {mean:.2g})"
        )
    reason = f"{error}, because {_cause(dmp, share)}." if is_dmp else f"{error}."
    if mean <= ROUGH and excess <= _ROUGH_SIZE:
        return Verdict("rough", f"Take {name} as a rough guide here", reason)
    return Verdict("poor", f"Do not trust {name} here", reason)


def gain_of(
    problem: Problem, plain: Marginals, better: Marginals, sampled: Marginals, before: Verdict
) -> str:
    """A sentence on what another method makes of a problem. ``before`` is ``plain``'s verdict."""
    name, new = capitalised(short_name(better)), _mean_error(better, sampled)
    error = f"{new:.2g}"
    if not before.is_bad:
        return f"{name} has a mean error of {error}."
    after = judge(problem, better, sampled)
    if not after.is_bad and new > _WORTH_A_CHANGE * _mean_error(plain, sampled):
        return f"{name} gains little ({error})."
    if not after.is_bad:
        return f"{name} cuts the mean error to {error}: choose it under Show."
    if after.level == "rough" and before.level == "poor":
        return f"{name} cuts the mean error to {error}, a rough guide."
    if after.level == "rough":
        return f"{name} is a rough guide too ({error}). For more, use Monte Carlo."
    return f"{name} is still off ({error}), so only Monte Carlo is reliable here."


def _mean_error(solved: Marginals, sampled: Marginals) -> float:
    return float(error_arrays(solved, sampled)["mean_error"].max())


def _without_sampling(problem: Problem, dmp: Marginals) -> Verdict | None:
    network, p = problem.network, dmp.probabilities
    noise = "so any difference from Monte Carlo is sampling noise"
    if dmp.steps and np.abs(p[:, :, 0] - p[0, :, 0]).max() < 1e-12:
        reason = "the rates do not allow it, or the source has nobody to act on."
        if p[0, :, 0].min() == 1:
            reason = "there is no source, and nothing starts by itself at these rates."
        if isinstance(problem.model, Threshold):
            reason = "no node has enough sources beside it, or the rates do not allow it."
        return Verdict("unknown", "Nothing spreads here", reason)
    if network.contacts is not None and dmp.steps and _reached(dmp)[-1] < 1:
        reason = "the sources have few contacts in these steps. Try more or longer steps."
        return Verdict("unknown", "Hardly anything spreads here", reason)
    if METHODS[dmp.method or "dmp"].is_baseline:
        return None
    if loop_count(network) == 0:
        reason = f"this network {'is a tree' if component_count(network) == 1 else 'has no loops'}"
    elif dmp.steps <= 1:
        reason = "nothing has had time to go round a loop"
    elif np.abs(p - p.round()).max() < 1e-12:
        reason, noise = "nothing is left to chance at these settings", "so loops cannot mislead it"
    else:
        return None
    return Verdict("exact", "DMP is exact here", f"{reason}, {noise}.")


def _within_noise(dmp: Marginals, sampled: Marginals, runs: int) -> bool:
    p = dmp.probabilities
    allowed = _NOISE_SIGMAS * (np.sqrt(p * (1 - p) / runs) + 1 / runs)
    return bool((np.abs(p - sampled.probabilities) <= allowed).all())


def _reached(result: Marginals) -> Floats:
    """How many nodes have left the first state since the start, at each time."""
    untouched = result.probabilities[:, :, 0].sum(axis=1)
    return np.asarray(untouched[0] - untouched)


def _size_error(dmp: Marginals, sampled: Marginals) -> float:
    """The relative error in the final outbreak, or 0 if sampling could explain it."""
    expected, found = _reached(dmp)[-1], _reached(sampled)[-1]
    stderr = 0 if sampled.share_stderr is None else sampled.share_stderr[-1, 0] * len(dmp.nodes)
    gap = abs(expected - found)
    return float(gap / max(found, 1e-9)) if gap > 3 * stderr else 0.0


def _loops(share: float) -> str:
    amount = "none" if share == 0 else "under 1%" if share < 0.01 else f"{share:.0%}"
    return f"{amount} of the edges lie on short loops"


def _excuse(dmp: Marginals, share: float, still_growing: bool) -> str:
    """Why the loops do little harm."""
    if still_growing:
        return "the loops have had little time to act, and the error is still growing"
    if share < _FEW_SHORT_LOOPS:
        return _loops(share)
    if _reached(dmp)[1] >= _MANY_FIRST_MOVES:
        return f"{_loops(share)}, but the spread starts so widely that no one contact decides it"
    return f"{_loops(share)}, but they have little effect at these rates"


def _cause(dmp: Marginals, share: float) -> str:
    """Why they do harm."""
    if _reached(dmp)[1] < _FEW_FIRST_MOVES:
        return "much depends on a few early chances, which DMP counts again along every loop"
    if share >= _FEW_SHORT_LOOPS:
        return f"{_loops(share)}, and DMP takes a node's neighbours to be independent"
    return "the spread has had time to meet itself round the network's long loops"
