"""Which nodes can have reached which states.

Signed histories give an unreachable state a mass that cancels only to rounding error. Above the
epidemic threshold that speck would grow into an outbreak, so the solver sets it to zero.
"""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Flags, Floats, Ints, inner_kernel
from dmpviz.models.rules import PlacedRule
from dmpviz.networks.network import Network


class Reach:
    """``mask`` is a (states, nodes) array that is False where the chance must be 0."""

    def __init__(self, network: Network, initial: Floats) -> None:
        self.network, self.mask = network, np.ascontiguousarray(initial.T > 0)
        self._settled_for: Sequence[PlacedRule] | None = None

    def advance(self, rules: Sequence[PlacedRule]) -> None:
        if rules is self._settled_for:
            return
        arcs, reached = (self.network.first_arc, self.network.sender), self.mask
        self.mask = reached.copy()
        for rule in rules:
            source, target = reached[rule.source], self.mask[rule.target]
            if rule.contact is None:
                target |= source & (rule.rate > 0)
            else:
                _reach_by_contact(*arcs, rule.rate, source, reached[rule.contact], target)
        self._settled_for = rules if np.array_equal(self.mask, reached) else None


@inner_kernel
def _reach_by_contact(
    first_arc: Ints, sender: Ints, rate: Floats, source: Flags, contact: Flags, target: Flags
) -> None:
    for i in range(len(target)):
        if source[i] and not target[i]:
            for arc in range(first_arc[i], first_arc[i + 1]):
                if rate[arc] > 0 and contact[sender[arc]]:
                    target[i] = True
                    break
