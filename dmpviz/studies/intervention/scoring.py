"""Judging ways of choosing nodes by Monte Carlo, which owes nothing to the search."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress, part
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.studies.intervention.task import Task

OURS, HUBS, RANDOM, OWN, NOBODY = "Our search", "Highest degree", "Random", "Your choice", "Nobody"
_PHRASES = {
    HUBS: "the highest degrees",
    RANDOM: "a random choice",
    OWN: "your choice",
    NOBODY: "nobody removed",
}
RANDOM_SETS = 20
_CLEAR_SIGMAS, _LEAST_LEAD = 2, 0.1  # in standard errors, and in nodes


@dataclass(frozen=True, eq=False)
class Score:
    chosen: list[int]  # of a random choice, the first that was drawn
    sizes: Floats  # the mean number of nodes reached, by time
    stderr: float  # of the last
    result: Marginals

    @property
    def reached(self) -> float:
        return float(self.sizes[-1])


def score(
    task: Task, chosen: Sequence[int], runs: int, seed: int, budget: Budget, progress: Progress
) -> Score:
    result = sample(task.given(chosen), runs, seed, budget, progress)
    is_reached = np.isin(result.states, task.problem.model.reached_states)
    errors = np.zeros(1) if result.share_stderr is None else result.share_stderr[-1]
    # Exact when either side is one state, and otherwise an upper bound.
    stderr = len(result.nodes) * min(errors[is_reached].sum(), errors[~is_reached].sum())
    return Score(list(chosen), task.size(chosen, result), float(stderr), result)


def score_random(
    task: Task, k: int, runs: int, seed: int, budget: Budget, progress: Progress
) -> Score:
    """The mean over several draws, whose spread is then the error."""
    rng, scores = np.random.default_rng(seed), []
    for draw in range(RANDOM_SETS):
        chosen = rng.choice(task.candidates, k, replace=False).tolist()
        stage = part(progress, draw / RANDOM_SETS, (draw + 1) / RANDOM_SETS)
        found = score(task, chosen, math.ceil(runs / RANDOM_SETS), seed + draw, budget, stage)
        scores.append(found.sizes)
        if draw == 0:
            first = found
    stderr = float(np.std(scores, axis=0, ddof=1)[-1]) / math.sqrt(RANDOM_SETS)
    return Score(first.chosen, np.mean(scores, axis=0), stderr, first.result)


def conclusion(scores: Mapping[str, Score], removes: bool) -> tuple[str, str, str]:
    """Whether our choice wins, ties or loses, then a headline and the numbers behind it."""
    sign, ours = -1 if removes else 1, scores[OURS]
    rivals = [name for name in scores if name not in (OURS, NOBODY)]
    name = max(rivals, key=lambda name: sign * scores[name].reached)
    rival = scores[name]
    lead = sign * (ours.reached - rival.reached)
    agrees = name != RANDOM and set(rival.chosen) == set(ours.chosen)
    sizes = [f"{ours.reached:,.1f} nodes with our choice"]
    phrases = dict(_PHRASES)
    if OWN in scores and len(scores[OWN].chosen) < len(ours.chosen):
        phrases[OWN] = f"your {len(scores[OWN].chosen)} of {len(ours.chosen)}"
    sizes += [f"{rival.reached:,.1f} with {phrases[name]}"] * (not agrees)
    sizes += [
        f"{scores[n].reached:,.1f} with {phrases[n]}"
        for n in (OWN, NOBODY)
        if n in scores and n != name
    ]
    numbers = f"the spread reaches {', '.join(sizes)}."
    if agrees:
        return (
            "tie",
            f"Our search agrees with {_PHRASES[name]}",
            f"both pick the same nodes, and {numbers}",
        )
    if abs(lead) <= max(_CLEAR_SIGMAS * math.hypot(ours.stderr, rival.stderr), _LEAST_LEAD):
        return "tie", f"No clear gain over {_PHRASES[name]}", numbers
    if lead > 0:
        return "win", "Our search does best", numbers
    who = "Your choice" if name == OWN else "A simple rule"
    return (
        "loss",
        f"{who} wins here",
        f"{numbers} The search is not complete.",
    )
