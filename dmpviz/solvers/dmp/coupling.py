"""C(h, g): the chance that the two ends of an arc leave each other quiet along two histories.

For the arc k→i, h is a bound history of i and g is any history of k. C depends on the arc only
through its rates and those of its reverse, so arcs with equal rates share one matrix.
"""

from collections.abc import Sequence

import numpy as np

from dmpviz.arrays import Floats, Ints
from dmpviz.models.rules import PlacedRule
from dmpviz.networks.network import Network
from dmpviz.solvers.dmp.histories import Layer, quiet_factor
from dmpviz.solvers.dmp.rebuild import contract_by_rebuilding

_MAX_CLASSES = 32  # with more, a matrix product for each class no longer pays
_KEPT_ENTRIES = 2**22  # all arcs' matrices are carried from step to step up to this size


def arc_classes(network: Network, rules: Sequence[PlacedRule]) -> list[Ints] | None:
    """The arcs grouped by their rates both ways, or None if there are too many groups."""
    label = np.zeros(network.arc_count, dtype=np.int64)
    for rule in rules:
        if rule.contact is not None and (rule.rate != rule.rate[:1]).any():
            values, code = np.unique(rule.rate, return_inverse=True)
            for direction in (code, code[network.reverse]):
                label = np.unique(label * len(values) + direction, return_inverse=True)[1]
    count = int(label.max(initial=-1)) + 1
    return [np.flatnonzero(label == c) for c in range(count)] if count <= _MAX_CLASSES else None


class Coupling:
    def __init__(self, network: Network, rules: Sequence[PlacedRule]) -> None:
        self.network, self.rules = network, rules
        self.classes = arc_classes(network, rules)
        if self.classes is None:
            self.examples = np.arange(network.arc_count)
        else:
            self.examples = np.array([arcs[0] for arcs in self.classes], dtype=np.int64)
        self.layers: list[Layer] = []
        self.matrices: Floats | None = None  # one for each example arc, while they fit

    def _is_kept(self, entries: float) -> bool:
        return self.classes is not None or entries * len(self.examples) <= _KEPT_ENTRIES

    def memory(self, entries: float) -> float:
        """Peak bytes when a matrix has this many entries. Two times are alive at once."""
        if self._is_kept(entries):
            return 16 * entries * len(self.examples)
        return 16 * max(entries, _KEPT_ENTRIES)

    def seconds(self, entries: float, t: int) -> float:
        """The rough time of the step from t."""
        if self.classes is not None:
            return entries * (4e-11 * self.network.arc_count + 3e-9 * len(self.classes))
        each = 3e-9 if self._is_kept(entries) else 3e-10 * (1 + t / 10)
        return each * entries * self.network.arc_count

    def advance(self, layer: Layer) -> None:
        """Move on to the next time; the first call sets time 0."""
        if not self.layers:
            self.matrices = np.ones((len(self.examples), layer.bound_size, layer.size))
        elif self.matrices is not None and self._is_kept(layer.bound_size * layer.size):
            self.matrices = self._extend(self.matrices, layer)
        else:
            self.matrices = None
        self.layers.append(layer)

    def contract(self, weights: Floats, states: set[int]) -> dict[int, Floats]:
        """For each a in ``states``: Σ C(h, g) W(g) over the g that end in a, as (h, arcs)."""
        if self.matrices is None:
            return contract_by_rebuilding(self.network, self.rules, self.layers, weights, states)
        return {
            state: self._multiply(self.matrices[:, :, rows], weights[rows])
            for state, rows in self.layers[-1].rows.items()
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

    def _extend(self, matrices: Floats, layer: Layer) -> Floats:
        arcs, back = self.examples, self.network.reverse[self.examples]
        extended = np.empty((len(arcs), layer.bound_size, layer.size))
        for h, old_h, new_h in layer.extensions:
            if h.target not in layer.bound:
                continue
            for g, old_g, new_g in layer.extensions:
                on_i = quiet_factor(self.rules, h.contacts, g.source, arcs)
                on_k = quiet_factor(self.rules, g.contacts, h.source, back)
                factor = np.reshape(on_i * on_k, (-1, 1, 1))
                np.multiply(matrices[:, old_h, old_g], factor, out=extended[:, new_h, new_g])
        return extended
