"""A node's histories to the last step, in the order of halving time.

A history is a trajectory, with a signal for each step. It opens with a term from `UNBORN` and
closes with one to `OVER`, so that all histories have the same ends and C is a single block.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.belief.signals import QUIET, Signals
from dmpviz.solvers.dmp.general.halving import Ends, Paths, first_half
from dmpviz.solvers.dmp.general.layers import UNBORN, as_table
from dmpviz.solvers.dmp.histories import Term

OVER = -2
WHOLE: Ends = (UNBORN, OVER)


class Histories:
    """Those that start in a state in which ``initial`` has some node."""

    def __init__(self, rules: Sequence[PlacedRule], initial: Floats) -> None:
        self.signals = Signals(rules)
        possible = set(np.flatnonzero(initial.any(axis=0)).tolist())
        self.terms = [Term(UNBORN, state, QUIET, ()) for state in sorted(possible)]
        for state in range(initial.shape[1]):  # rules lead forward
            if state in possible:
                leaving = self.signals.terms(state)
                possible |= {term.target for term in leaving}
                self.terms += [*leaving, Term(state, OVER, QUIET, ())]
        self.paths = Paths(self.terms)
        self._number = {term: index for index, term in enumerate(self.terms)}
        self._chains, self._joins = cache(self._list_chains), cache(self._list_joins)

    def counts(self, steps: int) -> tuple[float, float]:
        """How many rows `chains` and `joins` have, without making them."""
        size = 2 + max(term.source for term in self.terms) + 1
        growth = np.zeros((2, size, size))  # UNBORN and OVER are the last two
        for ends in {(term.source, term.target) for term in self.terms}:
            growth[:, ends[0], ends[1]] = len(self.paths.terms[ends]), len(self._joins(1, ends))
        with np.errstate(over="ignore", invalid="ignore"):
            counts = np.linalg.matrix_power(growth, steps + 2)[:, UNBORN, OVER]
        chains, joins = (min(count, 1e100) if math.isfinite(count) else 1e100 for count in counts)
        return chains, joins

    def chains(self, steps: int) -> Ints:
        """By history and time: the number of the term that has led to its state then."""
        return self._chains(steps + 2, WHOLE)[:, :-1]

    def joins(self, steps: int) -> Ints:
        """Rows (u, v, w) of histories of one trajectory, where w has the joined signals of both."""
        return self._joins(steps + 2, WHOLE)

    def _list_chains(self, length: int, ends: Ends) -> Ints:
        if length == 1:
            return as_table([[self._number[term]] for term in self.paths.terms[ends]], 1)
        half, parts = first_half(length), []
        for middle, _, first, second in self.paths.halves(length, ends):
            early = self._chains(half, (ends[0], middle)).repeat(second, axis=0)
            late = np.tile(self._chains(length - half, (middle, ends[1])), (first, 1))
            parts.append(np.hstack([early, late]))
        return np.concatenate(parts)

    def _list_joins(self, length: int, ends: Ends) -> Ints:
        if length == 1:
            place = {term.contacts: at for at, term in enumerate(self.paths.terms[ends])}
            pairs = [
                (one, other, self.signals.join(one, other)) for one in place for other in place
            ]
            return as_table([[place[s] for s in row] for row in pairs if row[2] in place], 3)
        half, parts = first_half(length), []
        for middle, offset, _, second in self.paths.halves(length, ends):
            early = self._joins(half, (ends[0], middle))
            late = self._joins(length - half, (middle, ends[1]))
            parts.append((offset + second * early[:, None] + late).reshape(-1, 3))
        return np.concatenate(parts)
