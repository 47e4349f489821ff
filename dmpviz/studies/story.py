"""What happens in a result, in one plain sentence."""

import numpy as np

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import counted
from dmpviz.models.catalogue import ModelEntry
from dmpviz.models.rules import leads_back
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.problem import Problem

_WORTH_A_WORD = 0.05  # the share of runs


def story(problem: Problem, entry: ModelEntry, result: Marginals) -> str:
    """Give it the best result that there is: Monte Carlo also knows how often a spread dies out."""
    size, steps = len(result.nodes), counted(result.steps, "step")
    if leads_back(problem.model):
        state = problem.model.spreading_state or result.states[0]
        word = entry.meanings.get(state, f"in {state}")
        return f"After {steps}, {_about(result[state][-1].sum())} of {size:,} nodes are {word}."
    reached = problem.reached(result).sum(axis=1)
    if reached[-1] - reached[0] < 0.05:
        amount = "nobody new" if reached[-1] - reached[0] < 1e-9 else "hardly anyone new"
        return f"The {entry.subject} reaches {amount} in {steps}."
    told = f"The {entry.subject} reaches {_about(reached[-1])} of {size:,} nodes in {steps}"
    if result.sizes is not None and (dying := _dying_share(result.sizes, reached[0])):
        return f"{told} on average, but {dying:.0%} of runs stay small."
    fastest = int(np.diff(reached).round(9).argmax()) + 1
    if fastest == result.steps > 1:
        return f"{told}, and is still gathering speed."
    return f"{told}, and spreads fastest at step {fastest}." if result.steps > 1 else f"{told}."


def _about(count: float) -> str:
    if abs(count - round(count)) < 1e-9:
        return f"{count:,.0f}"
    return f"about {count:,.{0 if count >= 10 else 1}f}"


def _dying_share(sizes: Ints, sources: float) -> float:
    """Of the runs that stay within a tenth of the way to the largest, if others go far beyond."""
    largest = int(np.flatnonzero(sizes)[-1])
    if largest < sources + 10:
        return 0.0
    shares = sizes / sizes.sum()
    small = float(shares[: int(sources + (largest - sources) / 10) + 1].sum())
    return small if _WORTH_A_WORD <= small <= 1 - _WORTH_A_WORD else 0.0
