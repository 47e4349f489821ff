"""What is to be chosen, and what makes a choice good."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.problem import Problem


@dataclass(frozen=True, eq=False)
class Task:
    problem: Problem
    removes: bool  # otherwise the chosen nodes are the sources

    @cached_property
    def candidates(self) -> Ints:
        """From the highest degree down."""
        order = np.argsort(-self.problem.network.degree, kind="stable")
        order = order[self.problem.not_immune[order]]
        return order[self.problem.initial[order, 0] > 0] if self.removes else order

    def labels(self, chosen: Sequence[int]) -> list[Hashable]:
        return [self.problem.network.nodes[node] for node in chosen]

    def given(self, chosen: Sequence[int]) -> Problem:
        return (self.problem.without if self.removes else self.problem.starting_at)(chosen)

    def size(self, chosen: Sequence[int], result: Marginals) -> Floats:
        """The expected number of nodes reached, by time. Removed nodes do not count."""
        reached = self.problem.reached(result)
        return np.asarray(reached.sum(axis=1) - self.removes * reached[:, list(chosen)].sum(axis=1))

    def merit(self, chosen: Sequence[int], result: Marginals) -> float:
        return float(self.size(chosen, result)[-1]) * (-1 if self.removes else 1)


@dataclass(frozen=True)
class Proposals:
    sets: list[list[int]]  # DMP's own choice first
    nodes: list[int]  # all candidates, the most promising first
