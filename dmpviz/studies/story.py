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
        told = f"After {steps}, {_about(result[state][-1].sum())} of {size:,} nodes are {word}"
        return told + (_small_runs(result, result[state][0].sum()) or ".")
    reached = problem.reached(result).sum(axis=1)
    if reached[-1] - reached[0] < 0.05:
        amount = "nobody new" if reached[-1] - reached[0] < 1e-9 else "hardly anyone new"
        return f"The {entry.subject} reaches {amount} in {steps}."
    others = [state for state in result.states[1:] if state not in problem.model.reached_states]
    aside = f" (not counting {', '.join(others)})" * bool(others)
    told = f"The {entry.subject} reaches {_about(reached[-1])} of {size:,} nodes{aside} in {steps}"
    if small := _small_runs(result, reached[0]):
        return told + small
    fastest = int(np.diff(reached).round(9).argmax()) + 1
    if fastest == result.steps > 1:
        return f"{told}, and is still gathering speed."
    return f"{told}, and spreads fastest at step {fastest}." if result.steps > 1 else f"{told}."


def _small_runs(result: Marginals, sources: float) -> str:
    dying = 0 if result.sizes is None else _dying_share(result.sizes, sources)
    return f" on average, but {dying:.0%} of runs stay small." * bool(dying)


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
