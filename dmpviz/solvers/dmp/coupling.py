"""C(h, g): the chance that the two ends of an arc leave each other quiet along two histories.

For the arc k→i, h is a bound history of i and g is any history of k. C depends on the arc only
through its rates and those of its reverse, so arcs with equal rates share one matrix.
"""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.dmp.histories import Layer, Term, quiet_factor
from dmpviz.solvers.dmp.rebuild import Record
from dmpviz.solvers.problem import Problem, as_rules

_MAX_CLASSES = 32  # with more, a matrix product for each class no longer pays
_KEPT_ENTRIES = 2**22  # all arcs' matrices are carried from step to step up to this size
_ALWAYS_KEPT = 16  # entries an arc, so that models such as SEIR stay linear on any network


def arc_classes(problem: Problem) -> list[Ints] | None:
    """The arcs grouped by their rates both ways at all times, or None if there are too many."""
    network = problem.network
    if network.contacts is not None and network.arc_count > _MAX_CLASSES:
        return None
    label = np.zeros(network.arc_count, dtype=np.int64)
    for _, rules in problem.phases():
        for rule in as_rules(rules):
            if rule.contact is not None and (rule.rate != rule.rate[:1]).any():
                values, code = np.unique(rule.rate, return_inverse=True)
                for direction in (code, code[network.reverse]):
                    label = np.unique(label * len(values) + direction, return_inverse=True)[1]
    count = int(label.max(initial=-1)) + 1
    return [np.flatnonzero(label == c) for c in range(count)] if count <= _MAX_CLASSES else None


class Coupling:
    def __init__(self, problem: Problem, terms: Sequence[Term]) -> None:
        self.problem, self.network = problem, problem.network
        self.classes = arc_classes(problem)
        if self.classes is None:
            self.examples = np.arange(self.network.arc_count)
        else:
            self.examples = np.array([arcs[0] for arcs in self.classes], dtype=np.int64)
        self.record = Record(problem, terms)
        self.matrices: Floats | None = None  # one for each example arc, while they fit

    def _is_kept(self, entries: float) -> bool:
        fitting = max(_KEPT_ENTRIES / max(len(self.examples), 1), _ALWAYS_KEPT)
        return self.classes is not None or entries <= fitting

    def memory(self, entries: float, steps: int) -> float:
        """Peak bytes when a matrix has this many entries. Two times are alive at once."""
        if self._is_kept(entries):
            return 16 * entries * len(self.examples)
        kept = max(entries, _KEPT_ENTRIES, _ALWAYS_KEPT * len(self.examples))
        return 16 * kept + self.record.memory(steps)

    def seconds(self, entries: float, t: int) -> float:
        """The rough time of the step from t."""
        if self.classes is not None:
            return entries * (4e-11 * self.network.arc_count + 3e-9 * len(self.classes))
        each = 3e-9 if self._is_kept(entries) else 3e-10 * (1 + t / 10)
        return each * entries * self.network.arc_count

    def start(self, layer: Layer, final_entries: float) -> None:
        self.layer, self.will_rebuild = layer, not self._is_kept(final_entries)
        self.matrices = np.ones((len(self.examples), layer.bound_size, layer.size))

    def advance(self, layer: Layer, rules: Sequence[PlacedRule]) -> None:
        """Move on to ``layer``, which these ``rules`` have led to."""
        if self.will_rebuild:
            self.record.add(layer, rules)
        is_kept = not self.will_rebuild or self._is_kept(layer.bound_size * layer.size)
        if self.matrices is not None and is_kept:
            self.matrices = self._extend(self.matrices, layer, rules)
        else:
            self.matrices = None
        self.layer = layer

    def contract(self, weights: Floats, states: set[int]) -> dict[int, Floats]:
        """For each a in ``states``: Σ C(h, g) W(g) over the g that end in a, as (h, arcs)."""
        if self.matrices is None:
            return self.record.contract(weights, states)
        return {
            state: self._multiply(self.matrices[:, :, rows], weights[rows])
            for state, rows in self.layer.rows.items()
            if state in states
        }

    def _multiply(self, matrices: Floats, weights: Floats) -> Floats:
        if self.classes is None:
            return np.asarray(np.einsum("ahg,ga->ha", matrices, weights, order="C"))
        if len(self.classes) == 1:  # spares two large copies
            return np.asarray(matrices[0] @ weights)
        product = np.empty((matrices.shape[1], self.network.arc_count))
        for matrix, arcs in zip(matrices, self.classes, strict=True):
            product[:, arcs] = matrix @ weights.take(arcs, axis=1)
        return product

    def _extend(self, matrices: Floats, layer: Layer, rules: Sequence[PlacedRule]) -> Floats:
        arcs, back = self.examples, self.network.reverse[self.examples]
        extended = np.empty((len(arcs), layer.bound_size, layer.size))
        for h, old_h, new_h in layer.extensions:
            if h.target not in layer.bound:
                continue
            for g, old_g, new_g in layer.extensions:
                on_i = quiet_factor(rules, h.contacts, g.source, arcs)
                on_k = quiet_factor(rules, g.contacts, h.source, back)
                factor = np.reshape(on_i * on_k, (-1, 1, 1))
                np.multiply(matrices[:, old_h, old_g], factor, out=extended[:, new_h, new_g])
        return extended
