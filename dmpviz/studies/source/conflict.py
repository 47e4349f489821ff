"""Naming a few observations that cannot all be true."""

import time
from dataclasses import replace
from itertools import groupby
from typing import TypeAlias

import numpy as np

from dmpviz.base.checks import shown
from dmpviz.base.progress import Progress
from dmpviz.solvers.belief.posterior import Posterior
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.posterior.evidence import Evidence, ImpossibleError

_PATIENCE_SECONDS = 10
_MOST_NAMED = 8

_Fact: TypeAlias = tuple[int, int]  # a node, and a time at which some state is ruled out for it


def conflict(evidence: Evidence, budget: Budget, progress: Progress) -> ImpossibleError:
    """The error for evidence that belief propagation has proven impossible.

    It halves the facts until each of those left is needed (Junker's QuickXplain). A fact is only
    dropped with a proof that the rest are impossible too, so the search can be cut short.
    """
    deadline = time.perf_counter() + _PATIENCE_SECONDS

    def is_impossible(facts: list[_Fact]) -> bool:
        if not facts or time.perf_counter() > deadline:
            return False
        chance, (node, t) = np.ones_like(evidence.chance), np.transpose(facts)
        chance[0, t, node] = evidence.chance[0, t, node]
        fewer = Posterior(replace(evidence, chance=chance))
        return not fewer.seems_possible(budget, lambda _: progress(1.0))

    def needed(kept: list[_Fact], facts: list[_Fact], has_grown: bool) -> list[_Fact]:
        if has_grown and is_impossible(kept):
            return []
        if len(facts) <= 1 or time.perf_counter() > deadline:
            return facts
        first, second = facts[: len(facts) // 2], facts[len(facts) // 2 :]
        second = needed(kept + first, second, True)
        return needed(kept + second, first, bool(second)) + second

    ruled_out = np.argwhere((evidence.chance[0] == 0).any(axis=2).T).tolist()
    told = _in_words(evidence, needed([], [(node, t) for node, t in ruled_out], False))
    start = "from any one source" if evidence.has_unknown_source else "from this start"
    advice = "Allow tests to err, or check their times and the model's rates."
    if not 0 < len(told) <= _MOST_NAMED:
        return ImpossibleError(f"No outbreak {start} fits all the observations. {advice}")
    listed = " and ".join(filter(None, [", ".join(told[:-1]), told[-1]]))
    return ImpossibleError(f"No outbreak {start} has {listed}. {advice}")


def _in_words(evidence: Evidence, facts: list[_Fact]) -> list[str]:
    """Like facts at one node's times in a row are told together."""
    problem, told = evidence.problem, []

    def kind(numbered: tuple[int, _Fact]) -> tuple[int, int, str]:
        place, (node, t) = numbered
        states = np.compress(evidence.chance[0, t, node] > 0, problem.states)
        return node, t - place, " or ".join(states)

    for (node, _, states), group in groupby(enumerate(facts), kind):
        first, *later = (t for _, (_, t) in group)
        when = f"steps {first} to {later[-1]}" if later else f"step {first}"
        told.append(f"node {shown(problem.network.nodes[node])} in {states} at {when}")
    return told
