"""Contracting with C when every arc has its own, and all of them together would not fit.

Each arc's C is rebuilt from time 0 in a buffer that stays in the processor's cache. Only bound
histories are needed on the way, and the last extension is summed without being stored.
"""

import math
from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats, Ints, kernel
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.dmp.histories import Layer, Term
from dmpviz.solvers.problem import Problem


class Record:
    """What it takes to rebuild C: the layers after time 0, and each phase's factors q."""

    def __init__(self, problem: Problem, terms: Sequence[Term]) -> None:
        self.problem, self.network, self.terms = problem, problem.network, list(terms)
        self.sources = sorted({term.source for term in terms})
        # Most terms share their q with others, so each distinct set of rules is one column.
        self.acting: dict[tuple[int, ...], int] = {}
        self.column = np.zeros((len(terms), len(self.sources)), dtype=np.int64)
        for row, term in enumerate(terms):
            for place, state in enumerate(self.sources):
                rules = tuple(i for i in term.contacts if problem.rules[i].contact == state)
                self.column[row, place] = self.acting.setdefault(rules, len(self.acting))
        self.layers: list[Layer] = []
        self.phase_of: list[int] = []
        self._latest: Sequence[PlacedRule] | None = None

    def memory(self, steps: int) -> float:
        return 8.0 * self.problem.phase_count(steps) * self.network.arc_count * len(self.acting)

    def add(self, layer: Layer, rules: Sequence[PlacedRule]) -> None:
        if not self.layers:
            phases = self.problem.phase_count(self.problem.steps)
            self.quiet = np.empty((self.network.arc_count, phases, len(self.acting)))
        phase = (self.phase_of or [-1])[-1] + (rules is not self._latest)
        if rules is not self._latest:
            for column, indices in enumerate(self.acting):
                self.quiet[:, phase, column] = math.prod(1 - rules[i].rate for i in indices)
        self.layers.append(layer)
        self.phase_of.append(phase)
        self._latest = rules

    def contract(self, weights: Floats, states: set[int]) -> dict[int, Floats]:
        """As `Coupling.contract`, for the last layer."""
        last = self.layers[-1]
        targets = [state for state in last.rows if state in states]
        spans = np.zeros((len(self.layers), len(self.terms), 3), dtype=np.int64)
        for step, layer in enumerate(self.layers):
            for term, old, new in layer.extensions:
                spans[step, self.terms.index(term)] = old.start, new.start, old.stop - old.start
        ends = [
            (
                self.sources.index(term.source),
                targets.index(term.target) if term.target in targets else -1,
                term.target in last.bound,
            )
            for term in self.terms
        ]
        sums = np.zeros((len(targets), last.bound_size, self.network.arc_count))
        factors = self.quiet, np.array(self.phase_of, dtype=np.int64), self.column
        table = np.array(ends, dtype=np.int64).reshape(-1, 3)
        _contract(*factors, self.network.reverse, table, spans, weights, sums)
        return dict(zip(targets, sums, strict=True))


@kernel
def _contract(
    quiet: Floats,
    phase: Ints,
    column: Ints,
    reverse: Ints,
    ends: Ints,
    spans: Ints,
    weights: Floats,
    sums: Floats,
) -> None:
    """``ends[term]`` is (source, target or -1 if not wanted, whether the target is bound),
    and ``spans[step, term]`` is (first old row, first new row, rows).
    ``quiet[arc, phase[step], column[term, source]]`` is q.
    C is held as [g, h], so that h runs fastest."""
    size, last = sums.shape[1], len(spans) - 1
    old, new = np.zeros((size, size)), np.zeros((size, size))
    totals, partial = np.empty((len(sums), size)), np.empty(size)
    for arc in range(len(reverse)):
        for g in range(min(size, column.shape[1])):
            for h in range(min(size, column.shape[1])):
                old[g, h] = 1.0
        for step in range(last):
            on_i, on_k = quiet[arc, phase[step]], quiet[reverse[arc], phase[step]]
            for g in range(len(ends)):
                for h in range(len(ends)):
                    if ends[g, 2] and ends[h, 2]:
                        factor = on_i[column[h, ends[g, 0]]] * on_k[column[g, ends[h, 0]]]
                        _scale_block(old, new, spans[step, g], spans[step, h], factor)
            old, new = new, old

        totals.fill(0.0)
        on_i, on_k = quiet[arc, phase[last]], quiet[reverse[arc], phase[last]]
        for g in range(len(ends)):
            if ends[g, 1] < 0:
                continue
            partial.fill(0.0)
            for row in range(spans[last, g, 2]):
                weight, coupled = (
                    weights[spans[last, g, 1] + row, arc],
                    old[spans[last, g, 0] + row],
                )
                for h in range(size):
                    partial[h] += weight * coupled[h]
            for h in range(len(ends)):
                if ends[h, 2] and spans[last, g, 2]:
                    factor = on_i[column[h, ends[g, 0]]] * on_k[column[g, ends[h, 0]]]
                    source, target = partial[spans[last, h, 0] :], totals[ends[g, 1]]
                    for row in range(spans[last, h, 2]):
                        target[spans[last, h, 1] + row] += factor * source[row]
        for state in range(len(sums)):
            for h in range(size):
                sums[state, h, arc] = totals[state, h]


@kernel
def _scale_block(old: Floats, new: Floats, rows: Ints, columns: Ints, factor: float) -> None:
    # Unsigned indices spare the test for negative ones, which would block vector instructions.
    source, target = np.uint64(columns[0]), np.uint64(columns[1])
    for row in range(rows[2]):
        for column in range(np.uint64(columns[2])):
            new[rows[1] + row, target + column] = factor * old[rows[0] + row, source + column]
