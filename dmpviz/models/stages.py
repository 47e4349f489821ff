"""Hidden stages: a state that a `Duration` ends, split by the node's age in it.

A node's next move depends on its stage and on its neighbours' states alone, so a method that has
no memory can follow the stages. The rules stay as they are: a rule's source and contact are
states, a move leads to ``first[target]``, and a node that stays goes to ``following[stage]``.
"""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.catalogue import Model
from dmpviz.models.rates import longest_of
from dmpviz.models.rules import RuleBased
from dmpviz.models.threshold import Threshold


class Stages:
    """``counts`` has the number of stages of each state. The last one takes all later ages."""

    def __init__(self, counts: Sequence[int]) -> None:
        self.counts = tuple(counts)
        self.state_of: Ints = np.repeat(np.arange(len(counts)), counts)
        self.first: Ints = np.cumsum([0, *counts[:-1]])  # by state
        self.age_of: Ints = np.arange(len(self.state_of)) - self.first[self.state_of]
        is_last = self.age_of == np.array(counts)[self.state_of] - 1
        self.following: Ints = np.arange(len(self.state_of)) + ~is_last

    def __len__(self) -> int:
        return len(self.state_of)

    def of(self, state: int) -> range:
        return range(self.first[state], self.first[state] + self.counts[state])

    def entered(self, by_state: Floats) -> Floats:
        """From states to stages along the last axis, for nodes that have just entered them."""
        by_stage = np.zeros((*by_state.shape[:-1], len(self)))
        by_stage[..., self.first] = by_state
        return by_stage

    def summed(self, by_stage: Floats) -> Floats:
        """From stages back to states along the last axis."""
        if len(self) == len(self.counts):
            return by_stage
        return np.add.reduceat(by_stage, self.first, axis=-1)


def longest_stays(model: Model) -> list[int]:
    """For each state, the most steps that a `Duration` from it can last, or 0 if it has none."""
    longest = dict.fromkeys(model.states, 0)
    for rule in model.rules if isinstance(model, RuleBased) else ():
        longest[rule.source] = max(longest[rule.source], longest_of(rule.rate))
    if isinstance(model, Threshold):
        longest["I"] = longest_of(model.mu)
    return list(longest.values())


def hidden_stages(model: Model, steps: int) -> Stages:
    """Enough of them for so many steps. Without durations they are the model's states.

    >>> from dmpviz.models.duration import Duration
    >>> from dmpviz.models.named import SIR
    >>> stages = hidden_stages(SIR(0.1, Duration(3)), steps=10)
    >>> stages.state_of.tolist(), stages.age_of.tolist(), stages.following.tolist()
    ([0, 1, 1, 1, 2], [0, 0, 1, 2, 0], [0, 2, 3, 3, 4])
    """
    return Stages([max(1, min(longest, steps)) for longest in longest_stays(model)])
