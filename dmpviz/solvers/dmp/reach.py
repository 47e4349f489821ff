"""Which nodes can have reached which states.

Signed histories give an unreachable state a mass that cancels only to rounding error. Above the
epidemic threshold that speck would grow into an outbreak, so the solver sets it to zero.
"""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.models.rules import PlacedRule
from dmpviz.networks.network import Network


class Reach:
    """``mask`` is a (states, nodes) array that is False where the chance must be 0."""

    def __init__(self, network: Network, initial: Floats) -> None:
        self.network, self.mask = network, initial.T > 0
        self._settled_for: Sequence[PlacedRule] | None = None

    def advance(self, rules: Sequence[PlacedRule]) -> None:
        if rules is self._settled_for:
            return
        network, reached = self.network, self.mask
        self.mask = reached.copy()
        for rule in rules:
            able = rule.rate > 0
            if rule.contact is not None:
                arcs = able & reached[rule.contact][network.sender]
                able = np.bincount(network.receiver[arcs], minlength=len(network.nodes)) > 0
            self.mask[rule.target] |= able & reached[rule.source]
        self._settled_for = rules if np.array_equal(self.mask, reached) else None
