"""Which nodes can have reached which states.

Signed histories give an unreachable state a mass that cancels only to rounding error. Above the
epidemic threshold that speck would grow into an outbreak, so the solver sets it to zero.
"""

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from dmpviz.arrays import Floats
from dmpviz.models.rules import PlacedRule
from dmpviz.networks.network import Network


def reachable(
    network: Network, rules: Sequence[PlacedRule], initial: Floats
) -> Iterator[NDArray[np.bool_]]:
    """For t = 0, 1, ...: a (states, nodes) mask that is False where the chance must be 0."""
    reached = initial.T > 0
    while True:
        yield reached
        following = reached.copy()
        for rule in rules:
            able = rule.rate > 0
            if rule.contact is not None:
                arcs = able & reached[rule.contact][network.sender]
                able = np.bincount(network.receiver[arcs], minlength=len(initial)) > 0
            following[rule.target] |= able & reached[rule.source]
        if np.array_equal(following, reached):
            yield from repeat(reached)
        reached = following
